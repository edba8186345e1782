//! Answers a name that is unknown with the nearest one that is known.

use crate::message::{Message, message};

/// One slip is allowed for so many characters, and one more.
const CHARS_PER_SLIP: usize = 5;

/// Adds the suggestion to `fault`, if some name is near enough. `prefix` goes before it.
pub fn suggest<'n>(
    fault: Message,
    unknown: &str,
    known: impl Iterator<Item = &'n str>,
    prefix: &str,
) -> Message {
    let lowered = unknown.to_ascii_lowercase();
    let distances = known.map(|name| (strsim::osa_distance(&lowered, name), name));
    let is_near = |&(distance, _): &(usize, &str)| {
        distance <= 1 + unknown.len() / CHARS_PER_SLIP && distance < unknown.len()
    };
    match distances
        .filter(is_near)
        .min_by_key(|&(distance, _)| distance)
    {
        Some((_, name)) => with_suggestion(fault, &[prefix, name].concat()),
        None => fault,
    }
}

pub fn with_suggestion(fault: Message, name: &str) -> Message {
    message!("{fault}; did you mean '{name}'?", fault, name)
}
