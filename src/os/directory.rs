//! Opens files relative to an open directory, so that no path is too long.

use std::ffi::CStr;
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
    pub fn new(device: u64, inode: u64) -> Self {
        Self(device, inode)
    }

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

pub(super) fn base(parent: Option<&Directory>) -> BorrowedFd<'_> {
    parent.map_or(CWD, |parent| parent.0.as_fd())
}

/// `None` if the type is unknown.
pub(super) fn kind_of(file_type: FileType) -> Option<FileKind> {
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
    pub fn open(parent: Option<&Self>, name: &CStr, links: Links) -> io::Result<Self> {
        open_at(parent, name, FileKind::Directory, links).map(Self)
    }

    pub fn id(&self) -> io::Result<FileId> {
        Ok(FileId::of(&self.0.metadata()?))
    }

    /// Whether this is on a file system of stored files. There a read stops short only at the end of
    /// a file or at a fault, and a listing gives true inodes. Neither holds for `/proc` or FUSE.
    #[cfg(target_os = "linux")]
    pub fn is_on_ordinary_system(&self) -> bool {
        const KINDS: &[u32] = &[
            0xEF53,      // ext2 to ext4
            0x5846_5342, // XFS
            0x9123_683E, // Btrfs
            0xF2F5_2010, // F2FS
            0xCA45_1A4E, // bcachefs
            0x2FC1_2FC1, // ZFS
            0x0102_1994, // tmpfs
            0x794C_7630, // overlayfs
            0x6969,      // NFS
        ];
        rustix::fs::fstatfs(&self.0).is_ok_and(|system| KINDS.contains(&(system.f_type as u32)))
    }

    #[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
    pub fn is_on_ordinary_system(&self) -> bool {
        const KINDS: &[&[u8]] = &[b"apfs\0", b"hfs\0", b"ufs\0", b"zfs\0", b"tmpfs\0"];
        rustix::fs::fstatfs(&self.0).is_ok_and(|system| {
            let name = system.f_fstypename.map(|byte| byte as u8);
            KINDS.iter().any(|kind| name.starts_with(kind))
        })
    }

    #[cfg(not(any(target_os = "linux", target_vendor = "apple", target_os = "freebsd")))]
    pub fn is_on_ordinary_system(&self) -> bool {
        false
    }
}
