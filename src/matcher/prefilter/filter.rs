//! Searches a buffer for required sequences, and so for the lines that might match.

use super::Sample;
use super::required::{MAX_SIEVED, Required, Sequence, longest_literal};
use crate::bytes::ByteSet;
use crate::bytes::line_around;
use crate::bytes::{MAX_PROBES, Sieve, Window};
use crate::matcher::Span;
use crate::matcher::list::Substrings;

/// The cycles that it takes to look closely at an offset that passes a sieve.
const LOOK_COST: f32 = 50.0;
/// Probes are chosen from this many of a sequence's rarest sets.
const SHORTLIST: usize = 10;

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

/// Sequences, each with the index in it at which the sieve's offset falls.
type Bucket = Vec<(Sequence, usize)>;

pub struct Sieved {
    sieve: Sieve,
    buckets: Vec<Bucket>,
    is_sufficient: bool,
}

impl Filter {
    pub fn new(required: Required, sample: &Sample) -> Self {
        let Required {
            mut sequences,
            is_sufficient,
            assumes_ascii: passes_high_bytes,
            ..
        } = required;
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
            sequence
                .iter()
                .map(|set| set.bytes().next())
                .collect::<Vec<_>>()
        });
        sequences.dedup();
        let together = sieve_together(&sequences, sample);
        let apart = (sequences.len() > 1).then(|| sieve_apart(&sequences, sample));
        let Design {
            mut sieve, buckets, ..
        } = apart
            .filter(|apart| apart.cost < together.cost)
            .unwrap_or(together);
        sieve.passes_high_bytes = passes_high_bytes;
        Self::Sieved(Sieved {
            sieve,
            buckets,
            is_sufficient,
        })
    }

    /// Calls `each` on the candidates in order, until it returns false.
    #[inline]
    pub fn scan(&mut self, text: &[u8], terminator: u8, mut each: impl FnMut(Candidate) -> bool) {
        match self {
            Self::Sieved(sieved) => sieved.scan(text, terminator, each),
            Self::Hashed(literals, copy) => {
                copy.clear();
                copy.extend(text.iter().map(u8::to_ascii_uppercase));
                let mut from = 0;
                while let Some(found) = literals.find(copy, from) {
                    let line = line_around(text, found.start, terminator);
                    from = line.end;
                    if !each(Candidate {
                        line,
                        is_certain: false,
                    }) {
                        break;
                    }
                }
            }
        }
    }
}

impl Sieved {
    #[inline]
    fn scan(&self, text: &[u8], terminator: u8, mut each: impl FnMut(Candidate) -> bool) {
        let mut resume = 0;
        // The first line has no terminator before it for a sequence to start on.
        if self
            .buckets
            .iter()
            .flatten()
            .any(|(sequence, _)| sequence[0].contains(terminator) && fits(&sequence[1..], text))
        {
            let line = line_around(text, 0, terminator);
            resume = line.end;
            if !each(Candidate {
                line,
                is_certain: self.is_sufficient,
            }) {
                return;
            }
        }
        self.sieve.scan(text, |Window { base, mut bits }| {
            loop {
                // A sequence may start on the terminator before its line.
                let wanted = resume.saturating_sub(1);
                bits &= u64::MAX
                    .checked_shl(wanted.saturating_sub(base).min(64) as u32)
                    .unwrap_or(0);
                if bits == 0 {
                    return Some(wanted);
                }
                let at = base + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if let Some((inside, is_certain)) = self.look_at(text, at, resume) {
                    let line = line_around(text, inside, terminator);
                    resume = line.end;
                    each(Candidate { line, is_certain }).then_some(())?;
                }
            }
        });
    }

    /// If the sieve was right to pass `at`, an offset from `resume` on in the line concerned.
    #[inline(always)]
    fn look_at(&self, text: &[u8], at: usize, resume: usize) -> Option<(usize, bool)> {
        let mut buckets = self.sieve.buckets_at(text, at);
        while buckets != 0 {
            for (sequence, lead) in &self.buckets[buckets.trailing_zeros() as usize] {
                let Some(start) = at.checked_sub(*lead) else {
                    continue;
                };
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
    sequence.len() <= text.len()
        && sequence
            .iter()
            .zip(text)
            .all(|(set, &byte)| set.contains(byte))
}

/// A sieve with its buckets, and the cycles a byte that they are expected to take.
struct Design {
    sieve: Sieve,
    buckets: Vec<Bucket>,
    cost: f32,
}

/// Treats the sequences as one, by merging their sets. Adds the probe that saves most, for as long as one
/// saves more than it costs.
fn sieve_together(sequences: &[Sequence], sample: &Sample) -> Design {
    let merged = |at: usize| {
        (
            at,
            sequences
                .iter()
                .fold(ByteSet::default(), |set, sequence| set.union(sequence[at])),
        )
    };
    let mut shortlist: Vec<(usize, ByteSet)> =
        (0..sequences.iter().map(Vec::len).min().unwrap_or(1))
            .map(merged)
            .collect();
    let look_cost = LOOK_COST + 4.0 * sequences.len() as f32;
    shortlist.sort_by(|one, other| sample.chance(one.1).total_cmp(&sample.chance(other.1)));
    let probes: Vec<(Sieve, ByteSet)> = shortlist
        .into_iter()
        .take(SHORTLIST)
        .map(|(at, set)| (Sieve::for_set(at, set), set))
        .collect();
    let (mut sieve, mut chosen, mut cost) = (probes[0].0.clone(), vec![0], f32::INFINITY);
    // The sample may lack the parts of the input where one rare byte is common, so there are at least two.
    while cost - sieve.cost() > 0.03 {
        let with = |index: usize| {
            let wider = sieve.and(&probes[index].0)?;
            let guess =
                sample.joint_chance(chosen.iter().chain([&index]).map(|&index| probes[index].1));
            Some((
                wider.cost() + look_cost * sample.pass_rate(&wider, guess),
                index,
                wider,
            ))
        };
        let best = (0..probes.len())
            .filter(|index| !chosen.contains(index))
            .filter_map(with)
            .min_by(|one, other| one.0.total_cmp(&other.0));
        let Some((lower, index, wider)) = best.filter(|best| best.0 < cost) else {
            break;
        };
        chosen.push(index);
        (sieve, cost) = (wider, lower);
    }
    Design {
        sieve,
        buckets: vec![
            sequences
                .iter()
                .map(|sequence| (sequence.clone(), 0))
                .collect(),
        ],
        cost,
    }
}

/// Deals the sorted `sequences` into buckets, and probes as many neighbouring bytes of each as pays.
fn sieve_apart(sequences: &[Sequence], sample: &Sample) -> Design {
    let with_width = |width: usize| {
        let (mut buckets, mut guess) = (vec![Bucket::new(); 8], 0.0);
        for (index, sequence) in sequences.iter().enumerate() {
            let (start, chance) = rarest_stretch(sequence, width, sample);
            buckets[index * 8 / sequences.len()].push((sequence.clone(), start));
            guess += chance;
        }
        let stretches = buckets.iter().enumerate().flat_map(|(index, bucket)| {
            bucket
                .iter()
                .map(move |(sequence, start)| (index, &sequence[*start..]))
        });
        let sieve = Sieve::for_buckets(width, stretches);
        Design {
            cost: sieve.cost() + LOOK_COST * sample.pass_rate(&sieve, guess),
            sieve,
            buckets,
        }
    };
    (3..=MAX_PROBES)
        .map(with_width)
        .fold(with_width(2), |best, next| {
            if next.cost < best.cost { next } else { best }
        })
}

/// The start and the chance of the rarest `width` neighbouring sets. It is never the last of several sets,
/// which may be a terminator, so that passing offsets are in the order of their lines.
fn rarest_stretch(sequence: &[ByteSet], width: usize, sample: &Sample) -> (usize, f32) {
    let chance = |start: usize| {
        (
            start,
            sample.joint_chance(sequence[start..].iter().copied().take(width)),
        )
    };
    (0..=sequence.len().saturating_sub(width))
        .map(chance)
        .min_by(|one, other| one.1.total_cmp(&other.1))
        .unwrap_or((0, 1.0))
}
