//! Turns operands into inputs, walking directories in the order that they list their entries.

mod names;
mod selection;

use std::collections::BTreeSet;
use std::ffi::CString;
use std::fs::File;
use std::io;
use std::sync::Arc;

pub use names::Verdict;
pub use selection::{Devices, Directories, Selection};

use crate::locale::Locale;
use crate::os::{self, Directory, FileId, FileKind, Links, Listed};
use selection::Candidate;

pub enum Entry {
    StandardInput,
    File(Found),
    Unreadable(Vec<u8>, io::Error),
    /// A directory that is inside itself.
    Loop(Vec<u8>),
    /// A path that is left out, and why. Only given if the selection asks.
    Skipped(Vec<u8>, String),
}

pub struct Found {
    /// The directory in which the walk found it; `None` for an operand.
    pub parent: Option<Arc<Directory>>,
    name: CString,
    pub path: Vec<u8>,
    pub kind: FileKind,
    links: Links,
}

impl Found {
    pub fn open(&self) -> io::Result<File> {
        os::open_at(self.parent.as_deref(), &self.name, self.kind, self.links)
    }
}

struct Level {
    /// Closed while the walk is far below, so that depth costs no descriptors.
    directory: Option<Arc<Directory>>,
    id: FileId,
    name: CString,
    entries: std::vec::IntoIter<Listed>,
    /// The length of its path with the slash after it.
    prefix_len: usize,
}

pub struct Walk<'w> {
    selection: &'w Selection,
    locale: &'w Locale,
    operands: std::slice::Iter<'w, CString>,
    lacks_operand: bool,
    levels: Vec<Level>,
    ancestors: BTreeSet<FileId>,
    prefix: Vec<u8>,
}

/// How many directories a walk keeps open.
pub fn held_directories() -> usize {
    (os::spare_descriptors() / 8).clamp(1, 32)
}

impl<'w> Walk<'w> {
    pub fn new(selection: &'w Selection, locale: &'w Locale) -> Self {
        Self {
            selection,
            locale,
            operands: selection.operands.iter(),
            lacks_operand: selection.operands.is_empty(),
            levels: Vec::new(),
            ancestors: BTreeSet::new(),
            prefix: Vec::new(),
        }
    }

    /// The next entries, up to `max`, all of whose files are in one directory. Empty only at the end.
    pub fn next_batch(&mut self, max: usize, batch: &mut Vec<Entry>) {
        while batch.len() < max {
            let depth = self.levels.len();
            let entry = if let Some(level) = self.levels.last_mut() {
                match level.entries.next() {
                    Some(listed) => self.visit(listed.name, listed.kind),
                    None => self.ascend(),
                }
            } else if std::mem::take(&mut self.lacks_operand) {
                if self.selection.directories == Directories::Recurse {
                    self.descend(c".".into(), Vec::new())
                } else {
                    Some(Entry::StandardInput)
                }
            } else {
                match self.operands.next() {
                    Some(operand) if operand.as_c_str() == c"-" => Some(Entry::StandardInput),
                    Some(operand) => self.visit(operand.clone(), None),
                    None => return,
                }
            };
            batch.extend(entry);
            if self.levels.len() != depth && !batch.is_empty() {
                return;
            }
        }
    }

    fn links(&self, depth: usize) -> Links {
        if depth == 0 || self.selection.follows_links {
            Links::Follow
        } else {
            Links::Refuse
        }
    }

    fn parent(&self) -> Option<&Arc<Directory>> {
        self.levels.last()?.directory.as_ref()
    }

    fn visit(&mut self, name: CString, listed_kind: Option<FileKind>) -> Option<Entry> {
        let links = self.links(self.levels.len());
        let kind = match listed_kind {
            Some(kind) if kind != FileKind::Link || links == Links::Refuse => Ok(kind),
            _ => os::kind_at(self.parent().map(Arc::as_ref), &name, links),
        };
        let path = [&self.prefix[..], name.to_bytes()].concat();
        let candidate = Candidate {
            name: &name,
            relative_path: self
                .levels
                .first()
                .map_or(&[], |top| &path[top.prefix_len..]),
            // What cannot be examined is judged as a file.
            kind: *kind.as_ref().unwrap_or(&FileKind::Regular),
        };
        let is_missing_operand = kind.is_err() && self.levels.is_empty();
        if !is_missing_operand
            && let Some(reason) = self.selection.objection(&candidate, self.locale)
        {
            return self
                .selection
                .explains
                .then(|| Entry::Skipped(path, reason.into()));
        }
        let kind = match kind {
            Ok(kind) => kind,
            Err(error) => return Some(Entry::Unreadable(path, error)),
        };
        if kind == FileKind::Directory && self.selection.directories == Directories::Recurse {
            return self.descend(name, path);
        }
        Some(Entry::File(Found {
            parent: self.parent().cloned(),
            name,
            path,
            kind,
            links,
        }))
    }

    fn descend(&mut self, name: CString, path: Vec<u8>) -> Option<Entry> {
        let shown = || {
            if path.is_empty() {
                b".".to_vec()
            } else {
                path.clone()
            }
        };
        let (directory, id) = match Directory::open(
            self.parent().map(Arc::as_ref),
            &name,
            self.links(self.levels.len()),
        ) {
            Ok(opened) => opened,
            Err(error) => return Some(Entry::Unreadable(shown(), error)),
        };
        if !self.ancestors.insert(id) {
            return Some(Entry::Loop(shown()));
        }
        let mut entries = Vec::new();
        let trouble = directory
            .list(&mut entries)
            .err()
            .map(|error| Entry::Unreadable(shown(), error));
        self.prefix = path;
        if !self.prefix.is_empty() {
            while self.prefix.pop_if(|last| *last == b'/').is_some() {}
            self.prefix.push(b'/');
        }
        self.levels.push(Level {
            directory: Some(Arc::new(directory)),
            id,
            name,
            entries: entries.into_iter(),
            prefix_len: self.prefix.len(),
        });
        if let Some(far) = self.levels.len().checked_sub(held_directories() + 1) {
            self.levels[far].directory = None;
        }
        trouble
    }

    fn ascend(&mut self) -> Option<Entry> {
        let left = self.levels.pop()?;
        self.ancestors.remove(&left.id);
        self.prefix
            .truncate(self.levels.last().map_or(0, |level| level.prefix_len));
        let level = self
            .levels
            .last()
            .filter(|level| level.directory.is_none())?;
        // Where a link led down, ".." leads elsewhere, and only the way from the top is left.
        let above = left
            .directory
            .and_then(|below| Directory::open(Some(&below), c"..", Links::Follow).ok());
        let reopened = match above.filter(|(_, id)| *id == level.id) {
            Some((directory, _)) => Ok(directory),
            None if level.entries.len() == 0 => return None,
            None => self.reopen_from_top(),
        };
        let level = self.levels.last_mut()?;
        match reopened {
            Ok(directory) => level.directory = Some(Arc::new(directory)),
            Err(error) => {
                level.entries = Vec::new().into_iter();
                return Some(Entry::Unreadable(self.prefix.clone(), error));
            }
        }
        None
    }

    fn reopen_from_top(&self) -> io::Result<Directory> {
        let mut parent = None;
        for (depth, level) in self.levels.iter().enumerate() {
            let (directory, id) = Directory::open(parent.as_ref(), &level.name, self.links(depth))?;
            parent = Some(directory).filter(|_| id == level.id);
            if parent.is_none() {
                break;
            }
        }
        parent.ok_or_else(|| io::Error::from_raw_os_error(libc::ENOENT))
    }
}
