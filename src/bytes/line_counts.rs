//! One pass over a block that counts its lines and notices NUL.

use memchr::memchr;

use super::lines::{count_lines, count_near};
use super::vector::{Instructions, Kernel, Vector};
use crate::cancel;

/// Lines are totalled this often. A vector's byte counters hold no more than 255 times its width.
const STRETCH: usize = 1024;

/// Between so many, a count looks whether the search is cancelled.
const STRETCHES_AT_ONCE: usize = 4096;

#[derive(Default)]
pub struct LineCounts {
    /// The number of lines that end before each multiple of `STRETCH`.
    totals: Vec<usize>,
    pub lines: usize,
    pub has_nul: bool,
}

impl LineCounts {
    pub fn take(&mut self, text: &[u8], terminator: u8) {
        self.take_with(Instructions::best(), text, terminator);
    }

    fn take_with(&mut self, instructions: Instructions, text: &[u8], terminator: u8) {
        let (stretches, rest) = text.as_chunks();
        self.lines = 0;
        self.has_nul = false;
        self.totals.clear();
        for stretches in stretches.chunks(STRETCHES_AT_ONCE) {
            if !self.totals.is_empty() && cancel::is_requested() {
                return;
            }
            instructions.run(CountLines {
                line_counts: self,
                stretches,
                terminator,
            });
        }
        self.add_portably(rest, terminator);
    }

    #[inline(always)]
    fn add(&mut self, lines: usize) {
        self.totals.push(self.lines);
        self.lines += lines;
    }

    fn add_portably(&mut self, text: &[u8], terminator: u8) {
        self.add(count_lines(text, terminator));
        self.has_nul |= memchr(0, text).is_some();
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

struct CountLines<'t> {
    line_counts: &'t mut LineCounts,
    stretches: &'t [[u8; STRETCH]],
    terminator: u8,
}

impl Kernel for CountLines<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) {
        let terminator = zero.splat(self.terminator);
        let mut least = zero.splat(!0);
        for stretch in self.stretches {
            let mut counts = zero;
            for chunk in stretch.as_chunks().0 {
                let bytes = zero.load(chunk);
                // Taking away 0xFF adds one.
                counts = counts.wrapping_sub(bytes.equals(terminator));
                least = least.min(bytes);
            }
            self.line_counts.add(counts.sum());
        }
        self.line_counts.has_nul |= least.equals(zero).has_top_bit();
    }

    fn run_portably(self) {
        for stretch in self.stretches {
            self.line_counts.add_portably(stretch, self.terminator);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn every_kernel_counts_right() {
        for mut random in Random::cases(300) {
            let len = random.below(5 * STRETCH);
            let odds = 1 + random.below(3);
            let mut text: Vec<u8> = (0..len)
                .map(|_| if random.chance(odds) { b'\n' } else { 0x80 })
                .collect();
            if random.chance(2) {
                text.insert(random.below(len + 1), 0);
            }
            let stride = 1 + random.below(2 * STRETCH);
            for instructions in Instructions::available() {
                let mut line_counts = LineCounts::default();
                line_counts.take_with(instructions, &text, b'\n');
                assert_eq!(
                    line_counts.lines,
                    count_lines(&text, b'\n'),
                    "{instructions:?}"
                );
                assert_eq!(line_counts.has_nul, text.contains(&0), "{instructions:?}");
                let mut counter = line_counts.counter(&text, b'\n');
                for end in (0..=len).step_by(stride) {
                    assert_eq!(counter.lines_before(end), count_lines(&text[..end], b'\n'));
                }
            }
        }
    }
}
