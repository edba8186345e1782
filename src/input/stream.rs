//! Reads an input from start to end, as blocks of whole lines.

use std::fs::File;
use std::io;
use std::time::{Duration, Instant};

use super::decode::{Decoder, UTF8_MARK};
use super::form::{HEAD_BYTES, Head};
use super::{Block, Charset, Decoding, LineEnds};
use crate::os;

/// How long the first line from a pipe may be held back for the rest of the head. Without this, whether
/// the input is binary would turn on how its writer happened to be scheduled.
const HEAD_PATIENCE: Duration = Duration::from_millis(25);

/// Where bytes come from.
pub trait Source: Sync {
    /// Reads at `offset`, or else onward.
    fn read(&self, buffer: &mut [u8], offset: Option<u64>) -> io::Result<usize>;
    /// Whether a read would return within `patience`.
    fn is_ready(&self, patience: Duration) -> bool;
}

impl Source for File {
    fn read(&self, buffer: &mut [u8], offset: Option<u64>) -> io::Result<usize> {
        os::read(self, buffer, offset)
    }

    fn is_ready(&self, patience: Duration) -> bool {
        os::is_readable(self, patience)
    }
}

/// Called before a read that would wait. Returning false ends the input there.
pub type BeforeWait<'w> = &'w mut dyn FnMut() -> bool;

#[derive(Clone, Copy)]
pub struct Framing {
    pub ends: LineEnds,
    pub block_size: usize,
}

/// The bytes of an input, decoded if need be.
struct Reader<'s> {
    source: &'s dyn Source,
    /// For a regular file, which never makes a read wait: how many bytes its size says are left.
    left: Option<u64>,
    is_at_end: bool,
    decoder: Option<Decoder>,
    raw: Vec<u8>,
    /// Text that is ready, and how much of it has been taken.
    pending: Vec<u8>,
    taken: usize,
}

impl Reader<'_> {
    fn would_wait(&self, patience: Duration) -> bool {
        self.left.is_none()
            && !self.is_at_end
            && self.taken == self.pending.len()
            && !self.source.is_ready(patience)
    }

    fn read_raw(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.source.read(buffer, None)?;
        // A short read that ends just where the size said saves asking again. Files in /proc claim size 0.
        self.is_at_end = len == 0 || len < buffer.len() && self.left == Some(len as u64);
        self.left = self.left.map(|left| left.saturating_sub(len as u64));
        Ok(len)
    }

    fn decode(&mut self, raw: &[u8]) {
        if let Some(decoder) = &mut self.decoder {
            let end: Option<&[u8]> = self.is_at_end.then_some(&[]);
            Some(raw)
                .filter(|raw| !raw.is_empty())
                .into_iter()
                .chain(end)
                .for_each(|bytes| decoder.decode(bytes, &mut self.pending));
        }
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.taken == self.pending.len() && !self.is_at_end {
            if self.decoder.is_none() {
                return self.read_raw(buffer);
            }
            let mut raw = std::mem::take(&mut self.raw);
            raw.resize(buffer.len(), 0);
            let len = self.read_raw(&mut raw)?;
            self.pending.clear();
            self.taken = 0;
            self.decode(&raw[..len]);
            self.raw = raw;
        }
        let len = buffer.len().min(self.pending.len() - self.taken);
        buffer[..len].copy_from_slice(&self.pending[self.taken..][..len]);
        self.taken += len;
        Ok(len)
    }

    fn is_drained(&self) -> bool {
        self.is_at_end && self.taken == self.pending.len()
    }
}

pub struct Stream<'s> {
    reader: Reader<'s>,
    framing: Framing,
    /// The start of a line that the last block did not hold.
    carry: Vec<u8>,
    /// Where the next block starts.
    pub offset: u64,
    /// An error met while reading the head, which ends the input after it.
    error: Option<io::Error>,
    /// The charset being decoded, and the length of the mark that was dropped.
    pub decoded_from: Option<(Charset, usize)>,
    /// The length of a UTF-8 mark that the text starts with.
    pub mark_len: usize,
}

impl<'s> Stream<'s> {
    /// Reads the input's head into `block`. `size` is given for a regular file.
    pub fn open(
        source: &'s dyn Source,
        size: Option<u64>,
        framing: Framing,
        decoding: Decoding,
        block: &mut Block,
        before_wait: BeforeWait,
    ) -> Self {
        let reader = Reader {
            source,
            left: size,
            is_at_end: false,
            decoder: None,
            raw: Vec::new(),
            pending: Vec::new(),
            taken: 0,
        };
        let mut stream = Self {
            reader,
            framing,
            carry: Vec::new(),
            offset: 0,
            error: None,
            decoded_from: None,
            mark_len: 0,
        };
        stream.read_head(block, before_wait);
        stream.decoded_from = decoding.choose(block.text());
        if let Some((charset, mark_len)) = stream.decoded_from {
            stream.reader.decoder = Some(Decoder::new(charset));
            stream.reader.decode(&block.text()[mark_len..]);
            stream.read_head(block, before_wait);
        } else if decoding.heeds_marks && block.text().starts_with(UTF8_MARK) {
            stream.mark_len = UTF8_MARK.len();
        }
        stream
    }

    /// Fills the head, unless that would keep a line waiting that has already come.
    fn read_head(&mut self, block: &mut Block, before_wait: BeforeWait) {
        let room = match self.reader.left {
            Some(size @ 1..) if self.reader.decoder.is_none() => self
                .framing
                .block_size
                .min(usize::try_from(size + 1).unwrap_or(usize::MAX)),
            _ => self.framing.block_size.min(HEAD_BYTES),
        };
        block.reset(0, room);
        let mut first_line_came: Option<Instant> = None;
        while block.len() < HEAD_BYTES && !self.reader.is_drained() && self.error.is_none() {
            let must_stop =
                match first_line_came.filter(|_| !Charset::may_become_marked(block.text())) {
                    Some(came) => self
                        .reader
                        .would_wait(HEAD_PATIENCE.saturating_sub(came.elapsed())),
                    None => self.reader.would_wait(Duration::ZERO) && !before_wait(),
                };
            if must_stop {
                break;
            }
            let old_len = block.len();
            self.error = block.append(room, |buffer| self.reader.read(buffer)).err();
            if self.reader.left.is_none()
                && self.framing.ends.first(&block.text()[old_len..]).is_some()
            {
                first_line_came.get_or_insert_with(Instant::now);
            }
        }
    }

    /// The head that `open` left in `block`.
    pub fn head(block: &Block) -> Head<'_> {
        Head(&block.text()[..block.len().min(HEAD_BYTES)])
    }

    /// Turns the head that `open` left in `block` into the first block.
    pub fn first(&mut self, block: &mut Block, before_wait: BeforeWait) {
        if block.len() > self.framing.block_size && self.framing.block_size < HEAD_BYTES {
            self.reader
                .pending
                .splice(..self.reader.taken, block.text().iter().copied());
            self.reader.taken = 0;
            block.truncate(0);
        }
        self.complete(block, 0, before_wait);
    }

    /// Reads the next block. There must be one: the last must not have had `is_last`.
    pub fn next(&mut self, block: &mut Block, before_wait: BeforeWait) {
        // Room is rounded up so that a longer carry does not call for a new buffer each time.
        block.reset(
            self.offset,
            self.framing.block_size + self.carry.len().next_multiple_of(16 << 10),
        );
        match block.append_bytes(&self.carry) {
            Ok(len) => self.complete(block, len, before_wait),
            Err(error) => block.finish(Err(error), self.framing.ends),
        }
    }

    /// Reads on until `block` has a line end after `searched`, and cuts it at the last one.
    fn complete(&mut self, block: &mut Block, mut searched: usize, before_wait: BeforeWait) {
        let Framing { ends, block_size } = self.framing;
        let result = loop {
            if self.reader.is_drained() {
                break Ok(());
            }
            if let Some(end) = ends
                .last(&block.text()[searched..])
                .map(|end| searched + end)
            {
                self.carry.clear();
                self.carry.extend_from_slice(&block.text()[end..]);
                self.offset += end as u64;
                return block.truncate(end);
            }
            searched = block.len();
            if let Some(error) = self
                .error
                .take_if(|_| self.reader.taken == self.reader.pending.len())
            {
                break Err(error);
            }
            if self.reader.would_wait(Duration::ZERO) && !before_wait() {
                break Ok(());
            }
            if let Err(error) = block.append(block_size, |buffer| self.reader.read(buffer)) {
                break Err(error);
            }
        };
        block.finish(result, ends);
    }

    /// Whether a read has met the end. A terminal would not say so twice.
    pub fn is_at_end(&self) -> bool {
        self.reader.is_at_end
    }

    /// Whether blocks from `offset` on can be read straight from the file, in any order.
    pub fn is_positional(&self) -> bool {
        self.reader.left.is_some() && self.decoded_from.is_none() && self.error.is_none()
    }
}

/// How many bytes of `source`, from `start`, decode to the first `len` bytes of text.
pub fn undecoded_len(
    source: &dyn Source,
    start: u64,
    charset: Charset,
    mut len: u64,
) -> io::Result<u64> {
    let (mut decoder, mut raw, mut text, mut read) =
        (Decoder::new(charset), [0; 4096], Vec::new(), 0);
    while len > 0 {
        // No byte decodes to more than three, so this cannot overshoot by more than a character.
        let room = (len / 4).clamp(1, raw.len() as u64) as usize;
        let got = source.read(&mut raw[..room], Some(start + read))?;
        if got == 0 {
            break;
        }
        text.clear();
        decoder.decode(&raw[..got], &mut text);
        (read, len) = (read + got as u64, len.saturating_sub(text.len() as u64));
    }
    Ok(read)
}
