//! The fields of a JSON object. The grammar is checked, but nothing is built and no number is read, which
//! takes less than half the time of serde_json's raw values. A string may hold any bytes beyond ASCII.

use crate::bytes::{Escapes, Span};

/// How many arrays and objects may lie inside each other.
pub const MAX_NESTING: usize = 128;

/// Why a text is not read as an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Invalid,
    TooDeep,
}

type Reading<T = ()> = Result<T, Fault>;

/// The index of a name, and what is left of its path.
pub type Path<'p> = (usize, &'p [u8]);

/// Gives each key of an object, with its escapes read, and where its value is. It fails, perhaps after
/// some, unless all of `text` is one object.
pub fn each_member(text: &[u8], mut on_member: impl FnMut(&[u8], Span)) -> Reading {
    let mut reader = Reader { text, at: 0 };
    reader.members(0, &mut |key, value| {
        on_member(key, value);
        Ok(())
    })?;
    reader.end()
}

/// Gives the index of a path and where a value of it is, for the object at `start`. After a failure, the values must be dropped.
pub fn each_value(
    text: &[u8],
    start: usize,
    paths: &[Path],
    on_value: &mut impl FnMut(usize, Span),
) -> Reading {
    let mut reader = Reader { text, at: start };
    reader.follow_members(paths, on_value)?;
    reader.end()
}

struct Reader<'t> {
    text: &'t [u8],
    at: usize,
}

impl Reader<'_> {
    fn follow_members(
        &mut self,
        paths: &[Path],
        on_value: &mut impl FnMut(usize, Span),
    ) -> Reading {
        let text = self.text;
        self.members(0, &mut |key, value| {
            for &(index, path) in paths {
                // A key may itself have dots.
                let rest = match path.get(key.len()..) {
                    Some(rest @ [] | [b'.', rest @ ..]) if path.starts_with(key) => rest,
                    _ => continue,
                };
                Reader {
                    text,
                    at: value.start,
                }
                .follow(value.clone(), (index, rest), on_value)?;
            }
            Ok(())
        })
    }

    /// Goes into a `value` that is known to be valid, and so is not nested too deeply.
    fn follow(
        mut self,
        value: Span,
        (index, path): Path,
        on_value: &mut impl FnMut(usize, Span),
    ) -> Reading {
        let text = self.text;
        match text[value.start] {
            b'[' => self.elements(0, &mut |element| {
                Reader {
                    text,
                    at: element.start,
                }
                .follow(element, (index, path), on_value)
            })?,
            _ if path.is_empty() => on_value(index, value),
            b'{' => self.follow_members(&[(index, path)], on_value)?,
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn members(
        &mut self,
        depth: usize,
        on_member: &mut impl FnMut(&[u8], Span) -> Reading,
    ) -> Reading {
        self.expect(b'{')?;
        if self.take(b'}') {
            return Ok(());
        }
        loop {
            self.expect(b'"')?;
            let start = self.at;
            let escapes = self.rest_of_string()?;
            let key = &self.text[start..self.at - 1];
            self.expect(b':')?;
            let value = self.value(depth + 1)?;
            if escapes == Escapes::None {
                on_member(key, value)?;
            } else {
                on_member(&escapes.text_of(key), value)?;
            }
            if !self.take(b',') {
                return self.expect(b'}');
            }
        }
    }

    fn elements(&mut self, depth: usize, on_element: &mut dyn FnMut(Span) -> Reading) -> Reading {
        self.expect(b'[')?;
        if self.take(b']') {
            return Ok(());
        }
        loop {
            on_element(self.value(depth + 1)?)?;
            if !self.take(b',') {
                return self.expect(b']');
            }
        }
    }

    #[inline]
    fn value(&mut self, depth: usize) -> Reading<Span> {
        self.skip_blanks();
        let start = self.at;
        match self.text[start..] {
            [b'"', ..] => {
                self.at += 1;
                self.rest_of_string()?;
            }
            [b'{' | b'[', ..] => self.container(depth)?,
            [b't', b'r', b'u', b'e', ..] | [b'n', b'u', b'l', b'l', ..] => self.at += 4,
            [b'f', b'a', b'l', b's', b'e', ..] => self.at += 5,
            _ => self.number()?,
        }
        Ok(start..self.at)
    }

    fn container(&mut self, depth: usize) -> Reading {
        match self.text[self.at] {
            _ if depth >= MAX_NESTING => Err(Fault::TooDeep),
            b'{' => self.members(depth, &mut |_, _| Ok(())),
            _ => self.elements(depth, &mut |_| Ok(())),
        }
    }

    fn number(&mut self) -> Reading {
        self.skip_one_of(b"-");
        if !self.skip_one_of(b"0") {
            self.digits()?;
        }
        if self.skip_one_of(b".") {
            self.digits()?;
        }
        if self.skip_one_of(b"eE") {
            self.skip_one_of(b"+-");
            self.digits()?;
        }
        Ok(())
    }

    fn digits(&mut self) -> Reading {
        let count = self.text[self.at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        self.at += count;
        (count > 0).then_some(()).ok_or(Fault::Invalid)
    }

    /// Reads up to and including the closing quote.
    #[inline]
    fn rest_of_string(&mut self) -> Reading<Escapes> {
        let mut escapes = Escapes::None;
        loop {
            self.at += plain_len(&self.text[self.at..]);
            self.at += match self.text[self.at..] {
                [b'"', ..] => break,
                [
                    b'\\',
                    b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't',
                    ..,
                ] => 2,
                [b'\\', b'u', a, b, c, d, ..] if [a, b, c, d].iter().all(u8::is_ascii_hexdigit) => {
                    6
                }
                _ => return Err(Fault::Invalid),
            };
            escapes = Escapes::Backslashes;
        }
        self.at += 1;
        Ok(escapes)
    }

    #[inline]
    fn skip_one_of(&mut self, choices: &[u8]) -> bool {
        let is_next = self
            .text
            .get(self.at)
            .is_some_and(|next| choices.iter().any(|choice| choice == next));
        self.at += usize::from(is_next);
        is_next
    }

    #[inline]
    fn skip_blanks(&mut self) {
        while self.text.get(self.at).is_some_and(|&next| next <= b' ')
            && self.skip_one_of(b" \t\r\n")
        {}
    }

    #[inline]
    fn take(&mut self, sign: u8) -> bool {
        self.skip_blanks();
        self.skip_one_of(&[sign])
    }

    #[inline]
    fn expect(&mut self, sign: u8) -> Reading {
        self.take(sign).then_some(()).ok_or(Fault::Invalid)
    }

    fn end(&mut self) -> Reading {
        self.skip_blanks();
        (self.at == self.text.len())
            .then_some(())
            .ok_or(Fault::Invalid)
    }
}

/// How many bytes come before the first quote, backslash or control character. Eight are tested at a time.
#[inline]
fn plain_len(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xFF;
    // The lowest bit that is set is the top one of the first byte below `limit`.
    let below = |word: u64, limit: u64| word.wrapping_sub(ONES * limit) & !word & (ONES * 0x80);
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    let (words, tail) = text.as_chunks::<8>();
    for (index, &bytes) in words.iter().enumerate() {
        let word = u64::from_le_bytes(bytes);
        let stops = below(word, 0x20) | equal(word, b'"') | equal(word, b'\\');
        if stops != 0 {
            return 8 * index + stops.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len()
        + tail
            .iter()
            .take_while(|byte| !matches!(byte, ..0x20 | b'"' | b'\\'))
            .count()
}

/// Where the text of the value at `span` is, less any quotes, and how it is spelled.
pub fn content(text: &[u8], span: Span) -> (Span, Escapes) {
    if text[span.start] != b'"' {
        return (span, Escapes::None);
    }
    (
        span.start + 1..span.end - 1,
        Escapes::Backslashes.if_used_in(&text[span]),
    )
}
