//! The plan in sentences, for `--debug`.

use super::finder::FinderPlan;
use super::parts::{EndsPlan, GroupsPlan, PartPlan, Plan};
use crate::bytes::count_lines;
use crate::matcher::literal::RequiredLiterals;
use crate::matcher::literal::list::Unit;
use crate::matcher::literal::prefilter::{Prefilter, Sample};
use crate::matcher::setup::Setup;
use crate::syntax::Node;

impl Plan<'_> {
    /// One sentence a line.
    pub fn describe(&self, required: &RequiredLiterals) -> String {
        let encoding = self.setup.encoding;
        let mut lines = vec![match required {
            RequiredLiterals::Nothing => "No literal is known that every match needs.".into(),
            _ => format!("Every match needs {}.", required.describe(encoding)),
        }];
        if self.setup.barrier.is_none() {
            lines.push("A match may cross lines, so each input is searched whole.".into());
        }
        let looks = &self.setup.looks;
        if !looks.guards.is_empty() {
            lines.push("Look-around tests the neighbouring character first.".into());
        }
        if !looks.bodies.is_empty() {
            lines.push(format!(
                "DFAs answer for {} of look-around: from each position, or in one pass once that is cheaper.",
                counted(looks.bodies.len(), "pattern")
            ));
        }
        for part in &self.parts {
            describe_part(part, &self.setup, &mut lines);
        }
        if self.tie_breaker.is_some() {
            lines
                .push("Where several patterns match at one place, the backtracker chooses.".into());
        }
        lines.join("\n")
    }
}

/// As in `1 edit` and `2 edits`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn for_patterns(count: usize) -> String {
    format!("For {}", counted(count, "pattern"))
}

fn describe_part(part: &PartPlan, setup: &Setup, lines: &mut Vec<String>) {
    match part {
        PartPlan::Strings(set) => {
            let subject = for_patterns(count_lines(&set.strings, b'\n'));
            let sought = match set.unit {
                Unit::Lines => "each line is",
                Unit::Words => "each word is",
                Unit::Phrases | Unit::Substrings => "short pieces of the text are",
            };
            lines.push(format!(
                "{subject} of plain text, {sought} looked up in a hash table."
            ));
        }
        PartPlan::Lines { count, finders } => {
            let subject = for_patterns(*count);
            lines.push(format!("{subject}, automata find the matching lines."));
            describe_finders(finders, setup, lines);
        }
        PartPlan::Regular(plan) => {
            let starts = &plan.starts;
            let subject = for_patterns(plan.patterns.len());
            lines.push(format!("{subject}, automata find where matches start."));
            describe_finders(&starts.finders, setup, lines);
            if let Some(confirmation) = &starts.confirmation {
                if *confirmation.shift.end() > 0 {
                    lines.push("They seek the leading look-behind together with the rest.".into());
                }
                if confirmation.tree.is_some() {
                    lines.push(
                        "A DFA confirms each start, and asks about look-around as it goes.".into(),
                    );
                } else if !confirmation.tests.is_empty() {
                    lines.push("The leading look-around is asked about at each start.".into());
                }
            }
            if !setup.needs_matches() {
                return;
            }
            lines.push(match &plan.ends {
                EndsPlan::Length(len) => format!("Every match has {}.", counted(*len, "byte")),
                EndsPlan::LongestByDfa => "A DFA finds the longest match from each start.".into(),
                EndsPlan::FirstByDfa => "A DFA finds Perl's match from each start.".into(),
                EndsPlan::FirstByBacktracker => {
                    "The backtracker finds each match's end, because of \\K or a loop that can match nothing."
                        .into()
                }
            });
            lines.extend(match plan.groups {
                GroupsPlan::None => None,
                GroupsPlan::FirstParse => {
                    Some("The backtracker divides each match into groups.".into())
                }
                GroupsPlan::PosixCaptures => {
                    Some("An NFA divides each match into POSIX's groups.".into())
                }
            });
        }
        PartPlan::Fuzzy(fuzzy) => {
            let edits = counted(fuzzy.edits, "edit");
            lines.push(format!(
                "A DFA that allows {edits} finds the matching lines."
            ));
            if fuzzy.hashed.is_some() {
                lines.push(
                    "For a long list, pieces are hashed, and DFAs confirm the rest beside each."
                        .into(),
                );
            }
            if let Some(finders) = &fuzzy.pieces {
                lines.push(
                    "While few lines have an intact piece of a pattern, it sees only those.".into(),
                );
                describe_finders(finders, setup, lines);
            }
        }
        PartPlan::Backtracker { patterns, finders } => {
            let cause = patterns.iter().find_map(Node::irregular_construct);
            let because = cause.map(|cause| format!(" because of {}", cause.in_english()));
            let subject = for_patterns(patterns.len());
            let because = because.unwrap_or_default();
            lines.push(format!("{subject}, the backtracker is needed{because}."));
            lines.push("It sees only the lines that a simpler pattern matches.".into());
            describe_finders(finders, setup, lines);
        }
    }
}

fn describe_finders(finders: &[FinderPlan], setup: &Setup, lines: &mut Vec<String>) {
    for finder in finders {
        let mut strategies = finder.strategies.iter().map(|(kind, _)| kind.to_string());
        let first = strategies.next();
        lines.extend(first.map(|first| format!("The search starts with {first}.")));
        let prefilters = finder.prefilters(&mut Sample::new(), setup);
        let filters = prefilters.iter().map(|own| Prefilter::describe_all(&own.0));
        let others = Vec::from_iter(filters.chain(strategies)).join("; ");
        lines.push(format!("On long input that is timed against: {others}."));
    }
}
