//! The end of the process.

use super::file::write_all;
use super::process::{OUT_OF_MEMORY, TROUBLE, standard_error};
use std::sync::Mutex;

/// Ends the process, whatever other threads are doing, unless one has a temporary name to remove.
pub fn exit(status: u8) -> ! {
    super::interrupts::await_guards();
    super::interrupts::kill_children();
    // SAFETY: nothing is buffered in the C library, so there is nothing for `exit` to do.
    unsafe { libc::_exit(status.into()) }
}

/// Allocates nothing.
pub(super) fn exit_for_lack_of_memory() -> ! {
    super::give_back_terminal();
    // Held to the end, so that threads which run out together say so once.
    static SPEAKER: Mutex<()> = Mutex::new(());
    let _speaker = SPEAKER.lock();
    let words = OUT_OF_MEMORY.get().map(Vec::as_slice);
    let words = words.unwrap_or(b"grep: memory exhausted\n");
    let _ = write_all(standard_error(), words);
    exit(TROUBLE)
}
