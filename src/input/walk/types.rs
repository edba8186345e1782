//! `--type`: names for kinds of files. They are ripgrep's: `types.txt` is the table of
//! its `ignore` crate, by Andrew Gallant and its contributors (MIT or Unlicense).

/// A line for each type, such as `asm: *.S, *.asm`.
pub const TYPE_LIST: &str = include_str!("types.txt");

fn types() -> impl Iterator<Item = (&'static str, &'static str)> {
    TYPE_LIST.lines().filter_map(|line| line.split_once(": "))
}

pub fn type_names() -> impl Iterator<Item = &'static str> {
    types().map(|(name, _)| name)
}

/// The shell patterns of a type. `all` has those of every type.
pub fn type_globs(wanted: &[u8]) -> Option<Vec<&'static str>> {
    let named = types().filter(|(name, _)| wanted == b"all" || name.as_bytes() == wanted);
    let globs: Vec<&str> = named.flat_map(|(_, globs)| globs.split(", ")).collect();
    (!globs.is_empty()).then_some(globs)
}
