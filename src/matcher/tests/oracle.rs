//! For tests and fuzzing: the expected matches, from the plain backtracker alone: no plan, no
//! skipping, and nothing kept between searches.
//!
//! Which matches follow one another is held against perl and sed in `tests/cli/successive.rs`.

use crate::bytes::{Span, each_line};
use crate::matcher::backtrack::{Backtracker, Programs, Starts};
use crate::matcher::literal::list;
use crate::matcher::results::{Found, Lines, Match};
use crate::matcher::setup::Setup;
use crate::matcher::{Matcher, Tuning};
use crate::syntax::{self, Multiline, Node, Options, UNBOUNDED, Verb};

/// A match and its groups.
pub type Captures = Vec<Option<Span>>;

/// The matches that were found, each with `count` groups after group 0.
pub fn list_matches(found: &Found, count: usize) -> Vec<Captures> {
    let groups = |found: Match| (0..=count).map(|number| found.group(number)).collect();
    found.matches.reader().map(groups).collect()
}

pub struct Oracle {
    programs: Programs,
    setup: Setup,
}

impl Oracle {
    /// For the patterns that `matcher` was made from. `None` if they are too large, or have no one
    /// right answer.
    pub fn new(patterns: &[u8], options: &Options, matcher: &Matcher) -> Option<Self> {
        let mut setup = matcher.setup.clone();
        // With less it could leave plain backtracking.
        setup.tuning.memory_across_lines = Tuning::USUAL.memory_across_lines;
        let mut options = *options;
        if options.is_for_whole_input() && setup.barrier.is_some() {
            options.multiline = Multiline::LineByLine;
        }
        let parse = |span: Span| Some(syntax::parse(&patterns[span], &options).ok()?.tree);
        let trees: Vec<Node> = list::spans(patterns).map(parse).collect::<Option<_>>()?;
        let is_unclear = |node: &Node| match node {
            // What these skip depends on where attempts are made, in PCRE2 too.
            Node::Verb(Verb::Commit | Verb::Skip | Verb::SkipTo(_)) => true,
            // Here they would cut off the other patterns, or take those patterns' matches for their
            // own.
            Node::Verb(_) | Node::SearchStart => trees.len() > 1,
            _ => false,
        };
        let is_fit = trees
            .iter()
            .all(|tree| tree.size() <= 2000 && !tree.any(&is_unclear));
        is_fit.then(|| Self {
            programs: Programs::new(trees, &setup),
            setup,
        })
    }

    /// Whether the backtracker may have to read a line again for each position in it. The budget of a
    /// whole line can then run out where the oracle's for each search does not.
    pub fn looks_far_back(&self) -> bool {
        let is_far = |node: &Node| matches!(node, Node::Back { max: UNBOUNDED, .. });
        self.programs.patterns.iter().any(|tree| tree.any(&is_far))
    }

    /// The lines of `text` that match, and the matches. `None` if some line is too much for the
    /// backtracker.
    pub fn expect(&self, text: &[u8]) -> Option<(Lines, Vec<Captures>)> {
        let mut lines = Lines::default();
        let mut matches = Vec::new();
        for span in each_line(text, 0..text.len(), self.setup.terminator) {
            let own = line_matches(
                &self.programs,
                &self.setup,
                &text[span.start..span.end - 1],
                span.start,
            )?;
            if !own.is_empty() {
                lines.push(span);
            }
            matches.extend(own);
        }
        Some((lines, matches))
    }

    /// The matches of patterns that cross lines.
    pub fn expect_across_lines(&self, text: &[u8]) -> Option<Vec<Captures>> {
        line_matches(&self.programs, &self.setup, text, 0)
    }
}

/// The matches in a line that starts at `base`. `None` if it is too much for the backtracker.
fn line_matches(
    programs: &Programs,
    setup: &Setup,
    line: &[u8],
    base: usize,
) -> Option<Vec<Captures>> {
    let starts = Starts::everywhere(setup.encoding);
    let mut matches = Vec::new();
    // Positions before this are used up, and at it only an empty match is.
    let mut taken = None;
    for from in (0..=line.len()).filter(|&at| setup.encoding.is_boundary(line, at)) {
        if taken.is_some_and(|(end, was_empty)| from < end || from == end && was_empty) {
            continue;
        }
        let mut backtracker = Backtracker::new(programs);
        backtracker.start_line_plainly(line);
        let Some((origin, span)) = backtracker.find(line, from, &starts).ok()? else {
            break;
        };
        let is_empty = origin == span.end;
        // No line starts after the last terminator of a whole text.
        if origin == line.len() && setup.barrier.is_none() {
            break;
        }
        if !is_empty || taken != Some((span.end, false)) {
            let mut groups = vec![None; 1 + setup.groups_wanted()];
            if setup.groups_wanted() > 0 {
                backtracker
                    .groups(line, span.clone(), &mut groups[1..])
                    .ok()?;
            }
            groups[0] = Some(span.clone());
            let placed = groups
                .into_iter()
                .map(|group| group.map(|span| base + span.start..base + span.end));
            matches.push(placed.collect());
        }
        taken = Some((span.end, is_empty));
    }
    Some(matches)
}
