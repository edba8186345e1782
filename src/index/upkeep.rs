//! Keeps the index small: sheds the summaries of files that changed or are gone, and merges small
//! segments.
//!
//! Looking for every file that a search did not meet could take longer than the search. So a few of
//! a segment's summaries are checked, each with a chance that follows its size, and the segment is
//! rewritten only if a good share of those are stale.

use std::ffi::CString;
use std::io;
use std::time::UNIX_EPOCH;

use super::segment::Segment;
use super::stamp::Stamp;
use super::store::Store;
use super::summary::FileSummary;
use super::table::{Sighting, SummaryTable};
use crate::os::{self, Links};

/// A segment is written once its summaries take this much memory.
pub const SEGMENT_BYTES: usize = 24 << 20;
/// Segments below this size are merged once a search needs more than a few.
const SMALL_BYTES: usize = SEGMENT_BYTES / 8;
const FEW_SMALL: usize = 6;
/// A segment is rewritten if so many of its samples are stale.
const SAMPLES: usize = 24;
const STALE_SAMPLES: usize = 3;
/// How many segments of other trees a search checks, since nobody searches a tree that is gone.
const OTHER_SEGMENTS: usize = 4;

/// `others` are the segments that the search had no use for, and `known` all that it began with.
pub fn tidy(
    store: &Store,
    table: &SummaryTable,
    others: &[String],
    known: &[String],
) -> io::Result<()> {
    let random = UNIX_EPOCH.elapsed().unwrap_or_default().subsec_micros() as usize;
    let is_small = |segment: &Segment| segment.file_len() < SMALL_BYTES;
    let small = table.segments.iter().filter(|open| is_small(&open.segment));
    let merges = small.count() > FEW_SMALL;
    let mut compactor = Compactor {
        store,
        known,
        kept: Vec::new(),
        weight: 0,
        replaced: Vec::new(),
    };
    for open in &table.segments {
        let sighting = |number: usize| open.sighting(number);
        if open.is_damaged() {
            store.remove(&open.name);
        } else if merges && is_small(&open.segment) || is_stale(&open.segment, sighting, random) {
            compactor.take(&open.name, &open.segment, sighting)?;
        }
    }
    compactor.flush()?;
    let in_turn = others.iter().cycle().skip(random % others.len().max(1));
    for name in in_turn.take(OTHER_SEGMENTS.min(others.len())) {
        let sighting = |_| Sighting::Unknown;
        let segment = store.open(name);
        if let Some(segment) = segment.filter(|segment| is_stale(segment, sighting, random)) {
            compactor.take(name, &segment, sighting)?;
            compactor.flush()?;
        }
    }
    Ok(())
}

fn is_unchanged(path: &[u8], stamp: Stamp) -> bool {
    let path = CString::new(path).unwrap_or_default();
    os::status_at(None, &path, Links::Follow).is_ok_and(|status| Stamp::of(&status) == stamp)
}

/// Damage counts as stale.
fn is_stale(segment: &Segment, sighting: impl Fn(usize) -> Sighting, random: usize) -> bool {
    let is_current = |number: usize| match sighting(number) {
        Sighting::Unknown => {
            let both = segment
                .path(number)
                .zip(segment.entries(number..number + 1));
            both.is_some_and(|(path, entries)| is_unchanged(&path, entries.get(0).0))
        }
        known => known == Sighting::Current,
    };
    let samples = sample(segment, random);
    let groups = samples.chunk_by(usize::eq);
    let stale = groups.filter(|same| !is_current(same[0]));
    stale.map(<[usize]>::len).sum::<usize>() >= STALE_SAMPLES
}

/// The summaries that lie at evenly spaced bytes, if all were laid end to end.
fn sample(segment: &Segment, random: usize) -> Vec<usize> {
    let classes = || segment.classes.iter();
    let sizes = classes().map(|class| class.members.len() * class.member_bytes());
    let gap = sizes.sum::<usize>() / SAMPLES;
    let summary_at = |mut byte: usize| {
        classes().find_map(|class| {
            let number = class.members.start + byte / class.member_bytes();
            byte = byte.saturating_sub(class.members.len() * class.member_bytes());
            class.members.contains(&number).then_some(number)
        })
    };
    let first = gap * (random % 1000) / 1000;
    Vec::from_iter((0..SAMPLES).filter_map(|index| summary_at(first + index * gap)))
}

/// Moves what is still true of old segments into new ones.
struct Compactor<'r> {
    store: &'r Store,
    known: &'r [String],
    kept: Vec<FileSummary>,
    weight: usize,
    replaced: Vec<&'r str>,
}

impl<'r> Compactor<'r> {
    fn take(
        &mut self,
        name: &'r str,
        segment: &Segment,
        sighting: impl Fn(usize) -> Sighting,
    ) -> io::Result<()> {
        for (number, summary) in segment.decode().into_iter().flatten().enumerate() {
            let is_current = match sighting(number) {
                Sighting::Unknown => is_unchanged(&summary.path, summary.stamp),
                known => known == Sighting::Current,
            };
            if is_current {
                self.weight += summary.weight();
                self.kept.push(summary);
            }
        }
        self.replaced.push(name);
        let is_full = self.weight >= SEGMENT_BYTES / 2;
        if is_full { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.weight = 0;
        let result = self.store.add(std::mem::take(&mut self.kept), self.known);
        // The replaced segments go even if that failed, which frees a full disk.
        self.replaced
            .drain(..)
            .for_each(|name| self.store.remove(name));
        result
    }
}
