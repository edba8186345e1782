//! The segments that concern a search, and a hash table from stamps to their summaries.

use std::cmp::Reverse;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use super::query::GramQuery;
use super::segment::{CLASSES, Entries, Segment};
use super::stamp::Stamp;
use super::store::Store;
use super::summary::Traits;
use crate::bytes::prefetch;
use crate::os;

const NEAR_INODES: u64 = 8;

/// What this search knows about the file of a summary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sighting {
    Unknown,
    /// The file was met, and has not changed.
    Current,
    /// Another summary says the same, as after two searches at once.
    Duplicate,
}

pub struct OpenSegment {
    pub name: String,
    pub segment: Segment,
    /// How many summaries the segments before it have.
    first: usize,
    entries: Entries,
    sightings: Vec<AtomicU8>,
    /// For each class, the summaries that pass the query, or `None` if its rows are damaged.
    passing: [OnceLock<Option<Vec<u64>>>; CLASSES],
    has_read_ahead: AtomicBool,
}

impl OpenSegment {
    pub fn sighting(&self, number: usize) -> Sighting {
        [Sighting::Unknown, Sighting::Current, Sighting::Duplicate]
            [usize::from(self.sightings[number].load(Relaxed))]
    }

    fn set_sighting(&self, number: usize, sighting: Sighting) {
        self.sightings[number].store(sighting as u8, Relaxed);
    }

    pub fn is_damaged(&self) -> bool {
        self.passing.iter().any(|own| own.get() == Some(&None))
    }

    fn passes(&self, number: usize, query: &GramQuery, is_cold: bool) -> Option<bool> {
        let classes = &self.segment.classes;
        let index = classes.partition_point(|class| class.members.end <= number);
        let class = &self.segment.classes[index];
        let passing = self.passing[index].get_or_init(|| {
            if is_cold && !self.has_read_ahead.swap(true, Relaxed) {
                self.segment.read_ahead(query);
            }
            self.segment.passing(class, &self.entries, query)
        });
        let column = number - class.members.start;
        Some(passing.as_ref()?[column / 64] >> (column % 64) & 1 == 1)
    }
}

pub struct SummaryTable {
    pub segments: Vec<OpenSegment>,
    /// One more than the number of a summary among those of all the segments, or zero.
    slots: Vec<u32>,
    /// The segments came from a disk, so their rows had better be asked for all at once.
    is_cold: bool,
}

impl SummaryTable {
    pub fn load(store: &Store, names: Vec<String>) -> Self {
        let fetched = os::blocks_fetched();
        // The search needs descriptors too. The files of any more segments are summarised again.
        let names = names.into_iter().take(os::spare_descriptors() / 3);
        let mut opened = Vec::from_iter(names.filter_map(|name| Some((store.open(&name)?, name))));
        // Every search must take the same one of two equal summaries for the duplicate.
        opened.sort_by_cached_key(|(segment, name)| (Reverse(segment.len()), name.clone()));
        let mut segments = Vec::new();
        let mut count = 0;
        for (segment, name) in opened {
            let Some(entries) = segment.entries(0..segment.len()) else {
                store.remove(&name);
                continue;
            };
            let first = count;
            count += segment.len();
            segments.push(OpenSegment {
                sightings: (0..segment.len()).map(|_| AtomicU8::default()).collect(),
                name,
                segment,
                first,
                entries,
                passing: [const { OnceLock::new() }; CLASSES],
                has_read_ahead: AtomicBool::new(false),
            });
        }
        let mut table = Self {
            segments,
            slots: vec![0; (2 * count + 1).next_power_of_two()],
            is_cold: os::blocks_fetched() > fetched,
        };
        for number in 0..count {
            // The slots are far apart, so the wait for one is best begun early.
            let (open, ahead) = table.locate((number + 8).min(count - 1));
            prefetch(&table.slots[table.first_slot(open.entries.get(ahead).0)]);
            table.insert(number);
        }
        table
    }

    /// The segment that has a summary, and its number there.
    #[inline]
    fn locate(&self, number: usize) -> (&OpenSegment, usize) {
        let open = &self.segments[self.segments.partition_point(|open| open.first <= number) - 1];
        (open, number - open.first)
    }

    /// Files that are listed together have inodes near each other, and so get slots that are too.
    #[inline]
    fn first_slot(&self, stamp: Stamp) -> usize {
        let inode = u64::from_le_bytes(stamp.0[0]);
        let group = (inode / NEAR_INODES).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        (group + 2 * (inode % NEAR_INODES)) as usize & (self.slots.len() - 1)
    }

    /// The summary with this stamp and one of the `wanted` traits, or else the free slot for one.
    #[inline]
    fn probe(&self, stamp: Stamp, wanted: Traits) -> Result<(&OpenSegment, usize), usize> {
        let mut slot = self.first_slot(stamp);
        loop {
            slot &= self.slots.len() - 1;
            let (open, number) =
                self.locate((self.slots[slot] as usize).checked_sub(1).ok_or(slot)?);
            let (own_stamp, traits) = open.entries.get(number);
            if own_stamp == stamp && traits.has(wanted) {
                return Ok((open, number));
            }
            slot += 1;
        }
    }

    fn insert(&mut self, number: usize) {
        let (open, own_number) = self.locate(number);
        let (stamp, traits) = open.entries.get(own_number);
        let purposes = Traits(traits.0 & (Traits::FOR_BYTES.0 | Traits::FOR_UNPACKED.0));
        match self.probe(stamp, purposes) {
            Ok(_) => open.set_sighting(own_number, Sighting::Duplicate),
            Err(slot) => self.slots[slot] = number as u32 + 1,
        }
    }

    /// The traits of the summary for a file, and whether it passes `query`, which must always be
    /// the same. `None` if there is no such summary.
    pub fn ask(&self, stamp: Stamp, wanted: Traits, query: &GramQuery) -> Option<(Traits, bool)> {
        let (open, number) = self.probe(stamp, wanted).ok()?;
        let passes = open.passes(number, query, self.is_cold)?;
        open.set_sighting(number, Sighting::Current);
        Some((open.entries.get(number).1, passes))
    }
}
