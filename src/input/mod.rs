//! Which inputs there are (`walk`), and how each becomes blocks of whole lines (`source`).

mod form;
mod source;
mod walk;

pub use form::{Decoding,  Head, InputEncoding, undecoded_len};
pub use source::{Block, Form, Framing, LineEnds, Opened, RawFile, Source, read_lines};
pub use walk::{Devices, Directories, Entry, Found, Selection, Verdict, Walk, held_directories};
