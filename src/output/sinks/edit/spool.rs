//! Text that waits to be printed, mostly in a temporary file that has no name.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::FileExt;

const IN_MEMORY_BYTES: usize = 256 << 10;

#[derive(Default)]
pub struct Spool {
    file: Option<File>,
    file_len: u64,
    /// If the file cannot be written, the rest stays in memory.
    is_file_full: bool,
    rest: Vec<u8>,
    /// Why some of another spool is missing from this one.
    loss: Option<io::Error>,
}

impl Spool {
    pub fn is_empty(&self) -> bool {
        self.file_len == 0 && self.rest.is_empty()
    }

    pub fn push(&mut self, text: &[u8]) {
        self.rest.extend_from_slice(text);
        if self.rest.len() > IN_MEMORY_BYTES && !self.is_file_full {
            self.is_file_full = self.spill().is_err();
        }
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.write_all(&self.rest)?;
        self.file_len += self.rest.len() as u64;
        self.rest.clear();
        Ok(())
    }

    /// Moves all of `other` to the end of this one.
    pub fn append(&mut self, other: &mut Self) {
        if let Err(error) = other.drain(|piece| self.push(piece)) {
            self.loss = Some(error);
        }
    }

    /// Hands over all the text, piece by piece.
    pub fn drain(&mut self, mut take: impl FnMut(&[u8])) -> io::Result<()> {
        self.loss.take().map_or(Ok(()), Err)?;
        let len = std::mem::take(&mut self.file_len);
        if let Some(file) = self.file.take() {
            let mut piece = Vec::new();
            for offset in (0..len).step_by(IN_MEMORY_BYTES) {
                piece.resize((len - offset).min(IN_MEMORY_BYTES as u64) as usize, 0);
                file.read_exact_at(&mut piece, offset)?;
                take(&piece);
            }
        }
        take(&self.rest);
        self.rest.clear();
        Ok(())
    }
}
