//! Puts the holes back into a sparse member, of which only the stretches of data are stored.

use std::io::{self, Read};
use std::ops::Range;

use tar::{GnuExtSparseHeader, GnuSparseHeader, Header};

use super::extended::{BLOCK, Extended, MAX_HEADER_BYTES, NAME, decimal};
use crate::input::unpack::errors::damaged;
use crate::input::unpack::lookahead::Lookahead;

const MAX_NUMBERS: usize = MAX_HEADER_BYTES as usize / size_of::<u64>();

pub struct SparseMap {
    /// The offset and the length of each stretch of data, in turn.
    numbers: Vec<u64>,
    len: u64,
}

impl SparseMap {
    /// GNU's old form has the map in the header, and in more blocks after it if need be.
    pub fn of_old_header(header: &Header, input: &mut Lookahead) -> io::Result<Self> {
        let header = header.as_gnu().ok_or_else(|| damaged(NAME))?;
        let len = header.real_size().map_err(|_| damaged(NAME))?;
        let numbers = Vec::new();
        let mut map = Self { numbers, len };
        map.add_entries(&header.sparse)?;
        let mut has_more = header.is_extended();
        while has_more {
            let mut block = GnuExtSparseHeader::new();
            *block.as_mut_bytes() = input.take_array(NAME)?;
            map.add_entries(block.sparse())?;
            has_more = block.is_extended();
        }
        Ok(map)
    }

    fn add_entries(&mut self, entries: &[GnuSparseHeader]) -> io::Result<()> {
        for entry in entries.iter().filter(|entry| !entry.is_empty()) {
            match (entry.offset(), entry.length()) {
                (Ok(offset), Ok(len)) if self.numbers.len() < MAX_NUMBERS => {
                    self.numbers.extend([offset, len])
                }
                _ => return Err(damaged(NAME)),
            }
        }
        Ok(())
    }

    /// The pax forms. `None` if the member is not sparse.
    pub fn of_records(extended: &Extended, stored: &mut impl Read) -> io::Result<Option<Self>> {
        let Some(len) = extended.sparse_len else {
            return Ok(None);
        };
        let numbers = if extended.has_map_in_data {
            read_map(stored)?
        } else {
            extended.sparse_map.clone()
        };
        Ok(Some(Self { numbers, len }))
    }

    pub fn expand<R: Read>(self, stored: R) -> io::Result<Expanded<R>> {
        let mut stretches = Vec::new();
        let mut end = 0;
        for &[offset, len] in self.numbers.as_chunks().0 {
            let fits = |&own: &u64| offset >= end && own <= self.len;
            let own_end = offset.checked_add(len).filter(fits);
            end = own_end.ok_or_else(|| damaged(NAME))?;
            stretches.push(offset..end);
        }
        // The last hole comes before an empty stretch.
        stretches.push(self.len..self.len);
        stretches.reverse();
        Ok(Expanded {
            stored,
            stretches,
            at: 0,
        })
    }
}

/// Reads whole blocks that hold a number on each line: how many stretches there are, and the map.
fn read_map(stored: &mut impl Read) -> io::Result<Vec<u64>> {
    let mut numbers: Vec<u64> = Vec::new();
    let mut digits = Vec::new();
    while numbers.len() < MAX_NUMBERS && digits.len() < BLOCK {
        let mut block = [0; BLOCK];
        stored.read_exact(&mut block)?;
        for byte in block {
            if byte != b'\n' {
                digits.push(byte);
                continue;
            }
            numbers.push(decimal(&std::mem::take(&mut digits))?);
            if numbers.len() as u64 > numbers[0].saturating_mul(2) {
                return Ok(numbers.split_off(1));
            }
        }
    }
    Err(damaged(NAME))
}

/// The text of a sparse member.
pub struct Expanded<R> {
    stored: R,
    /// The stretches of data that are still to come, the next one last.
    stretches: Vec<Range<u64>>,
    at: u64,
}

impl<R: Read> Read for Expanded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.stretches.pop_if(|next| next.end <= self.at).is_some() {}
        let Some(next) = self.stretches.last().filter(|_| !buffer.is_empty()) else {
            return Ok(0);
        };
        let is_hole = self.at < next.start;
        let end = if is_hole { next.start } else { next.end };
        let room = (end - self.at).min(buffer.len() as u64) as usize;
        let len = if is_hole {
            buffer[..room].fill(0);
            room
        } else {
            self.stored.read(&mut buffer[..room])?
        };
        self.at += len as u64;
        (len > 0).then_some(len).ok_or_else(|| damaged(NAME))
    }
}
