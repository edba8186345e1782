//! The hash tables for strings of about one length.
//!
//! Only one n-gram in every few of the text is hashed. So that no string is missed, the filter has
//! as many n-grams from the start of each, with a bit that says how far back the string would
//! start:
//!
//! ```text
//! string   needle, with a stride of 3    n-grams: need, eedl and edle, at 0, 1 and 2
//! text     ..a needle..                  whichever of the three is hashed gives the same start
//! ```

use crate::bytes::{ByteSet, Span};
use crate::os;

const ODD: [u64; 2] = [0x9E37_79B9_9E37_79B1, 0xD6E8_FEB8_6659_FD93];
/// How many offsets are tested at a time.
pub const WINDOW: usize = 64;
/// The last n-gram may start just beyond the window, and has up to 16 bytes.
const BATCH_BYTES: usize = WINDOW + 2 + 16;
/// At most this much of a string's start chooses its bucket.
const MAX_HEAD: usize = 48;
/// The most buckets that still fit a core's first cache.
const MAX_SPARSE_BUCKETS: usize = 4096;

/// Where a string is in the list, and which it is.
#[derive(Clone, Copy, Default)]
pub struct ListedString {
    pub start: usize,
    pub len: u32,
    pub number: u32,
}

impl ListedString {
    #[inline(always)]
    pub fn span(self) -> Span {
        self.start..self.start + self.len as usize
    }
}

/// Hashes the first few bytes of a text.
#[derive(Clone, Copy)]
struct NGram {
    /// For the two halves of 16 bytes. Each is shifted so far up that the bytes beyond the n-gram
    /// fall out of the product, which spares a mask.
    factors: [u64; 2],
}

/// A byte for each value of a hash's top bits.
struct HashFilter {
    bytes: Vec<u8>,
    shift: u32,
}

pub struct LengthClass {
    /// The grams at the first few offsets of each string. Bit 0 is for the last of those offsets.
    grams: HashFilter,
    gram: NGram,
    kernel: fn(&Self, &[u8], Span) -> (usize, u64),
    /// The start of each string: as much as the shortest has.
    heads: HashFilter,
    head: NGram,
    /// Where the last gram of a head starts. Strings that share an indent differ only there.
    head_tail: usize,
    /// The strings, by the hash of their heads and then sorted; and where each bucket starts.
    entries: Vec<ListedString>,
    buckets: Vec<u32>,
    bucket_shift: u32,
}

impl NGram {
    fn new(len: usize) -> Self {
        let factor =
            |half: usize| ODD[half].unbounded_shl(8 * (8 * half + 8).saturating_sub(len) as u32);
        Self {
            factors: [factor(0), factor(1)],
        }
    }

    #[inline(always)]
    fn hash_of<const WIDE: bool>(self, bytes: &[u8; 16]) -> u64 {
        let bits = u128::from_le_bytes(*bytes);
        let low = (bits as u64).wrapping_mul(self.factors[0]);
        let high = ((bits >> 64) as u64).wrapping_mul(self.factors[1]);
        if WIDE { low.wrapping_add(high) } else { low }
    }

    #[inline(always)]
    fn hash(self, text: &[u8]) -> u64 {
        let padded = || std::array::from_fn(|at| text.get(at).copied().unwrap_or(0));
        self.hash_of::<true>(&text.first_chunk().copied().unwrap_or_else(padded))
    }

    #[inline(always)]
    fn hash_head(self, text: &[u8], tail: usize) -> u64 {
        match text.get(tail..) {
            Some(rest) if tail > 0 => {
                (self.hash(text).rotate_left(32) ^ self.hash(rest)).wrapping_mul(ODD[0])
            }
            _ => self.hash(text),
        }
    }
}

impl HashFilter {
    /// Sparsest while that fits a core's first cache, and denser beyond each cache.
    fn new(entries: usize) -> Self {
        let least = (entries * 256).clamp(1 << 12, 1 << 15);
        let most = (entries * 8).max(1 << 17);
        let len = (entries * 64).clamp(least, most).next_power_of_two();
        let mut bytes = vec![0; len];
        os::prefer_huge_pages(&mut bytes);
        let shift = 64 - len.ilog2();
        Self { bytes, shift }
    }

    fn add(&mut self, hash: u64, bits: u8) {
        self.bytes[(hash >> self.shift) as usize] |= bits;
    }

    #[inline(always)]
    fn get(&self, hash: u64) -> u8 {
        // SAFETY: `new` chose the shift so that what is left of any hash is less than the length.
        unsafe { *self.bytes.get_unchecked((hash >> self.shift) as usize) }
    }
}

impl LengthClass {
    pub fn new(strings: &[u8], members: Vec<ListedString>) -> Self {
        let shortest = members.iter().map(|own| own.len).min().unwrap_or(1) as usize;
        let firsts = members.iter().take(64).flat_map(|own| &strings[own.span()]);
        let alphabet: ByteSet = firsts.take(4096).copied().collect();
        // Grams must be long enough to be rare: longer for more strings, and for a small alphabet
        // such as DNA's.
        let rare_len = match members.len() {
            _ if alphabet.len() <= 6 => 12,
            ..200 => 5,
            200..5000 => 6,
            _ => 8,
        };
        let stride = match (shortest + 1).saturating_sub(rare_len) {
            stride if members.len() >= 200_000 => stride.clamp(1, 2),
            stride if members.len() >= 20_000 => stride.clamp(1, 4),
            8.. => 8,
            stride => stride.clamp(1, 4),
        };
        let gram = NGram::new(shortest + 1 - stride);
        let head = NGram::new(shortest);
        let head_tail = shortest.min(MAX_HEAD).saturating_sub(16);
        let mut grams = HashFilter::new(members.len() * stride);
        let mut heads = HashFilter::new(members.len());
        // A bucket with one string needs no binary search, so a short list gets many to spare.
        let sparse_count = (8 * members.len()).clamp(2, MAX_SPARSE_BUCKETS);
        let bucket_count = members.len().max(sparse_count).next_power_of_two();
        let bucket_shift = 64 - bucket_count.ilog2();
        let bucket_of = |member: &ListedString| {
            (head.hash_head(&strings[member.start..], head_tail) >> bucket_shift) as usize
        };
        let mut buckets = vec![0u32; bucket_count + 1];
        for member in &members {
            for offset in 0..stride {
                let hash = gram.hash(&strings[member.start + offset..]);
                grams.add(hash, 1 << (stride - 1 - offset));
            }
            heads.add(head.hash_head(&strings[member.start..], head_tail), 1);
            buckets[bucket_of(member)] += 1;
        }
        (1..=bucket_count).for_each(|bucket| buckets[bucket] += buckets[bucket - 1]);
        let mut entries = vec![ListedString::default(); members.len()];
        for member in members {
            let end = &mut buckets[bucket_of(&member)];
            *end -= 1;
            entries[*end as usize] = member;
        }
        for bounds in buckets.windows(2) {
            entries[bounds[0] as usize..bounds[1] as usize]
                .sort_unstable_by_key(|member| &strings[member.span()]);
        }
        let kernel = match (stride, gram.factors[1] != 0) {
            (1, false) => Self::probe_with::<1, false>,
            (2, false) => Self::probe_with::<2, false>,
            (3, false) => Self::probe_with::<3, false>,
            (4, false) => Self::probe_with::<4, false>,
            (1, true) => Self::probe_with::<1, true>,
            (2, true) => Self::probe_with::<2, true>,
            (3, true) => Self::probe_with::<3, true>,
            (4, true) => Self::probe_with::<4, true>,
            _ => Self::probe_with::<8, true>,
        };
        Self {
            grams,
            gram,
            kernel,
            heads,
            head,
            entries,
            buckets,
            bucket_shift,
            head_tail,
        }
    }

    /// The sorted strings that could be at the start of `text`.
    #[inline(always)]
    pub fn bucket(&self, text: &[u8]) -> &[ListedString] {
        let hash = self.head.hash_head(text, self.head_tail);
        if self.heads.get(hash) == 0 {
            return &[];
        }
        let bucket = (hash >> self.bucket_shift) as usize;
        &self.entries[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize]
    }

    /// The start of the first window in `starts` in which a string may start, and a bit for each
    /// such offset in it. If there is none, there are no bits.
    #[inline(always)]
    pub fn probe(&self, text: &[u8], starts: Span) -> (usize, u64) {
        (self.kernel)(self, text, starts)
    }

    fn probe_with<const STRIDE: usize, const WIDE: bool>(
        &self,
        text: &[u8],
        starts: Span,
    ) -> (usize, u64) {
        let mut base = starts.start;
        while base < starts.end {
            let rest = &text[base..];
            let mut bits = match rest.first_chunk() {
                Some(window) => self.test_grams::<STRIDE, WIDE>(window),
                None => self.test_last_grams::<STRIDE, WIDE>(rest),
            };
            // Most lone candidates only share a gram, and had better be dropped without leaving
            // this loop.
            if STRIDE > 1 && bits.is_power_of_two() {
                let head = rest.get(bits.trailing_zeros() as usize..).unwrap_or(&[]);
                bits *= u64::from(self.heads.get(self.head.hash_head(head, self.head_tail)));
            }
            if bits != 0 {
                return (base, bits);
            }
            base += WINDOW;
        }
        (base, 0)
    }

    /// Tests one gram in every `STRIDE` bytes.
    #[inline(always)]
    fn test_grams<const STRIDE: usize, const WIDE: bool>(&self, text: &[u8; BATCH_BYTES]) -> u64 {
        let mut starts = 0;
        for step in (0..WINDOW.div_ceil(STRIDE)).rev() {
            let gram = text[step * STRIDE + STRIDE - 1..].first_chunk();
            let gram = gram.unwrap_or(&[0; 16]);
            starts = starts << STRIDE | u64::from(self.grams.get(self.gram.hash_of::<WIDE>(gram)));
        }
        starts
    }

    #[cold]
    fn test_last_grams<const STRIDE: usize, const WIDE: bool>(&self, text: &[u8]) -> u64 {
        let mut padded = [0; BATCH_BYTES];
        padded[..text.len()].copy_from_slice(text);
        self.test_grams::<STRIDE, WIDE>(&padded)
    }
}
