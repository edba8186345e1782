//! Thin, safe wrappers for the system calls and hints that the standard library lacks.

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
mod attributes;
mod child;
mod directory;
mod exit;
mod file;
mod interrupts;
mod listing;
mod location;
mod lock;
mod mapping;
mod memory;
mod process;
mod replacement;
mod status;
mod terminal;
mod threads;

pub use child::ChildGroup;
pub use directory::{Directory, FileId, FileKind, Links, kind_at, open_at};
pub use exit::exit;
pub use file::{
    CANCEL_INTERVAL, await_either, await_input, check_cancel, expect_random_reads, is_readable,
    read, read_ahead, read_at, skip_hole, widen_pipe, write_all,
};
pub use interrupts::{
    ignore_broken_pipe, leaving_keys_to_child, raise_broken_pipe, survive_size_limit,
};
pub use listing::{Listed, Listing};
pub use location::{Location, enclosing_directory_named};
pub use mapping::Mapping;
pub use memory::{expect_heap_growth, limit_heaps, prefer_huge_pages, try_grow};
pub use process::{
    TROUBLE, address_space_limit, blocks_fetched, close_standard_output, file_size_limit,
    is_own_output, make_room_for_descriptors, program_name, reserve_standard_descriptors,
    set_program_name, spare_descriptors, standard_error, standard_input, standard_output,
};
pub use replacement::Replacement;
pub use status::{FileStatus, has_reliable_times, may_change_unnoticed, status_at, user};
pub use terminal::{Terminal, give_back_terminal, suspend, wake_terminal_reader};
pub use threads::{
    STACK_BYTES, ThreadUsage, can_start_threads, lock, map_in_parallel, with_ample_stack,
    with_helpers,
};
