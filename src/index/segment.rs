//! The format of one file of the index.
//!
//! Summaries are grouped into classes by the size of their signatures. A class is stored
//! bit-sliced, as in BitFunnel: row `r` has bit `r` of every signature, so a query reads a row for
//! each n-gram.
//!
//! ```text
//! header     the magic, how many summaries each class has, the length of the paths
//! entries    a stamp and a byte of traits for each summary
//! offsets    where each block of paths starts, and where the last ends
//! paths      as `paths` packs them
//! matrices   one for each class, its rows end to end without padding
//! ```

use std::ops::Range;

use super::pages::{Pages, stored_len};
use super::paths::{self, BLOCK_PATHS};
use super::query::GramQuery;
use super::signature::{Gram, SIZES, Signature};
use super::stamp::Stamp;
use super::summary::{FileSummary, Traits};
use crate::bytes::ones;

/// The first bytes of a segment. Their number changes with the format, the hashes of stamps and
/// n-grams, and the rules for what may be summarised.
const MAGIC: &[u8; 16] = b"grep index 0003\n";
pub const CLASSES: usize = SIZES.len();
const HEADER_BYTES: usize = MAGIC.len() + 4 * (CLASSES + 1);
const ENTRY_BYTES: usize = size_of::<Stamp>() + 1;

/// The bit of an entry's last byte that is no trait.
const HAS_SHORT_GRAMS: u8 = 0x80;

fn class_of(signature: &Signature) -> usize {
    SIZES.partition_point(|&size| size < signature.words.len())
}

fn number(bytes: &[u8; 4]) -> usize {
    u32::from_le_bytes(*bytes) as usize
}

/// The content of a segment that holds `summaries`, which must take less than 4 GiB.
pub fn encode(summaries: &mut [FileSummary]) -> Vec<u8> {
    let size = |summary: &FileSummary| summary.signature.words.len();
    summaries.sort_unstable_by(|a, b| (size(a), &a.path).cmp(&(size(b), &b.path)));
    let mut offsets = vec![0];
    let mut packed_paths = Vec::new();
    for block in summaries.chunks(BLOCK_PATHS) {
        paths::pack_block(block.iter().map(|own| &own.path[..]), &mut packed_paths);
        offsets.push(packed_paths.len());
    }
    let mut counts = [0; CLASSES];
    for summary in &*summaries {
        counts[class_of(&summary.signature)] += 1;
    }
    let spell = |number: &usize| (*number as u32).to_le_bytes();

    let mut out =
        Vec::with_capacity(HEADER_BYTES + summaries.iter().map(FileSummary::weight).sum::<usize>());
    out.extend(MAGIC);
    out.extend(counts.iter().chain([&packed_paths.len()]).flat_map(spell));
    for summary in &*summaries {
        out.extend(summary.stamp.0.as_flattened());
        out.push(
            summary.traits.0 | (HAS_SHORT_GRAMS * u8::from(summary.signature.has_short_grams)),
        );
    }
    out.extend(offsets.iter().flat_map(spell));
    out.extend(packed_paths);
    for class in summaries.chunk_by(|one, other| size(one) == size(other)) {
        append_matrix(class, &mut out);
    }
    out
}

fn append_matrix(class: &[FileSummary], out: &mut Vec<u8>) {
    let mut rows = vec![0_u64; class.len() + 1];
    // The 64 rows that come from one word of each signature take just as many words.
    for word in 0..class[0].signature.words.len() {
        rows.fill(0);
        for (first_column, group) in (0..).step_by(64).zip(class.chunks(64)) {
            let mut square = [0; 64];
            for (own, summary) in square.iter_mut().zip(group) {
                *own = summary.signature.words[word];
            }
            transpose(&mut square);
            for (row, bits) in square.into_iter().enumerate() {
                let at = row * class.len() + first_column;
                let shifted = u128::from(bits) << (at % 64);
                rows[at / 64] |= shifted as u64;
                rows[at / 64 + 1] |= (shifted >> 64) as u64;
            }
        }
        let words = rows[..class.len()].iter();
        out.extend(words.flat_map(|word| word.to_le_bytes()));
    }
}

/// Swaps bit `b` of word `w` with bit `w` of word `b`, by swapping ever smaller blocks.
fn transpose(square: &mut [u64; 64]) {
    let mut mask = u64::from(u32::MAX);
    for size in [32, 16, 8, 4, 2, 1] {
        for pair in square.chunks_exact_mut(2 * size) {
            let (upper, lower) = pair.split_at_mut(size);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper >> size ^ *lower) & mask;
                *upper ^= difference << size;
                *lower ^= difference;
            }
        }
        mask ^= mask << (size / 2);
    }
}

#[derive(Clone, Default)]
pub struct Class {
    /// The numbers of its summaries.
    pub members: Range<usize>,
    rows: usize,
    /// Where its matrix is.
    start: usize,
}

impl Class {
    /// About how many bytes each of its summaries takes.
    pub fn member_bytes(&self) -> usize {
        self.rows / 8 + 2 * ENTRY_BYTES
    }

    /// The bytes that hold the row for an n-gram, and how many bits come before it in the first.
    fn row_place(&self, gram: Gram) -> (Range<usize>, usize) {
        let bit = gram.bit(self.rows) * self.members.len();
        let end = self.start + (bit + self.members.len()).div_ceil(8);
        (self.start + bit / 8..end, bit % 8)
    }
}

/// Each method that reads gives `None` if it meets damage.
pub struct Segment {
    pages: Pages,
    pub classes: [Class; CLASSES],
    offsets_start: usize,
    paths: Range<usize>,
}

/// The stamps and traits of a segment's summaries.
#[derive(Default)]
pub struct Entries(Vec<u8>);

impl Entries {
    #[inline]
    pub fn get(&self, number: usize) -> (Stamp, Traits) {
        let entry: &[u8; ENTRY_BYTES] = &self.0.as_chunks().0[number];
        let parts = entry.as_chunks().0;
        let traits = Traits(entry[ENTRY_BYTES - 1] & !HAS_SHORT_GRAMS);
        (Stamp([parts[0], parts[1], parts[2]]), traits)
    }

    fn has_short_grams(&self, number: usize) -> bool {
        self.0[ENTRY_BYTES * (number + 1) - 1] & HAS_SHORT_GRAMS != 0
    }
}

impl Segment {
    pub fn open(pages: Pages) -> Option<Self> {
        let header = pages.read(0..HEADER_BYTES)?;
        let (paths_len, counts) = header.strip_prefix(MAGIC)?.as_chunks().0.split_last()?;
        // With 32 bits, the sums below could overflow for a header that is wrong.
        let least = |(count, size): (&[u8; 4], usize)| {
            number(count) as u64 * (8 * size + ENTRY_BYTES) as u64
        };
        let least_len = counts.iter().zip(SIZES).map(least).sum::<u64>() + number(paths_len) as u64;
        (least_len <= pages.file_len as u64).then_some(())?;
        let len: usize = counts.iter().map(number).sum();
        let offsets_start = HEADER_BYTES + ENTRY_BYTES * len;
        let paths_start = offsets_start + 4 * (len.div_ceil(BLOCK_PATHS) + 1);
        let paths = paths_start..paths_start + number(paths_len);
        let mut first = 0;
        let mut start = paths.end;
        let classes = std::array::from_fn(|index| {
            let count = number(&counts[index]);
            let class = Class {
                members: first..first + count,
                rows: 64 * SIZES[index],
                start,
            };
            first += count;
            start += class.rows / 8 * count;
            class
        });
        (stored_len(start) == pages.file_len).then_some(Self {
            pages,
            classes,
            offsets_start,
            paths,
        })
    }

    pub fn len(&self) -> usize {
        self.classes[CLASSES - 1].members.end
    }

    fn filled_classes(&self) -> impl Iterator<Item = &Class> {
        self.classes.iter().filter(|own| !own.members.is_empty())
    }

    pub fn file_len(&self) -> usize {
        self.pages.file_len
    }

    pub fn entries(&self, numbers: Range<usize>) -> Option<Entries> {
        let place = |number: usize| HEADER_BYTES + ENTRY_BYTES * number;
        let bytes = self.pages.read(place(numbers.start)..place(numbers.end));
        bytes.map(Entries)
    }

    fn path_block(&self, block: usize) -> Option<Vec<Vec<u8>>> {
        let place = self.offsets_start + 4 * block;
        let offsets = self.pages.read(place..place + 8)?;
        let [start, end] = [0, 1].map(|index| {
            self.paths.start + number(&offsets.as_chunks().0[index]).min(self.file_len())
        });
        paths::unpack_block(&self.pages.read(start..end)?)
    }

    pub fn path(&self, number: usize) -> Option<Vec<u8>> {
        let paths = self.path_block(number / BLOCK_PATHS)?;
        paths.into_iter().nth(number % BLOCK_PATHS)
    }

    /// Has the disk start on the rows that `passing` will read.
    pub fn read_ahead(&self, query: &GramQuery) {
        for class in self.filled_classes().filter(|class| class.rows > 0) {
            query.each_gram(&mut |gram| self.pages.read_ahead(class.row_place(gram).0));
        }
    }

    /// A bit for each summary of a class whose signature has the n-grams of `query`.
    /// `entries` must be all that the segment has.
    pub fn passing(&self, class: &Class, entries: &Entries, query: &GramQuery) -> Option<Vec<u64>> {
        let count = class.members.len();
        let word_of = |index: usize| u64::MAX >> (64 * (index + 1)).saturating_sub(count);
        let mut passing: Vec<u64> = (0..count.div_ceil(64)).map(word_of).collect();
        // A signature without 3-grams passes for having any.
        let mut lacking = vec![0_u64; passing.len()];
        for (column, number) in class.members.clone().enumerate() {
            lacking[column / 64] |= u64::from(!entries.has_short_grams(number)) << (column % 64);
        }
        let mut row = |gram: Gram| {
            let (range, skipped) = class.row_place(gram);
            let mut bytes = self.pages.read(range)?;
            bytes.extend([0; 16]);
            let word = |index: usize| {
                Some((u128::from_le_bytes(*bytes[8 * index..].first_chunk()?) >> skipped) as u64)
            };
            let passes = |at: usize| Some(word(at)? | if gram.is_short { lacking[at] } else { 0 });
            (0..lacking.len()).map(passes).collect()
        };
        if class.rows > 0 {
            query.narrow(&mut passing, &mut row)?;
        }
        Some(passing)
    }

    /// All its summaries, in the order of their numbers.
    pub fn decode(&self) -> Option<Vec<FileSummary>> {
        let entries = self.entries(0..self.len())?;
        let mut summaries = Vec::new();
        for block in 0..self.len().div_ceil(BLOCK_PATHS) {
            let left = self.len() - summaries.len();
            for path in self.path_block(block)?.into_iter().take(left) {
                let (stamp, traits) = entries.get(summaries.len());
                let signature = Signature {
                    words: Vec::new(),
                    has_short_grams: entries.has_short_grams(summaries.len()),
                };
                summaries.push(FileSummary {
                    stamp,
                    traits,
                    signature,
                    path,
                });
            }
        }
        for class in self.filled_classes() {
            let members = summaries.get_mut(class.members.clone())?;
            let count = members.len();
            let end = class.start + class.rows / 8 * count;
            let matrix = self.pages.read(class.start..end)?;
            members
                .iter_mut()
                .for_each(|member| member.signature.words = vec![0; class.rows / 64]);
            for (index, &word) in matrix.as_chunks().0.iter().enumerate() {
                for bit in ones(u64::from_le_bytes(word)).map(|bit| 64 * index + bit) {
                    let row = bit / count;
                    let column = bit % count;
                    members[column].signature.words[row / 64] |= 1 << (row % 64);
                }
            }
        }
        Some(summaries)
    }
}
