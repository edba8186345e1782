//! One thread's place in the tree.
//!
//! Threads share a `Level` for each directory, which holds only its own name. A cursor puts the path
//! together as it moves, so a move costs the distance that it covers, whatever the depth.

use std::collections::BTreeSet;
use std::ffi::CString;
use std::io;
use std::sync::Arc;

use super::ignores::Ignores;
use crate::os::{Directory, FileId, Links};

/// A directory that the walk has entered.
pub struct Level<'w> {
    pub parent: Option<Arc<Level<'w>>>,
    /// How many levels are above it.
    pub depth: usize,
    pub name: CString,
    pub links: Links,
    /// What it adds to the paths of its entries: as a rule, its name and a slash.
    pub path_part: Vec<u8>,
    pub id: FileId,
    pub is_on_ordinary_system: bool,
    pub ignores: Option<Arc<Ignores<'w>>>,
}

impl Drop for Level<'_> {
    /// Drops the levels above in a loop, since a tree may be deeper than the stack.
    fn drop(&mut self) {
        let mut above = self.parent.take();
        while let Some(mut level) = above.and_then(Arc::into_inner) {
            above = level.parent.take();
        }
    }
}

#[derive(Default)]
pub struct Cursor<'w> {
    /// From the operand down. Empty in the working directory, where operands are looked up.
    levels: Vec<Arc<Level<'w>>>,
    ids: BTreeSet<FileId>,
    /// The last level's directory, unless it could not be opened again.
    directory: Option<Arc<Directory>>,
    /// What the paths of the last level's entries start with.
    prefix: Vec<u8>,
}

impl<'w> Cursor<'w> {
    pub fn level(&self) -> Option<&Arc<Level<'w>>> {
        self.levels.last()
    }

    /// The level of the operand.
    pub fn top(&self) -> Option<&Level<'w>> {
        self.levels.first().map(Arc::as_ref)
    }

    pub fn directory(&self) -> Option<&Arc<Directory>> {
        self.directory.as_ref()
    }

    pub fn prefix(&self) -> &[u8] {
        &self.prefix
    }

    /// 0 among the operands, and 1 among the entries of one.
    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    /// The path of the directory with this identity, if the cursor is in or below it.
    pub fn path_of_ancestor(&self, id: FileId) -> Option<Vec<u8>> {
        if !self.ids.contains(&id) {
            return None;
        }
        let depth = self.levels.iter().position(|level| level.id == id)?;
        let mut path = Vec::from_iter(
            self.levels[..depth]
                .iter()
                .flat_map(|level| &level.path_part)
                .copied(),
        );
        path.extend_from_slice(self.levels[depth].name.as_bytes());
        Some(path)
    }

    pub fn is_at(&self, target: Option<&Arc<Level<'w>>>) -> bool {
        self.level().map(Arc::as_ptr) == target.map(Arc::as_ptr)
            && (target.is_none() || self.directory.is_some())
    }

    /// Goes down into a subdirectory that has just been opened.
    pub fn enter(&mut self, level: Arc<Level<'w>>, directory: Arc<Directory>) {
        self.push(level);
        self.directory = Some(directory);
    }

    /// Moves to the working directory.
    pub fn leave_tree(&mut self) {
        self.truncate(0);
        self.directory = None;
    }

    /// Moves to a level whose directory is open.
    pub fn jump(&mut self, target: &Arc<Level<'w>>, directory: Arc<Directory>) {
        self.follow(target);
        self.directory = Some(directory);
    }

    /// Moves to a level whose directory has been closed, and must still have the identity `id`.
    pub fn reopen(&mut self, target: &Arc<Level<'w>>, id: FileId) -> io::Result<()> {
        let old_depth = self.depth();
        let shared = self.follow(target);
        let climbs = old_depth - shared;
        let start = self.directory.take().filter(|_| climbs < shared);
        // Where a link led down, ".." leads elsewhere, and only the way from the top is left.
        let by_climbing =
            start.map(|start| self.open_levels(Some(climb(start, climbs)?), shared, id));
        self.directory = Some(match by_climbing {
            Some(Ok(directory)) => directory,
            _ => self.open_levels(None, 0, id)?,
        });
        Ok(())
    }

    /// Opens each level from `depth` on, the first of them in `directory`.
    fn open_levels(
        &self,
        mut directory: Option<Arc<Directory>>,
        depth: usize,
        id: FileId,
    ) -> io::Result<Arc<Directory>> {
        for level in &self.levels[depth..] {
            let below = Directory::open(directory.as_deref(), &level.name, level.links)?;
            directory = Some(Arc::new(below));
        }
        match directory {
            Some(directory) if directory.id()? == id => Ok(directory),
            _ => Err(io::Error::from_raw_os_error(libc::ENOENT)),
        }
    }

    /// Makes the levels those of `target`. Returns how many of them were there already.
    fn follow(&mut self, target: &Arc<Level<'w>>) -> usize {
        let is_new = |level: &&Arc<Level<'w>>| {
            self.levels
                .get(level.depth)
                .is_none_or(|own| !Arc::ptr_eq(own, level))
        };
        let upwards = std::iter::successors(Some(target), |level| level.parent.as_ref());
        let new = Vec::from_iter(upwards.take_while(is_new));
        let shared = target.depth + 1 - new.len();
        self.truncate(shared);
        for level in new.into_iter().rev() {
            self.push(Arc::clone(level));
        }
        shared
    }

    fn push(&mut self, level: Arc<Level<'w>>) {
        self.ids.insert(level.id);
        self.prefix.extend_from_slice(&level.path_part);
        self.levels.push(level);
    }

    fn truncate(&mut self, depth: usize) {
        for level in self.levels.drain(depth..) {
            self.ids.remove(&level.id);
            self.prefix
                .truncate(self.prefix.len() - level.path_part.len());
        }
    }
}

fn climb(mut directory: Arc<Directory>, levels: usize) -> io::Result<Arc<Directory>> {
    for _ in 0..levels {
        directory = Arc::new(Directory::open(Some(&directory), c"..", Links::Follow)?);
    }
    Ok(directory)
}
