//! Shell patterns for names: `--include`, `--exclude` and `--exclude-dir`.

use std::ffi::{CStr, CString};

use crate::bytes::FastMap;
use crate::locale::Locale;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Include,
    Exclude,
}

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Judgement {
    Taken,
    NotIncluded,
    Excluded,
}

#[derive(Clone)]
struct GlobRule {
    glob: CString,
    verdict: Verdict,
    /// Whatever fits its key matches it, as for `name` and `*.c`.
    is_settled_by_key: bool,
}

/// Rules by the plain text at one end of their globs, so that a name meets only those that could
/// match it.
#[derive(Clone, Default)]
struct GlobIndex {
    rules: FastMap<Vec<u8>, Vec<usize>>,
    key_lengths: Vec<usize>,
}

impl GlobIndex {
    fn add(&mut self, key: &[u8], rule: usize) {
        self.rules.entry(key.to_vec()).or_default().push(rule);
        if !self.key_lengths.contains(&key.len()) {
            self.key_lengths.push(key.len());
        }
    }

    fn get(&self, key: &[u8]) -> &[usize] {
        self.rules.get(key).map_or(&[], Vec::as_slice)
    }
}

/// Shell patterns, of which the last that matches a name decides.
#[derive(Clone, Default)]
pub struct NameFilter {
    rules: Vec<GlobRule>,
    by_name: GlobIndex,
    by_start: GlobIndex,
    by_end: GlobIndex,
}

impl NameFilter {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    pub fn add(&mut self, glob: &[u8], verdict: Verdict) {
        let Ok(c_glob) = CString::new(glob) else {
            return;
        };
        let is_special = |byte: &u8| b"*?[]\\".contains(byte);
        let mut plain_parts = glob.split(is_special);
        let start = plain_parts.next().unwrap_or_default();
        let rule = self.rules.len();
        let is_settled_by_key = match plain_parts.next_back() {
            None => {
                self.by_name.add(glob, rule);
                true
            }
            Some(end) if end.len() > start.len() => {
                self.by_end.add(end, rule);
                // In some charsets a letter's second byte looks like ASCII, but never like a dot.
                glob.strip_prefix(b"*") == Some(end) && end.starts_with(b".")
            }
            Some(_) => {
                self.by_start.add(start, rule);
                false
            }
        };
        self.rules.push(GlobRule {
            glob: c_glob,
            verdict,
            is_settled_by_key,
        });
    }

    /// A rule may match the whole path, or any part that starts after a slash.
    pub fn judge(&self, path: &CStr, locale: &Locale) -> Judgement {
        let Some(first) = self.rules.first() else {
            return Judgement::Taken;
        };
        let bytes = path.to_bytes();
        let is_start = |&at: &usize| at == 0 || bytes[at - 1] == b'/' && bytes[at] != b'/';
        let starts = (0..bytes.len()).filter(is_start);
        let rules = starts.filter_map(|at| self.last_match(&path[at..], locale));
        match rules.max() {
            Some(rule) if self.rules[rule].verdict == Verdict::Exclude => Judgement::Excluded,
            None if first.verdict == Verdict::Include => Judgement::NotIncluded,
            _ => Judgement::Taken,
        }
    }

    fn last_match(&self, name: &CStr, locale: &Locale) -> Option<usize> {
        let bytes = name.to_bytes();
        let fits = |len: &&usize| **len <= bytes.len();
        let lengths = self.by_start.key_lengths.iter().filter(fits);
        let by_start = lengths.map(|&len| self.by_start.get(&bytes[..len]));
        let lengths = self.by_end.key_lengths.iter().filter(fits);
        let by_end = lengths.map(|&len| self.by_end.get(&bytes[bytes.len() - len..]));
        let matches = |&rule: &usize| {
            self.rules[rule].is_settled_by_key || locale.glob_matches(&self.rules[rule].glob, name)
        };
        let candidates = by_start.chain(by_end).chain([self.by_name.get(bytes)]);
        let last_match = |rules: &[usize]| rules.iter().copied().rfind(matches);
        candidates.filter_map(last_match).max()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Random};

    #[test]
    fn the_index_finds_the_rule_that_trying_all_would() {
        let locale = testing::locale(c"C").unwrap();
        for mut random in Random::cases(5000) {
            let mut filter = NameFilter::default();
            for _ in 0..1 + random.below(5) {
                let glob: String = (0..1 + random.below(3))
                    .map(|_| random.word(r"a b .c * * ? [ab] [!a] \a ] ["))
                    .collect();
                filter.add(glob.as_bytes(), Verdict::Exclude);
            }
            let name: String = (0..1 + random.below(3))
                .map(|_| random.word("a a b .c ] ["))
                .collect();
            let name = CString::new(name).unwrap();
            let expected = filter
                .rules
                .iter()
                .rposition(|rule| locale.glob_matches(&rule.glob, &name));
            let globs: Vec<&CString> = filter.rules.iter().map(|rule| &rule.glob).collect();
            assert_eq!(
                filter.last_match(&name, locale),
                expected,
                "{name:?} {globs:?}"
            );
        }
    }
}
