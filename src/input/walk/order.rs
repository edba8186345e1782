//! `--sort` and `--sortr`.

use std::ffi::{CString, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::Entry;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum SortKey {
    /// As each directory lists its entries.
    #[default]
    None,
    Path,
    Modified,
    Accessed,
    Created,
}

#[derive(Clone, Copy, Default)]
pub struct Order {
    pub key: SortKey,
    pub is_reversed: bool,
}

impl Order {
    /// Whether the walk must end before the first file is known.
    pub fn needs_all(self) -> bool {
        self.key != SortKey::None && (self.key != SortKey::Path || self.is_reversed)
    }

    /// Files whose times are equal keep their order. What has no time is the newest.
    pub fn sort(self, entries: Vec<Entry>) -> Vec<Entry> {
        let mut keyed = Vec::from_iter(entries.into_iter().map(|own| (self.key_of(&own), own)));
        keyed.sort_by(|(a, _), (b, _)| if self.is_reversed { b.cmp(a) } else { a.cmp(b) });
        keyed.into_iter().map(|(_, entry)| entry).collect()
    }

    fn key_of(self, entry: &Entry) -> Result<SystemTime, PathBuf> {
        let path = Path::new(OsStr::from_bytes(match entry {
            Entry::File(found) => &found.path,
            _ => b"<stdin>",
        }));
        let time = match self.key {
            SortKey::None | SortKey::Path => return Err(path.into()),
            SortKey::Modified => path.metadata().and_then(|metadata| metadata.modified()),
            SortKey::Accessed => path.metadata().and_then(|metadata| metadata.accessed()),
            SortKey::Created => path.metadata().and_then(|metadata| metadata.created()),
        };
        time.map_err(|_| PathBuf::new())
    }
}

/// Lets go of the entry's directory, since a whole tree of them could not be kept open.
pub fn detach(mut entry: Entry) -> Entry {
    if let Entry::File(found) = &mut entry {
        found.parent = None;
        found.name = CString::new(&found.path[..]).unwrap_or_default();
    }
    entry
}
