//! How far the instructions that read text get in a line.

use unicode_segmentation::UnicodeSegmentation;

use super::program::Set;
use crate::bytes::{Span, WIDTH, ascii_stops, first_positions};
use crate::locale::{Case, Encoding, Locale};
use crate::syntax;

#[derive(Clone, Copy)]
pub struct Text<'t> {
    pub line: &'t [u8],
    pub locale: &'t Locale,
    pub encoding: Encoding,
}

/// A run that is longer than this is read with vectors.
const SHORT_RUN: usize = 12;

/// How many of the first `bytes` are whole characters of `set`.
#[inline(always)]
fn run_len(set: &Set, bytes: &[u8]) -> usize {
    let is_member = |&&byte: &&u8| set.bytes[usize::from(byte)];
    let len_in = |bytes: &[u8]| bytes.iter().take_while(is_member).count();
    let Some(stops) = set.stops else {
        return len_in(bytes);
    };
    let mut len = len_in(&bytes[..bytes.len().min(SHORT_RUN)]);
    if len < SHORT_RUN {
        return len;
    }
    while let Some(chunk) = bytes[len..].first_chunk() {
        let ends = ascii_stops(chunk, stops);
        len += ends.trailing_zeros() as usize;
        if ends != 0 {
            break;
        }
    }
    len + len_in(&bytes[len..])
}

impl Text<'_> {
    /// The offset after the character at `at`, if that is in `set`.
    #[inline(always)]
    pub fn take(&self, set: &Set, at: usize) -> Option<usize> {
        let byte = *self.line.get(at)?;
        if set.bytes[usize::from(byte)] {
            return Some(at + 1);
        }
        if byte < 0x80 || !set.has_longer_chars {
            return None;
        }
        let (c, len) = self.encoding.decode(self.line, at);
        set.chars.contains(c, self.locale).then_some(at + len)
    }

    /// Takes up to `max` characters of `set`. Returns the offset after them and their number.
    #[inline(always)]
    pub fn take_run(&self, set: &Set, mut at: usize, max: usize) -> (usize, usize) {
        let mut count = 0;
        loop {
            let rest = &self.line[at..];
            let rest = &rest[..rest.len().min(max - count)];
            let bytes = run_len(set, rest);
            at += bytes;
            count += bytes;
            let may_go_on = set.has_longer_chars && count < max;
            match may_go_on.then(|| self.take(set, at)).flatten() {
                Some(next) => at = next,
                None => return (at, count),
            }
            count += 1;
        }
    }

    /// The offset after a second copy of `earlier` at `at`, and how many bytes agreed.
    #[inline]
    pub fn take_copy(&self, earlier: &[u8], mut at: usize, case: Case) -> (Option<usize>, usize) {
        if case == Case::Exact {
            let end = at + earlier.len();
            let Some(here) = self.line.get(at..end) else {
                return (None, 0);
            };
            // Comparing memory is far quicker than a step a byte.
            let is_copy = here == earlier && self.encoding.is_boundary(self.line, end);
            return (is_copy.then_some(end), earlier.len() / 32);
        }
        let mut read = 0;
        while read < earlier.len() && at < self.line.len() {
            let (old, old_len) = self.encoding.decode(earlier, read);
            let (new, new_len) = self.encoding.decode(self.line, at);
            if old != new && case.fold(self.locale, old) != case.fold(self.locale, new) {
                break;
            }
            read += old_len;
            at += new_len;
        }
        ((read == earlier.len()).then_some(at), read)
    }

    /// The last of the `starts` at which the line has a copy of `earlier`.
    #[inline]
    pub fn last_copy(&self, earlier: &[u8], starts: Span) -> Option<usize> {
        let is_copy = |&at: &usize| {
            self.line[at..].starts_with(earlier) && self.encoding.is_boundary(self.line, at)
        };
        let (Some(&first), Some(&last)) = (earlier.first(), earlier.last()) else {
            return starts.rev().find(is_copy);
        };
        let gap = earlier.len() - 1;
        let mut end = starts.end.min(self.line.len().saturating_sub(gap));
        // Most stretches have no place where both the first and the last byte fit.
        while end > starts.start {
            let base = end.saturating_sub(WIDTH).max(starts.start);
            let mut fits = first_positions(&self.line[base..], 0xFF, first)
                & first_positions(&self.line[base + gap..], 0xFF, last)
                & u64::MAX >> (WIDTH - (end - base));
            while let Some(bit) = fits.checked_ilog2() {
                if is_copy(&(base + bit as usize)) {
                    return Some(base + bit as usize);
                }
                fits ^= 1 << bit;
            }
            end = base;
        }
        None
    }

    pub fn step_back(&self, at: usize, count: u32) -> Option<usize> {
        (0..count).try_fold(at, |at, _| {
            (at > 0).then(|| at - self.encoding.decode_before(self.line, at).1)
        })
    }

    pub fn is_script_run(&self, span: Span) -> bool {
        let text = &self.line[span];
        let wide = |&byte: &u8| {
            let wide = self.locale.wide(byte.into());
            wide.and_then(char::from_u32).unwrap_or(byte.into())
        };
        let chars: Vec<char> = match self.encoding {
            Encoding::Utf8 => String::from_utf8_lossy(&Vec::from(text)).chars().collect(),
            Encoding::SingleByte => text.iter().map(wide).collect(),
        };
        syntax::is_script_run(&chars)
    }

    pub fn take_grapheme(&self, at: usize) -> Option<usize> {
        let rest = &self.line[at..];
        if self.encoding == Encoding::SingleByte {
            return (!rest.is_empty()).then(|| at + if rest.starts_with(b"\r\n") { 2 } else { 1 });
        }
        // Looks at more text only while the cluster fills what it has seen.
        let mut reach = 16;
        loop {
            // A copy, since the text of a mapped file could stop being UTF-8 once it is a `str`.
            let near = rest[..reach.min(rest.len())].to_vec();
            let valid = near.utf8_chunks().next()?.valid();
            let len = valid.graphemes(true).next()?.len();
            if len + 4 <= reach {
                return Some(at + len);
            }
            reach *= 2;
        }
    }
}
