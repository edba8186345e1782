//! Finds where a name really leads. It goes by open directories, so that no path is too long.

use std::ffi::{CStr, CString};
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};

use rustix::fs::{AtFlags, Mode, OFlags};
use rustix::io::Errno;

use super::directory::{Directory, FileId, base};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// A directory entry that is not a symbolic link.
pub struct Location {
    pub directory: Directory,
    pub name: CString,
}

/// Opens a directory only to name things in it, which on Linux needs no right to read it.
fn open_directory(parent: BorrowedFd, path: &[u8]) -> io::Result<Directory> {
    #[cfg(target_os = "linux")]
    let access = OFlags::PATH;
    #[cfg(not(target_os = "linux"))]
    let access = OFlags::RDONLY;
    let flags = access | OFlags::DIRECTORY | OFlags::CLOEXEC;
    let descriptor = rustix::fs::openat(parent, path, flags, Mode::empty())?;
    Ok(Directory(File::from(descriptor)))
}

impl Location {
    /// Follows `path`, from `parent` or the working directory, through every link.
    pub fn of(parent: Option<&Directory>, path: &CStr) -> io::Result<Self> {
        let mut location = Self::split(base(parent), path.to_bytes())?;
        for _ in 0..MAX_LINKS {
            let directory = location.directory.0.as_fd();
            match rustix::fs::readlinkat(directory, &location.name, Vec::new()) {
                Ok(target) => location = Self::split(directory, target.as_bytes())?,
                Err(Errno::INVAL) => return Ok(location),
                Err(error) => return Err(error.into()),
            }
        }
        Err(Errno::LOOP.into())
    }

    fn split(parent: BorrowedFd, path: &[u8]) -> io::Result<Self> {
        let name_start = memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1);
        let (directory, name) = path.split_at(name_start);
        let or_here = |part: &[u8]| Vec::from(if part.is_empty() { b"." } else { part });
        Ok(Self {
            directory: open_directory(parent, &or_here(directory))?,
            name: CString::new(or_here(name))?,
        })
    }

    pub fn directory_id(&self) -> io::Result<FileId> {
        Ok(FileId::of(&self.directory.0.metadata()?))
    }
}

/// The nearest directory that has one of `names` in its parent, from the directory `path` upwards.
pub fn enclosing_directory_named(
    names: &[&CStr],
    parent: Option<&Directory>,
    path: &CStr,
) -> Option<FileId> {
    let mut directory = open_directory(base(parent), path.to_bytes()).ok()?;
    let mut id = FileId::of(&directory.0.metadata().ok()?);
    loop {
        directory = open_directory(directory.0.as_fd(), b"..").ok()?;
        let leads_back = |name: &&CStr| {
            rustix::fs::statat(&directory.0, *name, AtFlags::empty())
                .is_ok_and(|status| FileId::of_status(&status) == id)
        };
        if names.iter().any(leads_back) {
            return Some(id);
        }
        let below = std::mem::replace(&mut id, FileId::of(&directory.0.metadata().ok()?));
        // The root is its own parent.
        if below == id {
            return None;
        }
    }
}
