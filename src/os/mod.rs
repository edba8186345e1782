//! Thin, safe wrappers for the system calls and hints that the standard library lacks.

mod directory;
mod mapping;
mod memory;
mod threads;

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::time::Duration;

use rustix::process::Resource;

pub use directory::{Directory, FileId, FileKind, Links, kind_at, open_at};
pub use mapping::Mapping;
pub use memory::{prefer_huge_pages, prefetch, try_grow};
pub use threads::{with_ample_stack, with_helpers};

/// Standard input or output as a file that is never closed, and is not buffered.
pub fn standard_file(fd: RawFd) -> ManuallyDrop<File> {
    // SAFETY: the file is never dropped. If the descriptor is closed, calls on it fail with EBADF.
    ManuallyDrop::new(unsafe { File::from_raw_fd(fd) })
}

/// The C library's wording of an error, without Rust's "(os error 2)".
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ")
        .next()
        .unwrap_or_default()
        .to_owned()
}

fn poll(file: &File, events: libc::c_short, timeout_ms: libc::c_int) -> bool {
    let mut request = libc::pollfd {
        fd: file.as_raw_fd(),
        events,
        revents: 0,
    };
    // SAFETY: the pointer is to one request.
    unsafe { libc::poll(&mut request, 1, timeout_ms) > 0 }
}

/// Whether a read would return at once, or would after waiting up to `patience`.
pub fn is_readable(file: &File, patience: Duration) -> bool {
    poll(file, libc::POLLIN, patience.as_millis() as libc::c_int)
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

/// Ends the process at once, whatever other threads are doing.
pub fn exit(status: u8) -> ! {
    // SAFETY: nothing is buffered in the C library, so there is nothing for `exit` to do.
    unsafe { libc::_exit(status.into()) }
}
