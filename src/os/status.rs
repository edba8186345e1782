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

    /// Whether this process may read the file, which has this name. Most modes leave no doubt.
    pub fn allows_reading(&self, parent: Option<&Directory>, name: &CStr) -> bool {
        let needed = if self.owner == user() { 0o400 } else { 0o044 };
        self.mode & needed == needed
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

/// Whether the file is on a local file system that notes every change in its change time.
pub fn has_reliable_times(file: &File, id: FileId) -> bool {
    thread_local!(static LAST_DEVICE: Cell<Option<(u64, bool)>> = const { Cell::new(None) });
    let (device, _) = id.parts();
    let known = LAST_DEVICE.get().filter(|&(last, _)| last == device);
    let is_reliable = known.map_or_else(
        || is_on_reliable_system(file),
        |(_, is_reliable)| is_reliable,
    );
    LAST_DEVICE.set(Some((device, is_reliable)));
    is_reliable
}

fn is_on_reliable_system(file: &File) -> bool {
    rustix::fs::fstatfs(file).is_ok_and(|system| {
        #[cfg(target_os = "linux")]
        {
            // ext2 to ext4, XFS, Btrfs, F2FS, ZFS, bcachefs, tmpfs and overlayfs.
            const KINDS: [u32; 8] = [
                0xEF53,
                0x5846_5342,
                0x9123_683E,
                0xF2F5_2010,
                0x2FC1_2FC1,
                0xCA45_1A4E,
                0x0102_1994,
                0x794C_7630,
            ];
            KINDS.contains(&(system.f_type as u32))
        }
        #[cfg(not(target_os = "linux"))]
        {
            system
                .f_fstypename
                .map(|byte| byte as u8)
                .starts_with(b"apfs\0")
        }
    })
}

/// False also where the system does not say, as for another user's file.
pub fn is_open_for_writing(_file: &File) -> bool {
    #[cfg(target_os = "linux")]
    {
        const F_SETSIG: libc::c_int = 10;
        let descriptor = std::os::fd::AsRawFd::as_raw_fd(_file);
        // SAFETY: these requests take integers.
        let request = |request: libc::c_int, value: libc::c_int| unsafe { libc::fcntl(descriptor, request, value) } == 0;
        // A lease for reading is refused while there is a writer. One who comes in the moment that
        // it is held raises a signal, which must be a harmless one.
        if request(F_SETSIG, libc::SIGURG) && !request(libc::F_SETLEASE, libc::F_RDLCK) {
            return io::Error::last_os_error().kind() == io::ErrorKind::WouldBlock;
        }
        request(libc::F_SETLEASE, libc::F_UNLCK);
    }
    false
}
