//! The plan in words, for `--debug` and for tests.

use std::fmt;

use super::finding::Sought;
use super::parts::{Groups, PartPlan, Plan};

impl fmt::Display for Plan<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(
            formatter,
            "question: {:?}; rule: {:?}",
            self.setup.question, self.setup.rule
        )?;
        if self.referee.is_some() {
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
            Self::Lines { count, sought } => {
                write!(formatter, "{count} for automata; lines by {}", ways(sought))
            }
            Self::Automata {
                patterns,
                sought,
                ends,
                groups,
            } => {
                write!(
                    formatter,
                    "{} for automata; starts by {}; ends by {ends:?}",
                    patterns.len(),
                    ways(sought)
                )?;
                match groups {
                    Groups::None => Ok(()),
                    _ => write!(formatter, "; groups by {groups:?}"),
                }
            }
            Self::Backtracker { patterns, sought } => write!(
                formatter,
                "{} for the backtracker; candidates by {}",
                patterns.len(),
                ways(sought)
            ),
        }
    }
}

fn ways(all: &[Sought]) -> String {
    let list = |sought: &Sought| {
        let mut names: Vec<String> = sought
            .ways
            .iter()
            .map(|(way, _)| format!("{way:?}"))
            .collect();
        names.extend((!sought.has_pivots).then(|| "Filter".to_owned()));
        names.join("/")
    };
    all.iter().map(list).collect::<Vec<_>>().join(" and ")
}
