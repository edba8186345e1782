//! What all threads of a run share.

use std::sync::{Mutex, OnceLock};

use super::settings::{Binary, Context, Settings};
use super::skipping::Skipper;
use crate::input::{self, Decoding, Framing, LineEnds};
use crate::matcher::{Question, Summary};
use crate::message::Message;
use crate::os;
use crate::output::{Console, Needs, Totals};
use crate::query::Query;

/// More threads than this are seldom fed by memory, and each costs buffers.
const MAX_DEFAULT_THREADS: usize = 12;
const MAX_THREADS: usize = 256;
/// Where address space is limited, a thread's stack and heap must leave most of it for long lines.
const THREAD_ADDRESS_SPACE: usize = 512 << 20;

/// Compiles the query for decoded text, if that needs one of its own.
pub type CompileForDecoded = Box<dyn Fn() -> Option<Result<Query, Message>> + Sync>;

pub struct SharedSearch {
    pub settings: &'static Settings,
    pub query: &'static Query,
    compile_for_decoded: CompileForDecoded,
    for_decoded: OnceLock<Option<Result<Query, Message>>>,
    pub summary: Summary,
    pub decoding: Decoding,
    pub needs: Needs,
    pub console: Console,
    pub ends: LineEnds,
    pub skipper: Option<Skipper>,
    /// Those of the threads that have finished.
    pub totals: Mutex<Totals>,
    threads: OnceLock<usize>,
}

impl Settings {
    /// It takes several system calls.
    pub fn thread_count(&self) -> usize {
        let cores = || {
            std::thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(MAX_DEFAULT_THREADS))
        };
        affordable_threads(self.threads.unwrap_or_else(cores))
    }

    /// What the matcher will be asked.
    pub fn question(&self) -> Question {
        let needs = self.output.sink().needs();
        // Under `-v` only context lines have matches.
        if !needs.matches || self.is_inverted && self.context == Context::None {
            Question::Lines
        } else {
            Question::Matches {
                groups: needs.groups,
            }
        }
    }
}

impl SharedSearch {
    pub fn new(
        settings: &'static Settings,
        query: &'static Query,
        compile_for_decoded: CompileForDecoded,
    ) -> Self {
        let summary = query.summary();
        let leaves_wide_text = settings.decoding.leaves_wide_text || summary.seeks_wide_bytes;
        Self {
            settings,
            query,
            compile_for_decoded,
            for_decoded: OnceLock::new(),
            summary,
            decoding: Decoding {
                leaves_wide_text,
                ..settings.decoding
            },
            needs: settings.output.sink().needs(),
            console: Console::new(settings.is_interactive, settings.shows_stats),
            ends: LineEnds {
                terminator: settings.output.style.terminator,
                nul: settings.binary != Binary::Text && !summary.spells_nul,
            },
            skipper: Skipper::new(settings, query),
            totals: Mutex::default(),
            threads: OnceLock::new(),
        }
    }

    /// `None` if the usual query serves.
    pub fn query_for_decoded(&self) -> Result<Option<&Query>, &Message> {
        self.for_decoded
            .get_or_init(&self.compile_for_decoded)
            .as_ref()
            .map(Result::as_ref)
            .transpose()
    }

    pub fn threads(&self) -> usize {
        *self.threads.get_or_init(|| self.settings.thread_count())
    }

    /// How to cut an input that has this size, if it has one.
    pub fn framing(&self, size: Option<u64>) -> Framing {
        let pacing = &self.settings.pacing;
        let mut framing = Framing {
            ends: self.ends,
            block_size: pacing.block_size,
            least_mapped: pacing.least_mapped,
            skips_holes: false,
            is_whole: self.summary.crosses_lines,
            has_helper: false,
        };
        // Under `-z` a lost page would pass for lines.
        // Across lines, a group may be anywhere in the text, and not only in what is copied out.
        let has_far_groups = self.summary.crosses_lines && self.needs.groups > 0;
        if self.ends.terminator == 0 || has_far_groups {
            framing.least_mapped = u64::MAX;
        }
        if size.is_some_and(|size| size >= pacing.least_mapped) {
            framing.block_size = shared_block_size(pacing.block_size, self.threads());
            framing.has_helper = self.threads() > 1;
        }
        framing
    }
}

/// As many of `wanted` threads as the limits on files and memory allow.
pub fn affordable_threads(wanted: usize) -> usize {
    // The walk and the batches ready hold directories open, and each thread a file and its
    // directory, and for an edit up to four more.
    let descriptors = os::spare_descriptors().saturating_sub(2 * input::held_directories() + 4);
    let by_memory = os::address_space_limit() / THREAD_ADDRESS_SPACE;
    wanted
        .min(descriptors / 6)
        .min(by_memory)
        .clamp(1, MAX_THREADS)
}

/// How many finished blocks may await their turn.
pub const SPARE_BLOCKS: usize = 6;

/// The size of block at which all that `threads` may hold take no more memory than those of two do.
fn shared_block_size(block_size: usize, threads: usize) -> usize {
    const LEAST: usize = 32 << 10;
    let times_as_many = (threads + SPARE_BLOCKS)
        .div_ceil(2 + SPARE_BLOCKS)
        .next_power_of_two();
    (block_size / times_as_many).max(LEAST.min(block_size))
}
