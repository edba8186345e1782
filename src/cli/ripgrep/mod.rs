//! ripgrep's command line, resolved into the same flags as grep's.
//!
//! `options` is the table, and `words` reads a command line by it. `defaults` adds what follows from all
//! the options together, and `syntax` what follows from the patterns too.

pub mod defaults;
pub mod flags;
mod options;
mod palette;
pub mod syntax;
pub mod texts;
pub mod words;
