//! `--type` and its kin.

use std::collections::BTreeMap;

use super::nearest;
use super::values::invalid_value;
use crate::conventions::Conventions;
use crate::input::{GlobSet, GlobSyntax, type_globs};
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
type Definitions<'d> = BTreeMap<&'d str, Vec<&'d str>>;

fn definitions(
    changes: &TypeChanges,
    conventions: Conventions,
) -> Result<Definitions<'_>, Message> {
    let mut types = Definitions::new();
    for (name, glob) in type_globs(conventions) {
        types.entry(name).or_default().push(glob);
    }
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
pub fn list(changes: &TypeChanges, conventions: Conventions) -> Result<Vec<u8>, Message> {
    let line = |(name, mut globs): (&str, Vec<&str>)| {
        globs.sort_unstable();
        format!("{name}: {}\n", globs.join(", "))
    };
    Ok(String::from_iter(definitions(changes, conventions)?.into_iter().map(line)).into())
}

/// Suggests a type that has `name` as an extension, or else one that is spelled like it.
fn unknown(name: &str, types: &Definitions, conventions: Conventions) -> Message {
    let fault = match conventions {
        Conventions::Grep => message!(
            "unknown file type '{name}'; --type-list shows them all",
            name
        ),
        // Editors look for these words.
        Conventions::Ripgrep => Message::new("unrecognized file type: {name}").with("name", name),
    };
    let glob = format!("*.{}", name.trim_start_matches('.'));
    let owners = types.iter().filter(|(_, globs)| globs.contains(&&glob[..]));
    match owners
        .map(|(&owner, _)| owner)
        .min_by_key(|owner| strsim::osa_distance(name, owner))
    {
        Some(owner) => nearest::with_suggestion(fault, owner),
        None => nearest::suggest(fault, name, types.keys().copied(), ""),
    }
}

/// Of the types that are taken or skipped, the last that a name has decides. `all` is every type.
pub fn globs(changes: &TypeChanges, conventions: Conventions) -> Result<GlobSet, Message> {
    let mut set = GlobSet::default();
    if changes.is_empty() {
        return Ok(set);
    }
    let types = definitions(changes, conventions)?;
    let is_choice = |(change, _): &&(TypeChange, String)| *change <= TypeChange::Skip;
    for (change, wanted) in changes.iter().filter(is_choice) {
        if wanted != "all" && !types.contains_key(&wanted[..]) {
            return Err(unknown(wanted, &types, conventions));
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
