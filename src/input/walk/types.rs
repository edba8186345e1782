//! `--type`: names for kinds of files. They are ripgrep's, from its own table.

use ignore::types::{FileTypeDef, TypesBuilder};

fn definitions() -> Vec<FileTypeDef> {
    TypesBuilder::new().add_defaults().definitions()
}

/// The shell patterns of a type. `all` has those of every type.
pub fn type_globs(name: &[u8]) -> Option<Vec<String>> {
    let named = definitions()
        .into_iter()
        .filter(|definition| name == b"all" || definition.name().as_bytes() == name);
    let globs: Vec<String> = named
        .flat_map(|definition| definition.globs().to_vec())
        .collect();
    (!globs.is_empty()).then_some(globs)
}

/// A line for each type, with its patterns.
pub fn type_list() -> String {
    let line = |definition: &FileTypeDef| {
        format!("{}: {}\n", definition.name(), definition.globs().join(", "))
    };
    definitions().iter().map(line).collect()
}
