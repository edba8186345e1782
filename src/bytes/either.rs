//! Asks whether a text has NUL or one other byte, which it seldom has.

use super::vector::{Instructions, Kernel, Vector};

/// Quicker than `memchr2`, since it never looks where.
pub fn has_nul_or(other: u8, text: &[u8]) -> bool {
    Instructions::best().run(HasNulOr { other, text })
}

struct HasNulOr<'t> {
    other: u8,
    text: &'t [u8],
}

impl Kernel for HasNulOr<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> bool {
        let Some(last) = self.text.last_chunk() else {
            return self.run_portably();
        };
        let other = zero.splat(self.other);
        let mut least = zero.load(last);
        let mut nearest = least.wrapping_sub(other);
        for chunk in self.text.as_chunks().0 {
            let bytes = zero.load(chunk);
            least = least.min(bytes);
            nearest = nearest.min(bytes.wrapping_sub(other));
        }
        least.min(nearest).equals(zero).has_top_bit()
    }

    fn run_portably(self) -> bool {
        memchr::memchr2(0, self.other, self.text).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_sees_every_place() {
        for instructions in Instructions::available() {
            for (byte, expected) in [(0, true), (27, true), (28, false)] {
                for at in 0..150 {
                    let mut text = [b'a'; 150];
                    text[at] = byte;
                    let found = instructions.run(HasNulOr {
                        other: 27,
                        text: &text,
                    });
                    assert_eq!(found, expected, "{instructions:?}: {byte} at {at}");
                }
            }
        }
    }
}
