//! A long run of bytes from one class is as good a filter as a literal: every match of
//! `key.{0,20}[a-f0-9]{32}` holds 32 hexadecimal digits in a row, and few lines do.

use crate::bytes::{ByteSet, FastMap, Hits, VectorPrefilter, WIDTH, find_near};
use crate::locale::Locale;
use crate::matcher::analysis::{byte_lengths, byte_sets};
use crate::syntax::{CharSet, Node};

/// A shorter run is found as well by probing each of its bytes.
const SHORTEST: usize = 7;
/// A run that can take both spaces and letters is everywhere, unless it is about as long as a line.
const SHORTEST_OF_PROSE: usize = 48;

/// Every match holds `len` neighbouring bytes of `bytes`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ClassRun {
    pub bytes: ByteSet,
    pub len: usize,
}

impl ClassRun {
    /// A run that whatever holds one of the two holds.
    pub fn or(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.union(other.bytes),
            len: self.len.min(other.len),
        }
    }
}

/// What a run is made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// One repeat, which keeps the class narrow.
    Repeat,
    /// Neighbouring items, which makes the run long, as for `[0-9]{4}-[0-9]{2}-[0-9]{2}`.
    Items,
}

pub struct RunExtractor<'n> {
    locale: &'n Locale,
    sets: FastMap<&'n CharSet, ByteSet>,
}

impl<'n> RunExtractor<'n> {
    pub fn new(locale: &'n Locale) -> Self {
        let sets = FastMap::default();
        Self { locale, sets }
    }

    /// The longest that is known.
    pub fn run(&mut self, node: &'n Node, extent: Extent) -> Option<ClassRun> {
        let longest = match node {
            Node::Alt(branches) => {
                let first = self.run(&branches[0], extent);
                let add = |all: ClassRun, branch| Some(all.or(self.run(branch, extent)?));
                branches[1..].iter().try_fold(first?, add)
            }
            Node::Repeat(repeat) if repeat.min > 0 => {
                self.whole(node).or_else(|| self.run(&repeat.body, extent))
            }
            // A plain string is better sought as one.
            Node::Concat(items) if items.iter().all(|item| matches!(item, Node::Char(_))) => None,
            Node::Concat(items) => {
                let mut runs = Vec::from_iter(items.iter().filter_map(|own| self.run(own, extent)));
                let mut growing: Option<ClassRun> = None;
                for item in items.iter().filter(|_| extent == Extent::Items) {
                    growing = self.whole(item).map(|own| match growing {
                        Some(run) => ClassRun {
                            len: run.len + own.len,
                            ..run.or(own)
                        },
                        None => own,
                    });
                    runs.extend(growing);
                }
                // Of two that are as long, the earlier has the fewer bytes.
                runs.into_iter().rev().max_by_key(|run| run.len)
            }
            _ => None,
        };
        longest.filter(|run| run.len >= SHORTEST)
    }

    /// All that `node` matches, as a run. `None` if such runs are everywhere.
    fn whole(&mut self, node: &'n Node) -> Option<ClassRun> {
        let locale = self.locale;
        let bytes = byte_sets::held_bytes(node, locale, &mut self.sets);
        let is_prose = bytes.contains(b' ') && bytes.contains(b'e');
        let len = *byte_lengths(node, locale).start();
        (!is_prose || len >= SHORTEST_OF_PROSE).then_some(ClassRun { bytes, len })
    }
}

/// A run that a match must hold, sought in the few bytes after a place where one may start.
pub struct NearbyRun {
    is_member: Box<[bool; 256]>,
    len: usize,
    longest_match: usize,
}

impl NearbyRun {
    /// Looking no further than this keeps the cost of each question bounded.
    const REACH: usize = 256;

    pub fn of(tree: &Node, locale: &Locale) -> Option<Self> {
        let run = RunExtractor::new(locale).run(tree, Extent::Repeat)?;
        Some(Self {
            is_member: Box::new(run.bytes.table()),
            len: run.len,
            longest_match: *byte_lengths(tree, locale).end(),
        })
    }

    /// False only if no match starts `text`.
    #[inline]
    pub fn may_follow(&self, text: &[u8], barrier: Option<u8>) -> bool {
        let near = &text[..text.len().min(Self::REACH)];
        let line_len = barrier.and_then(|barrier| find_near(near, barrier));
        let reach = line_len.unwrap_or(text.len()).min(self.longest_match);
        let Some(text) = near.get(..reach) else {
            return true;
        };
        // Each place is tested from its end, so a byte outside the class rules out many at once.
        let mut start = 0;
        while let Some(place) = text.get(start..start + self.len) {
            let is_outside = |&byte: &u8| !self.is_member[usize::from(byte)];
            match place.iter().rposition(is_outside) {
                Some(outside) => start += outside + 1,
                None => return true,
            }
        }
        false
    }
}

/// Calls `each` on offsets in `text`, at least one in any `len` neighbouring bytes that `vectors`
/// passes. It returns an offset before which it wants no more, or `None` to end the search.
#[inline]
pub fn scan(
    vectors: &VectorPrefilter,
    len: usize,
    text: &[u8],
    mut each: impl FnMut(usize) -> Option<usize>,
) {
    // The length of the run that ends where the last window did.
    let mut carried = 0;
    let mut last_end = 0;
    let mut wanted = 0;
    vectors.scan(text, |Hits { base, bits }| {
        if base != std::mem::replace(&mut last_end, base + WIDTH) {
            carried = 0;
        }
        // A bit for each offset at which a run of `len` ends, whether it began here or earlier.
        let mut ends = run_ends(bits, len);
        if carried + bits.trailing_ones() as usize >= len {
            let leading = bits & !bits.wrapping_add(1);
            ends |= leading & u64::MAX << len.saturating_sub(carried + 1);
        }
        carried = bits.leading_ones() as usize + if bits == u64::MAX { carried } else { 0 };
        while ends != 0 && wanted < base + WIDTH {
            ends &= u64::MAX << wanted.saturating_sub(base);
            if ends != 0 {
                let at = base + ends.trailing_zeros() as usize;
                wanted = each(at)?.max(at + len);
            }
        }
        Some(wanted.saturating_sub(len))
    });
}

/// The bits that end `len` set bits in a row. Each step doubles the length that is known.
#[inline(always)]
fn run_ends(mut bits: u64, len: usize) -> u64 {
    if len > WIDTH {
        return 0;
    }
    let mut known = 1;
    while 2 * known <= len {
        bits &= bits << known;
        known *= 2;
    }
    bits & bits << (len - known)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn every_run_gets_a_hit_and_nothing_else_does() {
        let vectors = VectorPrefilter::for_set(0, ByteSet::of(b'a'));
        for mut random in Random::cases(1000) {
            let len = 1 + random.below(150);
            let text: Vec<u8> = (0..random.below(900))
                .map(|_| if random.chance(len + 1) { b' ' } else { b'a' })
                .collect();
            let mut hits = Vec::new();
            scan(&vectors, len, &text, |at| {
                hits.push(at);
                Some(0)
            });
            let is_run = |start: &usize| !text[*start..start + len].contains(&b' ');
            let starts = Vec::from_iter((0..(text.len() + 1).saturating_sub(len)).filter(is_run));
            assert!(
                starts
                    .iter()
                    .all(|&start| hits.iter().any(|at| (start..start + len).contains(at)))
            );
            assert!(hits.iter().all(|at| starts.contains(&(at + 1 - len))));
        }
    }
}
