//! The fields of a JSON object. The grammar is checked, but nothing is built and no number is read, which
//! is quicker than serde_json's raw values. A string may hold any bytes beyond ASCII.

use crate::bytes::{Escapes, Span, WIDTH, positions};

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
    let mut reader = Reader::new(text, 0);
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
    let mut reader = Reader::new(text, start);
    reader.follow_members(paths, on_value)?;
    reader.end()
}

struct Reader<'t> {
    text: &'t [u8],
    at: usize,
    /// A bit for each quote, backslash and control character in the `WIDTH` bytes before `stops_end`.
    stops: u64,
    stops_end: usize,
}

impl<'t> Reader<'t> {
    fn new(text: &'t [u8], at: usize) -> Self {
        Self {
            text,
            at,
            stops: 0,
            stops_end: 0,
        }
    }

    /// Moves on to the next of those bytes, or to the end. One look serves several short strings.
    #[inline(always)]
    fn skip_plain_text(&mut self) {
        while self.at < self.text.len() {
            if self.at >= self.stops_end {
                self.find_stops();
            }
            let ahead = self.stops >> (self.at + WIDTH - self.stops_end);
            if ahead != 0 {
                self.at += ahead.trailing_zeros() as usize;
                return;
            }
            self.at = self.stops_end.min(self.text.len());
        }
    }

    fn find_stops(&mut self) {
        // Near the end it looks at some bytes again, so as to have a whole vector.
        let start = self.at.min(self.text.len().saturating_sub(WIDTH));
        let mut padded = [b' '; WIDTH];
        let bytes = self.text[start..].first_chunk().unwrap_or_else(|| {
            padded[..self.text.len()].copy_from_slice(self.text);
            &padded
        });
        self.stops = positions(bytes, 0xFF, b'"')
            | positions(bytes, 0xFF, b'\\')
            | positions(bytes, 0xE0, 0);
        self.stops_end = start + WIDTH;
    }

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
                Reader::new(text, value.start).follow(value.clone(), (index, rest), on_value)?;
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
                Reader::new(text, element.start).follow(element, (index, path), on_value)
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

    #[inline(always)]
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
            _ => self
                .number()
                .or_else(|fault| self.non_number(start).ok_or(fault))?,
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

    /// JSON lacks these, but Python writes them.
    fn non_number(&mut self, start: usize) -> Option<()> {
        let word = ["NaN", "Infinity", "-Infinity"]
            .into_iter()
            .find(|word| self.text[start..].starts_with(word.as_bytes()))?;
        self.at = start + word.len();
        Some(())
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
    #[inline(always)]
    fn rest_of_string(&mut self) -> Reading<Escapes> {
        let mut escapes = Escapes::None;
        loop {
            self.skip_plain_text();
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
