//! Reads the names and the new lines out of a patch that git has written with no context.

use std::ops::Range;

#[derive(Default)]
pub struct Change {
    pub name: Vec<u8>,
    /// In the new text, numbered from 0.
    pub lines: Vec<Range<u64>>,
    /// For a submodule, the commit that it was at. It is empty for a new one.
    pub submodule_base: Option<Vec<u8>>,
}

/// Each line of a hunk starts with a sign, so none can pass for the headers that are read here.
pub fn changes(patch: &[u8]) -> Vec<Change> {
    let mut changes: Vec<Change> = Vec::new();
    for line in patch.split(|&byte| byte == b'\n') {
        if let Some(names) = line.strip_prefix(b"diff --git ") {
            // The two names are as long as each other, unless a line about a renaming follows.
            let name = unquote(names.get(names.len() / 2 + 1..).unwrap_or_default());
            changes.push(Change {
                name: name.get(2..).unwrap_or_default().to_vec(),
                ..Change::default()
            });
        }
        let Some(change) = changes.last_mut() else {
            continue;
        };
        if let Some(name) = line.strip_prefix(b"rename to ") {
            change.name = unquote(name);
        } else if line.starts_with(b"@@ ") {
            change.lines.extend(new_lines(line));
        } else if line == b"new file mode 160000"
            || line.starts_with(b"index ") && line.ends_with(b" 160000")
            || line.ends_with(b"-dirty") && line.starts_with(b"+Subproject commit ")
        {
            change.submodule_base.get_or_insert_default();
        } else if let Some(commit) = line.strip_prefix(b"-Subproject commit ") {
            change.submodule_base = Some(commit.to_vec());
        } else if line.starts_with(b"deleted file mode ") {
            changes.pop();
            changes.push(Change::default());
        }
    }
    changes.retain(|change| !change.name.is_empty());
    changes
}

/// Of `@@ -7,2 +8,3 @@`, where a count of 1 is left out.
fn new_lines(header: &[u8]) -> Option<Range<u64>> {
    let new = str::from_utf8(header.split(|&byte| byte == b' ').nth(2)?).ok()?;
    let (first, count) = new.split_once(',').unwrap_or((new, "1"));
    let start = first.parse::<u64>().ok()?.checked_sub(1)?;
    Some(start..start + count.parse::<u64>().ok()?).filter(|lines| !lines.is_empty())
}

/// git writes an odd name as a string of C.
fn unquote(name: &[u8]) -> Vec<u8> {
    let Some(mut rest) = name
        .strip_prefix(b"\"")
        .and_then(|name| name.strip_suffix(b"\""))
    else {
        return name.to_vec();
    };
    let mut bytes = Vec::new();
    while let Some(&first) = rest.first() {
        let (byte, len) = match *rest {
            [b'\\', high @ b'0'..=b'3', middle, low, ..] => {
                ((high & 7) << 6 | (middle & 7) << 3 | low & 7, 4)
            }
            [b'\\', letter, ..] => (
                b"abtnvfr"
                    .iter()
                    .position(|&own| own == letter)
                    .map_or(letter, |index| 7 + index as u8),
                2,
            ),
            _ => (first, 1),
        };
        bytes.push(byte);
        rest = &rest[len..];
    }
    bytes
}
