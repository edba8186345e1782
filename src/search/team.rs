//! Threads that share the blocks of one input.

use std::sync::Mutex;
use std::thread::{self, ThreadId};

use super::report::Reporter;
use super::scan::{InputForm, Scanned, Scanner};
use super::window::{Ticket, Window, lock};
use crate::input::{Slices, Stream};

/// How many finished blocks may await their turn.
const SPARE_BLOCKS: usize = 6;
/// After this many blocks in a row that had to be read, a thread stops mapping.
const MAPPING_PATIENCE: usize = 4;

/// The size of block at which all that `threads` may hold take no more memory than those of two do.
pub fn shared_block_size(block_size: usize, threads: usize) -> usize {
    const LEAST: usize = 32 << 10;
    (block_size
        / (threads + SPARE_BLOCKS)
            .div_ceil(2 + SPARE_BLOCKS)
            .next_power_of_two())
    .max(LEAST.min(block_size))
}

pub enum Supply<'s, 'o> {
    Slices(Slices<'s>),
    /// `None` once it has ended.
    Stream(Mutex<Option<&'s mut Stream<'o>>>),
}

/// A block with the thread whose cache it is in.
type Job = (ThreadId, Box<Scanned>);

pub struct Team<'t, 'o, 'r, 'w> {
    supply: Supply<'t, 'o>,
    form: &'t InputForm,
    window: Window<Job>,
    spares: Mutex<Vec<Job>>,
    reporter: Mutex<&'t mut Reporter<'r, 'w>>,
}

impl<'t, 'o, 'r, 'w> Team<'t, 'o, 'r, 'w> {
    pub fn new(
        supply: Supply<'t, 'o>,
        form: &'t InputForm,
        reporter: &'t mut Reporter<'r, 'w>,
        threads: usize,
        spare: Scanned,
    ) -> Self {
        let spares = Mutex::new(vec![(thread::current().id(), Box::new(spare))]);
        Self {
            supply,
            form,
            window: Window::new(threads + SPARE_BLOCKS),
            spares,
            reporter: Mutex::new(reporter),
        }
    }

    pub fn into_spare(self) -> Scanned {
        lock(&self.spares)
            .pop()
            .map(|(_, scanned)| *scanned)
            .unwrap_or_default()
    }

    /// One thread's share of the work.
    pub fn work(&self, scanner: &mut Scanner) {
        match &self.supply {
            Supply::Slices(slices) => self.work_on_slices(slices, scanner),
            Supply::Stream(stream) => {
                while let Some((ticket, mut job)) = self.read_next(stream) {
                    scanner.scan(&mut job.1, self.form);
                    self.finish(ticket, job);
                }
            }
        }
    }

    fn work_on_slices(&self, slices: &Slices, scanner: &mut Scanner) {
        let mut misses = 0;
        while let Some(ticket) = self.window.claim() {
            let mut job = self.spare();
            if misses < MAPPING_PATIENCE
                && scanner.scan_mapped(slices, ticket, &mut job.1, self.form)
            {
                misses = 0;
            } else {
                misses += 1;
                slices.read(ticket, &mut job.1.block);
                scanner.scan(&mut job.1, self.form);
            }
            self.finish(ticket, job);
        }
    }

    fn read_next(&self, stream: &Mutex<Option<&mut Stream>>) -> Option<(Ticket, Job)> {
        let mut stream = lock(stream);
        let (reader, ticket, mut job) = (stream.as_mut()?, self.window.claim()?, self.spare());
        // Earlier blocks may end the search, and then nothing must be left waiting for input.
        reader.next(&mut job.1.block, &mut || {
            self.window
                .await_turn(ticket)
                .then(|| lock(&self.reporter).writer.flush())
                .is_some()
        });
        stream.take_if(|_| job.1.block.is_last);
        Some((ticket, job))
    }

    fn finish(&self, ticket: Ticket, job: Job) {
        self.window.finish(ticket, job, |ticket, job| {
            if let Supply::Slices(slices) = &self.supply {
                slices.release(ticket);
            }
            let flow = lock(&self.reporter).block(&job.1);
            lock(&self.spares).push(job);
            flow
        });
    }

    /// This thread's own if there is one. Another's is taken only if that keeps their number down.
    fn spare(&self) -> Job {
        let (me, mut spares) = (thread::current().id(), lock(&self.spares));
        let index = spares
            .iter()
            .rposition(|(owner, _)| *owner == me)
            .or((spares.len() > 2).then_some(0));
        (
            me,
            index
                .map(|index| spares.remove(index).1)
                .unwrap_or_default(),
        )
    }
}
