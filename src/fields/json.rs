//! The fields of a JSON object. The grammar is serde_json's, whose raw values say where each one lies.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer as _, IgnoredAny, MapAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

/// How many arrays and objects may lie around a value that is asked for.
pub const MAX_NESTING: usize = 64;

pub struct TooDeep;

/// Borrowed from the line, unless it has escapes.
#[derive(Deserialize)]
struct Key<'t>(#[serde(borrow)] Cow<'t, str>);

struct Members<W, F> {
    is_wanted: W,
    on_member: F,
}

impl<'t, W: Fn(&str) -> bool, F: FnMut(&str, &'t str)> Visitor<'t> for Members<W, F> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<M: MapAccess<'t>>(mut self, mut members: M) -> Result<(), M::Error> {
        while let Some(Key(key)) = members.next_key()? {
            if (self.is_wanted)(&key) {
                (self.on_member)(&key, members.next_value::<&RawValue>()?.get());
            } else {
                members.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

/// Gives the key and the text of each wanted member. Returns false, perhaps after some, unless all of
/// `text` is one object.
pub fn each_member<'t>(
    text: &'t [u8],
    is_wanted: impl Fn(&str) -> bool,
    on_member: impl FnMut(&str, &'t str),
) -> bool {
    let members = Members {
        is_wanted,
        on_member,
    };
    // Checking the whole line for UTF-8 at once is quicker than checking each key.
    match simdutf8::basic::from_utf8(text) {
        Ok(text) => {
            let mut parser = Deserializer::from_str(text);
            parser.deserialize_map(members).is_ok() && parser.end().is_ok()
        }
        Err(_) => {
            let mut parser = Deserializer::from_slice(text);
            parser.deserialize_map(members).is_ok() && parser.end().is_ok()
        }
    }
}

/// What is left of `path` inside the member `key`. A key may itself have dots.
fn rest_of<'p>(path: &'p [u8], key: &str) -> Option<&'p [u8]> {
    match path.strip_prefix(key.as_bytes())? {
        [] => Some(&[]),
        [b'.', rest @ ..] if !rest.is_empty() => Some(rest),
        _ => None,
    }
}

/// Gives the index of a path, and the text of a value that it has.
pub type OnValue<'f, 't> = &'f mut dyn FnMut(usize, &'t str);

/// Returns whether `text` is an object. If not, the values given must be dropped.
pub fn each_value<'t>(
    text: &'t [u8],
    paths: &[(usize, &[u8])],
    on_value: OnValue<'_, 't>,
) -> Result<bool, TooDeep> {
    in_object(text, paths, 0, on_value)
}

fn in_object<'t>(
    text: &'t [u8],
    paths: &[(usize, &[u8])],
    depth: usize,
    on_value: OnValue<'_, 't>,
) -> Result<bool, TooDeep> {
    let mut result = Ok(true);
    let is_wanted = |key: &str| paths.iter().any(|(_, path)| rest_of(path, key).is_some());
    let is_object = each_member(text, is_wanted, |key, value| {
        for &(index, path) in paths {
            if let Some(Err(error)) =
                rest_of(path, key).map(|rest| in_value(value, (index, rest), depth + 1, on_value))
            {
                result = Err(error);
            }
        }
    });
    if is_object { result } else { Ok(false) }
}

fn in_value<'t>(
    text: &'t str,
    (index, path): (usize, &[u8]),
    depth: usize,
    on_value: OnValue<'_, 't>,
) -> Result<(), TooDeep> {
    if depth > MAX_NESTING {
        return Err(TooDeep);
    }
    if text.starts_with('[') {
        for element in serde_json::from_str::<Vec<&RawValue>>(text).unwrap_or_default() {
            in_value(element.get(), (index, path), depth + 1, on_value)?;
        }
    } else if path.is_empty() {
        on_value(index, text);
    } else if text.starts_with('{') {
        in_object(text.as_bytes(), &[(index, path)], depth, on_value)?;
    }
    Ok(())
}
