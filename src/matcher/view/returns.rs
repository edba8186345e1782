//! Leaves the carriage returns out of a text, for patterns that could tell a line end of two bytes.

use super::View;
use crate::bytes::{Instructions, Kernel, Vector, WIDTH, first_positions, ones, prefetch};

/// The number of windows that are examined before any is copied, so that no load has to wait for a
/// store.
const BATCH: usize = 32;
const USUAL_RETURNS: usize = 3;

impl View {
    /// Leaves out each carriage return that ends a line.
    pub fn strip_returns(&mut self, text: &[u8], terminator: u8) {
        self.anchors.clear();
        self.windows.clear();
        self.text.resize(text.len() + 2 * WIDTH, 0);
        let windows = &mut self.windows;
        let out = &mut self.text[..];
        let len = Instructions::best().run(StripReturns {
            text,
            terminator,
            windows,
            out,
        });
        self.text.truncate(len);
    }

    /// Where the byte at `at` came from, if returns were left out.
    pub(super) fn original_byte(&self, at: usize) -> usize {
        let index = self.windows.partition_point(|&(here, _)| here <= at) - 1;
        let (here, dropped) = self.windows[index];
        let pass = |place: usize, bit: usize| place + usize::from(bit <= place);
        index * WIDTH + ones(dropped).fold(at - here, pass)
    }
}

struct StripReturns<'s> {
    text: &'s [u8],
    terminator: u8,
    windows: &'s mut Vec<(usize, u64)>,
    out: &'s mut [u8],
}

impl Kernel for StripReturns<'_> {
    /// The length of the copy.
    type Output = usize;

    /// The compiler's own vector code is enough, once it may use the wider instructions.
    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> usize {
        self.run_portably()
    }

    #[inline(always)]
    fn run_portably(self) -> usize {
        let Self {
            text,
            terminator,
            windows,
            out,
        } = self;
        let mut len = 0;
        for start in (0..text.len()).step_by(BATCH * WIDTH) {
            let bases = (start..text.len().min(start + BATCH * WIDTH)).step_by(WIDTH);
            for base in bases.clone() {
                prefetch(text.as_ptr().wrapping_add(base + 2 * BATCH * WIDTH));
                let ends = first_positions(&text[base + 1..], 0xFF, terminator);
                let dropped = first_positions(&text[base..], 0xFF, b'\r') & ends;
                windows.push((len, dropped));
                len += WIDTH.min(text.len() - base) - dropped.count_ones() as usize;
            }
            for (base, &(here, dropped)) in bases.zip(&windows[start / WIDTH..]) {
                let rest = &text[base..];
                match rest.first_chunk() {
                    Some(bytes) => copy_window(bytes, dropped, &mut out[here..]),
                    None => {
                        let padded = std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
                        copy_window(&padded, dropped, &mut out[here..]);
                    }
                }
            }
        }
        len
    }
}

/// Copies the first `WIDTH` bytes. Each that is `dropped` is overwritten by a copy of what follows it.
/// The first few copies are always made, since a branch on the length of a line is mostly mispredicted.
#[inline(always)]
fn copy_window(bytes: &[u8; 2 * WIDTH + 1], mut dropped: u64, out: &mut [u8]) {
    let out = &mut out[..2 * WIDTH];
    out[..WIDTH].copy_from_slice(&bytes[..WIDTH]);
    let mut passed = 0;
    let mut copies = 0;
    while copies < USUAL_RETURNS || dropped != 0 {
        let at = dropped.trailing_zeros() as usize;
        out[at - passed..][..WIDTH].copy_from_slice(&bytes[at + 1..][..WIDTH]);
        passed += usize::from(dropped != 0);
        dropped = dropped & dropped.wrapping_sub(1);
        copies += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn a_text_without_its_returns_maps_back() {
        let mut view = View::default();
        for mut random in Random::cases(500) {
            let pieces = [
                "a",
                "\r",
                "\n",
                "\r\n",
                "\r\n",
                &"b".repeat(random.below(90)),
            ];
            let text = String::from_iter((0..random.below(150)).map(|_| *random.pick(&pieces)));
            view.strip_returns(text.as_bytes(), b'\n');
            assert_eq!(view.text, text.replace("\r\n", "\n").as_bytes());
            let splits_no_end = |&at: &usize| at == 0 || !text[at - 1..].starts_with("\r\n");
            let mapped = (0..=view.text.len()).map(|at| view.original(at));
            assert!(
                mapped.eq((0..=text.len()).filter(splits_no_end)),
                "{text:?}"
            );
        }
    }
}
