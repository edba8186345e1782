//! Sets of globs for paths, by gitignore's rules: the last that matches decides.

mod automaton;
mod parse;

pub use parse::GlobSyntax;

use crate::bytes::FastMap;
use crate::message::{Message, message};
use automaton::Automaton;
use parse::{Glob, Token};

#[derive(Clone)]
pub struct GlobRule {
    /// As it was written.
    pub text: Vec<u8>,
    pub is_negated: bool,
    only_directories: bool,
}

/// What a text must have, for some globs to be worth trying.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Last(u8),
    First(u8),
    /// For globs such as `*.log.*`: these bytes anywhere.
    Inner([u8; 3]),
    None,
}

/// The globs for one kind of text. Each has the number of its rule.
#[derive(Clone, Default)]
struct Table {
    plain: FastMap<Vec<u8>, Vec<usize>>,
    automata: FastMap<Key, Automaton>,
    has_inner_keys: bool,
}

#[derive(Clone, Default)]
pub struct GlobSet {
    rules: Vec<GlobRule>,
    for_names: Table,
    for_paths: Table,
    has_plain_rule: bool,
}

impl GlobSet {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Adds a line as a `.gitignore` has it. A comment or an empty line adds nothing.
    pub fn add(
        &mut self,
        line: &[u8],
        syntax: GlobSyntax,
        ignores_case: bool,
    ) -> Result<(), Message> {
        let mut text = line;
        while let [rest @ .., b' '] = text
            && rest.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0
        {
            text = rest;
        }
        if text.starts_with(b"#") {
            return Ok(());
        }
        let positive = text.strip_prefix(b"!").unwrap_or(text);
        let body = positive.strip_suffix(b"/").unwrap_or(positive);
        let is_anchored = body.contains(&b'/');
        let rule = GlobRule {
            text: text.to_vec(),
            is_negated: positive.len() < text.len(),
            only_directories: body.len() < positive.len(),
        };
        let body = body.strip_prefix(b"/").unwrap_or(body);
        if body.is_empty() {
            return Ok(());
        }
        let globs = parse::parse(body, syntax, ignores_case).map_err(|reason| {
            message!("error parsing glob '{glob}': {reason}", glob = text, reason)
        })?;
        for mut glob in globs {
            if !is_anchored && glob.spans_directories() {
                glob.0.insert(0, Token::Directories);
            }
            let is_for_names =
                !is_anchored && !glob.spans_directories() || glob.drop_leading_directories();
            let table = if is_for_names {
                &mut self.for_names
            } else {
                &mut self.for_paths
            };
            table.add(glob, self.rules.len());
        }
        self.has_plain_rule |= !rule.is_negated;
        self.rules.push(rule);
        Ok(())
    }

    pub fn last_match(&self, path: &[u8], is_directory: bool) -> Option<&GlobRule> {
        let name = &path[memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1)..];
        let mut last = None;
        let mut note = |rule: usize| {
            if is_directory || !self.rules[rule].only_directories {
                last = last.max(Some(rule));
            }
        };
        self.for_names.each_match(name, &mut note);
        self.for_paths.each_match(path, &mut note);
        last.map(|rule| &self.rules[rule])
    }

    /// Reads the rules as a choice of files, in which `!` excludes. Once there is a rule without it, a
    /// file must match one. `None` if they have no say.
    pub fn chooses(&self, path: &[u8], is_directory: bool) -> Option<bool> {
        if self.is_empty() {
            return None;
        }
        match self.last_match(path, is_directory) {
            Some(rule) => Some(!rule.is_negated),
            None => (self.has_plain_rule && !is_directory).then_some(false),
        }
    }
}

impl Table {
    fn add(&mut self, glob: Glob, rule: usize) {
        if let Some(text) = glob.0.iter().map(Token::byte).collect() {
            return self.plain.entry(text).or_default().push(rule);
        }
        let mut triples = glob.0.array_windows().rev();
        let inner = triples.find_map(|[a, b, c]| Some([a.byte()?, b.byte()?, c.byte()?]));
        let key = match [glob.0.last(), glob.0.first()].map(|end| end.and_then(Token::byte)) {
            [Some(last), _] => Key::Last(last),
            [_, Some(first)] => Key::First(first),
            _ => inner.map_or(Key::None, Key::Inner),
        };
        self.has_inner_keys |= matches!(key, Key::Inner(_));
        self.automata.entry(key).or_default().add(glob, rule);
    }

    fn each_match(&self, text: &[u8], on_match: &mut impl FnMut(usize)) {
        for &rule in self.plain.get(text).into_iter().flatten() {
            on_match(rule);
        }
        if self.automata.is_empty() || text.is_empty() {
            return;
        }
        let first = text[0];
        let last = text[text.len() - 1];
        for key in [Key::Last(last), Key::First(first), Key::None] {
            if let Some(automaton) = self.automata.get(&key) {
                automaton.each_match(text, on_match);
            }
        }
        let triples = text.array_windows().take_while(|_| self.has_inner_keys);
        for (at, &bytes) in triples.enumerate() {
            if let Some(automaton) = self.automata.get(&Key::Inner(bytes))
                && memchr::memmem::find(text, &bytes) == Some(at)
            {
                automaton.each_match(text, on_match);
            }
        }
    }
}

/// A path as globs see it that are relative to the working directory.
pub fn from_working_directory(mut path: &[u8]) -> &[u8] {
    static HERE: std::sync::LazyLock<Vec<u8>> = std::sync::LazyLock::new(|| {
        let here = std::env::current_dir().unwrap_or_default();
        here.join("").into_os_string().into_encoded_bytes()
    });
    if path.starts_with(b"/") {
        path = path.strip_prefix(&HERE[..]).unwrap_or(path);
    }
    path.strip_prefix(b"./").unwrap_or(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn globs_follow_the_rules_of_gitignore() {
        let long = "a?".repeat(50);
        let cases = [
            ("*.c", "d/a.c", true),
            ("*.c", "a.cc", false),
            ("*.log.*", "d/a.log.log.1", true),
            ("*.log.*", "a.log", false),
            ("?abc*", "abcabc", false),
            ("/a", "d/a", false),
            ("d/*", "d/e/a", false),
            ("d/**", "d/e/a", true),
            ("d/**", "d", false),
            ("a/**/b", "a/b", true),
            ("a/**/b", "a/x/y/b", true),
            ("a/**/b", "a/xb", false),
            ("**/d/*.c", "x/d/a.c", true),
            ("a**b", "a/b", false),
            ("[!a]", "b", true),
            ("a[!b]c", "a/c", false),
            ("[[:digit:]]x", "1x", true),
            ("*.{c,h{,pp}}", "a.hpp", true),
            ("{d/a,b}", "x/b", false),
            (r"a\ ", "a ", true),
            ("a  ", "a", true),
            ("a/", "a", false),
            (&long, &"ab".repeat(50), true),
            (&long, &"ab".repeat(49), false),
        ];
        for (glob, path, expected) in cases {
            let mut set = GlobSet::default();
            set.add(glob.as_bytes(), GlobSyntax::Argument, false)
                .unwrap();
            assert_eq!(
                set.last_match(path.as_bytes(), false).is_some(),
                expected,
                "{glob} on {path}"
            );
        }
    }
}
