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
use tokens::{Token, Tokens};

/// Up to this many strings of like length are found sooner as a regular expression, unless one is long.
const FEW: usize = if cfg!(test) { 1 } else { 24 };
const LONG: usize = 256;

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

/// Strings bound for one kind of search: tokens, or one tier of substrings.
#[derive(Default)]
struct Pile {
    strings: Vec<u8>,
    count: usize,
    /// Where the first few patterns are, in case they are all.
    sources: Vec<Span>,
    has_long: bool,
}

/// Makes lists of the plain strings among `patterns`, and says where the other patterns are.
pub fn extract<'p>(patterns: &'p [u8], options: &Options) -> (Vec<List<'p>>, Vec<Span>) {
    let locale = options.locale;
    let is_small = patterns.len() <= LONG && spans(patterns).nth(FEW).is_none();
    if is_small
        || options.dialect == Dialect::Perl
        || options.ignore_case && !View::can_fold(locale)
    {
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
        return (vec![List::new(patterns.into(), Some(Token::Line), options)], Vec::new());
    }

    let (mut piles, mut others, mut string) = (Vec::<Pile>::new(), Vec::new(), Vec::new());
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
        let index = if is_token { 0 } else { 1 + Substrings::tier_of(string.len()) };
        piles.resize_with(piles.len().max(index + 1), Pile::default);
        let pile = &mut piles[index];
        pile.strings.extend_from_slice(&string);
        pile.strings.push(b'\n');
        pile.count += 1;
        pile.has_long |= string.len() > LONG;
        pile.sources.extend((pile.count <= FEW).then_some(span));
    }
    let total: usize = piles.iter().map(|pile| pile.count).sum();
    let (mut lists, mut substrings) = (Vec::new(), Vec::new());
    for (index, pile) in piles.into_iter().enumerate() {
        // A few strings of one or two bytes would slow a hashed search most, so they always go.
        if pile.count <= FEW && !pile.has_long && (total <= 4 * FEW || index <= 2) {
            others.extend(pile.sources);
        } else if index == 0 {
            lists.push(List::new(
                pile.strings.into(),
                Some(if options.extent == Extent::Line { Token::Line } else { Token::Word }),
                options,
            ));
        } else if substrings.is_empty() {
            substrings = pile.strings;
        } else {
            substrings.extend(pile.strings);
        }
    }
    lists.extend((!substrings.is_empty()).then(|| List::new(substrings.into(), None, options)));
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
        let Options { locale, terminator, ignore_case, .. } = *options;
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
        Self { strings, is_folded: ignore_case, locale, terminator }
    }

    pub fn engine(&self) -> Box<dyn Engine + '_> {
        Box::new(ListEngine { list: self, folded: View::default() })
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
