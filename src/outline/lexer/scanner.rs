//! The loop over code, and the loop over a string. Each calls the other where code and strings nest.

use memchr::memmem;

use crate::bytes::{Span, WIDTH, first_positions, line_end};
use crate::outline::words::is_word;

/// Strings that are nested deeper than this hold no more code.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Comment,
    String,
    /// Counts as code, but holds no definitions: the HTML around PHP, or a JSX element.
    Markup,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub span: Span,
    pub kind: Kind,
}

#[derive(Default)]
pub struct Lexed {
    /// The comments and the text of strings, in order. What is between them is code.
    pub pieces: Vec<Piece>,
    /// The same, but a string is one piece with all the code inside it.
    pub outermost: Vec<Piece>,
    /// The text ends inside a comment or a string.
    pub is_unclosed: bool,
}

/// Reads what starts at the scanner's place, if that is its kind of thing, and says whether it was.
pub type Reader = fn(&mut Scanner) -> bool;

/// How comments and strings are written.
pub struct Lexis {
    /// The first byte of each thing that `rules` read.
    pub stops: &'static [u8],
    /// The first that fits counts.
    pub rules: &'static [Rule],
    /// Reads what comes before the code, such as the HTML before `<?php`.
    pub prologue: Option<Reader>,
}

pub enum Rule {
    LineComment(&'static str),
    BlockComment(&'static str, &'static str),
    NestingComment(&'static str, &'static str),
    /// A string with this opening.
    Quoted(&'static str, Quote<'static>),
    Special(Reader),
}

/// What follows the opening of a string.
#[derive(Clone, Copy)]
pub struct Quote<'q> {
    pub closer: &'q [u8],
    /// A bracket that needs a closer of its own, as in Ruby's `%q(a (b))`.
    pub nested_opener: Option<u8>,
    pub escapes: Escapes,
    /// If not, the string ends with its line at the latest, so that a stray quote does little harm.
    pub spans_lines: bool,
    /// The bytes at which code may start inside the string, and what reads it.
    pub code: Option<(&'static [u8], Reader)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escapes {
    None,
    Backslash,
    /// The closer stands for itself if it is written twice.
    Doubling,
}

/// A here-document that starts after the current line.
pub struct Heredoc<'t> {
    pub word: &'t [u8],
    pub may_be_indented: bool,
    pub code: Option<(&'static [u8], Reader)>,
}

pub struct Scanner<'t> {
    pub text: &'t [u8],
    pub at: usize,
    pub lexis: &'static Lexis,
    pub heredocs: Vec<Heredoc<'t>>,
    /// A search that has failed would fail again from any place before this.
    pub futile_until: usize,
    lexed: Lexed,
    /// How many readers are open, which bounds the recursion.
    depth: usize,
    /// Whether an outermost piece is open. Not every reader makes one: the shell's `${a:-'b'}` is code.
    is_in_compound: bool,
    /// Where the text of the innermost open string goes on from.
    text_start: usize,
}

/// Lexes `text` from `start` on, until it has passed `wanted_end`.
pub fn lex(text: &[u8], start: usize, wanted_end: usize, lexis: &'static Lexis) -> Lexed {
    let mut scanner = Scanner {
        text,
        at: start,
        lexis,
        heredocs: Vec::new(),
        futile_until: 0,
        lexed: Lexed::default(),
        depth: 0,
        is_in_compound: false,
        text_start: 0,
    };
    if let Some(prologue) = lexis.prologue {
        prologue(&mut scanner);
    }
    scanner.code_before(wanted_end);
    scanner.lexed
}

/// Finds the next of a few bytes, a vector's width at a time.
struct Stops {
    base: usize,
    found: u64,
}

impl Stops {
    const NONE: Self = Self {
        base: usize::MAX - WIDTH,
        found: 0,
    };

    #[inline]
    fn next(&mut self, text: &[u8], mut at: usize, sets: [&[u8]; 2]) -> Option<usize> {
        while at < text.len() {
            if !(self.base..self.base + WIDTH).contains(&at) {
                let positions = |&byte: &u8| first_positions(&text[at..], 0xFF, byte);
                self.found = sets
                    .into_iter()
                    .flatten()
                    .map(positions)
                    .fold(0, |all, own| all | own);
                self.base = at;
            }
            match self.found >> (at - self.base) {
                0 => at = self.base + WIDTH,
                found => {
                    return Some(at + found.trailing_zeros() as usize)
                        .filter(|&stop| stop < text.len());
                }
            }
        }
        None
    }
}

impl<'t> Scanner<'t> {
    pub fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    /// The byte before the scanner's place, which is a line end at the start of the text.
    pub fn before(&self) -> u8 {
        self.text[..self.at].last().copied().unwrap_or(b'\n')
    }

    /// The end of the word that ends at `end`. No prefix or keyword is longer than that.
    pub fn word_before(&self, end: usize) -> &'t [u8] {
        const LONGEST: usize = 24;
        let len = self.text[..end]
            .iter()
            .rev()
            .take(LONGEST)
            .take_while(|&&byte| is_word(byte))
            .count();
        &self.text[end - len..end]
    }

    /// Whether only blanks are before the scanner's place on its line.
    pub fn is_first_on_line(&self) -> bool {
        let mut before = self.text[..self.at].iter().rev();
        before
            .find(|byte| !b" \t".contains(byte))
            .is_none_or(|&byte| byte == b'\n')
    }

    /// Where the last code before the scanner's place ends, without blanks and comments. `None` if a
    /// string ends there.
    pub fn end_of_last_code(&self) -> Option<usize> {
        let mut end = self.at;
        for piece in self.lexed.pieces.iter().rev() {
            end = piece.span.end
                + self.text[piece.span.end.min(end)..end]
                    .trim_ascii_end()
                    .len();
            match piece.kind {
                _ if end > piece.span.end => return Some(end),
                Kind::Comment => end = piece.span.start,
                Kind::String | Kind::Markup => return None,
            }
        }
        Some(self.text[..end].trim_ascii_end().len())
    }

    /// Where the text of the line around `at` ends, before any carriage return.
    pub fn line_text_end(&self, at: usize) -> usize {
        let line = &self.text[at..line_end(self.text, at, b'\n')];
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        at + line.strip_suffix(b"\r").unwrap_or(line).len()
    }

    /// The offset after the first `closer` from `from` on. Without one the text is unclosed.
    pub fn after(&mut self, from: usize, closer: &[u8]) -> usize {
        let rest = self.text.get(from..).unwrap_or_default();
        let mut ends = memchr::memchr_iter(closer[closer.len() - 1], rest).map(|last| last + 1);
        let found = match closer.len() {
            ..=3 => ends.find(|&end| rest[..end].ends_with(closer)),
            len => memmem::find(rest, closer).map(|start| start + len),
        };
        found.map_or_else(|| self.give_up(), |len| from + len)
    }

    /// Notes that something is still open at the end of the text, and returns that end.
    pub fn give_up(&mut self) -> usize {
        self.lexed.is_unclosed = true;
        self.text.len()
    }

    pub fn push(&mut self, span: Span, kind: Kind) {
        // A prefix may be claimed by the string before it too, as in `"a"r"b"`.
        let start = span
            .start
            .max(self.lexed.pieces.last().map_or(0, |last| last.span.end));
        if start < span.end {
            self.lexed.pieces.push(Piece {
                span: start..span.end,
                kind,
            });
        }
    }

    fn push_outermost(&mut self, span: Span, kind: Kind) {
        let start = span
            .start
            .max(self.lexed.outermost.last().map_or(0, |last| last.span.end));
        if !self.is_in_compound && start < span.end {
            self.lexed.outermost.push(Piece {
                span: start..span.end,
                kind,
            });
        }
    }

    /// Takes `span` as a comment or a string that holds no code, and moves past it.
    pub fn take(&mut self, span: Span, kind: Kind) -> bool {
        let span = span.start..span.end.min(self.text.len());
        self.at = span.end;
        self.push(span.clone(), kind);
        self.push_outermost(span, kind);
        true
    }

    pub fn take_line_comment(&mut self) -> bool {
        self.take(self.at..self.line_text_end(self.at), Kind::Comment)
    }

    /// Moves past so many bytes of code.
    pub fn skip(&mut self, len: usize) -> bool {
        self.at = self.text.len().min(self.at + len);
        true
    }

    /// Whether a reader may go one level deeper.
    pub fn may_nest(&self) -> bool {
        self.depth < MAX_DEPTH
    }

    /// Has `read` read something that starts at `start`, and may hold strings and code.
    pub fn compound(&mut self, start: usize, kind: Kind, read: impl FnOnce(&mut Self)) -> bool {
        let was_in_compound = std::mem::replace(&mut self.is_in_compound, true);
        self.nested(read);
        self.is_in_compound = was_in_compound;
        self.push_outermost(start..self.at, kind);
        true
    }

    pub fn nested(&mut self, read: impl FnOnce(&mut Self)) {
        self.depth += 1;
        read(self);
        self.depth -= 1;
    }

    /// Reads code until the scanner has reached `end`.
    pub fn code_before(&mut self, end: usize) {
        let mut stops = Stops::NONE;
        while let Some(stop) = stops.next(
            &self.text[..end.min(self.text.len())],
            self.at,
            [self.lexis.stops, &[]],
        ) {
            self.at = stop;
            self.apply_rules();
        }
        self.at = self.at.max(end.min(self.text.len()));
    }

    /// Reads code up to the first of `ends` that is outside all brackets, and stays there.
    pub fn code_until(&mut self, ends: &[u8]) {
        let mut open = 0_usize;
        while let Some(byte) = self.rest().first() {
            match byte {
                _ if open == 0 && ends.contains(byte) => return,
                b'(' | b'[' | b'{' if !self.lexis.stops.contains(byte) => open += 1,
                b')' | b']' | b'}' => open = open.saturating_sub(1),
                _ if self.lexis.stops.contains(byte) => {
                    self.apply_rules();
                    continue;
                }
                _ => {}
            }
            self.at += 1;
        }
    }

    /// Reads what starts here, or else moves on by a byte.
    #[inline]
    pub fn apply_rules(&mut self) {
        let rest = self.rest();
        let start = self.at;
        let opens =
            |opener: &str| rest[0] == opener.as_bytes()[0] && rest.starts_with(opener.as_bytes());
        let is_read = self.lexis.rules.iter().any(|rule| match *rule {
            Rule::LineComment(opener) => opens(opener) && self.take_line_comment(),
            Rule::BlockComment(opener, closer) if opens(opener) => {
                let end = self.after(start + opener.len(), closer.as_bytes());
                self.take(start..end, Kind::Comment)
            }
            Rule::NestingComment(opener, closer) if opens(opener) => {
                self.nesting_comment(opener.as_bytes(), closer.as_bytes())
            }
            Rule::Quoted(opener, quote) => opens(opener) && self.string(start, opener.len(), quote),
            Rule::Special(read) => read(self),
            Rule::BlockComment(..) | Rule::NestingComment(..) => false,
        });
        if !is_read {
            self.at = start + 1;
        }
    }

    pub fn nesting_comment(&mut self, opener: &[u8], closer: &[u8]) -> bool {
        let mut at = self.at + opener.len();
        let mut open = 1_usize;
        while open > 0 {
            let Some(len) = memchr::memchr2(opener[0], closer[0], &self.text[at..]) else {
                at = self.give_up();
                break;
            };
            at += len;
            if self.text[at..].starts_with(opener) {
                open += 1;
                at += opener.len();
            } else if self.text[at..].starts_with(closer) {
                open -= 1;
                at += closer.len();
            } else {
                at += 1;
            }
        }
        self.take(self.at..at, Kind::Comment)
    }

    /// Reads a string whose prefix starts at `start`, and whose opening is the next `opener_len` bytes.
    pub fn string(&mut self, start: usize, opener_len: usize, quote: Quote) -> bool {
        self.skip(opener_len);
        self.compound(start, Kind::String, |scanner| {
            if !scanner.string_text(start, quote) {
                scanner.give_up();
            }
        })
    }

    /// Reads on to the end of a string whose text has started at `start`. Returns false if the end of
    /// all text comes first.
    pub fn string_text(&mut self, start: usize, quote: Quote) -> bool {
        let outer_start = std::mem::replace(&mut self.text_start, start);
        let first = quote.closer.first().copied().unwrap_or(b'\\');
        let own_stops = [
            first,
            quote.nested_opener.unwrap_or(first),
            b'\\',
            if quote.spans_lines { first } else { b'\n' },
        ];
        let code = quote.code.filter(|_| self.may_nest());
        let mut stops = Stops::NONE;
        let mut open = 0_usize;
        let is_closed = loop {
            let code_stops = code.map_or(&[][..], |(stops, _)| stops);
            let Some(stop) = stops.next(self.text, self.at, [&own_stops, code_stops]) else {
                self.at = self.text.len();
                break false;
            };
            self.at = stop;
            let rest = self.rest();
            let after_closer = rest
                .strip_prefix(quote.closer)
                .filter(|_| !quote.closer.is_empty());
            match (rest[0], after_closer) {
                (_, Some(after))
                    if quote.escapes == Escapes::Doubling && after.starts_with(quote.closer) =>
                {
                    self.skip(2 * quote.closer.len())
                }
                (_, Some(_)) if open == 0 => break self.skip(quote.closer.len()),
                (_, Some(_)) => {
                    open -= 1;
                    self.skip(1)
                }
                (byte, _)
                    if code.is_some_and(|(stops, read)| stops.contains(&byte) && read(self)) =>
                {
                    true
                }
                (b'\\', _) if quote.escapes == Escapes::Backslash => {
                    self.skip(if rest.starts_with(b"\\\r\n") { 3 } else { 2 })
                }
                (b'\n', _) if !quote.spans_lines => break rest.len() > 1,
                (byte, _) => {
                    open += usize::from(Some(byte) == quote.nested_opener);
                    self.skip(1)
                }
            };
        };
        self.push(self.text_start..self.at, Kind::String);
        self.text_start = outer_start;
        is_closed
    }

    /// Inside a string: has `read` read the code that starts here.
    pub fn embedded(&mut self, read: impl FnOnce(&mut Self)) -> bool {
        self.push(self.text_start..self.at, Kind::String);
        read(self);
        self.text_start = self.at;
        true
    }

    /// The same for code between an opening of `opener_len` bytes and a bracket.
    pub fn embedded_until(&mut self, opener_len: usize, closer: u8) -> bool {
        self.embedded(|scanner| {
            scanner.skip(opener_len);
            scanner.code_until(&[closer]);
            scanner.skip(1);
        })
    }

    /// Has `read` see only the text before `end`. What it leaves open there is closed.
    pub fn within(&mut self, end: usize, read: impl FnOnce(&mut Self)) {
        let whole = self.text;
        let was_unclosed = self.lexed.is_unclosed;
        self.text = &whole[..end];
        read(self);
        self.text = whole;
        self.at = end;
        self.lexed.is_unclosed = was_unclosed;
    }
}
