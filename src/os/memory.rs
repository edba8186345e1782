//! Allocation that fails with a message instead of an abort, and hints to the memory system.

#[cfg(not(target_env = "musl"))]
use std::alloc::System;
use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::io;

// musl's own allocator maps and unmaps memory so often that a tree takes three times as long.
#[cfg(target_env = "musl")]
use dlmalloc::GlobalDlmalloc as System;

use crate::message::message;

thread_local! {
    /// The allocation in progress has a caller that handles failure.
    static MAY_FAIL: Cell<bool> = const { Cell::new(false) };
}

struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() && !MAY_FAIL.get() {
        super::exit::exit_for_lack_of_memory();
    }
    block
}

// SAFETY: every block comes from the system allocator, and goes back to it.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        checked(unsafe { System.alloc(layout) })
    }

    #[cfg(not(target_env = "musl"))]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    /// dlmalloc writes the zeroes even to new pages, and then it is too late to ask for huge ones.
    #[cfg(target_env = "musl")]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above, and a block that is not null has the layout's size.
        unsafe {
            let block = self.alloc(layout);
            if !block.is_null() {
                let bytes = std::slice::from_raw_parts_mut(block.cast(), layout.size());
                prefer_huge_pages::<std::mem::MaybeUninit<u8>>(bytes);
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Lengthens `buffer` to at least `len` with zeroes, or fails if memory is short.
pub fn try_grow(buffer: &mut Vec<u8>, len: usize) -> io::Result<()> {
    let more = len.saturating_sub(buffer.len());
    let capacity = buffer.capacity();
    MAY_FAIL.set(true);
    // Doubling may be too much where a smaller step is not.
    let reserved = buffer.try_reserve(more);
    let reserved = reserved.or_else(|_| buffer.try_reserve_exact(more + len / 8));
    MAY_FAIL.set(false);
    reserved.map_err(|_| message!("memory exhausted"))?;
    if buffer.capacity() != capacity {
        prefer_huge_pages(buffer.spare_capacity_mut());
    }
    buffer.resize(buffer.len() + more, 0);
    Ok(())
}

/// Has later threads share so many heaps, each of which keeps the most that it ever held.
pub fn limit_heaps(_count: usize) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: this changes only where later blocks come from.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, _count as std::ffi::c_int);
    }
}

/// Says that about so many bytes are going to be allocated in small pieces. The heap then grows
/// once, in huge pages, where it would take a fault for every small page.
pub fn expect_heap_growth(_bytes: usize) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if (16 << 20..1 << 30).contains(&_bytes) && _bytes < super::process::address_space_limit() / 8 {
        // SAFETY: these settings change only where blocks come from.
        let set =
            |option: std::ffi::c_int, value: usize| unsafe { libc::mallopt(option, value as _) };
        // The block must come from the heap, and stay there for others once it is freed.
        set(libc::M_MMAP_MAX, 0);
        set(libc::M_TRIM_THRESHOLD, 2 * _bytes);
        prefer_huge_pages(Vec::<u8>::with_capacity(_bytes).spare_capacity_mut());
        set(libc::M_MMAP_MAX, 65536);
    }
}

/// Asks for huge pages under a large array that is not touched yet. They make for fewer faults and
/// misses.
pub fn prefer_huge_pages<T>(_items: &mut [T]) {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = _items.as_mut_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        let len = size_of_val(_items).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if len > 0 {
            // SAFETY: the range is inside the array, and this advice changes no contents.
            unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
        }
    }
}
