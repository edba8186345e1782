//! `--decompress`: finds the texts inside compressed files and archives.
//!
//! A thread of its own peels off the layers and sends the texts on in chunks, so decoding runs
//! beside the search. Nothing is written anywhere, and a member's name is only ever printed.

mod channel;
mod codec;
mod container;
mod errors;
mod lookahead;
mod member;
mod peel;
mod receiver;
mod tar;
mod zip;

pub use channel::Unpacking;
pub use container::{Container, foreign_format};
pub use peel::may_be_packed;
pub use receiver::Admission;
