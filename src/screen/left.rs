//! Remembers which matches were left, from one search to the next and across changes to their files.
//!
//! Where it is unclear whether a match is one that was left, it counts as left: taking it again is one
//! key, and undoing an edit is not.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::results::Match;
use crate::bytes::FastMap;

/// The files that have a match that was left, by name.
#[derive(Default)]
pub struct LeftMatches(FastMap<Vec<u8>, FileMarks>);

/// What was seen of one version of a file.
#[derive(Default)]
struct FileMarks {
    version: Option<i128>,
    /// Every match, by its offset.
    marks: BTreeMap<u64, Mark>,
    /// The offsets that our own edit has moved the left matches to.
    moved_to: BTreeSet<u64>,
}

#[derive(Clone, Copy)]
struct Mark {
    surroundings: u64,
    is_left: bool,
}

fn version(found: &Match) -> Option<i128> {
    found.file.status.map(|status| status.changed)
}

fn surroundings(found: &Match) -> u64 {
    let mut hasher = DefaultHasher::new();
    (&found.before, &found.text, &found.after).hash(&mut hasher);
    hasher.finish()
}

fn is_same_file(one: &Match, other: &Match) -> bool {
    one.file.name == other.file.name
}

impl LeftMatches {
    /// Whether this very match was left. One in a file that has changed awaits `follow_changes`.
    pub fn contains(&self, found: &Match) -> bool {
        let file = self
            .0
            .get(&found.file.name)
            .filter(|file| file.version == version(found));
        file.and_then(|file| file.marks.get(&found.offset))
            .is_some_and(|mark| mark.is_left)
    }

    /// Notes which of `matches` are taken. They include all that are listed of their files.
    pub fn record(&mut self, matches: &[Match]) {
        for in_file in matches.chunk_by(is_same_file) {
            let name = &in_file[0].file.name;
            if in_file.iter().all(|found| found.is_taken) && !self.0.contains_key(name) {
                continue;
            }
            let file = self.0.entry(name.clone()).or_default();
            if file.version != version(&in_file[0]) {
                *file = FileMarks {
                    version: version(&in_file[0]),
                    ..FileMarks::default()
                };
            }
            for found in in_file {
                let mark = Mark {
                    surroundings: surroundings(found),
                    is_left: !found.is_taken,
                };
                file.marks.insert(found.offset, mark);
            }
        }
    }

    /// Works out where the left matches will be once those of `matches` that are taken are replaced.
    pub fn expect_edit(&mut self, matches: &[Match]) {
        for in_file in matches.chunk_by(is_same_file) {
            let Some(file) = self.0.get_mut(&in_file[0].file.name) else {
                continue;
            };
            let mut taken = in_file.iter().filter(|found| found.is_taken).peekable();
            let mut growth = 0;
            file.moved_to.clear();
            for (&offset, _) in file.marks.iter().filter(|(_, mark)| mark.is_left) {
                while let Some(replaced) = taken.next_if(|found| found.offset < offset) {
                    growth += replaced.growth;
                }
                file.moved_to.insert(offset.saturating_add_signed(growth));
            }
        }
    }

    /// Finds the left matches again in the files that have changed.
    pub fn follow_changes(&mut self, matches: &mut [Match]) {
        for in_file in matches.chunk_by_mut(is_same_file) {
            let file = self.0.get(&in_file[0].file.name);
            let Some(file) = file.filter(|file| file.version != version(&in_file[0])) else {
                continue;
            };
            let old = Vec::from_iter(file.marks.values().copied());
            let new = Vec::from_iter(in_file.iter().map(surroundings));
            for (found, is_left) in in_file.iter_mut().zip(align(&old, &new)) {
                found.is_taken = !is_left && !file.moved_to.contains(&found.offset);
            }
            self.record(in_file);
        }
    }
}

/// For each of the `new` surroundings, whether its match was left. Both lists are in the order of the
/// file.
fn align(old: &[Mark], new: &[u64]) -> Vec<bool> {
    let is_same = |(mark, surroundings): &(&Mark, &u64)| mark.surroundings == **surroundings;
    let start = old.iter().zip(new).take_while(is_same).count();
    let end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(is_same)
        .count();
    let old_middle = &old[start..old.len() - end];
    let new_middle = &new[start..new.len() - end];

    let left = BTreeSet::from_iter(
        old.iter()
            .filter(|mark| mark.is_left)
            .map(|mark| mark.surroundings),
    );
    if old.len() == new.len() {
        let has_moved =
            |index: usize| old[index].surroundings != new[index] && left.contains(&new[index]);
        return Vec::from_iter((0..new.len()).map(|index| old[index].is_left || has_moved(index)));
    }
    // Matches have come or gone. A left one that is not found again may be any of the new ones.
    let known = BTreeSet::from_iter(old_middle.iter().map(|mark| mark.surroundings));
    let present = BTreeSet::from_iter(new_middle);
    let has_lost_one = old_middle
        .iter()
        .any(|mark| mark.is_left && !present.contains(&mark.surroundings));
    let is_left = |(index, surroundings): (usize, &u64)| {
        let is_in_middle = (start..new.len() - end).contains(&index);
        left.contains(surroundings)
            || (has_lost_one && is_in_middle && !known.contains(surroundings))
    };
    new.iter().enumerate().map(is_left).collect()
}
