//! Parses the patterns, and divides them among the engines.

use std::sync::Arc;

use super::finder::{self, FinderPlan};
use super::frames;
use super::fuzzy::FuzzyPlan;
use super::starts::{StartsPlan, leading_look_behind};
use super::strings;
use crate::bytes::Span;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::{self, Edges, FuzzyBranch, Hoister, Order, Summary};
use crate::matcher::literal::list::StringSet;
use crate::matcher::look_table::asks_about_bodies;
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
    Regular(RegularPlan),
    /// Finders mark the lines that a regular superset matches, and the backtracker sees only those.
    Backtracker {
        patterns: Vec<Node>,
        finders: Vec<FinderPlan>,
    },
    /// All the patterns, if edits are allowed.
    Fuzzy(Box<FuzzyPlan>),
}

pub struct RegularPlan {
    pub patterns: Vec<Node>,
    pub starts: StartsPlan,
    /// How many bytes of each match `\K` leaves out, unless the backtracker finds the ends.
    pub skipped: usize,
    pub ends: EndsPlan,
    pub groups: GroupsPlan,
}

/// How the end of a match is found from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndsPlan {
    /// Every match has so many bytes.
    Length(usize),
    LongestByDfa,
    FirstByDfa,
    /// Perl's rule for a pass of a loop that matches nothing is beyond a DFA, and so is a `\K`
    /// after text of varying length.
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
        let multiline = options.multiline == Multiline::Forced
            || options.is_for_whole_input() && may_cross && list.iter().any(crosses);
        let mut options = *options;
        if options.is_for_whole_input() && !multiline {
            options.multiline = Multiline::LineByLine;
        }
        let options = &options;
        let patterns = list.text;
        let setup = Setup {
            question,
            splits_chars: false,
            match_kind: if options.is_leftmost_first() {
                MatchKind::LeftmostFirst
            } else {
                MatchKind::LeftmostLongest
            },
            locale: options.locale,
            encoding: options.locale.encoding(),
            terminator: options.terminator,
            barrier: (!multiline).then_some(options.terminator),
            looks: Arc::default(),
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
        let (sets, mut others) = match list.ends {
            Some(_) => (Vec::new(), list.spans().collect()),
            None => strings::extract(patterns, options, &plan.setup),
        };
        plan.summary.crosses_lines = multiline;
        sets.iter()
            .for_each(|set| plan.summary.add_strings(&set.strings));
        plan.parts.extend(sets.into_iter().map(PartPlan::Strings));
        let may_frame = !plan.setup.needs_matches() && list.ends.is_none();
        if may_frame && strings::can_hash(options, &plan.setup) {
            let count = others.len();
            let setup = &plan.setup;
            let summary = &mut plan.summary;
            let framed = frames::extract(patterns, &mut others, options, setup, summary);
            let count = count - others.len();
            let part = |finder| PartPlan::Lines {
                count,
                finders: vec![finder],
            };
            plan.parts.extend(framed.map(part));
        }
        let trees = plan.parse(patterns, others, options)?;
        plan.setup.splits_chars =
            options.presets.splits_chars && trees.iter().any(Node::is_empty_anywhere);
        let classified = plan.classify(trees);
        plan.divide(classified);
        Ok(plan)
    }

    /// For the lines that a regular `tree` matches, in a search like that of `setup`.
    pub fn of_lines(tree: Node, setup: &Setup) -> (Setup, PartPlan<'static>) {
        let mut setup = setup.clone();
        setup.question = Question::Lines;
        setup.barrier = Some(setup.terminator);
        let part = plan_lines(vec![tree], &setup);
        (setup, part)
    }

    fn add_fuzzy(&mut self, list: PatternList, options: &Options) -> Result<(), syntax::Error> {
        let trees = self.parse(list.text, list.spans().collect(), options)?;
        let mut branches = Vec::new();
        for (span, tree) in list.spans().zip(trees) {
            branches.extend(FuzzyBranch::all_of(tree).map_err(|other| {
                let option = "--fuzzy";
                let refusal = message!("{option} cannot be used with {other}", option, other);
                refusal.at(span.start)
            })?);
        }
        // An edit can stand for any byte.
        self.summary.seeks_wide_bytes = false;
        let plan = FuzzyPlan::new(&branches, options.edits, &self.setup);
        self.parts.push(PartPlan::Fuzzy(Box::new(plan)));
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
            let place = |error: syntax::Error| error.message.at(span.start + error.at);
            let pattern = syntax::parse(&patterns[span.clone()], options).map_err(place)?;
            let too_big = || {
                let limit = MAX_EXPANSION;
                let reason = message!(
                    "pattern is too big: its repeats expand to more than {limit} steps",
                    limit
                );
                reason.at(span.start)
            };
            self.summary.add(&pattern.tree, options);
            self.summary.may_overrun |= !pattern.tree.is_regular();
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

    /// Makes as many of the trees regular as can be.
    fn classify(&mut self, mut trees: Vec<Node>) -> Vec<(PatternClass, Node)> {
        let forces_backtracker = self.setup.tuning.forces_backtracker;
        if !self.summary.may_overrun && !forces_backtracker {
            let regular = |tree: Node| (PatternClass::Regular, tree);
            return trees.into_iter().map(regular).collect();
        }
        let groups_wanted = self.setup.groups_wanted();
        // POSIX's groups cannot be found if two have one number.
        let may_copy_groups =
            groups_wanted == 0 || self.setup.match_kind == MatchKind::LeftmostFirst;
        let mut hoister = Hoister::new(groups_wanted);
        let mut classes = Vec::new();
        for tree in &mut trees {
            let hoisted = (!forces_backtracker).then(|| {
                hoister.hoist(tree).or_else(|| {
                    let copied = analysis::spell_out_quotes(tree, self.setup.locale);
                    hoister.hoist(&copied.filter(|_| may_copy_groups)?)
                })
            });
            classes.push(match hoisted.flatten() {
                Some(hoisted) => {
                    *tree = hoisted;
                    PatternClass::Regular
                }
                None if tree.any(&|node| matches!(node, Node::Verb(_))) => PatternClass::Verbs,
                None => PatternClass::Irregular,
            });
        }
        self.setup.looks = Arc::new(hoister.table);
        self.summary.may_overrun = classes.iter().zip(&trees).any(|(&class, tree)| {
            class != PatternClass::Regular || tree.any(&|node| matches!(node, Node::Look(_)))
        });
        let setup = &self.setup;
        let refine = |(class, mut tree): (PatternClass, Node)| {
            if class != PatternClass::Regular {
                return (class, tree);
            } else if !setup.needs_matches() {
                tree = analysis::absorb_looks(analysis::ungroup(tree), Edges::BOTH, &setup.looks);
            }
            let is_special = asks_about_bodies(&tree)
                || leading_look_behind(&tree, setup).is_some()
                || has_keep(&tree);
            if is_special {
                (PatternClass::LookAround, tree)
            } else {
                (class, tree)
            }
        };
        classes.into_iter().zip(trees).map(refine).collect()
    }

    fn divide(&mut self, mut trees: Vec<(PatternClass, Node)>) {
        let setup = &self.setup;
        let run_count = trees.chunk_by(|one, other| one.0 == other.0).count();
        // The constructs below mean something else when a pattern is tried with others, or at one place
        // alone.
        let defies_tie_breaker = |node: &Node| matches!(node, Node::Verb(_) | Node::SearchStart);
        if setup.keeps_order()
            && run_count > setup.tuning.few_runs
            && !trees.iter().any(|(_, tree)| tree.any(&defies_tie_breaker))
        {
            self.tie_breaker = Some(trees.iter().map(|(_, tree)| tree.clone()).collect());
        }
        if run_count > 1 && (!setup.keeps_order() || self.tie_breaker.is_some()) {
            trees.sort_by_key(|&(class, _)| class);
        }
        let others = trees.iter().filter(|own| own.0 != PatternClass::Regular);
        let other_count = others.count();
        let mut runs: Vec<(PatternClass, Vec<Node>)> = Vec::new();
        for (class, tree) in trees {
            let most = match class {
                PatternClass::Regular => usize::MAX,
                PatternClass::LookAround => other_count.div_ceil(MAX_PARTS),
                PatternClass::Irregular => {
                    other_count.div_ceil(MAX_PARTS).max(BACKTRACKED_TOGETHER)
                }
                PatternClass::Verbs => 1,
            };
            match runs.last_mut() {
                Some((last, run)) if *last == class && run.len() < most => run.push(tree),
                _ => runs.push((class, vec![tree])),
            }
        }
        self.parts
            .extend(runs.into_iter().map(|(class, patterns)| match class {
                PatternClass::Regular if !setup.needs_matches() => plan_lines(patterns, setup),
                PatternClass::Regular | PatternClass::LookAround => plan_regular(patterns, setup),
                PatternClass::Irregular | PatternClass::Verbs => plan_irregular(patterns, setup),
            }));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum PatternClass {
    Regular,
    /// Regular too, but its starts are best found apart from those of the others.
    LookAround,
    Irregular,
    /// A verb must not cut off other patterns, so its pattern is a part by itself.
    Verbs,
}

fn has_keep(tree: &Node) -> bool {
    tree.any(&|node| *node == Node::Keep)
}

fn plan_lines(patterns: Vec<Node>, setup: &Setup) -> PartPlan<'static> {
    let count = patterns.len();
    let trees = patterns.into_iter().map(analysis::ungroup);
    let finders = finder::plan(trees, Target::Lines, setup);
    PartPlan::Lines { count, finders }
}

fn plan_regular(patterns: Vec<Node>, setup: &Setup) -> PartPlan<'static> {
    let plain: Vec<Node> = patterns.iter().cloned().map(analysis::ungroup).collect();
    let groups = plan_groups(&patterns, setup);
    let (ends, skipped) = match &patterns[..] {
        _ if setup.match_kind == MatchKind::LeftmostLongest || !patterns.iter().any(has_keep) => {
            (plan_ends(&plain, setup), 0)
        }
        [only]
            if groups == GroupsPlan::None
                && let Some(len) = len_before_keep(only, setup) =>
        {
            (plan_ends(&plain, setup), len)
        }
        _ => (EndsPlan::FirstByBacktracker, 0),
    };
    let is_ordered = ends == EndsPlan::FirstByDfa && setup.needs_matches();
    let order = if is_ordered { Order::Kept } else { Order::Free };
    PartPlan::Regular(RegularPlan {
        starts: StartsPlan::new(plain, order, setup),
        skipped,
        ends,
        groups,
        patterns,
    })
}

/// How many bytes come before the last `\K` in every match.
fn len_before_keep(tree: &Node, setup: &Setup) -> Option<usize> {
    let items = tree.items();
    let at = items.iter().rposition(has_keep);
    let at = at.filter(|&at| items[at] == Node::Keep)?;
    let before = analysis::ungroup(Node::Concat(items[..at].to_vec()));
    let lengths = analysis::byte_lengths(&before, setup.locale);
    (lengths.start() == lengths.end()).then_some(*lengths.start())
}

fn plan_ends(patterns: &[Node], setup: &Setup) -> EndsPlan {
    let lengths = analysis::byte_lengths(&patterns[0], setup.locale);
    let is_as_long = |pattern: &Node| analysis::byte_lengths(pattern, setup.locale) == lengths;
    let is_fixed = lengths.start() == lengths.end() && patterns[1..].iter().all(is_as_long);
    if is_fixed && setup.tuning.uses(Accelerator::FixedLength) {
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
    let widen = |pattern: &Node| {
        if setup.tuning.uses(Accelerator::Superset) {
            analysis::widen(pattern, setup.match_kind)
        } else {
            Node::Empty
        }
    };
    let finders = finder::plan(patterns.iter().map(widen), Target::Lines, setup);
    PartPlan::Backtracker { patterns, finders }
}
