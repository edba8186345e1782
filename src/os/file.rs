//! Reads and writes that outlast signals, non-blocking descriptors and `O_DIRECT`.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::fs::FileExt;
use std::time::Duration;

use crate::cancel;

/// How long a wait for input lasts before it looks whether the search is cancelled.
pub const CANCEL_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Readiness {
    ToRead,
    ToWrite,
}

pub(super) fn poll_request(fd: RawFd, events: libc::c_short) -> libc::pollfd {
    let revents = 0;
    libc::pollfd {
        fd,
        events,
        revents,
    }
}

/// Waits until `file` is ready or `patience` runs out. Returns whether it is ready.
#[cfg(not(target_vendor = "apple"))]
fn await_ready(file: &File, readiness: Readiness, patience: Option<Duration>) -> bool {
    let events = match readiness {
        Readiness::ToRead => libc::POLLIN,
        Readiness::ToWrite => libc::POLLOUT,
    };
    let mut request = poll_request(file.as_raw_fd(), events);
    let timeout = patience.map_or(-1, |patience| patience.as_millis() as libc::c_int);
    // SAFETY: the pointer is to one request.
    unsafe { libc::poll(&mut request, 1, timeout) > 0 }
}

/// The same with `select`, because `poll` does not work on terminals there.
#[cfg(target_vendor = "apple")]
fn await_ready(file: &File, readiness: Readiness, patience: Option<Duration>) -> bool {
    use std::ptr::{from_mut, null_mut};
    let descriptor = file.as_raw_fd();
    if descriptor as usize >= libc::FD_SETSIZE {
        return true;
    }
    let mut timeout = patience.map(|patience| libc::timeval {
        tv_sec: patience.as_secs() as _,
        tv_usec: patience.subsec_micros() as _,
    });
    let timeout = timeout.as_mut().map_or(null_mut(), from_mut);
    // SAFETY: all zeroes is the empty set, the descriptor fits in it, and the pointers outlive the
    // call.
    unsafe {
        let mut set: libc::fd_set = std::mem::zeroed();
        libc::FD_SET(descriptor, &mut set);
        let (readable, writable) = match readiness {
            Readiness::ToRead => (from_mut(&mut set), null_mut()),
            Readiness::ToWrite => (null_mut(), from_mut(&mut set)),
        };
        libc::select(descriptor + 1, readable, writable, null_mut(), timeout) > 0
    }
}

/// Whether a read would return at once, or would after waiting up to `patience`.
pub fn is_readable(file: &File, patience: Duration) -> bool {
    await_ready(file, Readiness::ToRead, Some(patience))
}

/// Waits up to `patience` until one of two pipes can be read, and says of each whether it can.
pub fn await_either(pipes: [Option<&File>; 2], patience: Duration) -> [bool; 2] {
    let descriptors = pipes.map(|pipe| pipe.map_or(-1, File::as_raw_fd));
    let mut requests = descriptors.map(|descriptor| poll_request(descriptor, libc::POLLIN));
    // SAFETY: the pointer is to two requests.
    unsafe { libc::poll(requests.as_mut_ptr(), 2, patience.as_millis() as _) };
    requests.map(|request| request.revents != 0)
}

/// Waits until a read would return at once, or fails if the search is cancelled first.
pub fn await_input(file: &File) -> io::Result<()> {
    while !is_readable(file, CANCEL_INTERVAL) {
        check_cancel()?;
    }
    Ok(())
}

/// Fails if the search is cancelled.
pub fn check_cancel() -> io::Result<()> {
    if cancel::is_requested() {
        return Err(rustix::io::Errno::CANCELED.into());
    }
    Ok(())
}

/// Repeats a call that a signal interrupted, or that found a non-blocking descriptor not ready.
fn persist(
    file: &File,
    readiness: Readiness,
    mut call: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                await_ready(file, readiness, None);
            }
            result => return result,
        }
    }
}

/// Runs `read`, and again through the page cache if `O_DIRECT` refuses its buffer.
fn read_with(file: &File, mut read: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
    let result = persist(file, Readiness::ToRead, &mut read);
    #[cfg(target_os = "linux")]
    if matches!(&result, Err(error) if error.kind() == ErrorKind::InvalidInput) {
        use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
        // Otherwise one thread could put the flag back just before another reads.
        static CHANGING_FLAGS: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let _guard = super::lock(&CHANGING_FLAGS);
        let flags = fcntl_getfl(file)?;
        if flags.contains(OFlags::DIRECT) {
            fcntl_setfl(file, flags - OFlags::DIRECT)?;
            let result = persist(file, Readiness::ToRead, read);
            // Other processes share the flags.
            fcntl_setfl(file, flags)?;
            return result;
        }
    }
    result
}

pub fn read(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    read_with(file, move || file.read(buffer))
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    read_with(file, || file.read_at(buffer, offset))
}

pub fn write_all(mut file: &File, mut bytes: &[u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        match persist(file, Readiness::ToWrite, || file.write(bytes))? {
            0 => return Err(ErrorKind::WriteZero.into()),
            written => bytes = &bytes[written..],
        }
    }
    Ok(())
}

/// Moves past the hole that `file` stands in, if any, and returns how many zero bytes that skipped.
pub fn skip_hole(file: &File) -> io::Result<u64> {
    use rustix::fs::{SeekFrom, seek};
    let here = seek(file, SeekFrom::Current(0))?;
    let data = match seek(file, SeekFrom::Data(here)) {
        Ok(data) => data,
        // The hole runs to the end.
        Err(rustix::io::Errno::NXIO) => {
            seek(file, SeekFrom::Start(file.metadata()?.len().max(here)))?
        }
        Err(_) => here,
    };
    Ok(data.saturating_sub(here))
}

/// Asks for a larger pipe, so that writer and reader take turns less often. A refusal does no harm.
pub fn widen_pipe(_pipe: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: this request takes an integer.
    unsafe {
        libc::fcntl(_pipe.as_raw_fd(), libc::F_SETPIPE_SZ, 1 << 20);
    }
}

/// Has the disk start on part of a file, without waiting for it. A length of zero means all.
pub fn read_ahead(_file: &File, _offset: u64, _len: u64) {
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(
        _file,
        _offset,
        _len.try_into().ok(),
        rustix::fs::Advice::WillNeed,
    );
}

/// Keeps the system from reading more of a file than is asked for.
pub fn expect_random_reads(_file: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fadvise(_file, 0, None, rustix::fs::Advice::Random);
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::os::unix::fs::OpenOptionsExt;

    use super::*;

    #[test]
    fn threads_can_share_a_file_that_was_opened_with_o_direct() {
        let named = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&named, "some text").unwrap();
        // Some file systems refuse the flag.
        let file = File::options()
            .read(true)
            .custom_flags(libc::O_DIRECT)
            .open(&named)
            .or_else(|_| File::open(&named))
            .unwrap();
        let read_often = || {
            for _ in 0..20_000 {
                let mut buffer = [0; 3];
                read_at(&file, &mut buffer, 1).unwrap();
                assert_eq!(&buffer, b"ome");
            }
        };
        std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(read_often)));
    }
}
