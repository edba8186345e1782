//! Turns patterns into a matcher. The backtracker defines what a pattern means, and the prefilter, the
//! DFA and the hashed lists get the same answers sooner.

mod backtrack;
mod dfa;
mod groups;
mod hash;
mod lines;
mod list;
mod nfa;
mod prefilter;
mod regex;
mod searcher;
mod simplify;
mod spelling;
mod starts;
mod strategy;
#[cfg(test)]
mod tests;
mod view;

use std::fmt;

pub use lines::Lines;
pub use searcher::Searcher;
pub use view::View;

use crate::bytes::Span;
use crate::locale::Locale;
use crate::syntax::{self, Assertion, Dialect, Extent, Node, Options};
use list::List;
use regex::Regex;

/// How many instructions counted repeats may add to those that the patterns' length accounts for.
const MAX_EXPANSION: u64 = 4_000_000;

/// Which match is the one, of those that start first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rule {
    Longest,
    /// The first that backtracking finds, as in Perl.
    First,
}

/// How many matching lines a caller needs.
#[derive(Clone, Copy, Debug)]
pub struct Goal(pub usize);

impl Goal {
    pub const ALL: Self = Self(usize::MAX);

    #[inline]
    fn is_met(self, lines: &Lines) -> bool {
        lines.count >= self.0
    }
}

/// Why the backtracker has no answer for a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overrun {
    Steps,
    Memory,
    EndlessRecursion,
}

impl fmt::Display for Overrun {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Steps => "the pattern exceeds the backtracking limit on steps for this line",
            Self::Memory => "the pattern exceeds the backtracking limit on memory for this line",
            Self::EndlessRecursion => "the pattern recurses without end",
        })
    }
}

/// An overrun on the line that starts at `at`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failure {
    pub at: usize,
    pub overrun: Overrun,
}

/// One thread's state for searching with a part of the pattern list.
trait Engine {
    /// Adds the matching lines of `text`, which is whole lines and not empty, to the empty `lines`.
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> Result<(), Failure>;

    /// Prepares for calls of `find` on a line without its terminator.
    fn start_line(&mut self, line: &[u8]);

    /// The first match from `from` on, which is after the start of the last one found.
    fn find(&mut self, line: &[u8], from: usize) -> Result<Option<Span>, Overrun>;

    /// Sets the groups of the last match found.
    fn groups(
        &mut self,
        _line: &[u8],
        _span: Span,
        _groups: &mut [Option<Span>],
    ) -> Result<(), Overrun> {
        Ok(())
    }
}

/// What the driver needs to know about the patterns.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub spells_nul: bool,
    pub spells_return: bool,
    /// One more character at the end of a line could spoil a match.
    pub minds_line_end: bool,
    /// Some line might be too much for the backtracker.
    pub may_overrun: bool,
}

/// The patterns, compiled. Threads share it, and each has a `Searcher`.
pub struct Matcher<'p> {
    lists: Vec<List<'p>>,
    regexes: Vec<Regex>,
    rule: Rule,
    groups_wanted: usize,
    locale: &'static Locale,
    terminator: u8,
    pub traits: Traits,
    /// Offsets are in the whole pattern text.
    pub warnings: Vec<syntax::Error>,
}

impl<'p> Matcher<'p> {
    /// Each pattern ends in a newline, and is in the locale's `encoding()`. Matches will report the
    /// groups up to `groups_wanted`.
    pub fn new(
        patterns: &'p [u8],
        options: &Options,
        groups_wanted: usize,
    ) -> Result<Self, syntax::Error> {
        let Options {
            locale, terminator, ..
        } = *options;
        let rule = if options.dialect == Dialect::Perl {
            Rule::First
        } else {
            Rule::Longest
        };
        // Groups come from the first pattern that has the match, so then the patterns must stay in order.
        let keeps_order =
            rule == Rule::First || groups_wanted > 0 && options.dialect != Dialect::Fixed;
        let (lists, others) = if keeps_order {
            (Vec::new(), list::spans(patterns).collect())
        } else {
            list::extract(patterns, options)
        };

        let (trees, warnings) = parse_all(patterns, others, options)?;
        let traits = traits(patterns, &trees, options);
        let parts: Vec<Vec<Node>> = if trees
            .iter()
            .any(|tree| tree.any(&|node| matches!(node, Node::Verb(_))))
        {
            // A verb must not cut off the other patterns.
            trees.into_iter().map(|tree| vec![tree]).collect()
        } else {
            <[_; 2]>::from(
                trees
                    .into_iter()
                    .partition(|tree| keeps_order || tree.is_regular()),
            )
            .into()
        };
        let compile =
            |part: Vec<Node>| Regex::new(part, rule, groups_wanted > 0, locale, terminator);
        let regexes = parts
            .into_iter()
            .filter(|part| !part.is_empty())
            .map(compile)
            .collect();
        Ok(Self {
            lists,
            regexes,
            rule,
            groups_wanted,
            locale,
            terminator,
            traits,
            warnings,
        })
    }
}

fn parse_all(
    patterns: &[u8],
    spans: Vec<Span>,
    options: &Options,
) -> Result<(Vec<Node>, Vec<syntax::Error>), syntax::Error> {
    let (mut trees, mut warnings, mut room) = (Vec::new(), Vec::new(), MAX_EXPANSION);
    for span in spans {
        let place = |error: syntax::Error| syntax::Error {
            at: span.start + error.at,
            ..error
        };
        let pattern = syntax::parse(&patterns[span.clone()], options).map_err(place)?;
        room = (room + 4 * (span.len() as u64 + 1))
            .checked_sub(pattern.tree.compiled_size())
            .ok_or_else(|| {
                syntax::Error::new(
                    span.start,
                    format!(
                        "pattern is too big: its repeats expand to more than {MAX_EXPANSION} steps"
                    ),
                )
            })?;
        warnings.extend(pattern.warnings.into_iter().map(place));
        trees.push(pattern.tree);
    }
    Ok((trees, warnings))
}

fn traits(patterns: &[u8], trees: &[Node], options: &Options) -> Traits {
    let any = |test: &dyn Fn(&Node) -> bool| trees.iter().any(|tree| tree.any(&test));
    let spells = |byte: u8| {
        memchr::memchr(byte, patterns).is_some()
            || options.dialect == Dialect::Perl && any(&|node| node.spells(byte.into()))
    };
    let minds_line_end = |node: &Node| match node {
        Node::Assert(assertion) => {
            matches!(assertion, Assertion::LineEnd | Assertion::BeforeNewline)
        }
        Node::Look(look) => look.negated && !look.behind,
        _ => false,
    };
    Traits {
        spells_nul: spells(0),
        spells_return: spells(b'\r'),
        minds_line_end: options.extent == Extent::Line || any(&minds_line_end),
        may_overrun: !trees.iter().all(Node::is_regular),
    }
}
