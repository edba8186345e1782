//! Skips the text over which a state leads only to itself.
//!
//! Inside `"[^"]*"` all that matters is the next quote or line end, and `memchr` finds those far
//! sooner than a DFA steps there.

use std::sync::Arc;

use super::cache::Dfa;
use super::table::State;
use crate::bytes::far::memchr3;
use crate::bytes::{FastMap, ascii_stops};
use crate::locale::{Case, Char, Encoding, is_continuation};
use crate::matcher::analysis::byte_sets::encoded;
use crate::matcher::automata::nfa::Nfa;
use crate::syntax::{CharSet, Side};

/// As many bytes as `memchr` seeks at once.
const MAX_EXITS: usize = 3;

#[derive(Clone, Copy)]
struct Loop {
    /// The last byte of each character that leaves the state.
    exits: [u8; MAX_EXITS],
    /// Otherwise any character of several bytes may leave it too.
    takes_long_chars: bool,
}

#[derive(Default)]
pub struct Loops {
    known: FastMap<State, Option<Loop>>,
    /// The loop that was last skipped, which is likely to be the next.
    latest: Option<(State, Loop)>,
    /// States mean something else once the cache has been emptied.
    clearings: u64,
}

impl Loops {
    /// Whether `state` has been asked about. Learning about another takes many steps.
    pub fn has_seen(&self, state: State) -> bool {
        self.known.contains_key(&state)
    }

    #[inline(always)]
    pub fn has_skipped(&self) -> bool {
        self.latest.is_some()
    }

    #[inline(always)]
    pub fn is_latest(&self, state: State) -> bool {
        self.latest.is_some_and(|(own, _)| own == state)
    }

    /// How many bytes of `text` leave `state` as it is, less one character: a step over that tells
    /// whether a match ends there. The state may get a new number.
    pub fn skip(&mut self, dfa: &mut Dfa, state: &mut State, text: &[u8]) -> usize {
        let is_current = self.clearings == dfa.clearings;
        let known = match self.latest {
            Some((own, latest)) if own == *state && is_current => Some(latest),
            _ if is_current && let Some(&known) = self.known.get(state) => known,
            _ => self.learn(dfa, state),
        };
        let Some(found) = known else { return 0 };
        let exits = found.exits;
        self.latest = Some((*state, found));
        let is_single_byte = dfa.alphabet.encoding == Encoding::SingleByte;
        // Most runs are short and ASCII, and need no call.
        if let Some(near) = text.first_chunk() {
            let len = ascii_stops(near, exits).trailing_zeros() as usize;
            let passes_any_byte = is_single_byte || found.takes_long_chars;
            if len < near.len() && (near[len].is_ascii() || !passes_any_byte) {
                return len.saturating_sub(1);
            }
        }
        let before_exit =
            &text[..memchr3(exits[0], exits[1], exits[2], text).unwrap_or(text.len())];
        if is_single_byte {
            return before_exit.len().saturating_sub(1);
        }
        let len = if found.takes_long_chars {
            // A character that is cut short would make the check start again.
            let last_start = before_exit.iter().rposition(|&byte| !is_continuation(byte));
            simdutf8::compat::from_utf8(&before_exit[..last_start.unwrap_or(0)])
                .map_or_else(|error| error.valid_up_to(), str::len)
        } else {
            encoding_rs::Encoding::ascii_valid_up_to(before_exit)
        };
        let last_start = text[..len].iter().rposition(|&byte| !is_continuation(byte));
        last_start.unwrap_or(0)
    }

    #[cold]
    fn learn(&mut self, dfa: &mut Dfa, state: &mut State) -> Option<Loop> {
        let one_byte_chars = dfa.alphabet.encoding.one_byte_chars();
        let nfa = Arc::clone(&dfa.nfa);
        dfa.held.push(*state);
        let mut stays = |c: Char| {
            let symbol = dfa.alphabet.symbol(c);
            dfa.step(dfa.held[0], symbol) == dfa.held[0]
        };
        let short_exits = (0..one_byte_chars).filter(|&c| !stays(c));
        let mut exits = Vec::from_iter(short_exits.take(MAX_EXITS + 1).map(|c| c as u8));
        let found = (1..=MAX_EXITS).contains(&exits.len()).then(|| {
            let more = long_exits(&nfa, one_byte_chars, MAX_EXITS - exits.len(), stays);
            let takes_long_chars = more.is_some();
            exits.extend(more.unwrap_or_default());
            Loop {
                exits: std::array::from_fn(|index| exits[index % exits.len()]),
                takes_long_chars,
            }
        });
        *state = dfa.held.remove(0);
        if std::mem::replace(&mut self.clearings, dfa.clearings) != dfa.clearings {
            self.known.clear();
            self.latest = None;
        }
        self.known.insert(*state, found);
        found
    }
}

/// The last byte of each character from `first_long` on that leaves a state, as `是` does in `的.*?是`.
/// `None` if there may be more than `most`.
fn long_exits(
    nfa: &Nfa,
    first_long: Char,
    most: usize,
    mut stays: impl FnMut(Char) -> bool,
) -> Option<Vec<u8>> {
    let named = &nfa.chars[nfa.chars.partition_point(|&c| c < first_long)..];
    let unnamed = (first_long..).find(|c| named.binary_search(c).is_err())?;
    if !treats_unnamed_chars_alike(nfa) || !stays(unnamed) {
        return None;
    }
    let last_byte = |&c: &Char| char::from_u32(c).and(encoded(c, Encoding::Utf8).pop());
    let exits = named.iter().filter(|&&c| !stays(c)).filter_map(last_byte);
    Some(Vec::from_iter(exits.take(most + 1))).filter(|exits| exits.len() <= most)
}

/// Whether only `nfa.chars` tell characters beyond ASCII apart.
fn treats_unnamed_chars_alike(nfa: &Nfa) -> bool {
    // An ASCII letter can have a case beyond ASCII.
    let is_plain = |set: &CharSet| {
        let limit = if set.case == Case::Exact {
            0x80
        } else {
            b'A'.into()
        };
        set.members.is_empty() && set.ranges.iter().all(|&(_, high)| high < limit)
    };
    nfa.wants.0 & !Side::NEWLINE.0 == 0 && nfa.sets.iter().all(|set| is_plain(set))
}
