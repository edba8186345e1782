//! How many threads a search may use, and how large their blocks may be.

use crate::os;

/// More threads than this gain little on a tree, and their buffers would outgrow its bound on memory.
const MAX_DEFAULT_THREADS: usize = 24;
/// More threads than this on one input are seldom fed by memory, and would make its blocks too small.
const MAX_DEFAULT_INPUT_THREADS: usize = 12;
const MAX_THREADS: usize = 256;
/// Where address space is limited, a thread's stack and heap must leave most of it for long lines.
const THREAD_ADDRESS_SPACE: usize = 512 << 20;

#[derive(Clone, Copy)]
pub struct ThreadCounts {
    pub for_walk: usize,
    pub for_input: usize,
}

impl ThreadCounts {
    /// As many as `asked`, or else as there are cores. It takes several system calls.
    pub fn new(asked: Option<usize>, may_crowd_cores: bool) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let for_walk = affordable_threads(asked.unwrap_or(cores.min(MAX_DEFAULT_THREADS)));
        // The threads of one input hardly wait for anything, so those beyond the cores only take turns.
        let most_for_input = match asked {
            None => MAX_DEFAULT_INPUT_THREADS,
            Some(_) if may_crowd_cores => MAX_THREADS,
            Some(_) => cores,
        };
        Self {
            for_walk,
            for_input: for_walk.min(most_for_input),
        }
    }
}

/// Whether two threads could work on one input at the same time.
pub fn has_second_core() -> bool {
    ThreadCounts::new(None, false).for_input > 1
}

/// How many directories a walk keeps open for the tasks that wait.
pub fn open_directories() -> usize {
    os::spare_descriptors() / 4
}

/// As many of `wanted` threads as the limits on files and memory allow.
pub fn affordable_threads(wanted: usize) -> usize {
    // Each thread holds a file and its directory open, and for an edit up to four more.
    let descriptors = os::spare_descriptors().saturating_sub(open_directories() + 4);
    let by_memory = os::address_space_limit() / THREAD_ADDRESS_SPACE;
    let most = by_memory.min(descriptors / 6);
    wanted.min(most).clamp(1, MAX_THREADS)
}

/// How many finished blocks may await their turn.
pub const SPARE_BLOCKS: usize = 6;

/// The size of block at which all that `threads` may hold take no more memory than those of two do.
pub fn shared_block_size(block_size: usize, threads: usize) -> usize {
    const LEAST: usize = 32 << 10;
    let times_as_many = (threads + SPARE_BLOCKS).div_ceil(2 + SPARE_BLOCKS);
    (block_size / times_as_many.next_power_of_two()).max(LEAST.min(block_size))
}
