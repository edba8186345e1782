//! The text of some patterns, with where each came from, so that a fault can be placed.

use std::sync::OnceLock;

use crate::bytes::{Span, count_lines, line_end, line_start};
use crate::locale::{Encoding, Locale};
use crate::message::Message;
use crate::syntax::{self, PatternList};

/// How many characters of a pattern are shown on each side of a fault.
const SHOWN: usize = 36;

/// How a file of patterns was saved, where that could hide matches.
#[derive(Clone, Copy)]
pub enum PatternFileForm {
    Crlf,
    LoneReturns,
    NotUtf8,
}

#[derive(Default)]
pub struct Patterns {
    /// Each ends in a newline. They are in the locale's `encoding()`.
    pub text: Vec<u8>,
    pub origins: Vec<Origin>,
    /// Where each pattern but the last ends, if `--one-pattern` has left newlines inside some.
    pub block_ends: Option<Vec<usize>>,
    pub odd_file: Option<(Vec<u8>, PatternFileForm)>,
    in_utf8: OnceLock<Box<Self>>,
}

/// Where in the text a source starts, and its name if it is a file.
#[derive(Clone)]
pub struct Origin {
    pub start: usize,
    pub file: Option<Vec<u8>>,
    /// Whatever newlines it holds.
    pub is_one_pattern: bool,
    /// What a file held, if it was decoded and then put into a single-byte charset.
    pub decoded: Option<Vec<u8>>,
}

impl Patterns {
    /// Each origin, with where its text is.
    pub fn sources(&self) -> impl Iterator<Item = (&Origin, Span)> {
        let starts = self.origins.iter().map(|origin| origin.start);
        let ends = starts.skip(1).chain([self.text.len()]);
        (self.origins.iter().zip(ends)).map(|(origin, end)| (origin, origin.start..end))
    }

    pub fn find_block_ends(&mut self) {
        if self.origins.iter().all(|origin| !origin.is_one_pattern) {
            return;
        }
        let mut ends = Vec::new();
        // An empty file holds no pattern.
        for (origin, span) in self.sources().filter(|(_, span)| !span.is_empty()) {
            let first = if origin.is_one_pattern {
                span.end - 1
            } else {
                span.start
            };
            let newlines = memchr::memchr_iter(b'\n', &self.text[first..span.end]);
            ends.extend(newlines.map(|at| first + at));
        }
        let has_inner_newlines = ends.len() < count_lines(&self.text, b'\n');
        ends.pop();
        self.block_ends = has_inner_newlines.then_some(ends);
    }

    pub fn list(&self) -> PatternList<'_> {
        let text = &self.text[..];
        let ends = self.block_ends.as_deref();
        PatternList { text, ends }
    }

    /// Whether a newline in an argument has made several patterns of it.
    pub fn has_split_argument(&self) -> bool {
        let is_split = |(origin, span): (&Origin, Span)| {
            origin.file.is_none() && count_lines(&self.text[span], b'\n') > 1
        };
        self.block_ends.is_none() && self.sources().any(is_split)
    }

    /// Makes regular expressions of fixed strings.
    pub fn quote(&mut self) {
        let quote = |&byte: &u8| {
            let needs_backslash = byte.is_ascii_punctuation() && !b"<>".contains(&byte);
            needs_backslash.then_some(b'\\').into_iter().chain([byte])
        };
        let mut quoted = Self::default();
        for (origin, span) in self.sources() {
            quoted.begin(origin.clone());
            quoted.text.extend(self.text[span].iter().flat_map(quote));
        }
        quoted.find_block_ends();
        *self = quoted;
    }

    /// Makes one pattern of several that have groups, in a syntax that has `(?:...)`.
    pub fn join_as_alternatives(&mut self) {
        if self.list().iter().nth(1).is_none() || !self.text.contains(&b'(') {
            return;
        }
        let group = |text: &[u8]| [b"(?:", text, b")"].concat();
        let branches: Vec<Vec<u8>> = self.list().iter().map(group).collect();
        self.text = [&branches.join(&b'|')[..], b"\n"].concat();
        self.origins = vec![Origin {
            start: 0,
            file: None,
            is_one_pattern: true,
            decoded: None,
        }];
        self.find_block_ends();
    }

    /// Says that the text which is added next has this `origin`.
    fn begin(&mut self, origin: Origin) {
        let start = self.text.len();
        self.origins.push(Origin { start, ..origin });
    }

    /// Several sets of patterns as one.
    pub fn joined(all: &[Self]) -> Self {
        let mut joined = Self::default();
        for patterns in all {
            for (origin, span) in patterns.sources() {
                joined.begin(origin.clone());
                joined.text.extend_from_slice(&patterns.text[span]);
            }
        }
        joined.find_block_ends();
        joined
    }

    /// The same patterns for text that is UTF-8 although the locale is not.
    pub fn in_utf8(&self, locale: &Locale) -> &Self {
        self.in_utf8
            .get_or_init(|| Box::new(self.convert_to_utf8(locale)))
    }

    fn convert_to_utf8(&self, locale: &Locale) -> Self {
        let mut converted = Self::default();
        for (origin, span) in self.sources() {
            let mut origin = origin.clone();
            let decoded = origin.decoded.take();
            converted.begin(origin);
            let own = &self.text[span];
            match decoded {
                Some(decoded) => converted.text.extend(decoded),
                None if locale.encoding() == Encoding::Utf8 => converted.text.extend(own),
                None => converted.text.extend(locale.to_utf8(own)),
            }
        }
        converted.find_block_ends();
        converted
    }

    /// The message, after `file:line` if it is about a file of patterns.
    pub fn place(&self, fault: syntax::Error) -> Message {
        let origin = self.origins.iter().rfind(|origin| origin.start <= fault.at);
        let Some((origin, name)) = origin.zip(origin.and_then(|origin| origin.file.as_ref()))
        else {
            return fault.message;
        };
        let number = 1 + count_lines(&self.text[origin.start..fault.at], b'\n');
        let place = [name, format!(":{number}").as_bytes()].concat();
        fault.message.about(&place)
    }

    /// The placed message, then the part of the pattern around the fault with a caret under it.
    pub fn describe_error(&self, mut error: syntax::Error, locale: &Locale) -> Message {
        let start = line_start(&self.text, error.at, b'\n');
        let end = line_end(&self.text, error.at, b'\n') - 1;
        let before = visible(&self.text[start..error.at], locale);
        let after = visible(&self.text[error.at..end], locale);
        let ellipsis = |chars: &[char]| if chars.len() > SHOWN { "..." } else { "" };
        let left = ellipsis(&before).to_owned()
            + &String::from_iter(&before[before.len().saturating_sub(SHOWN)..]);
        let right = String::from_iter(after.iter().take(SHOWN)) + ellipsis(&after);
        let indent = " ".repeat(left.chars().count());
        // What the message quotes from the pattern must not upset a terminal either.
        error.message.edit_places(|value| {
            String::from_iter(visible(value, locale).into_iter().take(2 * SHOWN)).into_bytes()
        });
        self.place(error)
            .followed_by(&format!("    {left}{right}\n    {indent}^"))
    }
}

/// The characters of `bytes`, with `?` for those that cannot be shown.
fn visible(bytes: &[u8], locale: &Locale) -> Vec<char> {
    let shows_unicode = locale.encoding() == Encoding::Utf8 && !locale.needs_transcoding();
    let can_show = |c: char| !c.is_control() && (c.is_ascii() || shows_unicode);
    let show = |c: char| if can_show(c) { c } else { '?' };
    String::from_utf8_lossy(bytes).chars().map(show).collect()
}
