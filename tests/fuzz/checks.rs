//! What the targets share: settings taken from the input, and the properties that they check.

use std::sync::LazyLock;

use crate::input::Rewrite;
use crate::locale::Locale;
use crate::matcher::tests::TINY;
use crate::matcher::tests::oracle::{Oracle, list_matches};
use crate::matcher::{Found, Goal, Haystack, Matcher, Question, Tuning};
use crate::syntax::{Coverage, Dialect, Multiline, Options, PatternList};

/// Those that are installed.
static LOCALES: LazyLock<Vec<&Locale>> = LazyLock::new(|| {
    let names = [c"C", c"C.UTF-8", c"cs_CZ.UTF-8", c"ja_JP.SJIS"];
    names.into_iter().filter_map(Locale::named).collect()
});

pub fn locale(choice: u8) -> &'static Locale {
    LOCALES[usize::from(choice) % LOCALES.len()]
}

/// Each setting takes some bits of `choices`.
pub fn options(dialect: Dialect, choices: u8) -> Options<'static> {
    use Coverage::{Anywhere, Line, Word};
    Options {
        dialect,
        locale: locale(choices & 3),
        coverage: [Anywhere, Anywhere, Word, Line][usize::from(choices >> 2 & 3)],
        ignore_case: choices & 0x10 != 0,
        ignores_accents: false,
        multiline: if choices & 0x20 != 0 {
            Multiline::WholeInput
        } else {
            Multiline::Off
        },
        edits: 0,
        group_aliases: &[],
        dot_matches_nul: choices & 0x40 != 0,
        strictly_posix: choices & 0x80 != 0,
        is_for_replacing: false,
        presets: Default::default(),
        terminator: b'\n',
    }
}

/// Any bytes give an error with a place in the pattern, or a matcher that runs.
pub fn parses(dialect: Dialect, data: &[u8]) {
    let Some((&choices, pattern)) = data.split_first() else {
        return;
    };
    let patterns = [pattern, b"\n"].concat();
    let options = options(dialect, choices);
    // Large counts are slow to compile, and teach the fuzzer nothing.
    let is_large = |line: &[u8]| {
        crate::syntax::parse(line, &options).is_ok_and(|parsed| parsed.tree.size() > 5000)
    };
    if patterns.split(|&byte| byte == b'\n').any(is_large) {
        return;
    }
    match Matcher::new(
        PatternList::lines(&patterns),
        &options,
        Question::Matches { groups: 2 },
        TINY,
    ) {
        Ok(matcher) => {
            let text = "aab A1_ é\n".as_bytes();
            let _ = matcher.searcher().search(
                Haystack::from(&text[..]),
                Goal::ALL,
                &mut Found::default(),
            );
        }
        Err(error) => assert!(error.at < patterns.len() && !error.message.render().is_empty()),
    }
}

/// The plan for `patterns` finds in `text` what the plain backtracker finds.
pub fn agrees(
    patterns: &[u8],
    options: &Options,
    question: Question,
    tuning: Tuning,
    text: &[u8],
) -> Option<()> {
    let matcher = Matcher::new(PatternList::lines(patterns), options, question, tuning).ok()?;
    let oracle = Oracle::new(patterns, options, &matcher)?;
    let mut found = Found::default();
    matcher
        .searcher()
        .search(Haystack::from(&text[..]), Goal::ALL, &mut found)
        .ok()?;
    let matches = if matcher.summary.crosses_lines {
        oracle.expect_across_lines(text)?
    } else {
        let (lines, matches) = oracle.expect(text)?;
        assert_eq!(found.lines, lines);
        matches
    };
    if let Question::Matches { groups } = question {
        assert_eq!(list_matches(&found, groups), matches);
    }
    Some(())
}

/// What a rewrite makes of `bytes`, which must be the same when they come in pieces of `piece_len`.
pub fn rewritten<R: Rewrite>(make: impl Fn() -> R, bytes: &[u8], piece_len: u8) -> Vec<u8> {
    let [whole, pieced] = [usize::MAX, usize::from(piece_len).max(1)].map(|len| {
        let mut rewrite = make();
        let mut out = Vec::new();
        for piece in bytes.chunks(len).chain([&[][..]]) {
            rewrite.rewrite(piece, &mut out).unwrap();
        }
        out
    });
    assert_eq!(whole, pieced);
    whole
}
