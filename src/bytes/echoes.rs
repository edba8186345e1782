//! Compares a text with itself, shifted: finds where some pairs of bytes at fixed distances are equal.

use super::vector::{Instructions, Kernel, Vector, WIDTH};

/// Two offsets whose bytes must be equal.
pub type Pair = (usize, usize);

/// Sets `hits` to a bit for each position of `text` from which all `pairs` are equal, or whose byte has one
/// of the bits `stops`.
pub fn find_echoes(text: &[u8], pairs: &[Pair], stops: u8, hits: &mut Vec<u64>) {
    hits.clear();
    Instructions::best().run(FindEchoes {
        text,
        pairs,
        stops,
        hits,
    });
}

struct FindEchoes<'e> {
    text: &'e [u8],
    pairs: &'e [Pair],
    /// 0x80 or 0.
    stops: u8,
    hits: &'e mut Vec<u64>,
}

impl Kernel for FindEchoes<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self, zero: V) {
        let reach = self
            .pairs
            .iter()
            .map(|&(one, other)| one.max(other))
            .max()
            .unwrap_or(0);
        let stops = zero.splat(self.stops);
        while self.text.len() >= reach + WIDTH {
            let text = self.text;
            let bytes_at = |offset: usize| &text[offset..offset + WIDTH].as_chunks().0[0];
            let mut equal = zero.splat(!0);
            for &(one, other) in self.pairs {
                equal = equal.and(zero.load(bytes_at(one)).equals(zero.load(bytes_at(other))));
            }
            self.hits
                .push(equal.or(zero.load(bytes_at(0)).and(stops)).top_bits());
            self.text = &text[WIDTH..];
        }
        self.run_portably();
    }

    fn run_portably(self) {
        let text = self.text;
        let is_hit = |at: usize| {
            text[at] & self.stops != 0
                || self
                    .pairs
                    .iter()
                    .all(|&(one, other)| text.get(at + one) == text.get(at + other))
        };
        for base in (0..text.len()).step_by(WIDTH) {
            let own = base..text.len().min(base + WIDTH);
            self.hits
                .push(own.rfold(0, |bits, at| bits << 1 | u64::from(is_hit(at))));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn every_kernel_finds_what_its_portable_twin_finds() {
        for mut random in Random::cases(300) {
            let text =
                &Vec::from_iter((0..random.below(400)).map(|_| *random.pick(b"aab\xC3")))[..];
            let pairs =
                &Vec::from_iter((0..=random.below(3)).map(|_| (random.below(4), random.below(70))))
                    [..];
            let stops = *random.pick(&[0, 0x80]);
            let mut expected = Vec::new();
            FindEchoes {
                text,
                pairs,
                stops,
                hits: &mut expected,
            }
            .run_portably();
            for instructions in Instructions::available() {
                let mut hits = Vec::new();
                instructions.run(FindEchoes {
                    text,
                    pairs,
                    stops,
                    hits: &mut hits,
                });
                assert_eq!(hits, expected, "{instructions:?}");
            }
        }
    }
}
