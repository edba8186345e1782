//! Marks where matches end, by reading forwards, or where they start, by reading backwards.
//!
//! A DFA does the reading. If its states explode, alternatives are shared between two smaller DFAs,
//! whose marks add up to the same. A single branch that explodes is simulated.

use std::sync::Arc;

use super::dfa::{Dfa, Lanes, Mode, State, follows_match};
use super::nfa::{Direction, Nfa};
use super::simulate::Simulator;
use crate::bytes::{ByteSet, Span, VectorPrefilter, ones, positions};
use crate::cancel;
use crate::matcher::accelerators::Accelerator;
use crate::matcher::analysis::{self, Order};
use crate::matcher::results::Positions;
use crate::matcher::setup::{Marking, Setup, Target};
use crate::syntax::Node;

/// Text that is too short for lanes, or too near the end, is read in pieces of this length.
const PIECE: usize = 32;

pub struct UnanchoredDfa<'s> {
    setup: &'s Setup,
    direction: Direction,
    /// Each reads the whole text for some of the branches.
    shards: Vec<Shard>,
    lanes: Lanes,
    /// Passes the bytes of a trace that follow a match.
    odd_bytes: Option<VectorPrefilter>,
    /// Counts the times that a DFA was given up.
    explosions: u64,
}

struct Shard {
    tree: Arc<Node>,
    dfa: Dfa,
    simulator: Option<Simulator>,
    /// Text still to be simulated.
    simulated_bytes: usize,
}

/// A DFA's cache filled with states that were hardly used.
struct Explosion;

type Attempt<T> = Result<T, Explosion>;

impl Shard {
    fn new(tree: Arc<Node>, direction: Direction, edits: usize, setup: &Setup) -> Self {
        let nfa = Arc::new(Nfa::of(&tree, direction, Order::Free).with_edits(edits));
        let mut dfa = Dfa::new(nfa, Mode::Unanchored, setup);
        dfa.can_split = matches!(*tree, Node::Alt(_)) && setup.tuning.uses(Accelerator::Sharding);
        Self {
            tree,
            dfa,
            simulator: None,
            simulated_bytes: 0,
        }
    }

    fn check(&mut self) -> Result<(), Explosion> {
        let has_exploded = std::mem::take(&mut self.dfa.has_exploded);
        if has_exploded { Err(Explosion) } else { Ok(()) }
    }
}

impl<'s> UnanchoredDfa<'s> {
    /// Only a DFA that reads backwards can serve `Target::Starts`.
    pub fn new(tree: &Arc<Node>, direction: Direction, edits: usize, setup: &'s Setup) -> Self {
        Self {
            setup,
            direction,
            shards: vec![Shard::new(Arc::clone(tree), direction, edits, setup)],
            lanes: Lanes::default(),
            odd_bytes: None,
            explosions: 0,
        }
    }

    /// How many transitions are built and kept, and how often work on them was thrown away.
    pub fn dfa_work(&self) -> (u64, u64) {
        let transitions = self.shards.iter().map(|shard| shard.dfa.transitions);
        (transitions.sum(), self.explosions)
    }

    /// Marks the matches that lie within `window`, whose ends are between characters.
    #[inline]
    pub fn mark(&mut self, window: Span, marking: &mut Marking) {
        let mut index = 0;
        while index < self.shards.len() {
            let shard = &mut self.shards[index];
            let is_simulated = shard.simulated_bytes > 0;
            if let Some(simulator) = shard.simulator.as_mut().filter(|_| is_simulated) {
                shard.simulated_bytes = shard.simulated_bytes.saturating_sub(window.len());
                simulator.mark(window.clone(), marking, self.setup);
                index += 1;
                continue;
            }
            let result = match self.direction {
                Direction::Forward => self.mark_ends(index, window.clone(), marking),
                Direction::Reverse => self.mark_starts(index, window.clone(), marking),
            };
            match result {
                Ok(()) => index += 1,
                Err(Explosion) => self.recover_from_explosion(index),
            }
        }
    }

    #[cold]
    fn recover_from_explosion(&mut self, index: usize) {
        self.explosions += 1;
        let shard = &mut self.shards[index];
        shard.dfa.has_exploded = false;
        let mut branches = Vec::new();
        analysis::branches(Node::clone(&shard.tree), 1, &mut branches);
        let setup = self.setup;
        let direction = self.direction;
        let edits = shard.dfa.nfa.edits;
        let tuning = &setup.tuning;
        let count = branches.len();
        let may_simulate = tuning.uses(Accelerator::Simulation);
        let simulate =
            || may_simulate.then(|| Simulator::new(&shard.tree, direction, edits, setup))?;
        if count > 1 && tuning.uses(Accelerator::Sharding) {
            tuning.trace(|| {
                format!(
                    "The DFA for {count} alternatives has too many states, so it is split in two."
                )
            });
            let second_half = branches.split_off(branches.len() / 2);
            let shard_of = |half| Shard::new(Arc::new(Node::alt(half)), direction, edits, setup);
            let halves = [branches, second_half].map(shard_of);
            self.shards.splice(index..=index, halves);
        } else if let Some(simulator) = shard.simulator.take().or_else(simulate) {
            tuning
                .trace(|| "A DFA has too many states, so its NFA is simulated for a while.".into());
            shard.simulator = Some(simulator);
            shard.simulated_bytes = self.setup.tuning.simulated_bytes;
        } else {
            shard.dfa.is_last_resort = true;
        }
    }

    fn mark_ends(&mut self, index: usize, window: Span, marking: &mut Marking) -> Attempt<()> {
        let mut at = window.start;
        // After a match, the rest of its line is of no interest.
        while let Some(end) = self.mark_until_end(index, at..window.end, marking)? {
            if marking.target == Target::FirstLine {
                break;
            }
            at = self.setup.line_last(marking.text, end) + 1;
            if at > window.end {
                break;
            }
        }
        Ok(())
    }

    /// Reads on until it has marked an end, and returns the last one marked.
    #[inline]
    fn mark_until_end(
        &mut self,
        index: usize,
        window: Span,
        marking: &mut Marking,
    ) -> Attempt<Option<usize>> {
        let setup = self.setup;
        let text = marking.text;
        let marks = &mut *marking.marks;
        let mut at = window.start;
        let mut state = self.shards[index].dfa.entry(text, at);
        while let Some(len) = chunk_len(setup, (window.end - at).saturating_sub(4)) {
            if cancel::is_requested() {
                return Ok(None);
            }
            let shard = &mut self.shards[index];
            let dfa = &mut shard.dfa;
            let chunk = at..at + len;
            state = self
                .lanes
                .run::<false>(dfa, text, chunk, state)
                .ok_or(Explosion)?;
            let mut last_end = 0;
            self.each_stop(|offset, bits| {
                marks.insert_bits(at + offset, bits);
                last_end = at + offset + bits.ilog2() as usize;
            });
            at += len;
            // Starting again costs nothing if that end is in the line that the chunk stopped in.
            if last_end > 0 && self.setup.line_last(text, last_end) >= at {
                return Ok(Some(last_end));
            }
        }
        while !self.setup.encoding.is_boundary(text, at) {
            at += 1;
        }
        let shard = &mut self.shards[index];
        let dfa = &mut shard.dfa;
        let first = at;
        let mut is_found = false;
        while at < window.end {
            let (next, len) = dfa.step_forward(state, text, at);
            is_found = follows_match(next);
            if is_found {
                break;
            }
            state = next;
            at += len;
        }
        if !is_found {
            let beyond = dfa.alphabet.symbol_after(text, at);
            is_found = follows_match(dfa.step(state, beyond));
        }
        dfa.scanned += at - first;
        shard.check()?;
        if is_found {
            marks.insert(at);
        }
        Ok(is_found.then_some(at))
    }

    fn mark_starts(&mut self, index: usize, window: Span, marking: &mut Marking) -> Attempt<()> {
        let setup = self.setup;
        let text = marking.text;
        let marks = &mut *marking.marks;
        let encoding = setup.encoding;
        let mut at = window.end;
        let mut state = self.shards[index].dfa.entry(text, at);
        while at > window.start {
            let dfa = &mut self.shards[index].dfa;
            let len = chunk_len(setup, at - window.start);
            let Some(len) = len.filter(|_| Lanes::can_end_at(text, at)) else {
                let floor = len.map_or(window.start, |_| at - PIECE);
                (at, state) = mark_starts_without_lanes(dfa, text, floor..at, state, marks);
                continue;
            };
            if cancel::is_requested() {
                return Ok(());
            }
            at -= len;
            let after = self.lanes.run::<true>(dfa, text, at..at + len, state);
            state = after.ok_or(Explosion)?;
            // A state that follows a match was reached over the character before the start.
            let is_valid_utf8 = self.lanes.is_valid_utf8;
            self.each_stop(|offset, mut bits| {
                let base = at + offset;
                let bytes = text[base..].first_chunk();
                if let Some(bytes) = bytes.filter(|bytes| is_valid_utf8 || bytes.is_ascii()) {
                    // Each bit moves up by one, and the carry takes it over any continuation bytes.
                    let continuations = if is_valid_utf8 {
                        positions(bytes, 0xC0, 0x80)
                    } else {
                        0
                    };
                    let leads = bits & !continuations;
                    let (moved, carries) = (leads << 1).overflowing_add(continuations);
                    marks.insert_bits(base, moved & !continuations);
                    // What is left is the last character, if it reaches the end of these bytes.
                    let reaches_end = carries || leads >> 63 == 1;
                    bits = if reaches_end { 1 << leads.ilog2() } else { 0 };
                }
                for lead in ones(bits).map(|bit| base + bit) {
                    if encoding.is_boundary(text, lead) {
                        marks.insert(lead + encoding.decode(text, lead).1);
                    }
                }
            });
        }
        let shard = &mut self.shards[index];
        let beyond = shard.dfa.alphabet.symbol_before(text, window.start);
        if follows_match(shard.dfa.step(state, beyond)) {
            marks.insert(window.start);
        }
        shard.check()
    }

    /// Calls `each` on the offsets in the last chunk whose states follow a match, 64 at a time.
    #[inline]
    fn each_stop(&mut self, mut each: impl FnMut(usize, u64)) {
        let odd = || VectorPrefilter::for_set(0, (1..=0xFF).step_by(2).collect::<ByteSet>());
        let odd_bytes = self.odd_bytes.get_or_insert_with(odd);
        odd_bytes.scan(self.lanes.trace(), |hits| {
            each(hits.base, hits.bits);
            Some(0)
        });
    }
}

/// How much of so many bytes lanes can read next.
#[inline]
fn chunk_len(setup: &Setup, rest: usize) -> Option<usize> {
    Lanes::chunk_len(rest).filter(|_| setup.tuning.uses(Accelerator::Lanes))
}

/// Reads `stretch` backwards without lanes. Returns where it stopped, which is between characters,
/// and the state there.
#[inline]
fn mark_starts_without_lanes(
    dfa: &mut Dfa,
    text: &[u8],
    stretch: Span,
    mut state: State,
    marks: &mut Positions,
) -> (usize, State) {
    let mut at = stretch.end;
    // Lanes may have stopped inside a character, which is then still to be taken.
    while !dfa.alphabet.encoding.is_boundary(text, at) {
        at += 1;
    }
    while at > stretch.start {
        let (next, len) = dfa.step_backward(state, text, at);
        if follows_match(next) {
            marks.insert(at);
        }
        state = next;
        at -= len;
    }
    dfa.scanned += stretch.len();
    (at, state)
}
