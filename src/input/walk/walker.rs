//! Does the tasks of a walk: judges names, and enters directories.

use std::collections::VecDeque;
use std::ffi::{CStr, CString};
use std::fmt::Display;
use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::candidate::{Candidate, Refusal};
use super::cursor::{Cursor, Level};
use super::edits::{Arrival, EditGuard};
use super::entry::{Entry, FoundFile};
use super::evidence::WalkEvidence;
use super::filter;
use super::ignores::Ignores;
use super::operands::{Operand, Operands};
use super::order::SortKey;
use super::selection::{Directories, Selection};
use super::task::{Folder, Names, Permit, Place, Task, Work, split_entries};
use crate::cancel;
use crate::locale::Locale;
use crate::message::{Message, message};
use crate::os::{self, Directory, FileId, FileKind, Links, Listed, Listing, lock};

/// No result depends on these.
#[derive(Clone, Copy)]
pub struct WalkBounds {
    /// How many files make one task.
    pub batch_len: usize,
    /// How many directories are kept open for the tasks that wait. It is asked for only if there is one.
    pub open_directories: fn() -> usize,
}

/// What the threads of one walk share.
pub struct Walk<'w> {
    selection: &'w Selection,
    locale: &'w Locale,
    evidence: &'w WalkEvidence,
    bounds: WalkBounds,
    open_directories: AtomicUsize,
    edit_guard: Option<Mutex<EditGuard>>,
}

impl<'w> Walk<'w> {
    pub fn new(
        selection: &'w Selection,
        locale: &'w Locale,
        evidence: &'w WalkEvidence,
        bounds: WalkBounds,
    ) -> Self {
        let edit_guard = || Mutex::new(EditGuard::new(selection.may_meet_files_twice()));
        Self {
            selection,
            locale,
            evidence,
            bounds,
            open_directories: AtomicUsize::new(0),
            edit_guard: selection.is_for_edits.then(edit_guard),
        }
    }

    /// The whole walk, as one task.
    pub fn start(&self) -> Task<'w> {
        let selection = self.selection;
        let whole = Task(Work::Operands(Box::new(Operands::new(
            &selection.operands,
            &selection.lists,
        ))));
        // A file is edited under the first of its names.
        if selection.is_for_edits && selection.may_meet_files_twice() {
            return Task(Work::InOrder(vec![whole]));
        }
        whole
    }
}

/// What comes of a task next.
pub enum Step<'w> {
    Entry(Entry),
    /// The task has been cut short. These are the rest of it, in order.
    Divided(Vec<Task<'w>>),
    Done,
}

/// One thread's part in a walk.
pub struct Walker<'w> {
    walk: &'w Walk<'w>,
    cursor: Cursor<'w>,
    /// The entries that come before anything else of the current task.
    ready: VecDeque<Entry>,
    /// The path of the name that is being judged.
    path: Vec<u8>,
    /// Room for that path as the ignore rules see it.
    rule_path: Vec<u8>,
    /// How many operands and entries of directories this thread has read.
    pub names_read: usize,
}

/// A subdirectory that has been opened and listed.
struct Opened {
    directory: Directory,
    id: FileId,
    is_on_ordinary_system: bool,
    listing: Listing,
}

impl<'w> Walker<'w> {
    pub fn new(walk: &'w Walk<'w>) -> Self {
        Self {
            walk,
            cursor: Cursor::default(),
            ready: VecDeque::new(),
            path: Vec::new(),
            rule_path: Vec::new(),
            names_read: 0,
        }
    }

    /// Goes on with `task`. The walker takes no other until this one is done, which it also is once the
    /// search is cancelled.
    pub fn step(&mut self, task: &mut Task<'w>) -> Step<'w> {
        let batch_len = self.walk.bounds.batch_len;
        while !cancel::is_requested() {
            if let Some(entry) = self.ready.pop_front() {
                return Step::Entry(entry);
            }
            let later = match &mut task.0 {
                Work::Entries(entries) if entries.len() > batch_len => {
                    vec![split_entries(entries, batch_len)]
                }
                Work::Entries(entries) => return entries.next().map_or(Step::Done, Step::Entry),
                Work::Names(names) if names.range.is_empty() => break,
                Work::Names(names) if !names.is_divided => names.divide(batch_len),
                Work::Names(names) => match self.visit_next(names) {
                    Some(below) if names.range.is_empty() => {
                        *task = below;
                        continue;
                    }
                    Some(below) => vec![std::mem::replace(task, below)],
                    None => continue,
                },
                Work::Operands(operands) if operands.is_over() => break,
                Work::Operands(operands) => match self.read_operands(operands) {
                    Some(batch) if operands.is_over() => {
                        *task = batch;
                        continue;
                    }
                    Some(batch) => vec![std::mem::replace(task, batch)],
                    None => continue,
                },
                Work::InOrder(stack) if stack.is_empty() => break,
                Work::InOrder(stack) => {
                    let batch = self.gather_in_order(stack);
                    vec![std::mem::replace(task, batch)]
                }
            };
            if !later.is_empty() {
                return Step::Divided(later);
            }
        }
        Step::Done
    }

    /// Returns a task for the next batch of paths. Any other operand becomes a ready entry.
    fn read_operands(&mut self, operands: &mut Operands) -> Option<Task<'w>> {
        let selection = self.walk.selection;
        let mut listing = Listing::default();
        while listing.len() < self.walk.bounds.batch_len {
            let entry = match operands.next() {
                None => break,
                Some(Operand::Path(name)) => {
                    self.names_read += 1;
                    listing.push(Listed {
                        name: &name,
                        kind: None,
                        inode: 0,
                    });
                    continue;
                }
                Some(other) if listing.len() > 0 => {
                    operands.put_back(other);
                    break;
                }
                Some(Operand::Absent) if selection.directories == Directories::Recurse => {
                    self.cursor.leave_tree();
                    self.path.clear();
                    return (selection.max_depth != Some(0)).then(|| self.descend(c".", None))?;
                }
                Some(Operand::StandardInput | Operand::Absent) => Entry::StandardInput,
                Some(Operand::Unreadable(name, error)) => Entry::Unreadable(name, error),
                Some(Operand::Pending) => Entry::Pause,
            };
            self.ready.push_back(entry);
            return None;
        }
        Some(Task::of_folder(Folder {
            listing,
            place: Place::WorkingDirectory,
        }))
    }

    /// Does the tasks on `stack` until it has a batch of entries, which keep two directories open at
    /// most.
    fn gather_in_order(&mut self, stack: &mut Vec<Task<'w>>) -> Task<'w> {
        let mut batch = Vec::new();
        while batch.is_empty()
            && let Some(mut task) = stack.pop()
        {
            let mut first_depth = None;
            loop {
                let entry = match self.step(&mut task) {
                    Step::Entry(entry) => entry,
                    Step::Divided(later) => {
                        stack.extend(later.into_iter().rev());
                        continue;
                    }
                    Step::Done => break,
                };
                let depth = self.cursor.depth();
                let ends_batch = match entry {
                    Entry::Pause => true,
                    Entry::File(_) => *first_depth.get_or_insert(depth) != depth,
                    _ => false,
                };
                batch.push(entry);
                if ends_batch {
                    stack.push(task);
                    break;
                }
            }
        }
        Task::of_entries(batch)
    }

    /// Judges the first of `names`. Returns the task for its entries, if it is a directory to enter.
    fn visit_next(&mut self, names: &mut Names<'w>) -> Option<Task<'w>> {
        if !self.move_to(&names.folder.place) {
            names.range.start = names.range.end;
            return None;
        }
        let listed = names.folder.listing.get(names.range.next()?);
        self.path.clear();
        self.path.extend_from_slice(self.cursor.prefix());
        self.path.extend_from_slice(listed.name.to_bytes());
        self.visit(listed)
    }

    /// Returns false if the directory cannot be reached any more.
    fn move_to(&mut self, place: &Place<'w>) -> bool {
        match place {
            _ if self.cursor.is_at(place.level()) => {}
            Place::WorkingDirectory => self.cursor.leave_tree(),
            Place::Open {
                level, directory, ..
            } => self.cursor.jump(level, Arc::clone(directory)),
            Place::Closed { level, id, is_lost } => {
                if let Err(error) = self.cursor.reopen(level, *id) {
                    if !is_lost.swap(true, Relaxed) {
                        self.ready
                            .push_back(Entry::Unreadable(self.cursor.prefix().to_vec(), error));
                    }
                    return false;
                }
            }
        }
        true
    }

    /// Whether a name at the cursor is followed, if it is a link.
    fn links(&self) -> Links {
        if self.cursor.depth() == 0 || self.walk.selection.follows_links {
            Links::Follow
        } else {
            Links::Refuse
        }
    }

    fn visit(&mut self, listed: Listed) -> Option<Task<'w>> {
        let Walk {
            selection,
            locale,
            evidence,
            ..
        } = *self.walk;
        let Listed { name, .. } = listed;
        let links = self.links();
        let level = self.cursor.level();
        let directory = self.cursor.directory();
        let may_be_link =
            links == Links::Follow && listed.kind.is_none_or(|kind| kind == FileKind::Link);
        let kind = match listed.kind {
            Some(kind) if !may_be_link => Ok(kind),
            _ => os::kind_at(directory.map(Arc::as_ref), name, links),
        };
        let top_len = self
            .cursor
            .top()
            .map_or(self.path.len(), |top| top.path_part.len());
        let candidate = Candidate {
            name,
            relative_path: &self.path[top_len..],
            path: &self.path,
            depth: self.cursor.depth(),
            // What cannot be examined is judged as a file.
            kind: *kind.as_ref().unwrap_or(&FileKind::Regular),
        };
        evidence.note_name(name, selection, locale);
        let ignores = level.and_then(|level| level.ignores.as_deref());
        let verdict = filter::admit(selection, ignores, &candidate, locale, &mut self.rule_path);
        // A missing operand is an error whatever its name.
        let must_exist = candidate.depth == 0 || selection.conventions.fails_on_bad_links();
        let (kind, admission) = match (kind, verdict) {
            (Ok(kind), Ok(admission)) => (kind, admission),
            (Err(error), verdict) if verdict.is_ok() || must_exist => return self.fail(error),
            (_, verdict) => return self.refuse(verdict.err()?, candidate.kind),
        };
        if let Some(guard) = &self.walk.edit_guard {
            let parent = directory.map(Arc::as_ref).zip(level.map(|level| level.id));
            let objection = lock(guard).objection(&Arrival {
                parent,
                name,
                kind,
                may_be_link,
            });
            if let Some(reason) = objection {
                return self.skip(reason);
            }
        }
        let is_ordinary =
            listed.kind == Some(kind) && level.is_some_and(|level| level.is_on_ordinary_system);
        let inode = is_ordinary.then_some(listed.inode);
        if kind == FileKind::Directory && selection.directories == Directories::Recurse {
            return self.descend(name, inode);
        }
        let found = FoundFile {
            parent: directory.cloned(),
            is_operand: level.is_none(),
            kind,
            admission,
            inode: inode.filter(|_| kind == FileKind::Regular),
            links,
            // Neither a prefix nor a name holds a NUL.
            path: CString::new(&self.path[..]).unwrap_or_default(),
            name_start: self.cursor.prefix().len(),
        };
        if let Some(max) = selection.max_size.filter(|_| !found.is_operand)
            && found.status().is_ok_and(|status| status.len > max)
        {
            return self.refuse(Refusal::Option("--max-filesize"), kind);
        }
        if let Some(earliest) = selection.modified_since.filter(|_| !found.is_operand)
            && found
                .status()
                .is_ok_and(|status| status.modified / 1000 < earliest.into())
        {
            return self.refuse(Refusal::Option("--modified-since"), kind);
        }
        evidence.note_file();
        self.ready.push_back(Entry::File(found));
        None
    }

    /// The path of the current name. That of the working directory is empty, and shown as a dot.
    fn shown_path(&self, name: &CStr) -> Vec<u8> {
        if self.path.is_empty() {
            name.to_bytes().to_vec()
        } else {
            self.path.clone()
        }
    }

    fn fail<T>(&mut self, error: io::Error) -> Option<T> {
        self.ready
            .push_back(Entry::Unreadable(self.path.clone(), error));
        None
    }

    fn refuse<T>(&mut self, refusal: Refusal, kind: FileKind) -> Option<T> {
        match refusal {
            Refusal::Nature(reason) => self.skip(reason),
            Refusal::Option(option) => {
                self.walk.evidence.note_refusal(option, kind);
                self.skip(format_args!("of {option}"))
            }
            Refusal::Rule(reason) => {
                self.walk.evidence.note_refusal("--gitignore", kind);
                self.skip(reason)
            }
        }
    }

    fn skip<T>(&mut self, reason: impl Display) -> Option<T> {
        if self.walk.selection.explains {
            self.ready
                .push_back(Entry::Skipped(self.path.clone(), reason.to_string()));
        }
        None
    }

    /// Enters the directory `name`, and returns the task for its entries. `inode` is what a listing
    /// on an ordinary file system has said of it.
    fn descend(&mut self, name: &CStr, inode: Option<u64>) -> Option<Task<'w>> {
        let selection = self.walk.selection;
        let Opened {
            directory,
            id,
            is_on_ordinary_system,
            mut listing,
        } = match self.open(name, inode) {
            Ok(opened) => opened?,
            Err(error) => {
                self.ready
                    .push_back(Entry::Unreadable(self.shown_path(name), error));
                return None;
            }
        };
        self.walk.evidence.note_directory();
        self.names_read += listing.len();
        if selection.order.key == SortKey::Path {
            listing.sort_by_name();
        }
        let mut path_part = self.path[self.cursor.prefix().len()..].to_vec();
        if !path_part.is_empty() {
            while path_part.pop_if(|last| *last == b'/').is_some() {}
            path_part.push(b'/');
        }
        let level = Arc::new(Level {
            parent: self.cursor.level().cloned(),
            depth: self.cursor.depth(),
            name: name.into(),
            links: self.links(),
            ignores: self.ignores_in(&directory, &listing, name, &path_part),
            path_part,
            id,
            is_on_ordinary_system,
        });
        let directory = Arc::new(directory);
        self.cursor
            .enter(Arc::clone(&level), Arc::clone(&directory));
        let most_open = (self.walk.bounds.open_directories)();
        let place = match Permit::take(&self.walk.open_directories, most_open) {
            Some(_permit) => Place::Open {
                level,
                directory,
                _permit,
            },
            None => Place::Closed {
                level,
                id: directory.id().unwrap_or(id),
                is_lost: AtomicBool::new(false),
            },
        };
        Some(Task::of_folder(Folder { listing, place }))
    }

    /// `None` if the directory turns out to be one that the walk stays out of.
    fn open(&mut self, name: &CStr, inode: Option<u64>) -> io::Result<Option<Opened>> {
        let selection = self.walk.selection;
        let directory =
            Directory::open(self.cursor.directory().map(Arc::as_ref), name, self.links())?;
        let mut listing = Listing::default();
        let mut listed = None;
        // A directory that gives the same inode as its parent's listing is no mount point, and so is on
        // the parent's device. That spares most directories a `stat`.
        let mut inferred_id = None;
        if let Some((inode, parent)) = inode
            .zip(self.cursor.level())
            .filter(|_| !selection.checks_directories())
        {
            listed = Some(listing.read(&directory));
            let id = FileId::new(parent.id.parts().0, inode);
            let is_plain =
                listing.own_inode == Some(inode) && self.cursor.path_of_ancestor(id).is_none();
            inferred_id = is_plain.then_some(id);
        }
        let id = match inferred_id {
            Some(id) => id,
            None => directory.id()?,
        };
        if inferred_id.is_none() && self.stays_out_of(id, name) {
            return Ok(None);
        }
        if let Err(error) = listed.unwrap_or_else(|| listing.read(&directory)) {
            self.ready
                .push_back(Entry::Unreadable(self.shown_path(name), error));
        }
        let is_on_ordinary_system = match self.cursor.level() {
            Some(parent) if parent.id.parts().0 == id.parts().0 => parent.is_on_ordinary_system,
            _ => directory.is_on_ordinary_system(),
        };
        Ok(Some(Opened {
            directory,
            id,
            is_on_ordinary_system,
            listing,
        }))
    }

    /// Whether the directory with this identity is not to be entered. If so, the reason is given.
    fn stays_out_of(&mut self, id: FileId, name: &CStr) -> bool {
        let selection = self.walk.selection;
        let is_elsewhere = self
            .cursor
            .top()
            .is_some_and(|top| top.id.parts().0 != id.parts().0);
        if selection.index_directory == Some(id) {
            self.skip::<()>("it is the index");
        } else if selection.stays_on_file_system && is_elsewhere {
            self.skip::<()>("of --one-file-system");
        } else if let Some(ancestor) = self.cursor.path_of_ancestor(id) {
            let name = self.shown_path(name);
            self.ready
                .push_back(if selection.conventions.fails_on_bad_links() {
                    // Callers of ripgrep look for these words.
                    let words = Message::new(
                        "File system loop found: {name} points to an ancestor {ancestor}",
                    );
                    Entry::Failure(words.with("name", &name).with("ancestor", &ancestor))
                } else {
                    Entry::Warning(message!("{name}: warning: recursive directory loop", name))
                });
        } else {
            return false;
        }
        true
    }

    /// The ignore rules for the entries of a directory at the cursor.
    fn ignores_in(
        &mut self,
        directory: &Directory,
        listing: &Listing,
        name: &CStr,
        path_part: &[u8],
    ) -> Option<Arc<Ignores<'w>>> {
        let mut ignores = match self.cursor.level() {
            Some(parent) => Arc::clone(parent.ignores.as_ref()?),
            None => Arc::new(Ignores::above(
                &self.walk.selection.ignoring,
                name.to_bytes(),
            )?),
        };
        if Ignores::may_change_in(listing) {
            let prefix = [self.cursor.prefix(), path_part].concat();
            let relative_len = self
                .cursor
                .top()
                .map_or(0, |top| prefix.len() - top.path_part.len());
            Arc::make_mut(&mut ignores).enter(directory, listing, &prefix, relative_len);
        }
        // Rules that are shared with the parent have no new troubles.
        if let Some(own) = Arc::get_mut(&mut ignores) {
            self.ready.extend(own.take_troubles());
        }
        Some(ignores)
    }
}
