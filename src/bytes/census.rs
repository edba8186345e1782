//! One pass over a block that counts its lines and notices NUL.

use memchr::{memchr, memchr_iter};

use super::lines::count_near;

/// Lines are totalled this often. A vector's byte counters hold no more than 255 times its width.
pub(super) const STRETCH: usize = 1024;

#[derive(Default)]
pub struct Census {
    /// The number of lines that end before each multiple of `STRETCH`.
    totals: Vec<usize>,
    pub lines: usize,
    pub has_nul: bool,
}

impl Census {
    pub fn take(&mut self, text: &[u8], terminator: u8) {
        let (stretches, rest) = text.as_chunks();
        self.lines = 0;
        self.has_nul = false;
        self.totals.clear();
        for stretch in stretches {
            self.add(tally(stretch, terminator));
        }
        self.add(tally_portably(rest, terminator));
    }

    #[inline(always)]
    fn add(&mut self, (lines, has_nul): (usize, bool)) {
        self.totals.push(self.lines);
        self.lines += lines;
        self.has_nul |= has_nul;
    }

    /// For the text last taken, or a start of it.
    pub fn counter<'c>(&'c self, text: &'c [u8], terminator: u8) -> LineCounter<'c> {
        LineCounter {
            totals: &self.totals,
            text,
            terminator,
            counted: 0,
            lines: 0,
        }
    }
}

pub struct LineCounter<'c> {
    totals: &'c [usize],
    text: &'c [u8],
    terminator: u8,
    counted: usize,
    lines: usize,
}

impl LineCounter<'_> {
    /// How many lines end before `offset`, which is not before the last one asked about.
    #[inline]
    pub fn lines_before(&mut self, offset: usize) -> usize {
        let stretch = offset / STRETCH;
        if self.counted < stretch * STRETCH {
            self.counted = stretch * STRETCH;
            self.lines = self.totals[stretch];
        }
        self.lines += count_near(self.text, self.counted..offset, self.terminator);
        self.counted = offset;
        self.lines
    }
}

#[inline(always)]
fn tally(stretch: &[u8; STRETCH], wanted: u8) -> (usize, bool) {
    #[cfg(target_arch = "x86_64")]
    if super::has_avx2() {
        // SAFETY: the processor has AVX2.
        return unsafe { super::avx2::tally(stretch, wanted) };
    }
    tally_portably(stretch, wanted)
}

fn tally_portably(text: &[u8], wanted: u8) -> (usize, bool) {
    (memchr_iter(wanted, text).count(), memchr(0, text).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn agrees_with_its_portable_twin() {
        for mut random in Random::cases(300) {
            let (len, odds) = (random.below(5 * STRETCH), 1 + random.below(3));
            let mut text: Vec<u8> = (0..len)
                .map(|_| if random.chance(odds) { b'\n' } else { 0x80 })
                .collect();
            if random.chance(2) {
                text.insert(random.below(len + 1), 0);
            }
            let mut census = Census::default();
            census.take(&text, b'\n');
            assert_eq!((census.lines, census.has_nul), tally_portably(&text, b'\n'));
            let mut counter = census.counter(&text, b'\n');
            for end in (0..=len).step_by(1 + random.below(2 * STRETCH)) {
                assert_eq!(
                    counter.lines_before(end),
                    tally_portably(&text[..end], b'\n').0
                );
            }
        }
    }
}
