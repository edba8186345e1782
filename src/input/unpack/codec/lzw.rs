//! The .Z format of `compress`, which is LZW.
//!
//! Each code stands for a byte, or for the string of an earlier code and one more byte. Codes start
//! with 9 bits and widen as the table fills. They are written in groups of eight, and the rest of a
//! group is unused when the width changes or the table is cleared. The table takes 192 KiB.

use std::io::{self, BufRead, Cursor, Read};

use super::stream::StreamDecoder;
use crate::input::unpack::errors::{cut_short, damaged};
use crate::input::unpack::lookahead::Lookahead;

const NAME: &str = "compress";
const FIRST_WIDTH: usize = 9;
const MAX_WIDTH: usize = 16;
/// Empties the table, in the files whose header allows that.
const CLEAR: usize = 256;

pub struct LzwDecoder<'r> {
    input: Lookahead<'r>,
    width: usize,
    max_width: usize,
    can_clear: bool,
    /// For each code, that of its string without the last byte, and that byte.
    prefixes: Vec<u16>,
    last_bytes: Vec<u8>,
    next_code: usize,
    /// The last code read, and the first byte of its string.
    previous: Option<(usize, u8)>,
    text: Cursor<Vec<u8>>,
    /// An error that is reported after the text before it.
    error: Option<io::Error>,
}

impl<'r> LzwDecoder<'r> {
    pub fn open(mut input: Lookahead<'r>) -> io::Result<Self> {
        let [_, _, flags] = input.take_array(NAME)?;
        let max_width = usize::from(flags & 0x1F);
        if !(FIRST_WIDTH..=MAX_WIDTH).contains(&max_width) {
            return Err(damaged(NAME));
        }
        let can_clear = flags & 0x80 != 0;
        Ok(Self {
            input,
            width: FIRST_WIDTH,
            max_width,
            can_clear,
            prefixes: vec![0; 1 << MAX_WIDTH],
            last_bytes: vec![0; 1 << MAX_WIDTH],
            next_code: CLEAR + usize::from(can_clear),
            previous: None,
            text: Cursor::default(),
            error: None,
        })
    }

    /// Appends the text of the next group of codes. Returns whether there was one.
    fn decode_group(&mut self) -> io::Result<bool> {
        let width = self.width;
        let group = self.input.peek(width);
        let len = group.len();
        let mut padded = [0; MAX_WIDTH];
        padded[..len].copy_from_slice(group);
        self.input.consume(len);
        let bits = u128::from_le_bytes(padded);
        for index in 0..8 * len / width {
            let code = (bits >> (index * width)) as usize & ((1 << width) - 1);
            if code == CLEAR && self.can_clear {
                self.width = FIRST_WIDTH;
                self.next_code = CLEAR + 1;
                self.previous = None;
                return Ok(true);
            }
            self.decode(code)?;
            if self.next_code == 1 << width && width < self.max_width {
                self.width += 1;
                return Ok(true);
            }
        }
        // The format has no end mark. A whole byte that belongs to no code is all that shows a cut.
        if 8 * len % width >= 8 {
            return Err(cut_short(NAME));
        }
        Ok(len > 0 || !self.input.fill_buf()?.is_empty())
    }

    fn decode(&mut self, code: usize) -> io::Result<()> {
        let text = self.text.get_mut();
        let start = text.len();
        let mut rest = code;
        if code >= self.next_code {
            // Only the code that is about to be defined can be used early. It ends as it starts.
            let previous = self.previous.filter(|_| code == self.next_code);
            let (previous, first_byte) = previous.ok_or_else(|| damaged(NAME))?;
            text.push(first_byte);
            rest = previous;
        }
        while rest > 0xFF {
            text.push(self.last_bytes[rest]);
            rest = self.prefixes[rest].into();
        }
        let first_byte = rest as u8;
        text.push(first_byte);
        text[start..].reverse();
        if let Some((previous, _)) = self.previous.replace((code, first_byte))
            && self.next_code < 1 << self.max_width
        {
            self.prefixes[self.next_code] = previous as u16;
            self.last_bytes[self.next_code] = first_byte;
            self.next_code += 1;
        }
        Ok(())
    }
}

impl Read for LzwDecoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.fill_buf()?.is_empty() {
            self.error.take().map_or(Ok(()), Err)?;
            self.text.get_mut().clear();
            self.text.set_position(0);
            match self.decode_group() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => self.error = Some(error),
            }
        }
        self.text.read(buffer)
    }
}

impl<'r> StreamDecoder<'r> for LzwDecoder<'r> {
    fn finish(self: Box<Self>) -> Lookahead<'r> {
        self.input
    }
}
