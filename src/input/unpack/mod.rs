//! `--decompress`: finds the texts inside compressed files and archives.
//!
//! A thread of its own peels off the layers and sends the texts on in chunks, so decoding runs
//! beside the search. Nothing is written anywhere, and a member's name is only ever printed.

mod archive;
mod channel;
mod container;
mod peel;
mod sink;

pub use channel::Unpacking;
pub use container::Container;
pub use sink::Admission;
