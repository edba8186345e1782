//! A probe tests the byte at some distance from an offset, in a way that vectors can.

use crate::bytes::{ByteSet, ones};

/// Passes the bytes that, with the bits of `ignored` set, are from `low` to `low + extent`.
#[derive(Clone, Copy, Debug)]
pub struct RangeProbe {
    pub distance: usize,
    pub ignored: u8,
    pub low: u8,
    pub extent: u8,
}

/// Gives a byte the bits that the entries for its two nibbles share.
#[derive(Clone, Copy, Debug, Default)]
pub struct TableProbe {
    pub distance: usize,
    pub low: [u8; 16],
    pub high: [u8; 16],
}

#[derive(Clone, Debug, Default)]
pub struct Probes {
    pub ranges: Vec<RangeProbe>,
    pub tables: Vec<TableProbe>,
    /// Each bit of a table is a bucket of patterns, and one bit must survive all tables. Otherwise
    /// any bit will do.
    pub has_buckets: bool,
    /// Each byte beyond ASCII passes too.
    pub passes_high_bytes: bool,
}

impl RangeProbe {
    /// `None` unless one passes just the bytes of `set`, as for a letter in both cases, or the
    /// digits.
    pub fn new(distance: usize, set: ByteSet) -> Option<Self> {
        let first = set.bytes().next()?;
        let varying = set.bytes().fold(0, |bits, byte| bits | (byte ^ first));
        [0, varying, 0x20].into_iter().find_map(|ignored| {
            let low = first | ignored;
            let high = set.bytes().map(|byte| byte | ignored).max()?;
            let probe = Self {
                distance,
                ignored,
                low,
                extent: high - low,
            };
            (set.len() == 1 || (0..=0xFF).all(|byte| probe.passes(byte) == set.contains(byte)))
                .then_some(probe)
        })
    }

    #[inline(always)]
    fn passes(&self, byte: u8) -> bool {
        (byte | self.ignored).wrapping_sub(self.low) <= self.extent
    }
}

impl TableProbe {
    /// Exact if the set's 16 rows of 16 bytes have at most eight different forms.
    pub fn new(distance: usize, set: ByteSet) -> Self {
        let mut rows = [0u16; 16];
        set.bytes()
            .for_each(|byte| rows[usize::from(byte >> 4)] |= 1 << (byte & 15));
        let mut probe = Self {
            distance,
            ..Self::default()
        };
        let mut forms = Vec::new();
        for (high, &row) in rows.iter().enumerate().filter(|&(_, &row)| row != 0) {
            if !forms.contains(&row) {
                forms.push(row);
            }
            let bit = 1 << (forms.iter().take_while(|&&form| form != row).count() % 8);
            probe.high[high] = bit;
            ones(row.into()).for_each(|low| probe.low[low] |= bit);
        }
        probe
    }

    #[inline(always)]
    fn bits(&self, byte: u8) -> u8 {
        self.low[usize::from(byte & 15)] & self.high[usize::from(byte >> 4)]
    }
}

impl Probes {
    /// Whether the first offset of `text` passes.
    pub fn pass(&self, text: &[u8]) -> bool {
        let is_in_range = |probe: &RangeProbe| probe.passes(text[probe.distance]);
        let in_ranges = self.ranges.iter().all(is_in_range);
        let is_in_table = |probe: &TableProbe| probe.bits(text[probe.distance]) != 0;
        let in_tables = if self.has_buckets {
            self.buckets(text) != 0
        } else {
            self.tables.iter().all(is_in_table)
        };
        in_ranges && in_tables || self.passes_high_bytes && !text[0].is_ascii()
    }

    /// The buckets that survive all tables at the first offset of `text`.
    #[inline]
    pub fn buckets(&self, text: &[u8]) -> u8 {
        let bits = |probe: &TableProbe| probe.bits(text.get(probe.distance).copied().unwrap_or(0));
        self.tables.iter().fold(!0, |all, probe| all & bits(probe))
    }
}
