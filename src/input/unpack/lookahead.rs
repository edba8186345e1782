//! A buffered reader that can show the next bytes without taking them.

use std::io::{self, BufRead, Read};

use super::errors::{Exactly, cut_short, drain};
use crate::os;

/// What a decoder is given at a time.
const BUFFER_BYTES: usize = 128 << 10;

/// An error is put off until the bytes before it have been taken, so that none of them is lost.
pub struct Lookahead<'r> {
    inner: Box<dyn Read + Send + 'r>,
    buffer: Vec<u8>,
    /// The part of the buffer that is still to be taken.
    start: usize,
    end: usize,
    is_at_end: bool,
    error: Option<io::Error>,
}

impl<'r> Lookahead<'r> {
    pub fn new(inner: impl Read + Send + 'r) -> Self {
        Self {
            inner: Box::new(inner),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            is_at_end: false,
            error: None,
        }
    }

    /// The next `len` bytes, or all that there are before the end or an error.
    pub fn peek(&mut self, len: usize) -> &[u8] {
        self.peek_until(len, |_| false)
    }

    /// The same, but it waits for no more once those that have come are enough.
    pub fn peek_until(&mut self, len: usize, is_enough: impl Fn(&[u8]) -> bool) -> &[u8] {
        while self.held().len() < len && !self.is_at_end && !is_enough(self.held()) {
            let held = self.held().len();
            self.read_more((len - held).min(held.max(BUFFER_BYTES)));
        }
        &self.held()[..len.min(self.held().len())]
    }

    /// The next bytes, as far as they can be had without a wait.
    pub fn held(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    fn read_more(&mut self, room: usize) {
        if let Err(error) = os::check_cancel() {
            self.is_at_end = true;
            self.error = Some(error);
            return;
        }
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            self.end -= std::mem::take(&mut self.start);
        }
        if self.buffer.len() < self.end + room {
            self.buffer.resize(self.end + room, 0);
        }
        match self.inner.read(&mut self.buffer[self.end..]) {
            Ok(len @ 1..) => self.end += len,
            result => {
                self.is_at_end = true;
                self.error = result.err();
            }
        }
    }

    /// Why there are fewer bytes than `format` calls for.
    pub fn shortage(&mut self, format: &str) -> io::Error {
        self.error.take().unwrap_or_else(|| cut_short(format))
    }

    pub fn take_array<const LEN: usize>(&mut self, format: &str) -> io::Result<[u8; LEN]> {
        let bytes = self.peek(LEN).try_into();
        let bytes = bytes.map_err(|_| self.shortage(format))?;
        self.consume(LEN);
        Ok(bytes)
    }

    pub fn take_vec(&mut self, len: usize, format: &'static str) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        Exactly::new(self, len as u64, format).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub fn skip(&mut self, len: u64, format: &'static str) -> io::Result<()> {
        drain(Exactly::new(self, len, format))
    }

    /// Passes over the zeroes that tapes and some archivers pad with. Returns whether more follows.
    pub fn skip_zeroes(&mut self) -> io::Result<bool> {
        loop {
            let bytes = self.fill_buf()?;
            match bytes.iter().take_while(|&&byte| byte == 0).count() {
                0 => return Ok(!bytes.is_empty()),
                zeroes => self.consume(zeroes),
            }
        }
    }

    /// Gives back what a decoder took beyond the end of its stream.
    pub fn put_back(&mut self, bytes: &[u8]) {
        self.buffer = [bytes, self.held()].concat();
        self.start = 0;
        self.end = self.buffer.len();
    }
}

impl Read for Lookahead<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A large read needs no copy.
        if self.held().is_empty() && !self.is_at_end && buffer.len() >= 512 {
            let len = self.inner.read(buffer)?;
            self.is_at_end = len == 0;
            return Ok(len);
        }
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl BufRead for Lookahead<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.held().is_empty() && !self.is_at_end {
            // The buffer grows as it is used, since most members of an archive are small.
            self.read_more((4 * self.buffer.len()).clamp(4096, BUFFER_BYTES));
        }
        match self.error.take_if(|_| self.start == self.end) {
            Some(error) => Err(error),
            None => Ok(self.held()),
        }
    }

    fn consume(&mut self, len: usize) {
        self.start += len;
    }
}
