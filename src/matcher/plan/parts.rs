//! Parses the patterns, and divides them among the engines.

use super::finder::{self, FinderPlan};
use super::fuzzy::FuzzyPlan;
use super::strings;
use crate::bytes::Span;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::{self, FuzzyBranch, Summary, Superset};
use crate::matcher::literal::list::StringSet;
use crate::matcher::setup::{MatchKind, Question, Setup, Target};
use crate::matcher::tuning::Tuning;
use crate::message::message;
use crate::os;
use crate::syntax::{self, Dialect, Multiline, Node, Options, PatternList, UNBOUNDED};

/// How many instructions counted repeats may add to those that the patterns' length accounts for.
const MAX_EXPANSION: u64 = 4_000_000;
/// Each part costs a pass over the text. The backtracker tries a part's patterns one by one, so it
/// gets a few at a time, as far as that keeps the number of parts down.
const MAX_PARTS: usize = 64;
const BACKTRACKED_TOGETHER: usize = 4;

pub struct Plan<'p> {
    pub setup: Setup,
    /// Where two have a match at one place, the earlier one's counts, unless there is a
    /// tie-breaker.
    pub parts: Vec<PartPlan<'p>>,
    /// All the patterns in order, if that matters and the parts have lost it.
    pub tie_breaker: Option<Vec<Node>>,
    pub summary: Summary,
    pub warnings: Vec<syntax::Error>,
}

pub enum PartPlan<'p> {
    /// Many plain strings, which are hashed.
    Strings(StringSet<'p>),
    /// Patterns for which finding a match of a regular tree settles a line.
    Lines {
        count: usize,
        finders: Vec<FinderPlan>,
    },
    /// Regular patterns. Finders mark where matches start, and the rest follows from there.
    Regular {
        patterns: Vec<Node>,
        finders: Vec<FinderPlan>,
        ends: EndsPlan,
        groups: GroupsPlan,
    },
    /// Finders mark the lines that a regular superset matches, and the backtracker sees only those.
    Backtracker {
        patterns: Vec<Node>,
        finders: Vec<FinderPlan>,
    },
    /// All the patterns, if edits are allowed.
    Fuzzy(Box<FuzzyPlan>),
}

/// How the end of a match is found from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndsPlan {
    /// Every match has so many bytes.
    Length(usize),
    LongestByDfa,
    FirstByDfa,
    /// Perl's rule for a pass of a loop that matches nothing is beyond a DFA.
    FirstByBacktracker,
}

/// How a match is divided into groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupsPlan {
    None,
    /// The backtracker's first parse of the match is the right one.
    FirstParse,
    /// By the POSIX rule, from the outside in.
    PosixCaptures,
}

impl<'p> Plan<'p> {
    pub fn new(
        list: PatternList<'p>,
        options: &Options,
        question: Question,
        tuning: Tuning,
    ) -> Result<Self, syntax::Error> {
        // Patterns that cannot match a line end take the ordinary path.
        let crosses = |text: &[u8]| {
            syntax::parse(text, options)
                .is_ok_and(|pattern| analysis::crosses_lines(&pattern.tree, options.locale))
        };
        let may_cross = options.dialect != Dialect::Fixed || list.ends.is_some();
        let multiline = options.is_for_whole_input() && may_cross && list.iter().any(crosses);
        let mut options = *options;
        if options.is_for_whole_input() && !multiline {
            options.multiline = Multiline::LineByLine;
        }
        let options = &options;
        let patterns = list.text;
        let setup = Setup {
            question,
            match_kind: if options.dialect == Dialect::Perl {
                MatchKind::LeftmostFirst
            } else {
                MatchKind::LeftmostLongest
            },
            locale: options.locale,
            encoding: options.locale.encoding(),
            terminator: options.terminator,
            barrier: (!multiline).then_some(options.terminator),
            tuning,
        };
        let mut plan = Self {
            setup,
            parts: Vec::new(),
            tie_breaker: None,
            summary: Summary::of_text(patterns, options),
            warnings: Vec::new(),
        };
        if options.edits > 0 {
            plan.add_fuzzy(list, options)?;
            return Ok(plan);
        }
        let (sets, others) = match list.ends {
            Some(_) => (Vec::new(), list.spans().collect()),
            None => strings::extract(patterns, options, &setup),
        };
        plan.summary.crosses_lines = multiline;
        sets.iter()
            .for_each(|set| plan.summary.add_strings(&set.strings));
        plan.parts.extend(sets.into_iter().map(PartPlan::Strings));
        let trees = plan.parse(patterns, others, options)?;
        plan.divide(trees);
        Ok(plan)
    }

    fn add_fuzzy(&mut self, list: PatternList, options: &Options) -> Result<(), syntax::Error> {
        let trees = self.parse(list.text, list.spans().collect(), options)?;
        let mut branches = Vec::new();
        for (span, tree) in list.spans().zip(trees) {
            branches.extend(FuzzyBranch::all_of(tree).map_err(|other| {
                let refusal = message!(
                    "{option} cannot be used with {other}",
                    option = "--fuzzy",
                    other = other
                );
                syntax::Error::new(span.start, refusal)
            })?);
        }
        // An edit can stand for any byte.
        self.summary.seeks_wide_bytes = false;
        self.parts.push(PartPlan::Fuzzy(Box::new(FuzzyPlan::new(
            &branches,
            options.edits,
            &self.setup,
        ))));
        Ok(())
    }

    fn parse(
        &mut self,
        patterns: &[u8],
        spans: Vec<Span>,
        options: &Options,
    ) -> Result<Vec<Node>, syntax::Error> {
        // A tree has about one node for each byte.
        os::expect_heap_growth(size_of::<Node>() * spans.iter().map(Span::len).sum::<usize>());
        let mut trees = Vec::with_capacity(spans.len());
        let mut room = MAX_EXPANSION;
        for span in spans {
            let place = |error: syntax::Error| syntax::Error {
                at: span.start + error.at,
                ..error
            };
            let pattern = syntax::parse(&patterns[span.clone()], options).map_err(place)?;
            let too_big = || {
                syntax::Error::new(
                    span.start,
                    message!(
                        "pattern is too big: its repeats expand to more than {limit} steps",
                        limit = MAX_EXPANSION
                    ),
                )
            };
            self.summary.add(&pattern.tree, options);
            self.summary.mistake = self.summary.mistake.max(pattern.mistake);
            // Only an irregular pattern can call a group, and looking for calls takes a pass.
            let size = if self.summary.may_overrun {
                pattern.tree.compiled_size()
            } else {
                pattern.tree.size()
            };
            room += 4 * (span.len() as u64 + 1);
            room = room.checked_sub(size).ok_or_else(too_big)?;
            self.warnings
                .extend(pattern.warnings.into_iter().map(place));

            // Groups that nothing asks for go at once, so that the next pattern gets their memory.
            let needs_groups = self.setup.question != Question::Lines
                || self.summary.may_overrun
                || self.setup.tuning.forces_backtracker;
            trees.push(if needs_groups {
                pattern.tree
            } else {
                analysis::ungroup(pattern.tree)
            });
        }
        Ok(trees)
    }

    fn divide(&mut self, mut trees: Vec<Node>) {
        let setup = self.setup;
        let is_regular = |tree: &Node| {
            !setup.tuning.forces_backtracker && (!self.summary.may_overrun || tree.is_regular())
        };
        let count_runs = |trees: &[Node]| {
            trees
                .chunk_by(|one, other| is_regular(one) == is_regular(other))
                .count()
        };
        // These mean something else when a pattern is tried with others, or at one place alone.
        let defies_tie_breaker =
            |tree: &Node| tree.any(&|node| matches!(node, Node::Verb(_) | Node::SearchStart));
        if setup.keeps_order()
            && count_runs(&trees) > setup.tuning.few_runs
            && !trees.iter().any(defies_tie_breaker)
        {
            self.tie_breaker = Some(trees.clone());
        }
        if !setup.keeps_order() || self.tie_breaker.is_some() {
            trees.sort_by_key(|tree| !is_regular(tree));
        }
        let irregular_count = trees.iter().filter(|tree| !is_regular(tree)).count();
        let together = irregular_count
            .div_ceil(MAX_PARTS)
            .max(BACKTRACKED_TOGETHER);

        let mut runs: Vec<(PatternClass, Vec<Node>)> = Vec::new();
        for tree in trees {
            let kind = if is_regular(&tree) {
                PatternClass::Regular
            } else if tree.any(&|node| matches!(node, Node::Verb(_))) {
                PatternClass::Verbs
            } else {
                PatternClass::Irregular
            };
            match (runs.last_mut(), kind) {
                (Some((PatternClass::Regular, run)), PatternClass::Regular) => run.push(tree),
                (Some((PatternClass::Irregular, run)), PatternClass::Irregular)
                    if run.len() < together =>
                {
                    run.push(tree)
                }
                _ => runs.push((kind, vec![tree])),
            }
        }
        for (kind, patterns) in runs {
            let part = if kind == PatternClass::Regular {
                plan_regular(patterns, &setup)
            } else {
                plan_irregular(patterns, &setup)
            };
            self.parts.push(part);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PatternClass {
    Regular,
    Irregular,
    /// A verb must not cut off other patterns, so its pattern is a part by itself.
    Verbs,
}

fn plan_regular(patterns: Vec<Node>, setup: &Setup) -> PartPlan<'static> {
    if !setup.needs_matches() {
        let count = patterns.len();
        return PartPlan::Lines {
            count,
            finders: finder::plan(
                patterns.into_iter().map(analysis::ungroup),
                Target::Lines,
                setup,
            ),
        };
    }
    let finders = finder::plan(
        patterns.iter().cloned().map(analysis::ungroup),
        Target::Starts,
        setup,
    );
    PartPlan::Regular {
        finders,
        ends: plan_ends(&patterns, setup),
        groups: plan_groups(&patterns, setup),
        patterns,
    }
}

fn plan_ends(patterns: &[Node], setup: &Setup) -> EndsPlan {
    let lengths = analysis::byte_lengths(&patterns[0], setup.locale);
    if lengths.start() == lengths.end()
        && setup.tuning.uses(Accelerator::FixedLength)
        && patterns[1..]
            .iter()
            .all(|pattern| analysis::byte_lengths(pattern, setup.locale) == lengths)
    {
        return EndsPlan::Length(*lengths.start());
    }
    let is_empty_loop = |node: &Node| matches!(node, Node::Repeat(repeat) if repeat.max == UNBOUNDED && repeat.body.may_be_empty());
    match setup.match_kind {
        MatchKind::LeftmostLongest => EndsPlan::LongestByDfa,
        MatchKind::LeftmostFirst if patterns.iter().any(|pattern| pattern.any(&is_empty_loop)) => {
            EndsPlan::FirstByBacktracker
        }
        MatchKind::LeftmostFirst => EndsPlan::FirstByDfa,
    }
}

fn plan_groups(patterns: &[Node], setup: &Setup) -> GroupsPlan {
    let is_wanted = |node: &Node| matches!(node, Node::Group(number, _) if *number as usize <= setup.groups_wanted());
    if !patterns.iter().any(|pattern| pattern.any(&is_wanted)) {
        GroupsPlan::None
    } else if setup.match_kind == MatchKind::LeftmostFirst
        || setup.tuning.uses(Accelerator::FirstParse)
            && patterns.iter().all(analysis::is_greedy_parse_posix)
    {
        GroupsPlan::FirstParse
    } else {
        GroupsPlan::PosixCaptures
    }
}

fn plan_irregular(patterns: Vec<Node>, setup: &Setup) -> PartPlan<'static> {
    let widened: Vec<Superset> = patterns
        .iter()
        .map(|pattern| {
            if setup.tuning.uses(Accelerator::Superset) {
                analysis::widen(pattern, setup.match_kind)
            } else {
                Superset::ALL_LINES
            }
        })
        .collect();
    let is_exact = widened.iter().all(|widened| widened.is_exact);
    let finders = finder::plan(
        widened.into_iter().map(|widened| widened.tree),
        Target::Lines,
        setup,
    );
    if is_exact && !setup.needs_matches() && !setup.tuning.forces_backtracker {
        PartPlan::Lines {
            count: patterns.len(),
            finders,
        }
    } else {
        PartPlan::Backtracker { patterns, finders }
    }
}
