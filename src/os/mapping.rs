//! Maps part of a file, and survives the file's shrinking.
//!
//! Touching a page that is no longer in the file, or cannot be read, raises SIGBUS. The handler puts
//! zeroes in place of the whole mapping and notes the fault, so the owner can throw its results away.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::fs::File;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::ptr;

thread_local! {
    /// The address and length of this thread's one mapping.
    static CURRENT: Cell<Option<(*mut c_void, usize)>> = const { Cell::new(None) };
    static HAS_FAULTED: Cell<bool> = const { Cell::new(false) };
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// It stays on the thread that made it, which can have no other.
pub struct Mapping {
    address: *mut c_void,
    range: Range<u64>,
}

impl Mapping {
    /// `range` must start at a multiple of the page size. `None` if the file cannot be mapped.
    pub fn new(file: &File, range: Range<u64>) -> Option<Self> {
        let (len, offset) =
            (usize::try_from(range.end - range.start).ok()?, range.start.try_into().ok()?);
        if CURRENT.get().is_some() || !guard_this_thread() {
            return None;
        }
        // SAFETY: a new mapping at an address of the kernel's choice affects no other memory.
        let address = unsafe {
            libc::mmap(
                ptr::null_mut(),
                len,
                libc::PROT_READ,
                libc::MAP_SHARED,
                file.as_raw_fd(),
                offset,
            )
        };
        (address != libc::MAP_FAILED).then(|| {
            CURRENT.set(Some((address, len)));
            HAS_FAULTED.set(false);
            Self { address, range }
        })
    }

    /// The bytes at these offsets in the file, if all are mapped. Another process may change them at any
    /// time, so nothing that memory safety rests on may be inferred from them.
    pub fn get(&self, wanted: Range<u64>) -> Option<&[u8]> {
        let is_inside = self.range.start <= wanted.start
            && wanted.start <= wanted.end
            && wanted.end <= self.range.end;
        // SAFETY: the range is inside the mapping, which stays readable until it is dropped.
        is_inside.then(|| unsafe {
            std::slice::from_raw_parts(
                self.address.cast::<u8>().add((wanted.start - self.range.start) as usize),
                (wanted.end - wanted.start) as usize,
            )
        })
    }

    /// Whether this thread's mapping has turned to zeroes.
    pub fn has_faulted() -> bool {
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
        HAS_FAULTED.get()
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if let Some((address, len)) = CURRENT.take() {
            // SAFETY: this is the mapping that `new` made, and no slice of it outlives `self`.
            unsafe { libc::munmap(address, len) };
        }
    }
}

fn guard_this_thread() -> bool {
    if !IS_GUARDED.get() {
        // SAFETY: all zeroes is a valid `sigaction`, and the handler is safe to run at any point.
        IS_GUARDED.set(unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            (action.sa_sigaction, action.sa_flags) =
                (on_bus_error as *const () as usize, libc::SA_SIGINFO);
            libc::sigaddset(&mut action.sa_mask, libc::SIGBUS) == 0
                && libc::sigaction(libc::SIGBUS, &action, ptr::null_mut()) == 0
                && libc::pthread_sigmask(libc::SIG_UNBLOCK, &action.sa_mask, ptr::null_mut()) == 0
        });
    }
    IS_GUARDED.get()
}

extern "C" fn on_bus_error(signal: c_int, info: *mut libc::siginfo_t, _context: *mut c_void) {
    // SAFETY: the kernel passes a valid `info`, and only this thread's own mapping is replaced.
    unsafe {
        let is_ours = |&(address, len): &(*mut c_void, usize)| {
            (*info).si_addr().addr().wrapping_sub(address.addr()) < len
        };
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
        if CURRENT.get().filter(is_ours).is_some_and(|(address, len)| {
            libc::mmap(address, len, libc::PROT_READ, flags, -1, 0) == address
        }) {
            HAS_FAULTED.set(true);
        } else {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_file_that_shrinks_reads_as_zeroes_and_says_so() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&[b'a'; 1 << 18]).unwrap();
        let mapping = Mapping::new(&file, 0..1 << 18).unwrap();
        let last = || std::hint::black_box(mapping.get(0..1 << 18).unwrap())[(1 << 18) - 1];
        assert_eq!((last(), Mapping::has_faulted()), (b'a', false));
        file.set_len(10).unwrap();
        assert_eq!((last(), Mapping::has_faulted()), (0, true));
    }
}
