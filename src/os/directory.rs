//! Opens and lists files relative to an open directory, so that no path is too long.

use std::ffi::{CStr, CString};
use std::fs::{File, Metadata};
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd, RawFd};
use std::os::unix::fs::MetadataExt;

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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileId(u64, u64);

impl FileId {
    pub fn of(metadata: &Metadata) -> Self {
        Self(metadata.dev(), metadata.ino())
    }
}

pub struct Directory(File);

fn raw(parent: Option<&Directory>) -> RawFd {
    parent.map_or(libc::AT_FDCWD, |parent| parent.0.as_raw_fd())
}

/// Opens `name` in `parent`, or in the working directory, expecting a file of this kind.
pub fn open_at(
    parent: Option<&Directory>,
    name: &CStr,
    kind: FileKind,
    links: Links,
) -> io::Result<File> {
    let flags = libc::O_RDONLY
        | libc::O_NOCTTY
        | libc::O_CLOEXEC
        | if links == Links::Refuse { libc::O_NOFOLLOW } else { 0 };
    let flags = match kind {
        FileKind::Directory => flags | libc::O_DIRECTORY,
        FileKind::Special => flags,
        // Should it have become a FIFO meanwhile, opening it must not wait.
        _ => flags | libc::O_NONBLOCK,
    };
    loop {
        // SAFETY: the name is a C string.
        match unsafe { libc::openat(raw(parent), name.as_ptr(), flags) } {
            // SAFETY: the descriptor is new, so nothing else owns it.
            fd @ 0.. => return Ok(unsafe { File::from_raw_fd(fd) }),
            _ if io::Error::last_os_error().kind() == io::ErrorKind::Interrupted => {}
            _ => return Err(io::Error::last_os_error()),
        }
    }
}

pub fn kind_at(parent: Option<&Directory>, name: &CStr, links: Links) -> io::Result<FileKind> {
    let mut status = MaybeUninit::<libc::stat>::uninit();
    let flags = if links == Links::Refuse { libc::AT_SYMLINK_NOFOLLOW } else { 0 };
    // SAFETY: the name is a C string and the buffer is a `stat`.
    if unsafe { libc::fstatat(raw(parent), name.as_ptr(), status.as_mut_ptr(), flags) } != 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the call succeeded, so it filled the buffer.
    Ok(match unsafe { status.assume_init() }.st_mode & libc::S_IFMT {
        libc::S_IFREG => FileKind::Regular,
        libc::S_IFDIR => FileKind::Directory,
        libc::S_IFLNK => FileKind::Link,
        _ => FileKind::Special,
    })
}

impl Directory {
    pub fn open(parent: Option<&Self>, name: &CStr, links: Links) -> io::Result<(Self, FileId)> {
        let file = open_at(parent, name, FileKind::Directory, links)?;
        let id = FileId::of(&file.metadata()?);
        Ok((Self(file), id))
    }

    /// Adds each entry's name and, if the listing gives it, its kind. On an error, those before it are added.
    pub fn list(&self, entries: &mut Vec<(CString, Option<FileKind>)>) -> io::Result<()> {
        let copy = self.0.try_clone()?;
        // SAFETY: the descriptor is open.
        let stream = unsafe { libc::fdopendir(copy.as_raw_fd()) };
        if stream.is_null() {
            return Err(io::Error::last_os_error());
        }
        // The stream owns it now.
        let _ = copy.into_raw_fd();
        let error = loop {
            clear_errno();
            // SAFETY: the stream is open.
            let entry = unsafe { libc::readdir(stream) };
            if entry.is_null() {
                break io::Error::last_os_error();
            }
            // SAFETY: the entry is valid until the next call, and its name is a C string.
            let (name, kind) =
                unsafe { (CStr::from_ptr((&raw const (*entry).d_name).cast()), (*entry).d_type) };
            let kind = match kind {
                libc::DT_UNKNOWN => None,
                libc::DT_REG => Some(FileKind::Regular),
                libc::DT_DIR => Some(FileKind::Directory),
                libc::DT_LNK => Some(FileKind::Link),
                _ => Some(FileKind::Special),
            };
            if name != c"." && name != c".." {
                entries.push((name.to_owned(), kind));
            }
        };
        // SAFETY: the stream is open, and is not used again.
        unsafe { libc::closedir(stream) };
        if error.raw_os_error() == Some(0) { Ok(()) } else { Err(error) }
    }
}

/// `readdir` tells the end from an error only by leaving `errno` alone.
fn clear_errno() {
    #[cfg(target_os = "linux")]
    use libc::__errno_location as errno;
    #[cfg(not(target_os = "linux"))]
    use libc::__error as errno;
    // SAFETY: the pointer is to this thread's `errno`.
    unsafe { *errno() = 0 };
}
