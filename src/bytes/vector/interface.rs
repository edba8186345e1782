//! What a kernel may ask of the processor.

/// The bytes in a vector. Most processors hold one in several registers.
pub const WIDTH: usize = 64;

/// Bytes that are worked on all at once.
///
/// A vector exists only if the processor has its instructions, which is what makes these methods
/// safe. So even a new vector is made from an old one.
pub trait Vector: Copy {
    /// `byte` in every place.
    fn splat(self, byte: u8) -> Self;
    fn load(self, bytes: &[u8; WIDTH]) -> Self;
    /// A table for `look_up`.
    fn table(self, entries: &[u8; 16]) -> Self;

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn and_not(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn saturating_sub(self, other: Self) -> Self;
    /// 0xFF where the two are equal, and 0 elsewhere.
    fn equals(self, other: Self) -> Self;
    fn high_nibbles(self) -> Self;
    /// This table's entry for each of `indices`, which are below 16.
    fn look_up(self, indices: Self) -> Self;

    fn has_top_bit(self) -> bool;
    /// The top bit of each byte, the first byte's lowest.
    fn top_bits(self) -> u64;
    fn sum(self) -> usize;
}

/// A loop over bytes, with its arguments.
pub trait Kernel {
    type Output;

    /// Must be `#[inline(always)]` and use no closure on vectors: only code that ends up inside the
    /// caller is compiled with the vector's instructions.
    fn run<V: Vector>(self, zero: V) -> Self::Output;

    /// The twin for other processors, which tests hold `run` against.
    fn run_portably(self) -> Self::Output;
}

/// Makes a method of a vector that applies an instruction to each pair of its registers.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! pairwise {
    ($method:ident, |$one:ident, $other:ident| $result:expr) => {
        #[inline(always)]
        fn $method(mut self, other: Self) -> Self {
            for index in 0..self.0.len() {
                let $one = self.0[index];
                let $other = other.0[index];
                self.0[index] = unsafe { $result };
            }
            self
        }
    };
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use pairwise;
