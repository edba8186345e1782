//! `--type`: names for kinds of files. They are ripgrep's: `types.txt` is the table of
//! its `ignore` crate, by Andrew Gallant and its contributors (MIT or Unlicense).

/// A line for each type, such as `asm: *.S, *.asm`.
const TYPE_LIST: &str = include_str!("types.txt");

/// Each type's name, and its globs with `, ` between them.
pub fn file_types() -> impl Iterator<Item = (&'static str, &'static str)> {
    TYPE_LIST.lines().filter_map(|line| line.split_once(": "))
}
