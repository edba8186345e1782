//! `--type`: names for kinds of files. They are ripgrep's: both lists come from the table of its
//! `ignore` crate, by Andrew Gallant and its contributors (MIT or Unlicense).

use crate::conventions::Conventions;

/// The types of ripgrep 15.2: a line for each type, such as `asm: *.S, *.asm`.
const RIPGREPS_TYPES: &str = include_str!("types.txt");
/// The types and globs that the name grep has as well, in the same form.
const MORE_TYPES: &str = include_str!("more_types.txt");

/// Each glob, after the name of its type.
pub fn type_globs(conventions: Conventions) -> impl Iterator<Item = (&'static str, &'static str)> {
    let more = match conventions {
        Conventions::Grep => MORE_TYPES,
        Conventions::Ripgrep => "",
    };
    let lines = RIPGREPS_TYPES.lines().chain(more.lines());
    lines
        .filter_map(|line| line.split_once(": "))
        .flat_map(|(name, globs)| globs.split(", ").map(move |glob| (name, glob)))
}
