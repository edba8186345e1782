//! What `stat` says about a file, and how far that can be trusted.

use std::cell::Cell;
use std::ffi::CStr;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::sync::LazyLock;

use rustix::fs::{Access, AtFlags};

use super::directory::{Directory, FileId, Links, base};

const NANOSECONDS: i128 = 1_000_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FileStatus {
    pub id: FileId,
    pub len: u64,
    /// In nanoseconds since 1970.
    pub modified: i128,
    pub changed: i128,
    mode: u32,
    owner: u32,
}

impl FileStatus {
    pub fn of(metadata: &Metadata) -> Self {
        Self {
            id: FileId::of(metadata),
            len: metadata.len(),
            modified: metadata.mtime() as i128 * NANOSECONDS + metadata.mtime_nsec() as i128,
            changed: metadata.ctime() as i128 * NANOSECONDS + metadata.ctime_nsec() as i128,
            mode: metadata.mode(),
            owner: metadata.uid(),
        }
    }

    /// Whether this process may read the file, which has this name. Only the owner can tell from the
    /// mode, since an access list may single out anyone else.
    pub fn allows_reading(&self, parent: Option<&Directory>, name: &CStr) -> bool {
        self.owner == user() && self.mode & 0o400 != 0
            || rustix::fs::accessat(base(parent), name, Access::READ_OK, AtFlags::EACCESS).is_ok()
    }
}

pub fn user() -> u32 {
    static USER: LazyLock<u32> = LazyLock::new(|| rustix::process::geteuid().as_raw());
    *USER
}

// The fields have other types on other systems.
#[allow(clippy::unnecessary_cast)]
pub fn status_at(parent: Option<&Directory>, name: &CStr, links: Links) -> io::Result<FileStatus> {
    let status = rustix::fs::statat(base(parent), name, links.flags())?;
    Ok(FileStatus {
        id: FileId::of_status(&status),
        len: status.st_size as u64,
        modified: status.st_mtime as i128 * NANOSECONDS + status.st_mtime_nsec as i128,
        changed: status.st_ctime as i128 * NANOSECONDS + status.st_ctime_nsec as i128,
        mode: status.st_mode as u32,
        owner: status.st_uid,
    })
}

/// Whether every change to the file shows in its change time.
pub fn has_reliable_times(file: &File, status: &FileStatus) -> bool {
    // A clock hardly ever gives a whole second. The tools that build images do, and give the same
    // one to the next image.
    if status.changed % NANOSECONDS == 0 {
        return false;
    }
    thread_local!(static LAST_DEVICE: Cell<Option<(u64, bool)>> = const { Cell::new(None) });
    let (device, _) = status.id.parts();
    let known = LAST_DEVICE.get().filter(|&(last, _)| last == device);
    let is_reliable = known.map_or_else(|| is_on_reliable_system(file), |known| known.1);
    LAST_DEVICE.set(Some((device, is_reliable)));
    is_reliable
}

/// The others leave the times alone when a mapping is written (tmpfs, ZFS), hide who has one
/// (overlayfs), or take their times from elsewhere.
#[cfg(target_os = "linux")]
fn is_on_reliable_system(file: &File) -> bool {
    // ext2 to ext4, XFS, Btrfs, F2FS and bcachefs.
    const KINDS: [u32; 5] = [0xEF53, 0x5846_5342, 0x9123_683E, 0xF2F5_2010, 0xCA45_1A4E];
    rustix::fs::fstatfs(file).is_ok_and(|system| KINDS.contains(&(system.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
fn is_on_reliable_system(_file: &File) -> bool {
    false
}

/// Whether another process could write to the file from now on and leave its times alone. That
/// takes a mapped page which is dirty already.
#[cfg(target_os = "linux")]
pub fn may_change_unnoticed(file: &File) -> bool {
    const F_SETSIG: libc::c_int = 10;
    let descriptor = std::os::fd::AsRawFd::as_raw_fd(file);
    // SAFETY: these requests take integers.
    let request = |request: libc::c_int, value: libc::c_int| unsafe { libc::fcntl(descriptor, request, value) } == 0;
    // A lease for reading is refused while there is a writer. One who comes in the moment that it is
    // held raises a signal, which must be a harmless one.
    if request(F_SETSIG, libc::SIGURG) && request(libc::F_SETLEASE, libc::F_RDLCK) {
        request(libc::F_SETLEASE, libc::F_UNLCK);
        return false;
    } else if io::Error::last_os_error().kind() == io::ErrorKind::WouldBlock {
        return true;
    }
    // There are no leases on another user's file. But once its pages are written out they are clean,
    // and the next write to one sets the times.
    let flags = libc::SYNC_FILE_RANGE_WAIT_BEFORE
        | libc::SYNC_FILE_RANGE_WRITE
        | libc::SYNC_FILE_RANGE_WAIT_AFTER;
    // SAFETY: the call takes integers.
    unsafe { libc::sync_file_range(descriptor, 0, 0, flags) != 0 }
}

#[cfg(not(target_os = "linux"))]
pub fn may_change_unnoticed(_file: &File) -> bool {
    true
}
