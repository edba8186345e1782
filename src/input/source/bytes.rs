//! Bytes that come one after another: from a file, a pipe, or a layer over other bytes.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;
use std::time::Duration;

use super::block::Block;
use crate::{cancel, os};

/// A pipe is widened once this much has come through it.
const BUSY_PIPE_BYTES: u64 = 1 << 20;

pub trait Bytes: Read + Send {
    /// Whether a read would return within `patience`.
    fn is_ready(&mut self, _patience: Duration) -> bool {
        true
    }

    /// Passes over zero bytes that need not be read, and returns how many they were.
    fn skip_hole(&mut self) -> io::Result<u64> {
        Ok(0)
    }
}

impl<B: Bytes + ?Sized> Bytes for &mut B {
    fn is_ready(&mut self, patience: Duration) -> bool {
        (**self).is_ready(patience)
    }

    fn skip_hole(&mut self) -> io::Result<u64> {
        (**self).skip_hole()
    }
}

/// The bytes of one input, however it was come by.
pub enum Content<'c> {
    /// A file as it is, which may allow random access.
    File(RawFile),
    Stream(&'c mut dyn Bytes),
}

/// The part of a regular file that is the input. Standard input may start anywhere in its file.
#[derive(Clone, Copy)]
pub struct Region {
    pub origin: u64,
    pub len: u64,
}

/// The first read of a regular file on an ordinary file system, made before its size is known. The bytes
/// are in the block that the file is then opened with.
#[derive(Clone, Copy)]
pub struct FileStart {
    /// `None` if the read failed. It is then made again, by a caller that can report that.
    len: Option<usize>,
}

impl FileStart {
    const ROOM: usize = 64 << 10;

    pub fn read(file: &File, block: &mut Block) -> Self {
        block.reset(0, Self::ROOM);
        Self {
            len: block
                .append(Self::ROOM, |buffer| os::read(file, buffer))
                .ok(),
        }
    }

    /// A read that a fault of the disk cuts short ends with a sector, so a round length proves nothing.
    pub fn is_whole(self) -> bool {
        self.len
            .is_some_and(|len| len == 0 || !len.is_multiple_of(512))
    }
}

/// An open file of any kind.
pub struct RawFile {
    pub file: Arc<File>,
    /// `None` unless it is a regular file.
    pub region: Option<Region>,
    pub is_sparse: bool,
    bytes_read: u64,
    is_at_end: bool,
}

impl RawFile {
    /// For a file that has just been opened.
    pub fn new(file: Arc<File>, metadata: &Metadata) -> Self {
        let len = metadata.len();
        Self {
            file,
            region: metadata.is_file().then_some(Region { origin: 0, len }),
            // A file system that compresses also stores less than the length, and has nothing to
            // skip.
            is_sparse: metadata.blocks() * 512 + (64 << 10) < len,
            bytes_read: 0,
            is_at_end: false,
        }
    }

    /// For a file whose `start` is all of it.
    pub fn already_read(file: Arc<File>, start: FileStart) -> Self {
        let len = start.len.unwrap_or(0) as u64;
        Self {
            file,
            region: Some(Region { origin: 0, len }),
            is_sparse: false,
            bytes_read: len,
            is_at_end: true,
        }
    }

    /// Goes on after `start`, if that has been read.
    pub fn after(mut self, start: Option<FileStart>) -> Self {
        self.bytes_read = start.and_then(|start| start.len).unwrap_or(0) as u64;
        self
    }

    /// How many of its bytes are in the block that it is to be opened with.
    pub(super) fn start_len(&self) -> usize {
        self.bytes_read as usize
    }

    /// For a file that another process may have read some of.
    pub fn inherited(file: Arc<File>, metadata: &Metadata) -> Self {
        let mut raw = Self::new(file, metadata);
        raw.region = raw.region.and_then(|whole| {
            let origin = (&*raw.file).stream_position().ok()?;
            let len = whole.len.saturating_sub(origin);
            Some(Region { origin, len })
        });
        raw
    }

    /// How many bytes are to come, if that is known. Files in /proc claim to be empty.
    pub(super) fn expected_len(&self) -> Option<u64> {
        self.region.map(|region| region.len).filter(|&len| len > 0)
    }
}

impl Read for RawFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.is_at_end {
            return Ok(0);
        }
        if self.region.is_none() && cancel::may_come_from_outside() {
            os::await_input(&self.file)?;
        }
        let len = os::read(&self.file, buffer)?;
        let before = self.bytes_read;
        self.bytes_read += len as u64;
        // A short read is not the end by itself. One that stops just at the file's size is, which
        // spares most files a second read. Round sizes are not trusted: the kernel's own files make
        // them up.
        self.is_at_end = len < buffer.len()
            && self.expected_len() == Some(self.bytes_read)
            && !self.bytes_read.is_multiple_of(512);
        if self.region.is_none() && (before..self.bytes_read).contains(&BUSY_PIPE_BYTES) {
            os::widen_pipe(&self.file);
        }
        Ok(len)
    }
}

impl Bytes for RawFile {
    fn is_ready(&mut self, patience: Duration) -> bool {
        match self.region {
            _ if self.is_at_end => true,
            Some(Region { len: 1.., .. }) => true,
            // An "empty" file that gave bytes is a view of the kernel. Its reads may block, and
            // `poll` may not say so.
            Some(_) if self.bytes_read > 0 => false,
            _ => os::is_readable(&self.file, patience),
        }
    }

    fn skip_hole(&mut self) -> io::Result<u64> {
        if self.is_sparse {
            os::skip_hole(&self.file)
        } else {
            Ok(0)
        }
    }
}

/// Bytes of which some can be put back. Its end, or an error, comes after those and is not asked
/// for twice.
pub struct Replay<'b> {
    inner: Box<dyn Bytes + 'b>,
    put_back: io::Cursor<Vec<u8>>,
    /// A terminal would not report its end a second time.
    is_at_end: bool,
    error: Option<io::Error>,
}

impl<'b> Replay<'b> {
    pub fn new(inner: Box<dyn Bytes + 'b>) -> Self {
        Self {
            inner,
            put_back: io::Cursor::default(),
            is_at_end: false,
            error: None,
        }
    }

    fn unread(&self) -> &[u8] {
        &self.put_back.get_ref()[self.put_back.position() as usize..]
    }

    pub fn put_back(&mut self, bytes: &[u8]) {
        self.put_back = io::Cursor::new([bytes, self.unread()].concat());
    }

    pub fn put_back_error(&mut self, error: io::Error) {
        self.error = Some(error);
    }

    pub fn is_drained(&self) -> bool {
        self.is_at_end && self.unread().is_empty()
    }
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.unread().is_empty() || self.is_at_end || buffer.is_empty() {
            return self.put_back.read(buffer);
        }
        if let Some(error) = self.error.take() {
            return Err(error);
        }
        let len = self.inner.read(buffer)?;
        self.is_at_end = len == 0;
        Ok(len)
    }
}

impl Bytes for Replay<'_> {
    fn is_ready(&mut self, patience: Duration) -> bool {
        let has_ended = self.is_at_end || self.error.is_some();
        has_ended || !self.unread().is_empty() || self.inner.is_ready(patience)
    }

    fn skip_hole(&mut self) -> io::Result<u64> {
        if self.unread().is_empty() {
            self.inner.skip_hole()
        } else {
            Ok(0)
        }
    }
}
