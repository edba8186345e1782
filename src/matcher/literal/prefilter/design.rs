//! Designs a vector prefilter for some sequences, by what is rare in the sample.

use super::sample::Sample;
use super::sequences::{Sequence, VERIFY_COST};
use crate::bytes::{ByteSet, MAX_PROBES, VectorPrefilter};

/// Probes are chosen from this many of a sequence's rarest sets.
const SHORTLIST: usize = 10;

/// Sequences, each with the index in it at which the vector prefilter's offset falls.
pub type Bucket = Vec<(Sequence, usize)>;

/// The cheaper of the two designs.
pub fn design(mut sequences: Vec<Sequence>, sample: &Sample) -> Design {
    sequences.sort_by_cached_key(|sequence| {
        Vec::from_iter(sequence.iter().map(|set| set.bytes().next()))
    });
    sequences.dedup();
    let together = design_merged(&sequences, sample);
    let apart = (sequences.len() > 1).then(|| design_bucketed(&sequences, sample));
    let better = apart.filter(|apart| apart.cost < together.cost);
    better.unwrap_or(together)
}

/// A vector prefilter with its buckets, and the cycles a byte that they are expected to take.
pub struct Design {
    pub vectors: VectorPrefilter,
    pub buckets: Vec<Bucket>,
    cost: f32,
}

/// Treats the sequences as one, by merging their sets. Adds the probe that saves most, for as long
/// as one saves more than it costs.
fn design_merged(sequences: &[Sequence], sample: &Sample) -> Design {
    let merged = |at: usize| {
        let sets = sequences.iter().map(|sequence| sequence[at]);
        (at, sets.fold(ByteSet::default(), ByteSet::union))
    };
    let shortest = sequences.iter().map(Vec::len).min().unwrap_or(1);
    let mut shortlist: Vec<(usize, ByteSet)> = (0..shortest).map(merged).collect();
    let verify_cost = VERIFY_COST + 4.0 * sequences.len() as f32;
    shortlist.sort_by(|one, other| sample.chance(one.1).total_cmp(&sample.chance(other.1)));
    let probe = |(at, set): (usize, ByteSet)| (VectorPrefilter::for_set(at, set), set);
    let probes = Vec::from_iter(shortlist.into_iter().take(SHORTLIST).map(probe));
    let mut vectors = probes[0].0.clone();
    let mut chosen = vec![0];
    let mut cost = f32::INFINITY;
    // The sample may lack the parts of the input where one rare byte is common, so there are at
    // least two.
    while cost - vectors.cost() > 0.03 {
        let with = |index: usize| {
            let wider = vectors.and(&probes[index].0)?;
            let guess =
                sample.joint_chance(chosen.iter().chain([&index]).map(|&index| probes[index].1));
            let cost = wider.cost() + verify_cost * sample.pass_rate(&wider, guess);
            Some((cost, index, wider))
        };
        let others = (0..probes.len()).filter(|index| !chosen.contains(index));
        let best = others.filter_map(with).min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((lower, index, wider)) = best.filter(|best| best.0 < cost) else {
            break;
        };
        chosen.push(index);
        vectors = wider;
        cost = lower;
    }
    let buckets = vec![sequences.iter().map(|own| (own.clone(), 0)).collect()];
    Design {
        vectors,
        buckets,
        cost,
    }
}

/// Deals the sorted `sequences` into buckets, and probes as many neighbouring bytes of each as
/// pays.
fn design_bucketed(sequences: &[Sequence], sample: &Sample) -> Design {
    let with_width = |width: usize| {
        let mut buckets = vec![Bucket::new(); 8];
        let mut guess = 0.0;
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
        let vectors = VectorPrefilter::for_buckets(width, stretches);
        Design {
            cost: vectors.cost() + VERIFY_COST * sample.pass_rate(&vectors, guess),
            vectors,
            buckets,
        }
    };
    let cheaper = |best: Design, next: Design| if next.cost < best.cost { next } else { best };
    (3..=MAX_PROBES)
        .map(with_width)
        .fold(with_width(2), cheaper)
}

/// The start and the chance of the rarest `width` neighbouring sets. It is never the last of
/// several sets, which may be a terminator, so that passing offsets are in the order of their
/// lines.
fn rarest_stretch(sequence: &[ByteSet], width: usize, sample: &Sample) -> (usize, f32) {
    let chance = |start: usize| sample.joint_chance(sequence[start..].iter().copied().take(width));
    let all = (0..=sequence.len().saturating_sub(width)).map(|start| (start, chance(start)));
    all.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 1.0))
}
