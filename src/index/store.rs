//! The directory of the index, and the names of its segments.
//!
//! A name starts with a key for the directory that holds all the segment's files: a short hash of
//! each component of its path. A search needs only the segments whose key starts with that of an
//! operand, or the other way round. A segment is written under another name and then renamed, so
//! readers need no lock. Writers take turns, so that each can leave out what the others have added.

use std::collections::HashSet;
use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::PathBuf;
use std::time::{Duration, UNIX_EPOCH};
use std::{env, io, process};

use super::pages::{self, Pages};
use super::paths::shared_len;
use super::segment::{self, Segment};
use super::stamp::Stamp;
use super::summary::{FileSummary, Traits};
use crate::bytes::hash_bytes;
use crate::os::{self, FileId};

/// The segments have a directory of their own, since the one that the user names may hold other
/// files, which must still be searched.
const SUBDIRECTORY: &str = "grep-index";
const SEGMENT_SUFFIX: &str = ".segment";
const UNFINISHED_SUFFIX: &str = ".unfinished";
const TURN_PATIENCE: Duration = Duration::from_secs(5);
const MAX_KEY_COMPONENTS: usize = 24;

/// Where the index is if no directory is named.
pub fn default_location() -> Option<PathBuf> {
    let absolute =
        |name: &str| Some(PathBuf::from(env::var_os(name)?)).filter(|it| it.is_absolute());
    let cache = absolute("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")))?;
    Some(cache.join(env!("CARGO_PKG_NAME")))
}

pub fn key_of(absolute_path: &[u8]) -> String {
    let names = absolute_path.split(|&byte| byte == b'/');
    let components = names.filter(|name| !name.is_empty());
    let hash = |name: &[u8]| format!("{:04x}", hash_bytes(name) as u16);
    components.take(MAX_KEY_COMPONENTS).map(hash).collect()
}

/// Whether the segment of this name may have files at or below the path that has `key`.
pub fn concerns(name: &str, key: &str) -> bool {
    let own = name.split('-').next().unwrap_or_default();
    own.starts_with(key) || key.starts_with(own)
}

pub struct Store {
    pub location: PathBuf,
    directory: PathBuf,
    /// The identity of the directory, or why there is none.
    pub id: io::Result<FileId>,
}

impl Store {
    pub fn create(location: PathBuf) -> Self {
        let directory = location.join(SUBDIRECTORY);
        let mut builder = DirBuilder::new();
        let made = builder.recursive(true).mode(0o700).create(&directory);
        let id = made.and_then(|()| Ok(FileId::of(&fs::metadata(&directory)?)));
        Self {
            location,
            directory,
            id,
        }
    }

    /// The names of the segments. What a search that was killed has left is removed on the way.
    pub(super) fn list(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.directory).into_iter().flatten();
        let name_of = |entry: fs::DirEntry| entry.file_name().into_string().ok();
        let mut names: Vec<String> = entries.flatten().filter_map(name_of).collect();
        for name in names.iter().filter(|own| own.ends_with(UNFINISHED_SUFFIX)) {
            // A file's writer holds a lock for as long as it lives.
            if self.open_file(name).is_ok_and(|own| own.try_lock().is_ok()) {
                self.remove(name);
            }
        }
        names.retain(|name| name.ends_with(SEGMENT_SUFFIX));
        names
    }

    fn open_file(&self, name: &str) -> io::Result<File> {
        let flags = libc::O_NONBLOCK | libc::O_NOFOLLOW;
        let path = self.directory.join(name);
        File::options().read(true).custom_flags(flags).open(path)
    }

    /// A segment that is damaged, or of another version, is removed.
    pub(super) fn open(&self, name: &str) -> Option<Segment> {
        let file = self.open_file(name).ok()?;
        // Another user's word about a file must not hide it.
        let metadata = file.metadata().ok().filter(|own| own.uid() == os::user())?;
        os::expect_random_reads(&file);
        let segment = Segment::open(Pages {
            file,
            file_len: metadata.len() as usize,
            salt: hash_bytes(name.as_bytes()),
        });
        if segment.is_none() {
            self.remove(name);
        }
        segment
    }

    fn keys(&self, name: &str) -> Option<HashSet<(Stamp, Traits)>> {
        let segment = self.open(name)?;
        let entries = segment.entries(0..segment.len())?;
        Some((0..segment.len()).map(|at| entries.get(at)).collect())
    }

    pub(super) fn remove(&self, name: &str) {
        let _ = fs::remove_file(self.directory.join(name));
    }

    /// Writes a segment. Its paths must be absolute. It needs no `fsync`: what a crash spoils fails
    /// its checksum.
    ///
    /// `known` are the segments that were there when the search began.
    pub(super) fn add(&self, mut summaries: Vec<FileSummary>, known: &[String]) -> io::Result<()> {
        if summaries.is_empty() {
            return Ok(());
        }
        let turn = File::open(&self.directory);
        if let Ok(turn) = &turn {
            // Without the lock, some summaries are only written twice.
            let started = std::time::Instant::now();
            let is_held = || matches!(turn.try_lock(), Err(fs::TryLockError::WouldBlock));
            while is_held() && started.elapsed() < TURN_PATIENCE {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        for name in self.list().iter().filter(|name| !known.contains(name)) {
            let added = self.keys(name).unwrap_or_default();
            summaries.retain(|summary| !added.contains(&(summary.stamp, summary.traits)));
        }
        summaries.sort_by_key(|summary| (summary.stamp, summary.traits));
        summaries.dedup_by_key(|summary| (summary.stamp, summary.traits));
        let Some(first) = summaries.first() else {
            return Ok(());
        };
        let shared_by = |summary: &FileSummary| shared_len(&first.path, &summary.path);
        let shared = summaries.iter().map(shared_by).min();
        let common = &first.path[..shared.unwrap_or(0)];
        let key = key_of(&common[..memchr::memrchr(b'/', common).unwrap_or(0)]);
        let time = UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let name = format!("{key}-{time:x}-{:x}{SEGMENT_SUFFIX}", process::id());

        let content = segment::encode(&mut summaries);

        let unfinished = self.directory.join(name.clone() + UNFINISHED_SUFFIX);
        let mut options = File::options();
        options.write(true).create_new(true).mode(0o600);
        let written = options.open(&unfinished).and_then(|file| {
            let _ = file.try_lock();
            pages::write(&file, &content, hash_bytes(name.as_bytes()))?;
            fs::rename(&unfinished, self.directory.join(name))
        });
        match written {
            // The cache was emptied, or another search took the file for abandoned before it was
            // locked.
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            result => result.inspect_err(|_| _ = fs::remove_file(&unfinished)),
        }
    }
}
