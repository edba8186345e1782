//! Maps a file, and survives the file's shrinking.
//!
//! Touching a page that is no longer in the file, or cannot be read, raises SIGBUS. The handler
//! notes the fault and puts zeroes in place of the rest of the mapping, so that readers can throw
//! their results away.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileExt;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst, fence};

/// Memory is given back in steps of one huge page, and page tables in larger ones.
const RELEASE_STEP: usize = 2 << 20;
const REMAP_STEP: usize = 512 << 20;

/// Where the handler finds a mapping. Its length is zero while it is free.
struct Slot {
    len: AtomicUsize,
    address: AtomicUsize,
    has_faulted: AtomicBool,
}

/// With more mappings than this at once, the later files are read instead.
static SLOTS: [Slot; 64] = [const {
    Slot {
        len: AtomicUsize::new(0),
        address: AtomicUsize::new(0),
        has_faulted: AtomicBool::new(false),
    }
}; 64];

pub struct Mapping {
    file: Arc<File>,
    slot: &'static Slot,
    address: usize,
    len: usize,
    /// The last byte shown is not the file's.
    has_ending: bool,
    released: AtomicUsize,
}

impl Mapping {
    /// Maps the first `len` bytes, for this thread and those that it starts later. `None` if the
    /// file cannot be mapped, or if address space is limited: the search may come to need all of that.
    ///
    /// # Safety
    ///
    /// Another process may change the bytes while a slice from `bytes` is alive. The caller must
    /// see to it that nothing is read from them without a bounds check, and that no fact about
    /// them, such as being UTF-8, is relied on for memory safety.
    pub unsafe fn new(file: &Arc<File>, len: u64) -> Option<Self> {
        let mapped: usize = SLOTS.iter().map(|slot| slot.len.load(SeqCst)).sum();
        if super::process::address_space_limit() < usize::MAX {
            return None;
        }
        // On a 32-bit machine it is short all the same.
        let room = (usize::MAX / 8).saturating_sub(mapped);
        let len = (1..=room as u64).contains(&len).then_some(len as usize)?;
        let claim = |slot: &&Slot| slot.len.compare_exchange(0, len, SeqCst, SeqCst).is_ok();
        let slot = SLOTS.iter().find(claim)?;
        // SAFETY: a new mapping at an address of the kernel's choice affects no other memory.
        let map = || unsafe { map_at(0, len, Some(file)) };
        let Some(address) = catch_bus_errors().then(map).flatten() else {
            slot.len.store(0, SeqCst);
            return None;
        };
        slot.has_faulted.store(false, SeqCst);
        slot.address.store(address as usize, SeqCst);
        Some(Self {
            file: Arc::clone(file),
            slot,
            address: address as usize,
            len,
            has_ending: false,
            released: AtomicUsize::new(0),
        })
    }

    /// The same, with the byte `ending` shown after the file's own. The last page is then a copy.
    ///
    /// # Safety
    ///
    /// As for `new`.
    pub unsafe fn with_ending(file: &Arc<File>, len: u64, ending: u8) -> Option<Self> {
        // SAFETY: the caller's promise is passed on.
        let mut mapping = unsafe { Self::new(file, len + 1) }?;
        mapping.has_ending = true;
        let page_offset = mapping.ending_page();
        let copied = mapping.file_len() - page_offset;
        // SAFETY: the page is the last of this mapping, to which nothing else refers yet.
        let page = unsafe {
            let address = map_at(mapping.address + page_offset, copied + 1, None)?;
            std::slice::from_raw_parts_mut(address.cast::<u8>(), copied + 1)
        };
        file.read_exact_at(&mut page[..copied], page_offset as u64)
            .ok()?;
        page[copied] = ending;
        Some(mapping)
    }

    /// How many of the bytes shown are the file's.
    pub fn file_len(&self) -> usize {
        self.len - usize::from(self.has_ending)
    }

    /// The start of the page that holds the ending.
    fn ending_page(&self) -> usize {
        self.file_len() - self.file_len() % rustix::param::page_size()
    }

    /// Whether the bytes before `end` reach into a copied last page, and the file was resized. A
    /// copy raises no fault, so only the file's size can tell.
    pub fn is_stale_before(&self, end: usize) -> bool {
        if !self.has_ending || end <= self.ending_page() {
            return false;
        }
        let len_now = self.file.metadata().map(|metadata| metadata.len());
        len_now.ok() != Some(self.file_len() as u64)
    }

    /// The mapped bytes, which may change at any time; see `new`.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the range stays mapped and readable until `self` is dropped.
        unsafe { std::slice::from_raw_parts(self.address as *const u8, self.len) }
    }

    /// Whether some of the bytes read so far may have been zeroes that the file never held.
    pub fn has_faulted(&self) -> bool {
        fence(SeqCst);
        self.slot.has_faulted.load(SeqCst)
    }

    /// Notes that the file has changed in a way that raised no fault.
    pub fn distrust(&self) {
        self.slot.has_faulted.store(true, SeqCst);
    }

    /// Stops the pages before `offset` from counting as memory in use. They can still be read.
    pub fn release_before(&self, offset: u64) {
        let end = offset.min(self.file_len() as u64) as usize / RELEASE_STEP * RELEASE_STEP;
        // The file may be read from its start again.
        let start = self.released.swap(end, SeqCst);
        // SAFETY: both calls cover only this mapping, and leave it showing the same bytes.
        unsafe {
            if start / REMAP_STEP < end / REMAP_STEP {
                let address = map_at(self.address, end, Some(&self.file));
                // A failure may leave the range unmapped, and then it cannot be read again.
                if address.is_none() {
                    super::exit::exit_for_lack_of_memory();
                }
            } else if start < end {
                let address = (self.address + start) as *mut c_void;
                libc::madvise(address, end - start, libc::MADV_DONTNEED);
            }
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.slot.address.store(0, SeqCst);
        // SAFETY: this is the mapping that `new` made, and no slice of it outlives `self`.
        unsafe { libc::munmap(self.address as *mut c_void, self.len) };
        self.slot.len.store(0, SeqCst);
    }
}

/// Maps `len` bytes of `file` for reading, or else of zeroes that can be written.
///
/// # Safety
///
/// Unless `address` is 0, which leaves the choice to the kernel, what was there is lost.
unsafe fn map_at(address: usize, len: usize, file: Option<&File>) -> Option<*mut c_void> {
    let (access, kind) = match file {
        Some(_) => (libc::PROT_READ, libc::MAP_SHARED),
        None => (
            libc::PROT_READ | libc::PROT_WRITE,
            libc::MAP_PRIVATE | libc::MAP_ANONYMOUS,
        ),
    };
    let flags = kind | if address == 0 { 0 } else { libc::MAP_FIXED };
    let descriptor = file.map_or(-1, File::as_raw_fd);
    // SAFETY: the caller's promise is passed on.
    let mapped = unsafe { libc::mmap(address as *mut c_void, len, access, flags, descriptor, 0) };
    (mapped != libc::MAP_FAILED).then_some(mapped)
}

fn catch_bus_errors() -> bool {
    // SAFETY: all zeroes is a valid `sigaction`, and the handler is safe to run at any point.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        libc::sigaddset(&mut action.sa_mask, libc::SIGBUS) == 0
            && libc::sigaction(libc::SIGBUS, &action, ptr::null_mut()) == 0
            && libc::pthread_sigmask(libc::SIG_UNBLOCK, &action.sa_mask, ptr::null_mut()) == 0
    }
}

extern "C" fn on_bus_error(signal: c_int, info: *mut libc::siginfo_t, _context: *mut c_void) {
    // SAFETY: the kernel passes a valid `info`.
    let fault = unsafe { (*info).si_addr() }.addr();
    if !SLOTS.iter().any(|slot| slot.fill_with_zeroes(fault)) {
        // SAFETY: both calls are safe in a handler.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}

impl Slot {
    /// Replaces the mapping from about `fault` on. False if that address is not in it.
    fn fill_with_zeroes(&self, fault: usize) -> bool {
        let address = self.address.load(SeqCst);
        let len = self.len.load(SeqCst);
        if address == 0 || !(address..address + len).contains(&fault) {
            return false;
        }
        self.has_faulted.store(true, SeqCst);
        let offset = (fault - address) / RELEASE_STEP * RELEASE_STEP;
        let start = (address + offset) as *mut c_void;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
        // SAFETY: these pages belong to the mapping that the faulting thread is reading.
        unsafe {
            libc::mmap(start, len - offset, libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED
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
        let file = Arc::new(file);
        // SAFETY, here and below: the bytes are only compared.
        let mapping = unsafe { Mapping::new(&file, 1 << 18) }.unwrap();
        let other = unsafe { Mapping::new(&file, 1) }.unwrap();
        let last = || std::hint::black_box(mapping.bytes())[(1 << 18) - 1];
        assert_eq!((last(), mapping.has_faulted()), (b'a', false));
        file.set_len(10).unwrap();
        assert_eq!((last(), mapping.has_faulted()), (0, true));
        assert!(!other.has_faulted());
    }

    #[test]
    fn an_ending_is_shown_until_the_file_is_resized() {
        let file = Arc::new(tempfile::tempfile().unwrap());
        for len in [1, 4095, 4096, 1 << 16, (1 << 16) + 1] {
            file.set_len(0).unwrap();
            let text = vec![b'b'; len];
            file.write_all_at(&text, 0).unwrap();
            // SAFETY: the bytes are only compared.
            let mapping = unsafe { Mapping::with_ending(&file, len as u64, b'$') }.unwrap();
            assert_eq!(mapping.bytes().split_last(), Some((&b'$', &text[..])));
            assert!(!mapping.is_stale_before(len + 1));
            file.set_len(len as u64 - 1).unwrap();
            assert!(mapping.is_stale_before(len + 1));
        }
    }
}
