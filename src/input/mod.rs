//! Which inputs there are (`walk`), and how each becomes blocks of whole lines (`source`).

mod form;
mod glob;
mod source;
mod unpack;
mod walk;

pub use form::{
    Bom, BomPolicy, Decoder, Decoding, ESCAPE, Encoder, EscapeStripper, HEAD_BYTES, Head,
    InputEncoding, Rewrite, UTF8_BOM, encoding_names, undecoded_len,
};
pub use glob::{GlobSet, GlobSyntax};
pub use source::{
    BeforeWait, Block, Bytes, Content, FileStart, Filter, Form, Framing, Held, Inherited, LineEnds,
    Opened, Opener, RawFile, RecordStarts, Records, Source, read_lines,
};
pub use unpack::{
    Admission, Container, Stopped, TextReceiver, UnpackedText, Unpacking, each_text,
    foreign_format, may_be_packed,
};
pub use walk::{
    Changes, Devices, Directories, Entry, FoundFile, GitQuestion, IgnoreSources, Ignoring,
    NameList, Order, OrderKey, Selection, SortKey, Step, Task, Verdict, Walk, WalkBounds,
    WalkEvidence, Walker, type_globs, without_compressed_suffix,
};
