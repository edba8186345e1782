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
        (self.lines, self.has_nul) = (0, false);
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

    /// For each of the rising `offsets` in the text last taken, how many lines end before it.
    pub fn lines_before(
        &self,
        text: &[u8],
        terminator: u8,
        offsets: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = usize> {
        offsets.scan((0, 0), move |(counted, lines), offset| {
            if *counted < offset - offset % STRETCH {
                (*counted, *lines) = (offset - offset % STRETCH, self.totals[offset / STRETCH]);
            }
            *lines += count_near(text, std::mem::replace(counted, offset)..offset, terminator);
            Some(*lines)
        })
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
            let offsets = (0..=len).step_by(1 + random.below(2 * STRETCH));
            assert!(
                census
                    .lines_before(&text, b'\n', offsets.clone())
                    .eq(offsets.map(|end| tally_portably(&text[..end], b'\n').0))
            );
        }
    }
}
