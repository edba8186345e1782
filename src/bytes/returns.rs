//! Turns each carriage return that ends a line into a terminator.

use super::vector::{Instructions, Kernel, Vector};

/// Appends `text` to `out`, so changed.
pub fn replace_final_returns(text: &[u8], terminator: u8, out: &mut Vec<u8>) {
    Instructions::best().run(ReplaceFinalReturns {
        text,
        terminator,
        out,
    });
}

struct ReplaceFinalReturns<'r> {
    text: &'r [u8],
    terminator: u8,
    out: &'r mut Vec<u8>,
}

impl Kernel for ReplaceFinalReturns<'_> {
    type Output = ();

    /// The compiler makes vector code of the plain loop, here with the best instructions.
    #[inline(always)]
    fn run<V: Vector>(self, _: V) {
        self.run_portably();
    }

    #[inline(always)]
    fn run_portably(self) {
        let Self {
            text,
            terminator,
            out,
        } = self;
        let pairs = text.iter().zip(text.get(1..).unwrap_or_default());
        out.extend(pairs.map(|(&byte, &next)| {
            if (byte == b'\r') & (next == terminator) {
                next
            } else {
                byte
            }
        }));
        out.extend(text.last());
    }
}
