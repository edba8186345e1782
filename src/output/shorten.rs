//! `--max-columns`: which part of a long line is shown.

use crate::bytes::Span;
use crate::locale::{Encoding, Locale};

/// Stands where text was cut off.
pub const CUT_MARK: &[u8] = b"[...]";

/// The most characters that a line may show, and how to count them.
#[derive(Clone, Copy)]
pub struct Width {
    pub columns: usize,
    pub locale: &'static Locale,
}

impl Width {
    /// The part of `line` that has `focus` in its middle, as far as the ends of the line allow.
    pub fn part(self, line: &[u8], focus: Span, is_decoded: bool) -> Span {
        let starts = self.char_starts(line, focus.start, is_decoded);
        let count = starts.len() - 1;
        if count <= self.columns {
            return 0..line.len();
        }
        let index_of = |at: usize| starts.partition_point(|&start| start < at).min(count);
        let focus_len = index_of(focus.end) - index_of(focus.start);
        let margin = self.columns.saturating_sub(focus_len) / 2;
        let first = index_of(focus.start)
            .saturating_sub(margin)
            .min(count - self.columns);
        starts[first]..starts[first + self.columns]
    }

    /// Where each character near `at` starts, and where the last ends. More than `columns` lie on
    /// each side that has them.
    fn char_starts(self, line: &[u8], at: usize, is_decoded: bool) -> Vec<usize> {
        let encoding = if is_decoded {
            Encoding::Utf8
        } else {
            self.locale.encoding()
        };
        let is_legacy = self.locale.needs_transcoding() && !is_decoded;
        let reach = self.columns.saturating_add(2).saturating_mul(4);
        // A legacy charset can only be read from the start.
        let mut next = at.saturating_sub(if is_legacy { at } else { reach });
        while !is_legacy && !encoding.is_boundary(line, next) {
            next += 1;
        }
        let mut starts = vec![next];
        while next < line.len().min(at.saturating_add(reach)) {
            next += match line[next] {
                0x80.. if is_legacy => self.locale.transcode_char(&line[next..], &mut Vec::new()),
                _ if is_legacy => 1,
                _ => encoding.decode(line, next).1,
            };
            starts.push(next);
        }
        starts
    }
}
