//! The engines that run the parts of a plan, behind one interface.

mod backtracking;
mod candidates;
mod engine;
mod finder;
mod lines;
mod regular;
mod strings;
mod tie_breaker;
mod union;

pub use engine::Engine;

use super::backtrack::Programs;
use super::plan::PartPlan;
use super::setup::Setup;
use backtracking::BacktrackingPart;
use lines::LinesPart;
use regular::AutomataPart;
use strings::StringsPart;
use tie_breaker::TieBreaker;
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
            PartPlan::Lines { finders, .. } => Self::Lines(LinesPart::new(finders)),
            PartPlan::Automata {
                patterns,
                finders,
                ends,
                groups,
            } => Self::Automata(Box::new(AutomataPart::new(
                patterns, finders, ends, groups, setup,
            ))),
            PartPlan::Backtracker { patterns, finders } => {
                Self::Backtracking(Box::new(BacktrackingPart::new(patterns, finders, setup)))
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
    tie_breaker: Option<&'e Programs>,
    setup: &'e Setup,
) -> Box<dyn Engine + 'e> {
    match parts {
        [only] => only.start(setup),
        _ => Box::new(Union::new(
            parts.iter().map(|part| part.start(setup)).collect(),
            tie_breaker.map(|programs| TieBreaker::new(programs, setup)),
            setup,
        )),
    }
}
