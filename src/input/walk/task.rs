//! The parts that a walk is divided into.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::cursor::Level;
use super::entry::Entry;
use super::operands::Operands;
use crate::os::{Directory, FileId, FileKind, Listing};

/// One division makes at most so many tasks, so that a huge directory is divided as it is needed.
const MAX_PARTS: usize = 64;

/// A stretch of the walk's entries, which any thread can produce.
pub struct Task<'w>(pub(super) Work<'w>);

pub(super) enum Work<'w> {
    /// The operands that have not been read yet.
    Operands(Box<Operands<'w>>),
    /// Names that are still to be judged, with all that is below them.
    Names(Names<'w>),
    /// Entries that are ready.
    Entries(std::vec::IntoIter<Entry>),
    /// Tasks whose names must be judged in their order, which is from the last to the first. The files
    /// that they find can still be searched in any.
    InOrder(Vec<Task<'w>>),
}

pub(super) struct Names<'w> {
    pub folder: Arc<Folder<'w>>,
    pub range: Range<usize>,
    /// The range is one directory, or one batch of other names.
    pub is_divided: bool,
}

/// The listing of a directory, or some operands.
pub(super) struct Folder<'w> {
    pub listing: Listing,
    pub place: Place<'w>,
}

/// Where the names of a folder are looked up.
pub(super) enum Place<'w> {
    WorkingDirectory,
    Open {
        level: Arc<Level<'w>>,
        directory: Arc<Directory>,
        _permit: Permit<'w>,
    },
    /// Too many directories were open already.
    Closed {
        level: Arc<Level<'w>>,
        id: FileId,
        /// The directory could not be opened again, and that has been reported.
        is_lost: AtomicBool,
    },
}

impl<'w> Place<'w> {
    pub fn level(&self) -> Option<&Arc<Level<'w>>> {
        match self {
            Self::WorkingDirectory => None,
            Self::Open { level, .. } | Self::Closed { level, .. } => Some(level),
        }
    }
}

/// The right to keep one directory open. It is counted until it is dropped.
pub(super) struct Permit<'w>(&'w AtomicUsize);

impl<'w> Permit<'w> {
    pub fn take(count: &'w AtomicUsize, most: usize) -> Option<Self> {
        let others = count.fetch_add(1, Relaxed);
        Some(Self(count)).filter(|_| others < most)
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, Relaxed);
    }
}

impl<'w> Task<'w> {
    /// Gives `entries`, which an earlier walk has found.
    pub fn of_entries(entries: Vec<Entry>) -> Self {
        Self(Work::Entries(entries.into_iter()))
    }

    pub(super) fn of_folder(folder: Folder<'w>) -> Self {
        Self(Work::Names(Names {
            range: 0..folder.listing.len(),
            folder: Arc::new(folder),
            is_divided: false,
        }))
    }

    /// Takes the later half of a batch, for a thread that has nothing to do.
    pub fn split_off_half(&mut self) -> Option<Self> {
        match &mut self.0 {
            Work::Names(names) if !names.range.is_empty() => {
                Some(names.split_off(names.range.len() / 2))
            }
            Work::Entries(entries) if entries.len() > 0 => {
                Some(split_entries(entries, entries.len() / 2))
            }
            _ => None,
        }
    }
}

/// Leaves the first `len` of `entries`, and returns the others.
pub(super) fn split_entries<'w>(entries: &mut std::vec::IntoIter<Entry>, len: usize) -> Task<'w> {
    let first = Vec::from_iter(entries.by_ref().take(len));
    Task(Work::Entries(std::mem::replace(entries, first.into_iter())))
}

impl<'w> Names<'w> {
    fn part(&self, range: Range<usize>, is_divided: bool) -> Task<'w> {
        Task(Work::Names(Self {
            folder: Arc::clone(&self.folder),
            range,
            is_divided,
        }))
    }

    /// Leaves the first `len` names, and returns the others.
    pub fn split_off(&mut self, len: usize) -> Task<'w> {
        let middle = self.range.start + len;
        let later = self.part(middle..self.range.end, self.is_divided);
        self.range.end = middle;
        later
    }

    /// Leaves the first part, and returns the others. Each subdirectory is a part, and the names between
    /// them go in batches of `batch_len`.
    pub fn divide(&mut self, batch_len: usize) -> Vec<Task<'w>> {
        let end = self.range.end;
        let is_directory =
            |index: usize| self.folder.listing.get(index).kind == Some(FileKind::Directory);
        let part_end = |start: usize| {
            let limit = end.min(start + batch_len);
            (start..limit)
                .find(|&index| is_directory(index))
                .map_or(limit, |index| index.max(start + 1))
        };
        let first_end = part_end(self.range.start);
        let mut parts = Vec::new();
        let mut start = first_end;
        while start < end {
            let is_divided = parts.len() < MAX_PARTS;
            let range = start..if is_divided { part_end(start) } else { end };
            start = range.end;
            parts.push(self.part(range, is_divided));
        }
        self.range.end = first_end;
        self.is_divided = true;
        parts
    }
}
