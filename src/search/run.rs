//! What all threads of a run share.

use std::sync::OnceLock;

use super::settings::{Binary, Context, Settings};
use crate::input::{self, Framing, LineEnds};
use crate::matcher::{Matcher, Question};
use crate::message::Message;
use crate::os;
use crate::output::{Console, Event, Needs, Writer};

/// More threads than this are seldom fed by memory, and each costs buffers.
const MAX_DEFAULT_THREADS: usize = 12;
const MAX_THREADS: usize = 256;
/// Where address space is limited, a thread's stack and heap must leave most of it for long lines.
const THREAD_ADDRESS_SPACE: usize = 512 << 20;

pub struct Run<'r> {
    pub settings: &'r Settings,
    pub matcher: &'r Matcher<'r>,
    pub needs: Needs,
    pub console: Console,
    pub ends: LineEnds,
    threads: OnceLock<usize>,
}

impl Settings {
    /// What the matcher will be asked.
    pub fn question(&self) -> Question {
        let needs = self.format.sink(&self.style).needs();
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

impl<'r> Run<'r> {
    pub fn new(settings: &'r Settings, matcher: &'r Matcher<'r>) -> Self {
        Self {
            settings,
            matcher,
            needs: settings.format.sink(&settings.style).needs(),
            console: if settings.is_interactive {
                Console::interactive()
            } else {
                Console::default()
            },
            ends: LineEnds {
                terminator: settings.style.terminator,
                nul: settings.binary != Binary::Text && !matcher.summary.spells_nul,
            },
            threads: OnceLock::new(),
        }
    }

    pub fn threads(&self) -> usize {
        let cores = || {
            std::thread::available_parallelism()
                .map_or(1, |cores| cores.get().min(MAX_DEFAULT_THREADS))
        };
        *self
            .threads
            .get_or_init(|| affordable_threads(self.settings.threads.unwrap_or_else(cores)))
    }

    /// How to cut an input that has this size, if it has one.
    pub fn framing(&self, size: Option<u64>) -> Framing {
        let pacing = &self.settings.pacing;
        let mut framing = Framing {
            ends: self.ends,
            block_size: pacing.block_size,
            least_mapped: pacing.least_mapped,
            skips_holes: false,
        };
        // `-m` goes back to the text to find where to stop, and under `-z` a lost page would pass for lines.
        if self.settings.max_count.is_some() || self.ends.terminator == 0 {
            framing.least_mapped = u64::MAX;
        }
        if size.is_some_and(|size| size >= pacing.least_mapped) {
            framing.block_size = shared_block_size(pacing.block_size, self.threads());
        }
        framing
    }

    pub fn report_unreadable(&self, name: &[u8], reason: Message, writer: &mut Writer) {
        writer.event(Event::Failed);
        if self.settings.reports_unreadable {
            writer.message(reason.about(name));
        }
    }
}

/// As many of `wanted` threads as the limits on files and memory allow.
pub fn affordable_threads(wanted: usize) -> usize {
    // The walk and the batches ready hold directories open, and each thread a file and its directory.
    let descriptors = os::spare_descriptors().saturating_sub(2 * input::held_directories() + 4);
    let by_memory = os::address_space_limit() / THREAD_ADDRESS_SPACE;
    wanted
        .min(descriptors / 2)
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
