//! Writes the new version of one file: the old text, with some spans of it replaced.

use std::fs::File;
use std::io;
use std::sync::Arc;

use crate::input::{Bom, Decoder, Encoder, Rewrite};
use crate::message::message;
use crate::os::{self, Replacement};

const PIECE_BYTES: usize = 128 << 10;

/// Reads the text of a file as the search saw it.
struct OldText {
    file: Arc<File>,
    /// How much of the file has been read.
    read: u64,
    decoder: Option<Decoder>,
    raw: Vec<u8>,
    /// The latest piece of text, and its offset in the text.
    piece: Vec<u8>,
    piece_offset: u64,
    is_at_end: bool,
}

impl OldText {
    fn new(file: &Arc<File>, bom: Option<Bom>) -> Self {
        Self {
            file: Arc::clone(file),
            read: bom.map_or(0, |bom| bom.len as u64),
            decoder: bom.map(|bom| Decoder::new(bom.encoding)),
            raw: Vec::new(),
            piece: Vec::new(),
            piece_offset: 0,
            is_at_end: false,
        }
    }

    /// Reads the next piece, which may be empty. Returns false once there are no more.
    fn advance(&mut self) -> io::Result<bool> {
        if self.is_at_end {
            return Ok(false);
        }
        self.raw.resize(PIECE_BYTES, 0);
        let len = os::read_at(&self.file, &mut self.raw, self.read)?;
        self.raw.truncate(len);
        self.read += len as u64;
        self.is_at_end = len == 0;
        self.piece_offset += self.piece.len() as u64;
        self.piece.clear();
        match &mut self.decoder {
            Some(decoder) => decoder.rewrite(&self.raw, &mut self.piece)?,
            None => self.piece.extend_from_slice(&self.raw),
        }
        Ok(true)
    }
}

pub struct Rewriter {
    old: OldText,
    /// How much of the old text has been copied or passed over.
    done: u64,
    bom: Option<Bom>,
    encoder: Option<Encoder>,
    pending: Vec<u8>,
    replacement: Replacement,
}

impl Rewriter {
    /// `bom` says what the text was decoded from.
    pub fn new(file: &Arc<File>, bom: Option<Bom>, replacement: Replacement) -> io::Result<Self> {
        let mut pending = Vec::new();
        if let Some(bom) = bom {
            check_round_trip(file, bom)?;
            pending.resize(bom.len, 0);
            std::os::unix::fs::FileExt::read_exact_at(&**file, &mut pending, 0)?;
        }
        Ok(Self {
            old: OldText::new(file, bom),
            done: 0,
            bom,
            encoder: bom.map(|bom| Encoder::new(bom.encoding)),
            pending,
            replacement,
        })
    }

    /// Puts `new` in place of the `len` bytes at `offset`, which is not before the last span
    /// replaced.
    pub fn replace(&mut self, offset: u64, len: usize, new: &[u8]) -> io::Result<()> {
        self.copy_until(offset)?;
        self.done = offset + len as u64;
        if let Some(bom) = self.bom.filter(|_| !new.is_ascii()) {
            check_new_text(new, bom)?;
        }
        self.write(new)
    }

    pub fn finish(mut self) -> io::Result<Replacement> {
        self.copy_until(u64::MAX)?;
        self.encode(b"")?;
        self.replacement.write(&self.pending)?;
        Ok(self.replacement)
    }

    fn copy_until(&mut self, end: u64) -> io::Result<()> {
        while self.done < end {
            let piece_end = self.old.piece_offset + self.old.piece.len() as u64;
            if self.done >= piece_end {
                if !self.old.advance()? {
                    break;
                }
                continue;
            }
            let piece = std::mem::take(&mut self.old.piece);
            let part = (self.done - self.old.piece_offset) as usize
                ..(end.min(piece_end) - self.old.piece_offset) as usize;
            self.done += part.len() as u64;
            self.write(&piece[part])?;
            self.old.piece = piece;
        }
        Ok(())
    }

    fn write(&mut self, text: &[u8]) -> io::Result<()> {
        if !text.is_empty() {
            self.encode(text)?;
        }
        if self.pending.len() >= PIECE_BYTES {
            self.replacement.write(&self.pending)?;
            self.pending.clear();
        }
        Ok(())
    }

    fn encode(&mut self, text: &[u8]) -> io::Result<()> {
        match &mut self.encoder {
            Some(encoder) => encoder.rewrite(text, &mut self.pending),
            None => {
                self.pending.extend_from_slice(text);
                Ok(())
            }
        }
    }
}

/// Some encoders write a look-alike for what they lack, which only decoding it again shows.
fn check_new_text(text: &[u8], bom: Bom) -> io::Result<()> {
    let whole = |rewrite: &mut dyn Rewrite, bytes: &[u8]| {
        let mut out = Vec::new();
        rewrite.rewrite(bytes, &mut out)?;
        rewrite.rewrite(b"", &mut out).map(|()| out)
    };
    let mut encoder = Encoder::new(bom.encoding);
    let encoded = whole(&mut encoder, text)?;
    let is_same = whole(&mut Decoder::new(bom.encoding), &encoded)? == text;
    is_same.then_some(()).ok_or_else(|| encoder.cannot_hold())
}

/// Fails unless decoding the file and encoding it again gives every byte back.
fn check_round_trip(file: &Arc<File>, bom: Bom) -> io::Result<()> {
    let mut old = OldText::new(file, Some(bom));
    let mut encoder = Encoder::new(bom.encoding);
    // What has been read, and encoded, but not compared yet.
    let mut original = Vec::new();
    let mut again = Vec::new();
    let mut is_same = true;
    while is_same && old.advance()? {
        original.extend_from_slice(&old.raw);
        is_same = old.piece.is_empty() || encoder.rewrite(&old.piece, &mut again).is_ok();
        let len = original.len().min(again.len());
        is_same &= original.drain(..len).eq(again.drain(..len));
    }
    if is_same && encoder.rewrite(b"", &mut again).is_ok() && original == again {
        return Ok(());
    }
    let encoding = bom.encoding.name();
    Err(message!("{encoding} cannot give back the old text", encoding).into())
}
