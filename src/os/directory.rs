//! Opens and lists files relative to an open directory, so that no path is too long.

use std::ffi::{CStr, CString};
use std::fs::{File, Metadata};
use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;

use rustix::fs::{AtFlags, CWD, FileType, Mode, OFlags, Stat};
use rustix::io::Errno;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Regular,
    Directory,
    Link,
    /// A device, FIFO or socket.
    Special,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Links {
    Follow,
    Refuse,
}

impl Links {
    pub(super) fn flags(self) -> AtFlags {
        match self {
            Self::Refuse => AtFlags::SYMLINK_NOFOLLOW,
            Self::Follow => AtFlags::empty(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn of(metadata: &Metadata) -> Self {
        Self(metadata.dev(), metadata.ino())
    }

    /// The device and the inode.
    pub fn parts(self) -> (u64, u64) {
        (self.0, self.1)
    }

    // The fields have other types on other systems.
    #[allow(clippy::unnecessary_cast)]
    pub(super) fn of_status(status: &Stat) -> Self {
        Self(status.st_dev as u64, status.st_ino as u64)
    }
}

pub struct Directory(pub(super) File);

/// An entry of a directory.
pub struct Listed {
    pub name: CString,
    /// `None` if the listing does not say.
    pub kind: Option<FileKind>,
}

pub(super) fn base(parent: Option<&Directory>) -> BorrowedFd<'_> {
    parent.map_or(CWD, |parent| parent.0.as_fd())
}

/// `None` if the type is unknown.
fn kind_of(file_type: FileType) -> Option<FileKind> {
    Some(match file_type {
        FileType::Unknown => return None,
        FileType::RegularFile => FileKind::Regular,
        FileType::Directory => FileKind::Directory,
        FileType::Symlink => FileKind::Link,
        _ => FileKind::Special,
    })
}

/// Opens `name` in `parent`, or in the working directory, expecting a file of this kind.
pub fn open_at(
    parent: Option<&Directory>,
    name: &CStr,
    kind: FileKind,
    links: Links,
) -> io::Result<File> {
    let mut flags = OFlags::RDONLY | OFlags::NOCTTY | OFlags::CLOEXEC;
    flags.set(OFlags::NOFOLLOW, links == Links::Refuse);
    flags.set(OFlags::DIRECTORY, kind == FileKind::Directory);
    // Should it have become a FIFO meanwhile, opening it must not wait.
    flags.set(OFlags::NONBLOCK, kind == FileKind::Regular);
    let open = |flags: OFlags| {
        rustix::io::retry_on_intr(|| rustix::fs::openat(base(parent), name, flags, Mode::empty()))
    };
    let descriptor = match open(flags) {
        // Another process holds a lease, which it has now been asked to give up.
        Err(Errno::WOULDBLOCK) => open(flags - OFlags::NONBLOCK)?,
        result => result?,
    };
    Ok(descriptor.into())
}

pub fn kind_at(parent: Option<&Directory>, name: &CStr, links: Links) -> io::Result<FileKind> {
    let status = rustix::fs::statat(base(parent), name, links.flags())?;
    Ok(kind_of(FileType::from_raw_mode(status.st_mode)).unwrap_or(FileKind::Special))
}

impl Directory {
    pub fn open(parent: Option<&Self>, name: &CStr, links: Links) -> io::Result<(Self, FileId)> {
        let file = open_at(parent, name, FileKind::Directory, links)?;
        let id = FileId::of(&file.metadata()?);
        Ok((Self(file), id))
    }

    /// Adds each entry. On an error, those before it are added.
    pub fn list(&self, entries: &mut Vec<Listed>) -> io::Result<()> {
        // Linux can list a directory without the system calls that opening a stream on it takes.
        #[cfg(target_os = "linux")]
        let mut buffer = [std::mem::MaybeUninit::uninit(); 32 << 10];
        #[cfg(target_os = "linux")]
        let mut listing = rustix::fs::RawDir::new(&self.0, &mut buffer);
        #[cfg(not(target_os = "linux"))]
        let mut listing = rustix::fs::Dir::read_from(&self.0)?;
        while let Some(entry) = listing.next() {
            let entry = match entry {
                // A directory that has been removed is empty.
                Err(Errno::NOENT) => break,
                entry => entry?,
            };
            if ![c".", c".."].contains(&entry.file_name()) {
                let (name, kind) = (entry.file_name().to_owned(), kind_of(entry.file_type()));
                entries.push(Listed { name, kind });
            }
        }
        Ok(())
    }
}
