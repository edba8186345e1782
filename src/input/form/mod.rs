//! How an input was saved: its encoding, its BOM, and the layers that turn it into plain text.

mod code_page;
mod decode;
mod decoding;
mod encode;
mod escapes;
mod head;
mod labels;
mod rewrite;
mod undecoded;

pub use code_page::CP437;
pub use decode::{Bom, Decoder, InputEncoding, UTF8_BOM, undecoded_len};
pub use decoding::{BomPolicy, Decoding};
pub use encode::Encoder;
pub use escapes::{ESCAPE, EscapeStripper};
pub use head::{HEAD_BYTES, Head};
pub use labels::encoding_names;
pub use rewrite::Rewrite;
pub use undecoded::Undecoded;
