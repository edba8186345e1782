//! `--decompress`: finds the texts inside compressed files and archives.
//!
//! The layers are readers, one inside another, and whoever takes a text does the decoding as it
//! reads. Nothing is written anywhere, and a member's name is only ever printed.

mod codec;
mod container;
mod errors;
mod lookahead;
mod member;
mod peel;
mod receiver;
mod tar;
mod text;
mod zip;

pub use container::{Container, foreign_format};
pub use peel::{each_text, may_be_packed};
pub use receiver::{Admission, Stopped, TextReceiver, Unpacking};
pub use text::UnpackedText;
