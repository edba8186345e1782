//! Writes a new version of a file beside it, and gives it the name only once it is whole and on
//! disk.
//!
//! Nobody else's version may be lost by that. Runs of this program take turns, by locks on the old
//! file and on the new one. An editor takes no lock, so the two names are exchanged, and exchanged
//! back if what came out is not the version that was read.

use std::ffi::{CStr, CString};
use std::fs::{File, Metadata, Permissions};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

use rustix::fs::{Access, AtFlags, CWD, Mode, OFlags};
use rustix::io::Errno;

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
use super::attributes::copy_attributes;
use super::directory::{FileId, FileKind, Links, open_at};
use super::interrupts::{SignalGuard, is_interrupted};
use super::location::Location;
use super::lock::{FileLock, lock_new_file};
use super::status::{FileStatus, status_at};
use crate::message::message;

const PREFIX: &str = ".grep-edit-";
const PRIVATE: Mode = Mode::RUSR.union(Mode::WUSR);

/// Dropping it leaves nothing behind.
pub struct Replacement {
    file: File,
    target: Location,
    /// Where the file system allows it, there is no name until the last moment, so even a kill
    /// leaves nothing.
    temporary: Option<(String, SignalGuard)>,
}

fn interrupted() -> io::Error {
    Errno::CANCELED.into()
}

/// Has `make` try new names until one is free.
fn with_temporary_name<T>(
    make: impl Fn(&str) -> rustix::io::Result<T>,
) -> io::Result<(T, (String, SignalGuard))> {
    let guard = SignalGuard::raise().ok_or_else(interrupted)?;
    loop {
        let name = format!("{PREFIX}{:016x}", RandomState::new().hash_one(()));
        match make(&name) {
            Err(Errno::EXIST) => {}
            result => return Ok((result?, (name, guard))),
        }
    }
}

impl Replacement {
    /// `original` describes the file at `target`.
    pub fn begin(target: Location, original: &Metadata) -> io::Result<Self> {
        let directory = &target.directory.0;
        // A new file could take its name all the same, and root may write anything.
        let access =
            rustix::fs::accessat(directory, &target.name, Access::WRITE_OK, AtFlags::empty());
        if original.permissions().readonly() || access.is_err() {
            return Err(message!("the file is read-only").into());
        }
        if let Some(file) = unnamed_file(directory) {
            return Ok(Self {
                file,
                target,
                temporary: None,
            });
        }
        let flags = OFlags::CREATE | OFlags::EXCL | OFlags::WRONLY | OFlags::CLOEXEC;
        let (file, name) =
            with_temporary_name(|name| rustix::fs::openat(directory, name, flags, PRIVATE))?;
        Ok(Self {
            file: file.into(),
            target,
            temporary: Some(name),
        })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if is_interrupted() {
            return Err(interrupted());
        }
        super::file::write_all(&self.file, bytes)
    }

    /// Takes the place of `original`, which `metadata` described before it was read.
    pub fn commit(mut self, original: &File, metadata: &Metadata) -> io::Result<()> {
        self.take_on_properties(original, metadata)?;
        self.file.sync_all()?;
        // While the exchange may still be undone, another run must not build on the new text.
        lock_new_file(&self.file)?;
        let lock = FileLock::take(&self.target)?;
        let Location { directory, name } = &self.target;
        let named = open_at(Some(directory), name, FileKind::Regular, Links::Refuse)?;
        if !is_unchanged(lock.file(), metadata)? || !is_unchanged(&named, metadata)? {
            return Err(changed());
        }
        let directory = &directory.0;
        let (name, _) = match &mut self.temporary {
            Some(named) => named,
            unnamed => {
                let path = format!("/proc/self/fd/{}", self.file.as_raw_fd());
                let link = |name: &str| {
                    rustix::fs::linkat(CWD, &path, directory, name, AtFlags::SYMLINK_FOLLOW)
                };
                unnamed.insert(with_temporary_name(link)?.1)
            }
        };
        let name = CString::new(name.as_str())?;
        match exchange(directory, &name, &self.target.name) {
            Err(Errno::INVAL | Errno::NOSYS | Errno::NOTSUP | Errno::PERM) => {
                rustix::fs::renameat(directory, &name, directory, &self.target.name)?;
                self.temporary = None;
                return Ok(());
            }
            result => result?,
        }
        // The exchange itself has set the change time.
        let facts = |status: FileStatus| (status.id, status.len, status.modified);
        match status_at(Some(&self.target.directory), &name, Links::Refuse) {
            Ok(old) if facts(old) == facts(FileStatus::of(metadata)) => Ok(()),
            Ok(_) => self.exchange_back(&name).and(Err(changed())),
            Err(error) => self.exchange_back(&name).and(Err(error)),
        }
    }

    /// Undoes an exchange. If the `temporary` name then has anything but our own text, that is
    /// someone's save, and must outlive us.
    fn exchange_back(&mut self, temporary: &CStr) -> io::Result<()> {
        let Location { directory, name } = &self.target;
        let undo = || -> io::Result<bool> {
            exchange(&directory.0, temporary, name)?;
            let came_out = status_at(Some(directory), temporary, Links::Refuse)?;
            Ok(came_out.id == FileId::of(&self.file.metadata()?))
        };
        if matches!(undo(), Ok(true)) {
            return Ok(());
        }
        self.temporary = None;
        let name = temporary.to_bytes();
        Err(message!("the file changed while it was being replaced; another version of it is kept beside it, as {name}", name).into())
    }

    /// The order matters: a change of owner drops capabilities and the set-ID bits, and a change of
    /// mode can rewrite an access list.
    fn take_on_properties(&self, original: &File, metadata: &Metadata) -> io::Result<()> {
        let own = self.file.metadata()?;
        // Attributes can be set only on a writable file, which the umask may have prevented.
        if own.mode() & 0o600 != 0o600 {
            self.file.set_permissions(Permissions::from_mode(0o600))?;
        }
        if (own.uid(), own.gid()) != (metadata.uid(), metadata.gid()) {
            let refusal = |reason| message!("its owner or group cannot be kept: {reason}", reason);
            fchown(&self.file, Some(metadata.uid()), Some(metadata.gid())).map_err(refusal)?;
        }
        let refusal = |reason| message!("its extended attributes cannot be kept: {reason}", reason);
        copy_attributes(original, &self.file).map_err(refusal)?;
        let has_mode = || io::Result::Ok(self.file.metadata()?.mode() == metadata.mode());
        if !has_mode()? && self.file.set_permissions(metadata.permissions()).is_ok() {
            copy_attributes(original, &self.file).map_err(refusal)?;
        }
        // The kernel silently drops the set-group-ID bit for someone outside the group.
        if !has_mode()? {
            return Err(message!("its mode cannot be kept").into());
        }
        Ok(())
    }
}

fn changed() -> io::Error {
    message!("the file changed while it was being read").into()
}

/// Whether `file` is the one that `before` described, and still as it was.
fn is_unchanged(file: &File, before: &Metadata) -> io::Result<bool> {
    let now = FileStatus::of(&file.metadata()?);
    let then = FileStatus::of(before);
    // Editing another hard link changes the time of this one's status.
    let has_same_status = now.changed == then.changed || before.nlink() > 1;
    Ok(
        now.id == then.id
            && now.len == then.len
            && now.modified == then.modified
            && has_same_status,
    )
}

impl Drop for Replacement {
    fn drop(&mut self) {
        if let Some((name, _)) = &self.temporary {
            let _ = rustix::fs::unlinkat(&self.target.directory.0, name, AtFlags::empty());
        }
    }
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange(directory: &File, one: &CStr, other: &CStr) -> rustix::io::Result<()> {
    let flags = rustix::fs::RenameFlags::EXCHANGE;
    rustix::fs::renameat_with(directory, one, directory, other, flags)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange(_directory: &File, _one: &CStr, _other: &CStr) -> rustix::io::Result<()> {
    Err(Errno::NOSYS)
}

#[cfg(target_os = "linux")]
fn unnamed_file(directory: &File) -> Option<File> {
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    // Only through /proc can it be given a name later.
    let has_proc = std::path::Path::new("/proc/self/fd").exists();
    let file = has_proc.then(|| rustix::fs::openat(directory, c".", flags, PRIVATE));
    Some(file?.ok()?.into())
}

#[cfg(not(target_os = "linux"))]
fn unnamed_file(_directory: &File) -> Option<File> {
    None
}

/// Elsewhere they have another interface, and are not kept.
#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn copy_attributes(_from: &File, _to: &File) -> io::Result<()> {
    Ok(())
}
