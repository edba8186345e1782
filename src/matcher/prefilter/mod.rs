//! Skips the lines that lack what every match needs, for as long as that beats running the DFA on them.
//!
//! What to look for is chosen from the bytes that are rare in this input, and chosen again as it goes on.

mod filter;
mod rarity;
mod required;

use super::dfa::LineDfa;
use super::{Goal, Lines};
use crate::locale::{Encoding, Locale};
use crate::syntax::Node;
use filter::{Candidate, Filter};
use rarity::Rarity;
use required::{Analysis, Required, SETTLED_LINE_COST};

/// Text that repays making a plan: a base, and so much for each node of the pattern.
const PLAN_BYTES: usize = if cfg!(test) { 0 } else { 6 << 10 };
const PLAN_BYTES_PER_NODE: usize = if cfg!(test) { 0 } else { 64 };
/// Each plan lasts this many times longer than the one before.
const PLAN_GROWTH: usize = 16;
/// After a filter fails to pay, it rests for this much text.
const REST_BYTES: usize = if cfg!(test) { 200 } else { 4 << 20 };
/// Cycles that a filter may lose to the DFA in one buffer before it is put to rest.
const GRACE_CYCLES: f32 = if cfg!(test) { 2000.0 } else { 30_000.0 };

/// Costs in cycles: of looking at one offset, and of a byte for the DFA on a single line.
const LOOK_COST: f32 = 18.0;
const LONE_DFA_COST: f32 = 3.5;

pub struct Prefilter<'t> {
    tree: &'t Node,
    locale: &'t Locale,
    terminator: u8,
    rarity: Rarity,
    /// The filter and its expected cost a byte.
    filter: Option<(Filter, f32)>,
    seen: usize,
    next_plan: usize,
    resting_until: usize,
}

impl<'t> Prefilter<'t> {
    pub fn new(tree: &'t Node, steps: usize, locale: &'t Locale, terminator: u8) -> Self {
        let next_plan = PLAN_BYTES + PLAN_BYTES_PER_NODE * steps;
        Self {
            tree,
            locale,
            terminator,
            rarity: Rarity::default(),
            filter: None,
            seen: 0,
            next_plan,
            resting_until: 0,
        }
    }

    fn plan(&mut self) {
        let analyse = |assumes_ascii: bool| {
            Some((
                Analysis::new(self.locale, self.terminator, &self.rarity, assumes_ascii)
                    .required(self.tree)?,
                assumes_ascii,
            ))
        };
        let general = analyse(false);
        let is_settled = self.locale.encoding() == Encoding::SingleByte
            || general.as_ref().is_some_and(|(required, _)| {
                required.is_sufficient && required.sequences.len() == 1
            });
        let ascii = if is_settled { None } else { analyse(true) };
        let cost = |(required, _): &(Required, bool)| required.cost;
        self.filter = general
            .into_iter()
            .chain(ascii)
            .min_by(|one, other| cost(one).total_cmp(&cost(other)))
            .map(|(required, assumes_ascii)| {
                let cost = required.cost;
                (Filter::new(required, &self.rarity, assumes_ascii), cost)
            });
    }

    /// Adds the matching lines of `text`, with `dfa` for those that the filter leaves in doubt.
    pub fn select(&mut self, text: &[u8], goal: Goal, dfa: &mut LineDfa, lines: &mut Lines) {
        self.seen += text.len();
        if self.seen >= self.next_plan {
            self.rarity.sample(text, 4096);
            self.plan();
            self.next_plan = self.seen.saturating_mul(PLAN_GROWTH);
        } else if text.len() >= 32 << 10 {
            self.rarity.sample(text, 128);
        }
        let dfa_cost = dfa.cost();
        // The estimate is rough, so a filter that is nearly good enough gets a try.
        let is_promising = |cost: f32| cfg!(test) || cost < 4.0 * dfa_cost;
        let Some((filter, _)) = self
            .filter
            .as_mut()
            .filter(|(_, cost)| self.seen >= self.resting_until && is_promising(*cost))
        else {
            return dfa.select(text, 0, goal, lines);
        };
        let (mut spent, mut handed_over) = (0.0, None);
        let is_losing = |spent: f32, looks: usize, bytes: usize| {
            spent + LOOK_COST * looks as f32 > GRACE_CYCLES + dfa_cost * bytes as f32
        };
        let looks = filter.scan(text, self.terminator, |Candidate { line, is_certain }, looks| {
            let end = line.end;
            if !is_certain {
                spent += SETTLED_LINE_COST + LONE_DFA_COST * line.len() as f32;
            }
            if is_certain || dfa.matches(text, line.start) {
                // The DFA too would have had to stop for this line.
                spent -= 2.0 * SETTLED_LINE_COST;
                lines.push(line);
            }
            handed_over = is_losing(spent, looks, end).then_some(end);
            handed_over.is_none() && !goal.is_met(lines)
        });
        if handed_over.is_some() || is_losing(spent, looks, text.len()) {
            self.resting_until = self.seen + REST_BYTES;
        }
        if let Some(from) = handed_over {
            dfa.select(text, from, goal, lines);
        }
    }
}
