//! Turns operands into inputs, walking directories in the order that they list their entries.

mod ahead;
mod edits;
mod evidence;
mod filter;
mod git;
mod git_config;
mod ignores;
mod names;
mod operands;
mod order;
mod selection;
mod types;

use std::collections::{BTreeSet, VecDeque};
use std::ffi::CString;
use std::fmt::Display;
use std::fs::File;
use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

pub use evidence::WalkEvidence;
pub use ignores::{IgnoreSources, Ignoring};
pub use names::Verdict;
pub use operands::NameList;
pub use order::{Order, SortKey};
pub use selection::{Devices, Directories, Selection, without_compressed_suffix};
pub use types::type_globs;

use super::unpack::Admission;
use crate::cancel;
use crate::locale::Locale;
use crate::message::{Message, message};
use crate::os::{self, Directory, FileId, FileKind, FileStatus, Links, Listed};
use ahead::{Listers, ListingRequest};
use edits::{Arrival, EditGuard};
use ignores::Ignores;
use operands::{Operand, Operands};
use selection::{Candidate, Refusal};

pub enum Entry {
    StandardInput,
    File(FoundFile),
    Unreadable(Vec<u8>, io::Error),
    /// Something that leaves the status alone.
    Warning(Message),
    /// A path that is left out, and why. Only given if the selection asks.
    Skipped(Vec<u8>, String),
    /// The next entry has not been named yet, so the walk will wait.
    Pause,
}

impl Entry {
    /// Has the disk start on a file that will be searched soon, so that it has many requests at
    /// once.
    pub fn read_ahead(&self) {
        const FIRST_BYTES: u64 = 256 << 10;
        if let Self::File(found) = self
            && found.kind == FileKind::Regular
            && let Ok(file) = found.open()
        {
            os::read_ahead(&file, 0, FIRST_BYTES);
        }
    }
}

pub struct FoundFile {
    /// The directory in which `name` is looked up, if that is not the working directory.
    pub parent: Option<Arc<Directory>>,
    pub is_operand: bool,
    pub name: CString,
    pub path: Vec<u8>,
    pub kind: FileKind,
    pub admission: Admission,
    links: Links,
}

impl FoundFile {
    pub fn open(&self) -> io::Result<File> {
        os::open_at(self.parent.as_deref(), &self.name, self.kind, self.links)
    }

    pub fn status(&self) -> io::Result<FileStatus> {
        os::status_at(self.parent.as_deref(), &self.name, self.links)
    }
}

struct Level {
    /// Closed while the walk is far below, so that depth costs no descriptors.
    directory: Option<Arc<Directory>>,
    id: FileId,
    name: CString,
    entries: std::vec::IntoIter<Listed>,
    /// For the subdirectories that are still to come, in order.
    requests: VecDeque<Arc<ListingRequest>>,
    /// The length of its path with the slash after it.
    prefix_len: usize,
}

pub struct Walk<'w> {
    selection: &'w Selection,
    locale: &'w Locale,
    evidence: &'w WalkEvidence,
    operands: Operands<'w>,
    ignores: Option<Ignores<'w>>,
    /// All that is left, if the order needs all.
    sorted: Option<std::vec::IntoIter<Entry>>,
    edit_guard: Option<EditGuard>,
    listers: Option<Listers>,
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
    pub fn new(selection: &'w Selection, locale: &'w Locale, evidence: &'w WalkEvidence) -> Self {
        Self {
            selection,
            locale,
            evidence,
            operands: Operands::new(&selection.operands, &selection.lists),
            ignores: Ignores::new(&selection.ignoring),
            sorted: None,
            edit_guard: selection.is_for_edits.then(|| {
                let has_many_operands = selection.operands.len() > 1 || !selection.lists.is_empty();
                EditGuard::new(has_many_operands || selection.follows_links)
            }),
            lacks_operand: selection.operands.is_empty() && selection.lists.is_empty(),
            listers: None,
            levels: Vec::new(),
            ancestors: BTreeSet::new(),
            prefix: Vec::new(),
        }
    }

    /// Lets more threads list directories, for a caller that has no other use for them.
    pub fn with_helpers(self, helpers: usize) -> Self {
        let listers = (helpers > 0).then(|| Listers::new(helpers));
        Self { listers, ..self }
    }

    /// The next entries, about `max` of them, all of whose files are in one directory. Empty only
    /// at the end, or once the search is cancelled.
    pub fn next_batch(&mut self, max: usize, batch: &mut Vec<Entry>) {
        let order = self.selection.order;
        if !order.needs_all() {
            return self.walk_on(max, batch);
        }
        if self.sorted.is_none() {
            let (mut all, mut found) = (Vec::new(), Vec::new());
            self.walk_on(max, &mut found);
            while !found.is_empty() {
                all.extend(found.drain(..).map(order::detach));
                self.walk_on(max, &mut found);
            }
            self.sorted = Some(order.sort(all).into_iter());
        }
        batch.extend(self.sorted.iter_mut().flatten().take(max));
    }

    fn walk_on(&mut self, max: usize, batch: &mut Vec<Entry>) {
        while batch.len() < max && !cancel::is_requested() {
            let depth = self.levels.len();
            let entry = if let Some(level) = self.levels.last_mut() {
                match level.entries.next() {
                    Some(listed) => self.visit(listed.name, listed.kind),
                    None => self.ascend(),
                }
            } else if std::mem::take(&mut self.lacks_operand) {
                match self.selection.directories {
                    Directories::Recurse if self.selection.max_depth == Some(0) => None,
                    Directories::Recurse => self.descend(c".".into(), Vec::new()),
                    Directories::Read | Directories::Skip => Some(Entry::StandardInput),
                }
            } else {
                match self.operands.next() {
                    Some(Operand::StandardInput) => Some(Entry::StandardInput),
                    Some(Operand::Path(path)) => self.visit(path, None),
                    Some(Operand::Unreadable(name, error)) => Some(Entry::Unreadable(name, error)),
                    Some(Operand::Pending) => return batch.push(Entry::Pause),
                    None => return,
                }
            };
            batch.extend(entry);
            batch.extend(self.ignores.iter_mut().flat_map(Ignores::take_troubles));
            if self.levels.len() != depth && !batch.is_empty() {
                return;
            }
        }
    }

    fn links(&self, depth: usize) -> Links {
        let follows = depth == 0 || self.selection.follows_links;
        if follows {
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
        let may_be_link =
            links == Links::Follow && listed_kind.is_none_or(|kind| kind == FileKind::Link);
        let kind = match listed_kind {
            Some(kind) if !may_be_link => Ok(kind),
            _ => os::kind_at(self.parent().map(Arc::as_ref), &name, links),
        };
        let path = [&self.prefix[..], name.to_bytes()].concat();
        let top_len = self.levels.first().map_or(path.len(), |top| top.prefix_len);
        let candidate = Candidate {
            name: &name,
            relative_path: &path[top_len..],
            path: &path,
            depth: self.levels.len(),
            // What cannot be examined is judged as a file.
            kind: *kind.as_ref().unwrap_or(&FileKind::Regular),
        };
        self.evidence.note_name(&name, self.selection, self.locale);
        let (selection, ignores) = (self.selection, self.ignores.as_mut());
        let admission = match filter::admit(selection, ignores, &candidate, self.locale) {
            Ok(admission) => admission,
            // A missing operand is an error whatever its name.
            Err(_)
                if kind.is_err()
                    && (candidate.depth == 0 || selection.conventions.fails_on_bad_links()) =>
            {
                Admission::Taken
            }
            Err(Refusal::Nature(reason)) => return self.skip(path, reason),
            Err(Refusal::Option(option)) => {
                self.evidence.note_refusal(option, candidate.kind);
                return self.skip(path, format_args!("of {option}"));
            }
            Err(Refusal::Rule(reason)) => {
                self.evidence.note_refusal("--gitignore", candidate.kind);
                return self.skip(path, reason);
            }
        };
        let kind = match kind {
            Ok(kind) => kind,
            Err(error) => return Some(Entry::Unreadable(path, error)),
        };
        if let Some(guard) = &mut self.edit_guard {
            let level = self.levels.last();
            let parent = level.and_then(|level| Some((level.directory.as_deref()?, level.id)));
            if let Some(reason) = guard.objection(&Arrival {
                parent,
                name: &name,
                kind,
                may_be_link,
            }) {
                return self.skip(path, reason);
            }
        }
        if kind == FileKind::Directory && self.selection.directories == Directories::Recurse {
            return self.descend(name, path);
        }
        let found = FoundFile {
            parent: self.parent().cloned(),
            is_operand: self.levels.is_empty(),
            name,
            path,
            kind,
            admission,
            links,
        };
        if let Some(max) = self.selection.max_size.filter(|_| !found.is_operand)
            && found.status().is_ok_and(|status| status.len > max)
        {
            self.evidence.note_refusal("--max-filesize", kind);
            return self.skip(found.path, "of --max-filesize");
        }
        self.evidence.has_given_file.store(true, Relaxed);
        Some(Entry::File(found))
    }

    fn skip(&self, path: Vec<u8>, reason: impl Display) -> Option<Entry> {
        let explains = self.selection.explains;
        explains.then(|| Entry::Skipped(path, reason.to_string()))
    }

    fn descend(&mut self, name: CString, path: Vec<u8>) -> Option<Entry> {
        let shown = || Vec::from(if path.is_empty() { b"." } else { &path[..] });
        let links = self.links(self.levels.len());
        let (directory, id) = match Directory::open(self.parent().map(Arc::as_ref), &name, links) {
            Ok(opened) => opened,
            Err(error) => return Some(Entry::Unreadable(shown(), error)),
        };
        if self.selection.index_directory == Some(id) {
            return self.skip(path, "it is the index");
        }
        let top_device = self.levels.first().map(|top| top.id.parts().0);
        let is_elsewhere = top_device.is_some_and(|device| device != id.parts().0);
        if self.selection.stays_on_file_system && is_elsewhere {
            return self.skip(path, "of --one-file-system");
        }
        if !self.ancestors.insert(id) {
            return Some(match self.selection.conventions.fails_on_bad_links() {
                true => Entry::Unreadable(shown(), Message::new("File system loop found").into()),
                false => Entry::Warning(message!(
                    "{name}: warning: recursive directory loop",
                    name = shown()
                )),
            });
        }
        self.evidence.has_entered_directory.store(true, Relaxed);
        let level = self.levels.last_mut();
        let request = level.and_then(|level| level.requests.pop_front_if(|own| own.name == name));
        let listed = request.and_then(|request| request.take(id));
        let (is_listed, mut entries) = (listed.is_some(), listed.unwrap_or_default());
        let error = (!is_listed).then(|| directory.list(&mut entries).err());
        let trouble = error
            .flatten()
            .map(|error| Entry::Unreadable(shown(), error));
        self.prefix = path;
        if !self.prefix.is_empty() {
            while self.prefix.pop_if(|last| *last == b'/').is_some() {}
            self.prefix.push(b'/');
        }
        if self.selection.order.key == SortKey::Path {
            entries.sort_unstable_by(|one, other| one.name.cmp(&other.name));
        }
        if let Some(ignores) = &mut self.ignores {
            if self.levels.is_empty() {
                ignores.start(name.as_bytes());
            }
            let top = self.levels.first();
            let relative_len = top.map_or(0, |top| self.prefix.len() - top.prefix_len);
            ignores.enter(&directory, &entries, &self.prefix, relative_len);
        }
        self.levels.push(Level {
            directory: Some(Arc::new(directory)),
            id,
            name,
            entries: entries.into_iter(),
            requests: VecDeque::new(),
            prefix_len: self.prefix.len(),
        });
        self.request_listings();
        if let Some(far) = self.levels.len().checked_sub(held_directories() + 1) {
            self.levels[far].directory = None;
        }
        trouble
    }

    /// Hands the helpers those subdirectories of the current directory that the walk will enter.
    fn request_listings(&mut self) -> Option<()> {
        /// Bounds the listings that wait in memory.
        const MAX_REQUESTS: usize = 256;
        let listers = self.listers.as_mut()?;
        let depth = self.levels.len();
        let top_len = self.levels.first()?.prefix_len;
        let level = self.levels.last_mut()?;
        let is_entered = |listed: &&Listed| {
            let path = &[&self.prefix, listed.name.to_bytes()].concat();
            let candidate = Candidate {
                name: &listed.name,
                relative_path: &path[top_len..],
                path,
                depth,
                kind: FileKind::Directory,
            };
            let ignores = self.ignores.as_mut();
            filter::admit(self.selection, ignores, &candidate, self.locale).is_ok()
        };
        let entries = level.entries.as_slice().iter();
        let directories = entries.filter(|listed| listed.kind == Some(FileKind::Directory));
        let entered = directories.filter(is_entered).take(MAX_REQUESTS);
        let names = entered.map(|listed| listed.name.clone()).collect();
        level.requests = listers.request(level.directory.as_ref()?, names).into();
        Some(())
    }

    fn ascend(&mut self) -> Option<Entry> {
        let left = self.levels.pop()?;
        self.ancestors.remove(&left.id);
        if let (Some(ignores), Some(top)) = (&mut self.ignores, self.levels.first()) {
            ignores.leave(left.prefix_len - top.prefix_len);
        }
        self.prefix
            .truncate(self.levels.last().map_or(0, |level| level.prefix_len));
        let level = self.levels.last().filter(|own| own.directory.is_none())?;
        // Where a link led down, ".." leads elsewhere, and only the way from the top is left.
        let go_up = |below: Arc<Directory>| Directory::open(Some(&below), c"..", Links::Follow);
        let above = left.directory.and_then(|below| go_up(below).ok());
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
