//! Operands, the directory walk, and inputs read as blocks of whole lines.

mod block;
mod decode;
mod filter;
mod form;
mod slices;
mod stream;
#[cfg(test)]
mod tests;
mod walk;

use std::fs::File;
use std::io;

pub use block::{Block, LineEnds};
pub use decode::Charset;
pub use filter::{NameFilter, Verdict};
pub use form::{Decoding, Head};
pub use slices::Slices;
pub use stream::{Framing, Source, Stream, undecoded_len};
pub use walk::{Devices, Directories, Entry, Selection, Walk, held_directories};

use crate::os;

/// Appends the text of a file of patterns, decoded and without a mark, with a newline after each line.
pub fn read_lines(file: &File, decoding: Decoding, out: &mut Vec<u8>) -> io::Result<()> {
    let size = file
        .metadata()
        .ok()
        .filter(|metadata| metadata.is_file())
        .map(|metadata| metadata.len());
    let framing = Framing {
        ends: LineEnds {
            terminator: b'\n',
            nul: false,
        },
        block_size: 128 << 10,
    };
    out.reserve(
        size.and_then(|size| usize::try_from(size + 1).ok())
            .unwrap_or(0),
    );
    os::prefer_huge_pages(out.spare_capacity_mut());

    let mut block = Block::default();
    let mut stream = Stream::open(file, size, framing, decoding, &mut block, &mut || true);
    stream.first(&mut block, &mut || true);
    let mut skipped = stream.mark_len;
    // A file that holds only a mark has no lines.
    if skipped > 0 && size == Some(skipped as u64) {
        return Ok(());
    }
    loop {
        out.extend_from_slice(&block.text()[std::mem::take(&mut skipped)..]);
        if block.is_last {
            return block.error.map_or(Ok(()), Err);
        }
        stream.next(&mut block, &mut || true);
    }
}
