//! Finds the central directory at the end of an archive, and reads the members that it lists.

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::ops::Range;

use super::data;
use super::entry::{CENTRAL_SIGNATURE, END_SIGNATURE, LOCAL_SIGNATURE, NAME, ZipEntry};
use crate::input::unpack::errors::damaged;
use crate::input::unpack::lookahead::Lookahead;
use crate::input::unpack::member::{Interruption, MemberBytes, Visit, little_endian};
use crate::input::unpack::receiver::Stopped;
use crate::os;

/// The record that ends an archive, without its comment, and the most that may follow it.
const END_BYTES: usize = 22;
const MAX_COMMENT_BYTES: u64 = 0xFFFF;
/// The two records of zip64 that come just before it.
const ZIP64_END_BYTES: u64 = 56 + 20;

/// The most text, and the most members, that are decoded before their turn.
const AHEAD_BYTES: u64 = 8 << 20;
const AHEAD_MEMBERS: usize = 512;

/// Which members may be decoded before their turn, and by how many threads.
#[derive(Clone, Copy)]
pub struct Ahead<'a> {
    pub is_wanted: &'a dyn Fn(&[u8]) -> bool,
    pub threads: usize,
}

/// An archive that can be read at any offset.
#[derive(Clone, Copy)]
pub enum Seekable<'a> {
    File(&'a File, u64),
    Held(&'a [u8]),
}

struct Section<'a> {
    archive: Seekable<'a>,
    range: Range<u64>,
}

impl<'a> Seekable<'a> {
    pub fn of_file(file: &'a File) -> Option<Self> {
        Some(Self::File(file, file.metadata().ok()?.len()))
    }

    fn len(self) -> u64 {
        match self {
            Self::File(_, len) => len,
            Self::Held(bytes) => bytes.len() as u64,
        }
    }

    pub fn section(self, range: Range<u64>) -> Lookahead<'a> {
        let archive = self;
        let range = range.start..range.end.min(self.len());
        Lookahead::new(Section { archive, range })
    }
}

impl Read for Section<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Range { start, end } = self.range;
        let room = end.saturating_sub(start).min(buffer.len() as u64) as usize;
        let len = match self.archive {
            _ if room == 0 => 0,
            Seekable::File(file, _) => os::read_at(file, &mut buffer[..room], start)?,
            Seekable::Held(bytes) => (&bytes[start as usize..]).read(&mut buffer[..room])?,
        };
        self.range.start += len as u64;
        Ok(len)
    }
}

pub struct CentralDirectory<'a> {
    archive: Seekable<'a>,
    range: Range<u64>,
    /// The length of a stub that was put before the archive, and that its offsets do not count.
    shift: u64,
}

impl<'a> CentralDirectory<'a> {
    pub fn find(archive: Seekable<'a>) -> Option<Self> {
        let tail_len = archive.len().min(END_BYTES as u64 + MAX_COMMENT_BYTES);
        let tail_start = archive.len() - tail_len;
        let mut tail = archive.section(tail_start..archive.len());
        let tail = tail.peek(tail_len as usize);
        // Searching forwards is far quicker, and most files have no hit.
        let hits: Vec<usize> = memchr::memmem::find_iter(tail, END_SIGNATURE).collect();
        // A signature may follow the archive. The start of another archive, which is cut, may not.
        hits.first()?;
        let last_member = memchr::memmem::find_iter(tail, LOCAL_SIGNATURE).last();
        hits.into_iter().rev().find_map(|at| {
            let record = tail[at..].first_chunk::<END_BYTES>()?;
            let end = at + END_BYTES + little_endian(&record[20..]) as usize;
            let is_last = end <= tail.len() && last_member.is_none_or(|member| member < end);
            is_last.then(|| Self::before_end_record(archive, record, tail_start + at as u64))?
        })
    }

    fn before_end_record(archive: Seekable<'a>, record: &[u8], mut end: u64) -> Option<Self> {
        let mut len = little_endian(&record[12..16]);
        let mut stated_start = little_endian(&record[16..20]);
        let mut before = archive.section(end.saturating_sub(ZIP64_END_BYTES)..end);
        if let Ok(zip64) = before.take_array::<{ ZIP64_END_BYTES as usize }>(NAME)
            && zip64.starts_with(b"PK\x06\x06")
        {
            len = little_endian(&zip64[40..48]);
            stated_start = little_endian(&zip64[48..56]);
            end -= ZIP64_END_BYTES;
        }
        let start = end.checked_sub(len)?;
        let shift = start.checked_sub(stated_start)?;
        let has_entry = archive.section(start..end).peek(4) == CENTRAL_SIGNATURE;
        has_entry.then_some(Self {
            archive,
            range: start..end,
            shift,
        })
    }

    /// Whether one of its members is at the very start of the input.
    pub fn lists_first_member(&self) -> bool {
        let mut entries = self.archive.section(self.range.clone());
        let mut entries = std::iter::from_fn(|| ZipEntry::read_central(&mut entries).ok());
        self.shift == 0 && entries.any(|entry| entry.offset == 0)
    }

    pub fn each_member(&self, ahead: Ahead, visit: Visit) -> Result<(), Interruption> {
        let mut entries = self.archive.section(self.range.clone());
        // Members that overlap could make a small archive stand for any amount of text.
        let mut room = self.range.start;
        let mut next_entry = || -> io::Result<Option<ZipEntry>> {
            if entries.fill_buf()?.is_empty() || entries.peek(4) == b"PK\x05\x05" {
                return Ok(None);
            }
            let entry = ZipEntry::read_central(&mut entries)?;
            let left = room.checked_sub(entry.stored_len);
            room = left.ok_or_else(|| damaged(NAME))?;
            Ok(Some(entry))
        };
        let mut batch = Vec::new();
        let mut batch_bytes = 0;
        loop {
            let entry = match next_entry() {
                Ok(Some(entry)) => entry,
                ending => {
                    self.visit_batch(&batch, ahead.threads, visit)?;
                    return Ok(ending.map(drop)?);
                }
            };
            if entry.is_regular && (ahead.is_wanted)(&entry.name) {
                batch_bytes = entry.text_len.saturating_add(batch_bytes);
                batch.push(entry);
            }
            if batch_bytes >= AHEAD_BYTES / 2 || batch.len() >= AHEAD_MEMBERS {
                self.visit_batch(&std::mem::take(&mut batch), ahead.threads, visit)?;
                batch_bytes = 0;
            }
        }
    }

    fn visit_batch(
        &self,
        batch: &[ZipEntry],
        threads: usize,
        visit: Visit,
    ) -> Result<(), Interruption> {
        let decode = |entry: &ZipEntry| {
            (threads > 1 && entry.text_len <= AHEAD_BYTES / 2).then(|| self.decode(entry))?
        };
        let texts = os::map_in_parallel(batch, threads, decode);
        for (entry, text) in batch.iter().zip(texts) {
            match text {
                Some(text) => visit(&entry.name, Ok(&mut &text[..]))?,
                None => self.visit(entry, visit)?,
            }
        }
        Ok(())
    }

    /// All the text of a member. `None` if anything is wrong with it, which is then left to its turn.
    fn decode(&self, entry: &ZipEntry) -> Option<Vec<u8>> {
        let mut text = Vec::with_capacity(entry.text_len as usize + 1);
        let mut keep = |_: &[u8], bytes: MemberBytes| {
            let len = bytes.and_then(|bytes| bytes.take(entry.text_len + 1).read_to_end(&mut text));
            let is_whole = len.is_ok_and(|len| len as u64 == entry.text_len);
            is_whole.then_some(()).ok_or(Stopped)
        };
        self.visit(entry, &mut keep).ok().map(|()| text)
    }

    fn visit(&self, entry: &ZipEntry, visit: Visit) -> Result<(), Interruption> {
        let start = entry.offset.saturating_add(self.shift);
        let mut input = self.archive.section(start..self.range.start);
        match ZipEntry::read_local(&mut input) {
            Ok(_) => data::visit_member(&mut input, entry, visit),
            Err(error) => Ok(visit(&entry.name, Err(error))?),
        }
    }
}
