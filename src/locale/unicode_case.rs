//! Unicode's mappings from one character to one other.

use super::encoding::Char;

/// Unicode's simple case folding.
#[inline]
pub(super) fn unicode_fold(c: Char) -> Char {
    // The Turkish dotless i has an upper case, but folds to nothing else.
    if c == 0x131 {
        return c;
    }
    unicode_lower(unicode_upper(c))
}

pub(super) fn unicode_upper(c: Char) -> Char {
    char::from_u32(c)
        .and_then(|c| only(c.to_uppercase()))
        .unwrap_or(c)
}

pub(super) fn unicode_lower(c: Char) -> Char {
    char::from_u32(c)
        .and_then(|c| only(c.to_lowercase()))
        .unwrap_or(c)
}

fn only(mut chars: impl ExactSizeIterator<Item = char>) -> Option<Char> {
    if chars.len() == 1 {
        chars.next().map(Char::from)
    } else {
        None
    }
}
