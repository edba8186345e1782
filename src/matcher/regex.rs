//! Patterns that are compiled, and the choice of engine for each question about them.

use std::sync::OnceLock;

use super::backtrack::{Backtracker, Programs};
use super::dfa::SpanDfa;
use super::groups::{GroupNfa, Splitter};
use super::nfa::{Direction, Nfa};
use super::simplify::{self, Selector};
use super::starts::Starts;
use super::strategy::Strategy;
use super::{Engine, Failure, Goal, Lines, Overrun, Rule, Span};
use crate::bytes::each_line;
use crate::locale::Locale;
use crate::syntax::Node;

/// Beyond this size, the DFA finds where a Perl pattern's matches start.
const LARGE_STEPS: usize = if cfg!(test) { 8 } else { 200 };

/// Alternatives. What only spans or groups need is built when a thread first asks.
pub struct Regex {
    programs: Programs,
    rule: Rule,
    locale: &'static Locale,
    terminator: u8,
    selector: Selector,
    selecting: Nfa,
    starts: OnceLock<Starts>,
    forward: OnceLock<Nfa>,
    backward: OnceLock<Nfa>,
    grouping: OnceLock<GroupNfa>,
}

impl Regex {
    pub fn new(
        patterns: Vec<Node>,
        rule: Rule,
        keeps_groups: bool,
        locale: &'static Locale,
        terminator: u8,
    ) -> Self {
        let selector = simplify::selector(&patterns, rule == Rule::Longest);
        Self {
            selecting: Nfa::new(&simplify::factor(&selector.tree), Direction::Forward),
            selector,
            programs: Programs::new(patterns, rule, keeps_groups, locale),
            rule,
            locale,
            terminator,
            starts: OnceLock::new(),
            forward: OnceLock::new(),
            backward: OnceLock::new(),
            grouping: OnceLock::new(),
        }
    }

    pub fn engine(&self) -> Box<dyn Engine + '_> {
        Box::new(RegexEngine {
            regex: self,
            strategy: Strategy::new(
                &self.selector.tree,
                &self.selecting,
                self.locale,
                self.terminator,
            ),
            span_dfa: None,
            splitter: None,
            backtracker: Backtracker::new(&self.programs),
            candidates: Lines::default(),
        })
    }

    fn starts(&self) -> &Starts {
        self.starts
            .get_or_init(|| Starts::new(&self.programs.patterns, self.locale))
    }

    fn automaton<'r>(&self, cell: &'r OnceLock<Nfa>, direction: Direction) -> &'r Nfa {
        cell.get_or_init(|| {
            Nfa::new(
                &simplify::factor(&simplify::ungrouped(&self.programs.patterns)),
                direction,
            )
        })
    }

    /// Whether automata can find the matches and their groups, and not only the lines.
    fn is_automatic(&self) -> bool {
        self.programs.is_regular && self.rule == Rule::Longest
    }
}

struct RegexEngine<'r> {
    regex: &'r Regex,
    strategy: Strategy<'r>,
    span_dfa: Option<SpanDfa<'r>>,
    splitter: Option<Splitter<'r>>,
    backtracker: Backtracker<'r>,
    candidates: Lines,
}

impl RegexEngine<'_> {
    #[inline]
    fn find_longest(&mut self, line: &[u8], from: usize) -> Option<Span> {
        let regex = self.regex;
        let new = || {
            SpanDfa::new(
                regex.automaton(&regex.forward, Direction::Forward),
                regex.locale,
                regex.terminator,
            )
        };
        let backward = || regex.automaton(&regex.backward, Direction::Backward);
        self.span_dfa
            .get_or_insert_with(new)
            .find(line, from, regex.starts(), backward)
    }
}

impl Engine for RegexEngine<'_> {
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> Result<(), Failure> {
        if self.regex.selector.is_exact {
            self.strategy.select(text, goal, lines);
            return Ok(());
        }
        self.candidates.clear();
        self.strategy.select(text, Goal::ALL, &mut self.candidates);
        for span in self
            .candidates
            .runs
            .iter()
            .flat_map(|run| each_line(text, run.clone(), self.regex.terminator))
        {
            let line = &text[span.start..span.end - 1];
            self.backtracker.start_line(line);
            if self
                .backtracker
                .is_match(line, self.regex.starts())
                .map_err(|overrun| Failure {
                    at: span.start,
                    overrun,
                })?
            {
                lines.push(span);
                if goal.is_met(lines) {
                    break;
                }
            }
        }
        Ok(())
    }

    fn start_line(&mut self, line: &[u8]) {
        self.span_dfa.iter_mut().for_each(SpanDfa::start_line);
        if !self.regex.is_automatic() {
            self.backtracker.start_line(line);
        }
    }

    fn find(&mut self, line: &[u8], from: usize) -> Result<Option<Span>, Overrun> {
        let regex = self.regex;
        if regex.is_automatic() {
            return Ok(self.find_longest(line, from));
        }
        // Perl's match starts where the longest does, and a large pattern is slow to try anywhere else.
        let is_large = regex.programs.is_regular && regex.selecting.steps.len() > LARGE_STEPS;
        let start = if is_large {
            self.find_longest(line, from).map(|span| span.start)
        } else {
            Some(from)
        };
        start.map_or(Ok(None), |start| {
            self.backtracker.find(line, start, regex.starts())
        })
    }

    fn groups(
        &mut self,
        line: &[u8],
        span: Span,
        groups: &mut [Option<Span>],
    ) -> Result<(), Overrun> {
        let regex = self.regex;
        if !regex.is_automatic() {
            return self.backtracker.groups(line, span, groups);
        }
        let automaton = || {
            regex
                .grouping
                .get_or_init(|| GroupNfa::new(&Node::alt(regex.programs.patterns.clone())))
        };
        self.splitter
            .get_or_insert_with(|| Splitter::new(automaton(), regex.locale))
            .split(line, span, groups);
        Ok(())
    }
}
