//! One search's use of the index. Threads share it.

use std::fs::{File, Metadata};
use std::io;
use std::sync::{Arc, Mutex, OnceLock};

use super::paths::{Resolver, real_path};
use super::query::GramQuery;
use super::stamp::Stamp;
use super::store::{self, Store};
use super::summary::{FileSummary, Traits};
use super::table::SummaryTable;
use super::upkeep::{self, SEGMENT_BYTES};
use crate::input::{FoundFile, Selection};
use crate::message::{Message, message};
use crate::os::{FileStatus, lock};

/// With more operands than this, loading every segment is quicker than resolving each.
const MAX_RESOLVED_OPERANDS: usize = 64;

pub enum Answer {
    /// The file lacks a literal that every match needs.
    CannotMatch(Traits),
    MayMatch,
    /// The file has no summary, or has changed since.
    Unknown,
}

#[derive(Default)]
struct Pending {
    summaries: Vec<FileSummary>,
    weight: usize,
}

pub struct Index<'s> {
    store: &'s Store,
    table: SummaryTable,
    /// The segments that concern other trees.
    others: Vec<String>,
    /// All the segments that were there at the start.
    known: Vec<String>,
    query: GramQuery,
    unpacks: bool,
    pending: Mutex<Pending>,
    /// Held while a segment is written, which bounds the memory in use.
    writing: Mutex<()>,
    /// Why nothing more is written.
    failure: OnceLock<Message>,
}

/// The keys of the places that will be searched. `None` if those could be anywhere.
fn operand_keys(selection: &Selection) -> Option<Vec<String>> {
    let operands = &selection.operands;
    let are_many = !selection.lists.is_empty() || operands.len() > MAX_RESOLVED_OPERANDS;
    if selection.follows_links || are_many {
        return None;
    }
    let paths = operands.iter().map(|operand| operand.as_bytes());
    let paths = paths.chain(operands.is_empty().then_some(&b"."[..]));
    let paths = paths.filter_map(real_path);
    Some(paths.map(|path| store::key_of(&path)).collect())
}

impl<'s> Index<'s> {
    pub fn open(store: &'s Store, selection: &Selection, query: GramQuery) -> Self {
        let keys = operand_keys(selection);
        let is_needed = |name: &String| {
            keys.as_ref()
                .is_none_or(|keys| keys.iter().any(|key| store::concerns(name, key)))
        };
        let known = store.list();
        let (needed, others) = known.iter().cloned().partition(is_needed);
        Self {
            store,
            table: SummaryTable::load(store, needed),
            others,
            known,
            query,
            unpacks: selection.unpacks && !selection.unpacks_by_name,
            pending: Mutex::default(),
            writing: Mutex::default(),
            failure: OnceLock::new(),
        }
    }

    pub fn can_rule_out(&self) -> bool {
        !self.query.passes_all()
    }

    pub fn ask(&self, status: &FileStatus) -> Answer {
        let wanted = if self.unpacks {
            Traits::FOR_UNPACKED
        } else {
            Traits::FOR_BYTES
        };
        match self.table.ask(Stamp::of(status), wanted, &self.query) {
            Some((traits, false)) => Answer::CannotMatch(traits),
            Some((_, true)) => Answer::MayMatch,
            None => Answer::Unknown,
        }
    }

    /// Summarises a file that was `Unknown`. The error says why not, in words for `--debug`.
    pub fn summarise(
        &self,
        found: &FoundFile,
        file: &Arc<File>,
        metadata: &Metadata,
    ) -> Result<(), &'static str> {
        if self.failure.get().is_some() {
            return Err("the index cannot be written");
        }
        let mut summary = FileSummary::of(found, file, metadata, self.unpacks)?;
        // An operand may be a link into another directory, by which it will be looked up.
        if found.parent.is_none()
            && let Some(real) = real_path(found.path())
        {
            summary.path = real;
        }
        let mut pending = lock(&self.pending);
        pending.weight += summary.weight();
        pending.summaries.push(summary);
        if pending.weight >= SEGMENT_BYTES || self.store.id.is_err() {
            let _writing = lock(&self.writing);
            let summaries = std::mem::take(&mut *pending).summaries;
            drop(pending);
            self.write(summaries);
        }
        Ok(())
    }

    fn write(&self, mut summaries: Vec<FileSummary>) {
        if let (Err(error), [_, ..]) = (&self.store.id, &summaries[..]) {
            return self.fail(error);
        }
        let mut resolver = Resolver::default();
        summaries.sort_unstable_by(|one, other| one.path.cmp(&other.path));
        summaries.retain_mut(|summary| {
            let real = resolver.resolve(&summary.path);
            real.map(|path| summary.path = path).is_some()
        });
        if let Err(error) = self.store.add(summaries, &self.known) {
            self.fail(&error);
        }
    }

    fn fail(&self, error: &io::Error) {
        let name = self.store.location.as_os_str().as_encoded_bytes();
        let _ = self.failure.set(message!(
            "{name}: warning: cannot write the index: {reason}",
            name,
            reason = error
        ));
    }

    /// Saves what this search has learnt. Returns a warning if that could not all be done.
    pub fn finish(&self) -> Option<&Message> {
        self.write(std::mem::take(&mut lock(&self.pending).summaries));
        if let Err(error) = upkeep::tidy(self.store, &self.table, &self.others, &self.known) {
            self.fail(&error);
        }
        self.failure.get()
    }
}
