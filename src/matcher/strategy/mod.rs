//! Runs a plan. Each part has an engine, which finds its lines or its matches.

mod backtracking;
mod candidates;
mod echoes;
mod engine;
mod finder;
mod fuzzy;
mod line_backtracker;
mod lines;
mod regular;
mod starts;
mod strings;
mod union;

use super::backtrack::Programs;
use super::plan::{FinderPlan, FuzzyPlan, PartPlan};
use super::results::{Found, Goal, Lines, SearchResult};
use super::setup::Setup;
use backtracking::BacktrackingPart;
use engine::{LineEngine, MatchEngine};
use fuzzy::FuzzyEngine;
use line_backtracker::LineBacktracker;
use lines::LinesEngine;
use regular::RegularPart;
use strings::StringsPart;
use union::Union;

pub use finder::{HashedLiterals, HashedSearch, KeyedList};

/// What threads share of one part.
pub enum Part<'p> {
    Strings(StringsPart<'p>),
    Lines(Vec<FinderPlan>),
    Regular(Box<RegularPart>),
    Backtracking(Box<BacktrackingPart>),
    Fuzzy(Box<FuzzyPlan>),
}

impl<'p> Part<'p> {
    pub fn new(plan: PartPlan<'p>, setup: &Setup) -> Self {
        match plan {
            PartPlan::Strings(set) => Self::Strings(StringsPart::new(set, setup)),
            PartPlan::Lines { finders, .. } => Self::Lines(finders),
            PartPlan::Regular(plan) => Self::Regular(Box::new(RegularPart::new(plan, setup))),
            PartPlan::Fuzzy(plan) => Self::Fuzzy(plan),
            PartPlan::Backtracker { patterns, finders } => {
                Self::Backtracking(Box::new(BacktrackingPart::new(patterns, finders, setup)))
            }
        }
    }
}

/// One thread's engines for all the parts.
pub enum Engines<'e> {
    Lines(LineEngines<'e>),
    Matches(Box<dyn MatchEngine + 'e>, &'e Setup),
    /// The engine for `--fuzzy` answers both questions, and is never beside another.
    Fuzzy(Box<FuzzyEngine<'e>>),
}

/// Engines whose lines add up.
pub struct LineEngines<'e> {
    engines: Vec<Box<dyn LineEngine + 'e>>,
    more_lines: Lines,
    terminator: u8,
}

impl<'e> Engines<'e> {
    pub fn new(parts: &'e [Part], tie_breaker: Option<&'e Programs>, setup: &'e Setup) -> Self {
        let mut for_lines: Vec<Box<dyn LineEngine>> = Vec::new();
        let mut for_matches: Vec<Box<dyn MatchEngine>> = Vec::new();
        for part in parts {
            match (part, setup.needs_matches()) {
                (Part::Fuzzy(part), _) => return Self::Fuzzy(Box::new(part.start(setup))),
                (Part::Lines(plans), _) => for_lines.push(Box::new(LinesEngine::new(plans, setup))),
                (Part::Strings(part), false) => for_lines.push(Box::new(part.start(setup))),
                (Part::Backtracking(part), false) => for_lines.push(Box::new(part.start(setup))),
                (Part::Regular(part), false) => for_lines.push(Box::new(part.start(setup))),
                (Part::Regular(part), true) => for_matches.push(Box::new(part.start(setup))),
                (Part::Strings(part), true) => for_matches.push(Box::new(part.start(setup))),
                (Part::Backtracking(part), true) => for_matches.push(Box::new(part.start(setup))),
            }
        }
        match for_matches.len() {
            0 => Self::Lines(LineEngines {
                engines: for_lines,
                more_lines: Lines::default(),
                terminator: setup.terminator,
            }),
            1 => Self::Matches(for_matches.remove(0), setup),
            _ => {
                let tie_breaker = tie_breaker.map(|programs| LineBacktracker::new(programs, setup));
                Self::Matches(Box::new(Union::new(for_matches, tie_breaker, setup)), setup)
            }
        }
    }

    /// Does what `Searcher::search` does, for a text that is as the engines expect it.
    pub fn search(&mut self, text: &[u8], goal: Goal, found: &mut Found) -> SearchResult {
        found.clear();
        match self {
            _ if text.is_empty() => Ok(()),
            Self::Lines(engines) => engines.select(text, goal, &mut found.lines),
            Self::Matches(engine, setup) => engine.collect(text, goal, setup, found),
            Self::Fuzzy(engine) => {
                engine.search(text, goal, found);
                Ok(())
            }
        }
    }
}

impl LineEngine for LineEngines<'_> {
    /// After one engine has failed at a line, the others see only the text before it.
    fn select(&mut self, text: &[u8], goal: Goal, lines: &mut Lines) -> SearchResult {
        if let [only] = &mut self.engines[..] {
            return only.select(text, goal, lines);
        }
        let mut result: SearchResult = Ok(());
        for engine in &mut self.engines {
            let end = result.map_or_else(|failure| failure.at, |()| text.len());
            if end > 0 {
                self.more_lines.clear();
                let own = engine.select(&text[..end], goal, &mut self.more_lines);
                result = own.and(result);
                lines.merge(&self.more_lines, text, self.terminator);
            }
        }
        result
    }
}
