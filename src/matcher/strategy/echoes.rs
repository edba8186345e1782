//! Rules out lines for a back-reference that is at a fixed distance from its group.
//!
//! ```text
//! (.)(.).\2\1    the characters at 1 and 3 are equal, and so are those at 0 and 4
//! ```

use crate::bytes::{Pair, Span, WIDTH, find_echoes, line_around, ones};
use crate::locale::{Case, Encoding};
use crate::matcher::accelerators::Accelerator;
use crate::matcher::results::Lines;
use crate::matcher::setup::Setup;
use crate::syntax::Node;

const MAX_PAIRS: usize = 4;
/// How many characters of a pattern are followed.
const MAX_WIDTH: usize = 256;

/// What every match has, in a line that is ASCII.
pub struct Echoes {
    /// The first offset is 0.
    pairs: Vec<Pair>,
    /// The bytes that may stand at that offset, and those that make a line other than ASCII.
    firsts: [bool; 256],
    stops: u8,
}

/// A part of a pattern in which everything has a fixed width.
#[derive(Default)]
struct Stretch<'n> {
    /// What matches each character.
    chars: Vec<&'n Node>,
    groups: Vec<(u32, Span)>,
    pairs: Vec<Pair>,
}

impl<'n> Stretch<'n> {
    /// Returns `None` where the width stops being fixed. What has been added until then still holds.
    fn add(&mut self, node: &'n Node) -> Option<()> {
        match node {
            _ if self.chars.len() > MAX_WIDTH => return None,
            Node::Empty | Node::Assert(_) => {}
            Node::Char(_) | Node::Set(_) => self.chars.push(node),
            Node::Concat(items) => items.iter().try_for_each(|item| self.add(item))?,
            Node::Group(number, body) => {
                let start = self.chars.len();
                self.add(body)?;
                self.groups.push((*number, start..self.chars.len()));
            }
            Node::Repeat(repeat)
                if repeat.min as usize <= MAX_WIDTH && !repeat.body.may_be_empty()
                    || matches!(repeat.body, Node::Backref(..)) =>
            {
                (0..repeat.min.min(MAX_WIDTH as u32 + 1))
                    .try_for_each(|_| self.add(&repeat.body))?;
                (repeat.min == repeat.max).then_some(())?;
            }
            Node::Backref(numbers, Case::Exact) => {
                let (_, group) = self
                    .groups
                    .iter()
                    .rfind(|(number, _)| numbers[..] == [*number])?;
                for earlier in group.clone() {
                    self.pairs.push((earlier, self.chars.len()));
                    self.chars.push(self.chars[earlier]);
                }
            }
            _ => return None,
        }
        Some(())
    }
}

impl Echoes {
    pub fn of(patterns: &[Node], setup: &Setup) -> Option<Self> {
        let [pattern] = patterns else { return None };
        // A verb may end a match before the back-reference.
        if setup.barrier.is_none()
            || !setup.tuning.uses(Accelerator::Echoes)
            || pattern.any(&|node| matches!(node, Node::Verb(_)))
        {
            return None;
        }
        let mut stretches = vec![Stretch::default()];
        for item in pattern.items() {
            if stretches.last_mut()?.add(item).is_none() {
                stretches.push(Stretch::default());
            }
        }
        let Stretch {
            chars, mut pairs, ..
        } = stretches.into_iter().max_by_key(|own| own.pairs.len())?;
        pairs.sort_unstable();
        pairs.truncate(MAX_PAIRS);
        let origin = pairs.first()?.0;
        let stops = if setup.encoding == Encoding::SingleByte {
            0
        } else {
            0x80
        };
        let may_be_first = |byte: usize| match chars[origin] {
            _ if byte >= 0x80 => true,
            Node::Set(set) => set.contains(byte as u32, setup.locale),
            other => *other == Node::Char(byte as u32),
        };
        Some(Self {
            pairs: pairs
                .iter()
                .map(|(one, other)| (one - origin, other - origin))
                .collect(),
            firsts: std::array::from_fn(may_be_first),
            stops,
        })
    }

    /// Drops the `lines` of `text` that cannot match. `hits` is only room to work in.
    pub fn keep_possible(
        &self,
        text: &[u8],
        terminator: u8,
        lines: &mut Lines,
        hits: &mut Vec<u64>,
    ) {
        lines.count = 0;
        for run in std::mem::take(&mut lines.runs) {
            // A few bytes more let a short run be read as a vector too.
            let own = &text[run.start..text.len().min(run.end + 2 * WIDTH)];
            find_echoes(own, &self.pairs, self.stops, hits);
            let mut end = run.start;
            for (index, &bits) in hits.iter().enumerate() {
                for at in ones(bits).map(|bit| run.start + WIDTH * index + bit) {
                    if (end..run.end).contains(&at) && self.firsts[usize::from(text[at])] {
                        let line = line_around(text, at, terminator);
                        end = line.end;
                        lines.push(line);
                    }
                }
            }
        }
    }
}
