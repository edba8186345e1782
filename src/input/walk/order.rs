//! `--sort` and `--sortr`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::entry::Entry;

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

/// What an entry is sorted by.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum OrderKey {
    Time(SystemTime),
    /// What has no time is the newest.
    NoTime,
    Path(PathBuf),
}

impl Order {
    /// Whether the walk must end before the first file is known.
    pub fn needs_all(self) -> bool {
        self.key != SortKey::None && (self.key != SortKey::Path || self.is_reversed)
    }

    /// Files whose times are equal keep their order.
    pub fn sort(self, mut keyed: Vec<(OrderKey, Entry)>) -> Vec<Entry> {
        keyed.sort_by(|(a, _), (b, _)| if self.is_reversed { b.cmp(a) } else { a.cmp(b) });
        keyed.into_iter().map(|(_, entry)| entry).collect()
    }

    pub fn key_of(self, entry: &Entry) -> OrderKey {
        let path = Path::new(OsStr::from_bytes(match entry {
            Entry::File(found) => found.path(),
            _ => b"<stdin>",
        }));
        let time = match self.key {
            SortKey::None | SortKey::Path => return OrderKey::Path(path.into()),
            SortKey::Modified => path.metadata().and_then(|metadata| metadata.modified()),
            SortKey::Accessed => path.metadata().and_then(|metadata| metadata.accessed()),
            SortKey::Created => path.metadata().and_then(|metadata| metadata.created()),
        };
        time.map_or(OrderKey::NoTime, OrderKey::Time)
    }
}
