//! Locks a file while its new version takes its name.

use std::fs::{File, TryLockError};
use std::io;
use std::os::fd::AsRawFd;
use std::time::{Duration, Instant};

use rustix::fs::{FlockOperation, Mode, OFlags};
use rustix::io::Errno;

use super::interrupts::is_interrupted;
use super::location::Location;
use crate::message::message;

/// How long a lock that another program holds is waited for.
const PATIENCE: Duration = Duration::from_secs(3);
const RETRY_INTERVAL: Duration = Duration::from_millis(2);

/// An exclusive advisory lock, which lasts until this is dropped.
pub struct FileLock(File);

impl FileLock {
    /// Locks the file at `location`. Fails if that cannot be done soon, whatever the reason.
    pub fn take(location: &Location) -> io::Result<Self> {
        let refusal = |reason: io::Error| message!("it cannot be locked: {reason}", reason);
        let started = Instant::now();
        loop {
            match Self::try_take(location).map_err(refusal)? {
                Some(lock) => return Ok(lock),
                None if is_interrupted() => return Err(Errno::CANCELED.into()),
                None if started.elapsed() > PATIENCE => {
                    return Err(message!("another program has locked it").into());
                }
                None => std::thread::sleep(RETRY_INTERVAL),
            }
        }
    }

    /// `None` if someone else has a lock on the file.
    fn try_take(location: &Location) -> io::Result<Option<Self>> {
        // To open it for writing would tell the programs that watch it of a change.
        let mut file = open(location, OFlags::RDONLY)?;
        if has_record_lock(&file)? {
            return Ok(None);
        }
        let mut result = file.try_lock();
        if matches!(&result, Err(TryLockError::Error(error)) if Errno::from_io_error(error) == Some(Errno::BADF))
        {
            // NFS gives an exclusive lock only to a writer.
            file = open(location, OFlags::WRONLY)?;
            result = file.try_lock();
        }
        match result {
            Ok(()) => Ok(Some(Self(file))),
            Err(TryLockError::WouldBlock) => Self::under_inherited_lock(location, &file),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }

    /// Under `flock FILE grep --in-place ... FILE` the lock is held for us. Other runs may share
    /// it, so they take turns by a record lock, which Linux keeps apart from the other kind.
    #[cfg(target_os = "linux")]
    fn under_inherited_lock(location: &Location, file: &File) -> io::Result<Option<Self>> {
        use super::directory::FileId;
        let id = FileId::of(&file.metadata()?);
        let holds_lock = |descriptor: std::fs::DirEntry| {
            let number = descriptor.file_name();
            let facts = std::path::Path::new("/proc/self/fdinfo").join(number);
            std::fs::metadata(descriptor.path()).is_ok_and(|own| FileId::of(&own) == id)
                && std::fs::read_to_string(facts)
                    .is_ok_and(|facts| facts.contains("FLOCK") && facts.contains("WRITE"))
        };
        let descriptors = std::fs::read_dir("/proc/self/fd").into_iter().flatten();
        if !descriptors.flatten().any(holds_lock) {
            return Ok(None);
        }
        let writer = open(location, OFlags::WRONLY)?;
        match request_record_lock(&writer, libc::F_OFD_SETLK) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
            result => result.map(|_| Some(Self(writer))),
        }
    }

    #[cfg(not(target_os = "linux"))]
    fn under_inherited_lock(_location: &Location, _file: &File) -> io::Result<Option<Self>> {
        Ok(None)
    }

    /// The file that is locked.
    pub fn file(&self) -> &File {
        &self.0
    }
}

/// Locks a file that no one else can have opened yet, until it is closed.
pub fn lock_new_file(file: &File) -> io::Result<()> {
    rustix::fs::flock(file, FlockOperation::NonBlockingLockExclusive).map_err(|error| {
        message!(
            "it cannot be locked: {reason}",
            reason = io::Error::from(error)
        )
        .into()
    })
}

fn open(location: &Location, access: OFlags) -> io::Result<File> {
    let flags = access | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    Ok(rustix::fs::openat(&location.directory.0, &location.name, flags, Mode::empty())?.into())
}

/// Whether some part of the file has a lock of the kind that `fcntl` and `lockf` take.
fn has_record_lock(file: &File) -> io::Result<bool> {
    let answer = request_record_lock(file, libc::F_GETLK)?;
    Ok(answer.l_type != libc::F_UNLCK as libc::c_short)
}

/// Makes a `request` about a write lock on all of `file`.
fn request_record_lock(file: &File, request: libc::c_int) -> io::Result<libc::flock> {
    // SAFETY: all zeroes is a valid `flock`, which covers the whole file, and it outlives the call.
    unsafe {
        let mut lock: libc::flock = std::mem::zeroed();
        lock.l_type = libc::F_WRLCK as libc::c_short;
        match libc::fcntl(file.as_raw_fd(), request, &mut lock) {
            0 => Ok(lock),
            _ => Err(io::Error::last_os_error()),
        }
    }
}
