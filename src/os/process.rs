//! The process as a whole: its name, its limits, its standard files and its end.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::{FromRawFd, IntoRawFd, RawFd};
use std::sync::{Arc, OnceLock};

use rustix::fs::{Mode, OFlags};
use rustix::process::Resource;

use super::directory::FileId;
use crate::message::message;

/// The exit status after an error.
pub const TROUBLE: u8 = 2;

/// More than any search needs.
const PLENTY_OF_DESCRIPTORS: RawFd = 640;

static PROGRAM_NAME: OnceLock<Vec<u8>> = OnceLock::new();

/// Worded in advance, since there will be no memory for that when it is needed.
pub(super) static OUT_OF_MEMORY: OnceLock<Vec<u8>> = OnceLock::new();

pub fn set_program_name(name: &[u8]) {
    PROGRAM_NAME.get_or_init(|| name.to_vec());
    OUT_OF_MEMORY
        .get_or_init(|| [name, b": ", &message!("memory exhausted").render(), b"\n"].concat());
}

pub fn program_name() -> &'static [u8] {
    PROGRAM_NAME.get().map_or(b"grep", Vec::as_slice)
}

fn standard_file(descriptor: RawFd) -> File {
    // SAFETY: callers keep the file in a static, so it is never dropped.
    unsafe { File::from_raw_fd(descriptor) }
}

pub fn standard_input() -> Arc<File> {
    static FILE: OnceLock<Arc<File>> = OnceLock::new();
    Arc::clone(FILE.get_or_init(|| Arc::new(standard_file(libc::STDIN_FILENO))))
}

pub fn standard_output() -> &'static File {
    static FILE: OnceLock<File> = OnceLock::new();
    FILE.get_or_init(|| standard_file(libc::STDOUT_FILENO))
}

pub fn standard_error() -> &'static File {
    static FILE: OnceLock<File> = OnceLock::new();
    FILE.get_or_init(|| standard_file(libc::STDERR_FILENO))
}

/// Whether standard output or standard error is this file.
pub fn is_own_output(id: FileId) -> bool {
    static OWN: OnceLock<[Option<FileId>; 2]> = OnceLock::new();
    let id_of = |file: &File| Some(FileId::of(&file.metadata().ok()?));
    OWN.get_or_init(|| [standard_output(), standard_error()].map(id_of))
        .contains(&Some(id))
}

/// Which of `descriptors` are closed. Linux can say so of all in one call.
#[cfg(target_os = "linux")]
fn closed_among(descriptors: Range<RawFd>) -> Vec<RawFd> {
    let request = |descriptor: RawFd| super::file::poll_request(descriptor, 0);
    let mut requests: Vec<libc::pollfd> = descriptors.map(request).collect();
    // SAFETY: the pointer is to as many requests as the count says.
    unsafe { libc::poll(requests.as_mut_ptr(), requests.len() as libc::nfds_t, 0) };
    let closed = requests
        .iter()
        .filter(|request| request.revents & libc::POLLNVAL != 0);
    closed.map(|request| request.fd).collect()
}

/// Darwin's `poll` says nothing of a descriptor for which no event is asked.
#[cfg(not(target_os = "linux"))]
fn closed_among(descriptors: Range<RawFd>) -> Vec<RawFd> {
    // SAFETY: this request takes no argument and changes nothing.
    let is_closed = |&descriptor: &RawFd| unsafe { libc::fcntl(descriptor, libc::F_GETFD) } < 0;
    descriptors.filter(is_closed).collect()
}

/// Fills each closed standard descriptor, so that no file takes its number. Using it still fails.
pub fn reserve_standard_descriptors() {
    for descriptor in closed_among(0..3) {
        let (path, flags) = match descriptor {
            libc::STDIN_FILENO => (c"/dev/null", OFlags::WRONLY),
            _ => (c"/", OFlags::RDONLY),
        };
        if let Ok(placeholder) = rustix::fs::open(path, flags, Mode::empty()) {
            let _ = placeholder.into_raw_fd();
        }
    }
}

/// Some file systems report a failed write only here.
pub fn close_standard_output() -> io::Result<()> {
    // SAFETY: the process is about to end, and opens nothing that could take the descriptor.
    if unsafe { libc::close(libc::STDOUT_FILENO) } == 0 {
        return Ok(());
    }
    Err(io::Error::last_os_error())
}

pub(super) fn limit(resource: Resource) -> usize {
    let current = rustix::process::getrlimit(resource).current;
    usize::try_from(current.unwrap_or(u64::MAX)).unwrap_or(usize::MAX)
}

/// How many more files could be opened when this was first asked. Inherited ones use up the limit
/// too.
pub fn spare_descriptors() -> usize {
    static SPARE: OnceLock<usize> = OnceLock::new();
    *SPARE.get_or_init(|| {
        let end = RawFd::try_from(limit(Resource::Nofile)).unwrap_or(RawFd::MAX);
        closed_among((end - PLENTY_OF_DESCRIPTORS).max(0)..end).len()
    })
}

/// Has the kernel grow its table of descriptors now. Once there are several threads, each time that
/// Linux does so stops all of them for some milliseconds.
pub fn make_room_for_descriptors() {
    _ = rustix::io::fcntl_dupfd_cloexec(standard_error(), spare_descriptors() as RawFd / 2);
}

pub fn address_space_limit() -> usize {
    limit(Resource::As)
}

pub fn file_size_limit() -> usize {
    limit(Resource::Fsize)
}

/// How many blocks the process has had to fetch from a disk.
pub fn blocks_fetched() -> u64 {
    // SAFETY: all zeroes is a valid `rusage`, which the call fills in.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage.ru_inblock as u64
    }
}
