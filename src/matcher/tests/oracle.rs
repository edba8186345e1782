//! The expected matches, from the plain backtracker alone: no plan, no skipping, and nothing kept between searches.
//!
//! Which matches follow one another is held against perl and sed in `tests/successive.rs`.

use super::Groups;
use crate::matcher::backtrack::{Backtracker, Programs, Starts};
use crate::matcher::setup::Setup;

/// The matches in a line that starts at `base`. `None` if it is too much for the backtracker.
pub fn line_matches(
    programs: &Programs,
    setup: &Setup,
    line: &[u8],
    base: usize,
) -> Option<Vec<Groups>> {
    let starts = Starts::everywhere(setup.encoding);
    let mut matches = Vec::new();
    // Positions before this are used up, and at it only an empty match is.
    let mut taken = None;
    for from in (0..=line.len()).filter(|&at| setup.encoding.is_boundary(line, at)) {
        if taken.is_some_and(|(end, was_empty)| from < end || from == end && was_empty) {
            continue;
        }
        let mut backtracker = Backtracker::new(programs);
        backtracker.start_line_plainly(line);
        let Some((origin, span)) = backtracker.find(line, from, &starts).ok()? else {
            break;
        };
        let is_empty = origin == span.end;
        if !is_empty || taken != Some((span.end, false)) {
            let mut groups = vec![None; 1 + setup.groups_wanted()];
            if setup.groups_wanted() > 0 {
                backtracker
                    .groups(line, span.clone(), &mut groups[1..])
                    .ok()?;
            }
            groups[0] = Some(span.clone());
            let placed = groups
                .into_iter()
                .map(|group| group.map(|span| base + span.start..base + span.end));
            matches.push(placed.collect());
        }
        taken = Some((span.end, is_empty));
    }
    Some(matches)
}
