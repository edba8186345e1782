//! The plan in words, for `--debug` and for tests.

use std::fmt;

use super::finder::FinderPlan;
use super::parts::{GroupsPlan, PartPlan, Plan};

impl fmt::Display for Plan<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "question: {:?}; match_kind: {:?}",
            self.setup.question, self.setup.match_kind
        )?;
        if self.tie_breaker.is_some() {
            formatter.write_str("; ties go to the backtracker")?;
        }
        self.parts
            .iter()
            .try_for_each(|part| write!(formatter, "\npart: {part}"))
    }
}

impl fmt::Display for PartPlan<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Strings(set) => write!(
                formatter,
                "{} hashed as {:?}",
                memchr::memchr_iter(b'\n', &set.strings).count(),
                set.unit
            ),
            Self::Lines { count, finders } => {
                write!(
                    formatter,
                    "{count} for automata; lines by {}",
                    strategies(finders)
                )
            }
            Self::Automata {
                patterns,
                finders,
                ends,
                groups,
            } => {
                write!(
                    formatter,
                    "{} for automata; starts by {}; ends by {ends:?}",
                    patterns.len(),
                    strategies(finders)
                )?;
                match groups {
                    GroupsPlan::None => Ok(()),
                    _ => write!(formatter, "; groups by {groups:?}"),
                }
            }
            Self::Backtracker { patterns, finders } => write!(
                formatter,
                "{} for the backtracker; candidates by {}",
                patterns.len(),
                strategies(finders)
            ),
        }
    }
}

fn strategies(all: &[FinderPlan]) -> String {
    let list = |finders: &FinderPlan| {
        let mut names: Vec<String> = finders
            .strategies
            .iter()
            .map(|(strategy, _)| format!("{strategy:?}"))
            .collect();
        names.extend((!finders.is_hashed).then(|| "Prefilter".to_owned()));
        names.join("/")
    };
    all.iter().map(list).collect::<Vec<_>>().join(" and ")
}
