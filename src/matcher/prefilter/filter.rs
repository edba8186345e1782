//! Searches a buffer for required sequences, and so for the lines that might match.

use super::rarity::Rarity;
use super::required::{MAX_SIEVED, Required, Sequence, longest_literal};
use crate::matcher::Span;
use crate::matcher::byteset::ByteSet;
use crate::matcher::lines::line_around;
use crate::matcher::list::Substrings;
use crate::matcher::sieve::{MAX_PROBES, Sieve, Window};

/// Probes are added until a false pass is this rare.
const RARE_ENOUGH: f32 = 1.0 / 3000.0;

/// A line that might match, or, if `is_certain`, that does.
pub struct Candidate {
    pub line: Span,
    pub is_certain: bool,
}

pub enum Filter {
    Sieved(Sieved),
    /// Literals in upper case, sought in a copy of the text with its ASCII in upper case.
    Hashed(Box<Substrings<'static>>, Vec<u8>),
}

pub struct Sieved {
    sieve: Sieve,
    /// Each sequence, with the index in it at which the sieve's offset falls.
    buckets: [Vec<(Sequence, usize)>; 8],
    is_sufficient: bool,
}

impl Filter {
    /// With `passes_high_bytes`, every line with a byte beyond ASCII is a candidate.
    pub fn new(required: Required, rarity: &Rarity, passes_high_bytes: bool) -> Self {
        let Required { mut sequences, is_sufficient, .. } = required;
        if sequences.len() > MAX_SIEVED {
            let spell = |sequence: &Sequence| {
                longest_literal(sequence)
                    .iter()
                    .filter_map(|set| set.bytes().next())
                    .chain([b'\n'])
                    .collect::<Vec<u8>>()
            };
            let mut literals: Vec<u8> = sequences.iter().flat_map(spell).collect();
            literals.make_ascii_uppercase();
            if passes_high_bytes {
                literals.extend((0x80..=0xFF).flat_map(|byte| [byte, b'\n']));
            }
            return Self::Hashed(Box::new(Substrings::new(literals.into(), None)), Vec::new());
        }
        sequences.sort_by_key(|sequence| {
            sequence.iter().map(|set| set.bytes().next()).collect::<Vec<_>>()
        });
        sequences.dedup();
        let mut buckets: [Vec<(Sequence, usize)>; 8] = Default::default();
        let mut sieve = if let [sequence] = &sequences[..] {
            buckets[0].push((sequence.clone(), 0));
            Sieve::for_sets(&rarest_sets(sequence, rarity))
        } else {
            let chance = |width: usize| {
                sequences
                    .iter()
                    .map(|sequence| rarest_stretch(sequence, width, rarity).1)
                    .sum::<f32>()
            };
            let longest = sequences.iter().map(Vec::len).max().unwrap_or(1).min(MAX_PROBES);
            // Sequences that share a bucket pass each other's bytes.
            let crowding = sequences.len().div_ceil(8).pow(2) as f32;
            let width = (2..longest)
                .find(|&width| chance(width) * crowding < RARE_ENOUGH)
                .unwrap_or(longest);
            let count = sequences.len();
            for (index, sequence) in sequences.into_iter().enumerate() {
                let start = rarest_stretch(&sequence, width, rarity).0;
                buckets[index * 8 / count].push((sequence, start));
            }
            let stretches = buckets.iter().enumerate().flat_map(|(bucket, list)| {
                list.iter().map(move |(sequence, start)| (bucket, &sequence[*start..]))
            });
            Sieve::for_buckets(width, stretches)
        };
        sieve.passes_high_bytes = passes_high_bytes;
        Self::Sieved(Sieved { sieve, buckets, is_sufficient })
    }

    /// Calls `each` on the candidates in order, until it returns false. `each` also gets the number of
    /// offsets looked at closely so far.
    #[inline]
    pub fn scan(
        &mut self,
        text: &[u8],
        terminator: u8,
        mut each: impl FnMut(Candidate, usize) -> bool,
    ) -> usize {
        match self {
            Self::Sieved(sieved) => sieved.scan(text, terminator, each),
            Self::Hashed(literals, copy) => {
                copy.clear();
                copy.extend(text.iter().map(u8::to_ascii_uppercase));
                let mut from = 0;
                while let Some(found) = literals.find(copy, from) {
                    let line = line_around(text, found.start, terminator);
                    from = line.end;
                    if !each(Candidate { line, is_certain: false }, 0) {
                        break;
                    }
                }
                0
            }
        }
    }
}

impl Sieved {
    #[inline]
    fn scan(
        &self,
        text: &[u8],
        terminator: u8,
        mut each: impl FnMut(Candidate, usize) -> bool,
    ) -> usize {
        let (mut resume, mut looks) = (0, 0);
        // The first line has no terminator before it for a sequence to start on.
        if self
            .buckets
            .iter()
            .flatten()
            .any(|(sequence, _)| sequence[0].contains(terminator) && fits(&sequence[1..], text))
        {
            let line = line_around(text, 0, terminator);
            resume = line.end;
            if !each(Candidate { line, is_certain: self.is_sufficient }, looks) {
                return looks;
            }
        }
        self.sieve.scan(text, |Window { base, mut bits }| {
            loop {
                // A sequence may start on the terminator before its line.
                let wanted = resume.saturating_sub(1);
                bits &=
                    u64::MAX.checked_shl(wanted.saturating_sub(base).min(64) as u32).unwrap_or(0);
                if bits == 0 {
                    return Some(wanted);
                }
                let at = base + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                looks += 1;
                if let Some((inside, is_certain)) = self.look_at(text, at, resume) {
                    let line = line_around(text, inside, terminator);
                    resume = line.end;
                    each(Candidate { line, is_certain }, looks).then_some(())?;
                }
            }
        });
        looks
    }

    /// If the sieve was right to pass `at`, an offset from `resume` on in the line concerned.
    #[inline(always)]
    fn look_at(&self, text: &[u8], at: usize, resume: usize) -> Option<(usize, bool)> {
        let mut buckets = if self.buckets[1..].iter().all(Vec::is_empty) {
            1
        } else {
            self.sieve.buckets_at(text, at)
        };
        while buckets != 0 {
            for (sequence, lead) in &self.buckets[buckets.trailing_zeros() as usize] {
                let Some(start) = at.checked_sub(*lead) else { continue };
                let inside = start + usize::from(sequence.len() > 1);
                if inside >= resume && fits(sequence, &text[start..]) {
                    return Some((inside, self.is_sufficient));
                }
            }
            buckets &= buckets - 1;
        }
        (self.sieve.passes_high_bytes && text[at] >= 0x80).then_some((at, false))
    }
}

#[inline(always)]
fn fits(sequence: &[ByteSet], text: &[u8]) -> bool {
    sequence.len() <= text.len() && sequence.iter().zip(text).all(|(set, &byte)| set.contains(byte))
}

/// The sets worth probing, each with its index.
fn rarest_sets(sequence: &[ByteSet], rarity: &Rarity) -> Vec<(usize, ByteSet)> {
    let mut sets: Vec<(usize, ByteSet)> = sequence.iter().copied().enumerate().collect();
    // Large sets need the slower kernel, so they must be much rarer to be chosen.
    let weight = |set: ByteSet| rarity.chance(set) * if set.len() > 2 { 2.0 } else { 1.0 };
    sets.sort_by(|one, other| weight(one.1).total_cmp(&weight(other.1)));
    let is_enough = |&count: &usize| {
        Rarity::joint_chance(sets.iter().take(count).map(|&(_, set)| rarity.chance(set)))
            < RARE_ENOUGH
    };
    sets.truncate((3..MAX_PROBES).find(is_enough).unwrap_or(MAX_PROBES));
    sets
}

/// The start and the chance of the rarest `width` neighbouring sets. It is never the last of several sets,
/// which may be a terminator, so that passing offsets are in the order of their lines.
fn rarest_stretch(sequence: &[ByteSet], width: usize, rarity: &Rarity) -> (usize, f32) {
    let chance = |start: usize| {
        (
            start,
            Rarity::joint_chance(
                sequence[start..].iter().take(width).map(|&set| rarity.chance(set)),
            ),
        )
    };
    (0..=sequence.len().saturating_sub(width.max(2)))
        .map(chance)
        .min_by(|one, other| one.1.total_cmp(&other.1))
        .unwrap_or((0, 1.0))
}
