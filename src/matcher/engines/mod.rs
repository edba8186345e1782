//! The engines that run the parts of a plan, behind one interface.

mod automata;
mod backtracking;
mod engine;
mod line_by_line;
mod lines;
mod referee;
mod strings;
mod union;

pub use engine::Engine;

use super::backtrack::Programs;
use super::plan::PartPlan;
use super::setup::Setup;
use automata::AutomataPart;
use backtracking::BacktrackingPart;
use lines::LinesPart;
use referee::Referee;
use strings::StringsPart;
use union::Union;

/// What threads share of one part.
pub enum Part<'p> {
    Strings(StringsPart<'p>),
    Lines(LinesPart),
    Automata(Box<AutomataPart>),
    Backtracking(Box<BacktrackingPart>),
}

impl<'p> Part<'p> {
    pub fn new(plan: PartPlan<'p>, setup: &Setup) -> Self {
        match plan {
            PartPlan::Strings(set) => Self::Strings(StringsPart::new(set, setup)),
            PartPlan::Lines { sought, .. } => Self::Lines(LinesPart::new(sought)),
            PartPlan::Automata {
                patterns,
                sought,
                ends,
                groups,
            } => Self::Automata(Box::new(AutomataPart::new(
                patterns, sought, ends, groups, setup,
            ))),
            PartPlan::Backtracker { patterns, sought } => {
                Self::Backtracking(Box::new(BacktrackingPart::new(patterns, sought, setup)))
            }
        }
    }

    fn start<'e>(&'e self, setup: &'e Setup) -> Box<dyn Engine + 'e> {
        match self {
            Self::Strings(part) => Box::new(part.start(setup)),
            Self::Lines(part) => Box::new(part.start(setup)),
            Self::Automata(part) => Box::new(part.start(setup)),
            Self::Backtracking(part) => Box::new(part.start(setup)),
        }
    }
}

/// One thread's engine for all the parts.
pub fn start<'e>(
    parts: &'e [Part],
    referee: Option<&'e Programs>,
    setup: &'e Setup,
) -> Box<dyn Engine + 'e> {
    match parts {
        [only] => only.start(setup),
        _ => Box::new(Union::new(
            parts.iter().map(|part| part.start(setup)).collect(),
            referee.map(|programs| Referee::new(programs, setup)),
            setup,
        )),
    }
}
