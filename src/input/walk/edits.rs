//! What the walk must keep from an edit: the data of version control, and a file that it has given
//! already under another name.

use std::collections::BTreeSet;
use std::ffi::{CStr, CString};

use crate::os::{self, Directory, FileId, FileKind, Location};

/// The directories in which version control keeps its data.
const STORES: [&CStr; 3] = [c".git", c".hg", c".svn"];
const IN_STORE: &str = "version control keeps its data there";

/// An operand or an entry of a directory, as the walk has reached it.
pub struct Arrival<'a> {
    /// `None` for an operand.
    pub parent: Option<(&'a Directory, FileId)>,
    pub name: &'a CStr,
    pub kind: FileKind,
    /// The walk may have followed a link to get here.
    pub may_be_link: bool,
}

pub struct EditGuard {
    /// The store that the current operand is in, if the user named it or works in it.
    chosen_store: Option<FileId>,
    /// Each file given so far, by directory and name. `None` if no file can be met twice.
    given: Option<BTreeSet<(FileId, CString)>>,
}

impl EditGuard {
    pub fn new(may_meet_files_twice: bool) -> Self {
        Self {
            chosen_store: None,
            given: may_meet_files_twice.then(BTreeSet::new),
        }
    }

    /// Why something is to be left out, in words for `--debug`.
    pub fn objection(&mut self, arrival: &Arrival) -> Option<&'static str> {
        let parent = arrival.parent.map(|(directory, _)| directory);
        if parent.is_some() && STORES.contains(&arrival.name) {
            return Some(IN_STORE);
        }
        if arrival.kind == FileKind::Directory {
            if parent.is_none() {
                self.choose_store(arrival.name);
            }
            let is_in_store = arrival.may_be_link && self.is_in_other_store(parent, arrival.name);
            return is_in_store.then_some(IN_STORE);
        }
        let key = match arrival.parent {
            Some((_, id)) if !arrival.may_be_link => (id, arrival.name.into()),
            _ => {
                // What cannot be followed is reported when it is opened.
                let location = Location::of(parent, arrival.name).ok()?;
                if parent.is_some() && self.is_in_other_store(Some(&location.directory), c".") {
                    return Some(IN_STORE);
                }
                (location.directory_id().ok()?, location.name)
            }
        };
        let is_new = self.given.as_mut()?.insert(key);
        (!is_new).then_some("it was edited under another name")
    }

    fn choose_store(&mut self, operand: &CStr) {
        let mut components = operand.to_bytes().split(|&byte| byte == b'/');
        let is_named = components.any(|name| STORES.iter().any(|store| store.to_bytes() == name));
        let start = if is_named { operand } else { c"." };
        self.chosen_store = os::enclosing_directory_named(&STORES, None, start);
    }

    fn is_in_other_store(&self, parent: Option<&Directory>, path: &CStr) -> bool {
        let store = os::enclosing_directory_named(&STORES, parent, path);
        store.is_some() && store != self.chosen_store
    }
}
