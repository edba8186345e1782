//! `--type` and its kin.

use std::collections::BTreeMap;

use super::flags::invalid_value;
use super::nearest;
use crate::input::{GlobSet, GlobSyntax, file_types};
use crate::message::{Message, message};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TypeChange {
    Take,
    Skip,
    /// `NAME:GLOB`, or `NAME:include:OTHER,OTHER`.
    Define,
    Forget,
}

pub type TypeChanges = Vec<(TypeChange, String)>;

/// Each type's globs.
fn definitions(changes: &TypeChanges) -> Result<BTreeMap<&str, Vec<&str>>, Message> {
    let mut types: BTreeMap<&str, Vec<&str>> = file_types()
        .map(|(name, globs)| (name, globs.split(", ").collect()))
        .collect();
    for (change, text) in changes {
        if *change == TypeChange::Forget {
            types.remove(&text[..]);
        } else if *change == TypeChange::Define {
            let invalid = || invalid_value("type-add", text.as_bytes());
            let (name, globs) = match text.split(':').collect::<Vec<&str>>()[..] {
                [name, glob] if !glob.is_empty() => (name, vec![glob]),
                [name, "include", others] => {
                    let globs = others.split(',').map(|other| types.get(other).cloned());
                    let globs: Option<Vec<Vec<&str>>> = globs.collect();
                    (name, globs.ok_or_else(invalid)?.concat())
                }
                _ => return Err(invalid()),
            };
            if name.is_empty() || name == "all" || !name.chars().all(char::is_alphanumeric) {
                return Err(invalid());
            }
            types.entry(name).or_default().extend(globs);
        }
    }
    Ok(types)
}

/// What `--type-list` prints.
pub fn list(changes: &TypeChanges) -> Result<Vec<u8>, Message> {
    let line = |(name, mut globs): (&str, Vec<&str>)| {
        globs.sort_unstable();
        format!("{name}: {}\n", globs.join(", "))
    };
    Ok(String::from_iter(definitions(changes)?.into_iter().map(line)).into())
}

/// Of the types that are taken or skipped, the last that a name has decides. `all` is every type.
pub fn globs(changes: &TypeChanges) -> Result<GlobSet, Message> {
    let mut set = GlobSet::default();
    if changes.is_empty() {
        return Ok(set);
    }
    let types = definitions(changes)?;
    let is_choice = |(change, _): &&(TypeChange, String)| *change <= TypeChange::Skip;
    for (change, wanted) in changes.iter().filter(is_choice) {
        if wanted != "all" && !types.contains_key(&wanted[..]) {
            let fault = message!(
                "unknown file type '{name}'; --type-list shows them all",
                name = wanted
            );
            return Err(nearest::suggest(fault, wanted, types.keys().copied(), ""));
        }
        let sign = if *change == TypeChange::Skip { "!" } else { "" };
        let named = types
            .iter()
            .filter(|(name, _)| wanted == "all" || *name == wanted);
        for glob in named.flat_map(|(_, globs)| globs) {
            let glob = format!("{sign}**/{glob}");
            set.add(glob.as_bytes(), GlobSyntax::Argument, false)?;
        }
    }
    Ok(set)
}
