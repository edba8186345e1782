//! Long lists of plain strings, which are hashed rather than compiled.

mod substrings;
mod tokens;

use std::borrow::Cow;

use memchr::memchr_iter;
pub use substrings::Substrings;

use super::view::View;
use super::{Engine, Failure, Goal, Lines, Overrun, Span};
use crate::bytes::line_around;
use crate::locale::{Encoding, Locale};
use crate::syntax::{self, Dialect, Extent, Options};
use substrings::LONG;
use tokens::{Token, Tokens};

/// Up to this many strings are found sooner as a regular expression, unless one is long.
const FEW: usize = if cfg!(test) { 1 } else { 24 };
/// The same, if some are so short that hashing would have to test every offset.
const FEW_IF_SHORT: usize = if cfg!(test) { 3 } else { 1000 };
const SHORT: usize = 6;

pub struct List<'p> {
    strings: Strings<'p>,
    /// The strings are in upper case, and so must the text be.
    is_folded: bool,
    locale: &'static Locale,
    terminator: u8,
}

enum Strings<'p> {
    Tokens(Tokens<'p>),
    Substrings(Substrings<'p>),
}

/// Where each line of `text` is, without its newline.
pub fn spans(text: &[u8]) -> impl Iterator<Item = Span> {
    memchr_iter(b'\n', text).scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end))
}

/// Strings bound for one kind of search.
#[derive(Default)]
struct Pile {
    strings: Vec<u8>,
    count: usize,
    /// Where the first few patterns are, in case they are all.
    sources: Vec<Span>,
    has_short: bool,
    has_long: bool,
}

impl Pile {
    fn add(&mut self, string: &[u8], source: Span) {
        self.strings.extend_from_slice(string);
        self.strings.push(b'\n');
        self.count += 1;
        self.sources
            .extend((self.count <= FEW_IF_SHORT).then_some(source));
        self.has_short |= string.len() < SHORT;
        self.has_long |= string.len() >= LONG;
    }
}

/// Makes lists of the plain strings among `patterns`, which are not Perl's, and says where the others are.
pub fn extract<'p>(patterns: &'p [u8], options: &Options) -> (Vec<List<'p>>, Vec<Span>) {
    let locale = options.locale;
    let is_small = patterns.len() < LONG && spans(patterns).nth(FEW).is_none();
    if is_small || options.ignore_case && !View::can_fold(locale) {
        return (Vec::new(), spans(patterns).collect());
    }
    // A stray byte must not match inside a character, and nothing matches across a terminator.
    let is_searchable = |text: &[u8]| {
        (locale.encoding() == Encoding::SingleByte || simdutf8::basic::from_utf8(text).is_ok())
            && (options.terminator == b'\n' || !text.contains(&options.terminator))
    };
    let all_searchable = is_searchable(patterns);
    let has_empty = || patterns[0] == b'\n' || memchr::memmem::find(patterns, b"\n\n").is_some();
    if options.dialect == Dialect::Fixed
        && options.extent == Extent::Line
        && all_searchable
        && !has_empty()
    {
        return (
            vec![List::new(patterns.into(), Some(Token::Line), options)],
            Vec::new(),
        );
    }

    let ([mut tokens, mut substrings, mut tiny], mut others, mut string) =
        (<[Pile; 3]>::default(), Vec::new(), Vec::new());
    for span in spans(patterns) {
        let pattern = &patterns[span.clone()];
        string.clear();
        if pattern.is_empty()
            || !(all_searchable || is_searchable(pattern))
            || !syntax::push_plain_string(pattern, options.dialect, &mut string)
        {
            others.push(span);
            continue;
        }
        let is_token = options.extent == Extent::Line
            || options.extent == Extent::Word && is_word(&string, locale);
        let pile = match string.len() {
            _ if is_token => &mut tokens,
            // A pass of their own would cost more than all the longer strings do.
            ..4 if tiny.count < FEW => &mut tiny,
            _ => &mut substrings,
        };
        pile.add(&string, span);
    }
    let (token, mut lists) = (
        if options.extent == Extent::Line {
            Token::Line
        } else {
            Token::Word
        },
        Vec::new(),
    );
    for (pile, token) in [(tokens, Some(token)), (substrings, None), (tiny, None)] {
        if pile.has_long
            || pile.count
                > if pile.has_short && token.is_none() {
                    FEW_IF_SHORT
                } else {
                    FEW
                }
        {
            lists.push(List::new(pile.strings.into(), token, options));
        } else {
            others.extend(pile.sources);
        }
    }
    others.sort_by_key(|span| span.start);
    (lists, others)
}

fn is_word(mut text: &[u8], locale: &Locale) -> bool {
    while !text.is_empty() {
        let (c, len) = locale.encoding().decode(text, 0);
        if !locale.is_word(c) {
            return false;
        }
        text = &text[len..];
    }
    true
}

impl<'p> List<'p> {
    fn new(mut strings: Cow<'p, [u8]>, token: Option<Token>, options: &Options) -> Self {
        let Options {
            locale,
            terminator,
            ignore_case,
            ..
        } = *options;
        if ignore_case {
            let mut view = View::default();
            view.fold(&strings, locale);
            strings = view.text.into();
        }
        let strings = match token {
            Some(token) => Strings::Tokens(Tokens::new(strings, token, locale, terminator)),
            None => Strings::Substrings(Substrings::new(
                strings,
                (options.extent == Extent::Word).then_some(locale),
            )),
        };
        Self {
            strings,
            is_folded: ignore_case,
            locale,
            terminator,
        }
    }

    pub fn engine(&self) -> Box<dyn Engine + '_> {
        Box::new(ListEngine {
            list: self,
            folded: View::default(),
        })
    }

    fn select(&self, text: &[u8], goal: Goal, lines: &mut Lines) {
        match &self.strings {
            Strings::Tokens(tokens) => tokens.select(text, goal, lines),
            Strings::Substrings(substrings) => {
                let mut from = 0;
                while !goal.is_met(lines)
                    && let Some(found) = substrings.find(text, from)
                {
                    let line = line_around(text, found.start, self.terminator);
                    from = line.end;
                    lines.push(line);
                }
            }
        }
    }

    fn find(&self, line: &[u8], from: usize) -> Option<Span> {
        match &self.strings {
            Strings::Tokens(tokens) => tokens.find(line, from),
            Strings::Substrings(substrings) => substrings.find(line, from),
        }
    }
}

struct ListEngine<'l> {
    list: &'l List<'l>,
    folded: View,
}

impl Engine for ListEngine<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> Result<(), Failure> {
        if self.list.is_folded {
            self.folded.fold(text, self.list.locale);
            self.list.select(&self.folded.text, goal, lines);
            self.folded.restore(lines);
        } else {
            self.list.select(text, goal, lines);
        }
        Ok(())
    }

    fn start_line(&mut self, line: &[u8]) {
        if self.list.is_folded {
            self.folded.fold(line, self.list.locale);
        }
    }

    fn find(&mut self, line: &[u8], from: usize) -> Result<Option<Span>, Overrun> {
        Ok(if self.list.is_folded {
            self.list
                .find(&self.folded.text, self.folded.rewritten(from))
                .map(|span| self.folded.original_span(span))
        } else {
            self.list.find(line, from)
        })
    }
}
