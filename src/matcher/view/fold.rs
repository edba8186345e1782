//! Gives all the cases of each letter in a text one form, so that a list can ignore case.
//!
//! A stretch is copied with its ASCII letters changed, and longer characters are then changed
//! where they lie. The few whose upper case has another length end the stretch.

use super::{ShortFolds, View};
use crate::bytes::{WIDTH, first_positions, ones};
use crate::locale::{Case, Char, Encoding, Locale, is_continuation};

/// Short enough that copying one again costs little.
const STRETCH: usize = 512;
/// Characters below this take one or two bytes in UTF-8.
const SHORT_CHARS: Char = 0x800;

impl View {
    /// The form that `fold` gives a character. For ASCII it is the upper case.
    #[inline]
    pub fn folded_char(c: Char, case: Case, locale: &Locale) -> Char {
        match case.fold(locale, c) {
            ascii @ ..0x80 if case == Case::Unicode => (ascii as u8).to_ascii_uppercase().into(),
            folded => folded,
        }
    }

    /// Whether `fold` works in this locale. It does not where ASCII letters pair with others, as in
    /// Turkish.
    pub fn can_fold(locale: &Locale) -> bool {
        (0..0x80u8).all(|byte| {
            Case::Locale.fold(locale, byte.into()) == Char::from(byte.to_ascii_uppercase())
        })
    }

    /// A view must always be given the same `case`.
    pub fn fold(&mut self, text: &[u8], case: Case, locale: &Locale) {
        self.clear();
        if text.is_ascii() {
            return self.text.extend(text.iter().map(u8::to_ascii_uppercase));
        }
        if self.folds.is_empty() {
            self.folds = short_folds(case, locale);
        }
        match locale.encoding() {
            Encoding::SingleByte => {
                let fold = |&byte: &u8| self.folds[usize::from(byte)].map_or(byte, |fold| fold[0]);
                self.text.extend(text.iter().map(fold));
            }
            Encoding::Utf8 => self.fold_utf8(text, case, locale),
        }
    }

    /// `text` as `fold` leaves it, or as it is if there is no `case`.
    pub fn folded<'t>(
        &'t mut self,
        text: &'t [u8],
        case: Option<Case>,
        locale: &Locale,
    ) -> &'t [u8] {
        let Some(case) = case else { return text };
        self.fold(text, case, locale);
        &self.text
    }

    fn fold_utf8(&mut self, text: &[u8], case: Case, locale: &Locale) {
        let mut at = 0;
        while at < text.len() {
            let stretch = &text[at..text.len().min(at + STRETCH)];
            let base = self.text.len();
            self.text.extend(stretch.iter().map(u8::to_ascii_uppercase));
            let copy = &mut self.text[base..];
            let done = fold_long_chars(&text[at..], copy, &self.folds, case, locale);
            self.text.truncate(base + done);
            at += done;
            if done < stretch.len() {
                let (c, len) = Encoding::Utf8.decode(text, at);
                Encoding::Utf8.encode(Self::folded_char(c, case, locale), &mut self.text);
                at += len;
                if self.text.len() != base + done + len {
                    self.anchors.push((self.text.len(), at));
                }
            }
        }
    }
}

fn short_folds(case: Case, locale: &Locale) -> ShortFolds {
    let encoding = locale.encoding();
    let mut bytes = Vec::new();
    let fold = |c: Char| {
        bytes.clear();
        encoding.encode(View::folded_char(c, case, locale), &mut bytes);
        (bytes.len() == encoding.len_of(c)).then(|| [bytes[0], bytes[bytes.len() - 1]])
    };
    match encoding {
        Encoding::SingleByte => (0..0x100).map(fold).collect(),
        Encoding::Utf8 => (0..SHORT_CHARS).map(fold).collect(),
    }
}

/// Changes the characters beyond ASCII in `copy`, which is a copy of the start of `text`. Returns
/// the offset of the first that cannot be changed where it lies, or else the copy's length.
fn fold_long_chars(
    text: &[u8],
    copy: &mut [u8],
    folds: &ShortFolds,
    case: Case,
    locale: &Locale,
) -> usize {
    for base in (0..copy.len()).step_by(WIDTH) {
        let first_bytes = first_positions(&text[base..copy.len()], 0xC0, 0xC0);
        for at in ones(first_bytes).map(|bit| base + bit) {
            match text[at..] {
                [first @ 0xC2..=0xDF, second, ..] if is_continuation(second) => {
                    let c = usize::from(first & 0x1F) << 6 | usize::from(second & 0x3F);
                    match (folds[c], copy[at..].first_chunk_mut()) {
                        (Some(fold), Some(place)) => *place = fold,
                        _ => return at,
                    }
                }
                // The scripts of East Asia have no case.
                [0xE3..=0xE9, ..] => {}
                _ => {
                    let (c, _) = Encoding::Utf8.decode(text, at);
                    if View::folded_char(c, case, locale) != c {
                        return at;
                    }
                }
            }
        }
    }
    copy.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Random};

    #[test]
    fn folding_is_the_same_as_character_by_character_and_maps_back() {
        let words = [
            "a", "Z ", "я", "É", "ſ", "ı", "ɐ", "中", "，", "ạ", "ⱥ", "𐐨",
        ];
        let mut pieces: Vec<&[u8]> = words.iter().map(|word| word.as_bytes()).collect();
        pieces.extend([&b"\xD1"[..], b"\x80", b"\xE4\xB8", b"\xC0", b"\xFF"]);
        for locale in [c"C.UTF-8", c"ru_RU.KOI8-R"]
            .into_iter()
            .filter_map(testing::locale)
        {
            let encoding = locale.encoding();
            let mut view = View::default();
            for mut random in Random::cases(300) {
                let used: Vec<&[u8]> = (0..4).map(|_| *random.pick(&pieces)).collect();
                let text: Vec<u8> = (0..random.below(STRETCH))
                    .flat_map(|_| random.pick(&used).to_vec())
                    .collect();
                view.fold(&text, Case::Locale, locale);
                let mut expected = Vec::new();
                let mut at = 0;
                while at < text.len() {
                    assert_eq!(view.original(expected.len()), at, "{text:x?}");
                    let (c, len) = encoding.decode(&text, at);
                    encoding.encode(Case::Locale.fold(locale, c), &mut expected);
                    at += len;
                }
                assert_eq!(view.text, expected, "{text:x?}");
            }
        }
    }
}
