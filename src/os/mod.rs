//! Thin, safe wrappers for the system calls and hints that the standard library lacks.

mod directory;
mod mapping;
mod memory;

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};

use rustix::process::Resource;

pub use directory::{Directory, FileId, FileKind, Links, kind_at, open_at};
pub use mapping::Mapping;
pub use memory::{prefer_huge_pages, prefetch, try_grow};

/// Standard input or output as a file that is never closed, and is not buffered.
pub fn standard_file(fd: RawFd) -> ManuallyDrop<File> {
    // SAFETY: the file is never dropped. If the descriptor is closed, calls on it fail with EBADF.
    ManuallyDrop::new(unsafe { File::from_raw_fd(fd) })
}

/// The C library's wording of an error, without Rust's "(os error 2)".
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or_default().to_owned()
}

fn poll(file: &File, events: libc::c_short, timeout_ms: libc::c_int) -> bool {
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
    // SAFETY: the pointer is to one request.
    unsafe { libc::poll(&mut request, 1, timeout_ms) > 0 }
}

/// Whether a read would return at once.
pub fn is_readable(file: &File) -> bool {
    poll(file, libc::POLLIN, 0)
}

/// Repeats a call that a signal interrupted, or that found a non-blocking descriptor not ready.
fn persist(
    file: &File,
    events: libc::c_short,
    mut call: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => _ = poll(file, events, -1),
            result => return result,
        }
    }
}

/// Reads at `offset`, or else where the file stands.
pub fn read(mut file: &File, buffer: &mut [u8], offset: Option<u64>) -> io::Result<usize> {
    persist(file, libc::POLLIN, || match offset {
        Some(offset) => std::os::unix::fs::FileExt::read_at(file, buffer, offset),
        None => io::Read::read(&mut file, buffer),
    })
}

pub fn write_all(mut file: &File, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match persist(file, libc::POLLOUT, || file.write(bytes))? {
            0 => return Err(ErrorKind::WriteZero.into()),
            written => bytes = &bytes[written..],
        }
    }
    Ok(())
}

/// Asks for a larger pipe, so that writer and reader take turns less often. A refusal does no harm.
pub fn widen_pipe(_pipe: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: this request takes an integer.
    unsafe {
        libc::fcntl(_pipe.as_raw_fd(), libc::F_SETPIPE_SZ, 1 << 20);
    }
}

fn limit(resource: Resource) -> usize {
    rustix::process::getrlimit(resource)
        .current
        .and_then(|limit| limit.try_into().ok())
        .unwrap_or(usize::MAX)
}

pub fn open_file_limit() -> usize {
    limit(Resource::Nofile)
}

pub fn address_space_limit() -> usize {
    limit(Resource::As)
}

/// The core that this thread is running on, where the system says.
pub fn current_core() -> Option<usize> {
    #[cfg(target_os = "linux")]
    return Some(rustix::thread::sched_getcpu());
    #[cfg(not(target_os = "linux"))]
    None
}

/// Moves this thread off `core` without binding it anywhere. The scheduler may otherwise leave a new
/// thread beside its parent for longer than a search takes.
pub fn leave_core(_core: usize) {
    #[cfg(target_os = "linux")]
    if current_core() == Some(_core)
        && _core < rustix::thread::CpuSet::MAX_CPU
        && let Ok(allowed) = rustix::thread::sched_getaffinity(None)
    {
        let mut others = allowed;
        others.unset(_core);
        // With no other core allowed the first call fails, and nothing changes.
        let _ = rustix::thread::sched_setaffinity(None, &others)
            .and_then(|()| rustix::thread::sched_setaffinity(None, &allowed));
    }
}

/// Ends the process at once, whatever other threads are doing.
pub fn exit(status: u8) -> ! {
    // SAFETY: nothing is buffered in the C library, so there is nothing for `exit` to do.
    unsafe { libc::_exit(status.into()) }
}
