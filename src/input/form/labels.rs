//! The names of encodings: WHATWG's labels, and those that people know from iconv and Python.

/// A line for each encoding: its usual label, and then other names that WHATWG lacks.
const NAMES: &str = include_str!("labels.txt");

pub fn encoding_names() -> impl Iterator<Item = &'static str> {
    NAMES.split_ascii_whitespace()
}

/// In lower case and without signs, so that `ISO8859_15` and `iso-8859-15` are the same.
pub fn squeeze(name: &[u8]) -> Vec<u8> {
    let kept = name.iter().filter(|byte| !b"-_ ".contains(byte));
    kept.map(u8::to_ascii_lowercase).collect()
}

/// The first name on the line that has this one.
pub fn usual_label(name: &[u8]) -> Option<&'static str> {
    let name = squeeze(name);
    let has_name = |line: &&str| line.split(' ').any(|own| squeeze(own.as_bytes()) == name);
    NAMES.lines().find(has_name)?.split(' ').next()
}
