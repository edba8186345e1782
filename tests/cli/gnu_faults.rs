//! Where GNU grep 3.8 is wrong. The differential test found these, and here are the right answers.

use crate::common::{check, finds, no_match, row};

#[test]
fn assertions_inside_repeats() {
    check([
        // GNU grep finds nothing for the first two, and `1A` and `a` for the others.
        row(
            "a word start inside a repeat",
            r"echo bc | grep -cE '((\<.))+'",
            "1\n",
        ),
        row(
            "a word start inside a counted repeat",
            r"echo aa | grep -cE '(\<a|){2}'",
            "1\n",
        ),
        finds("-E", r"(\b[^z]){,2}", "1A", &["1"]),
        row(
            "an impossible group may repeat no times",
            r"echo a | grep -oE '($a){,2}'",
            "",
        ),
    ]);
}

#[test]
fn back_references_to_empty_groups() {
    check([
        row(
            "a back-reference to an empty repeated group",
            r"echo | grep -cE '(()+)\1'",
            "1\n",
        ),
        row(
            "a back-reference to an empty alternative",
            r"echo . | grep -cE '^(\b|)\1'",
            "1\n",
        ),
    ]);
}

#[test]
fn shorter_matches_under_w() {
    check([
        // GNU grep agrees with the first only in the C locale, and tries shorter matches only once
        // a line.
        row(
            "-w tries shorter matches at each start",
            "echo -a | grep -cw '[^a]*'",
            "1\n",
        ),
        finds("-wE", ".{,2}", "b-1 a", &["b", "1", "a"]),
        // GNU grep prints an empty line as well.
        finds("-wx", "a", "a", &["a"]),
    ]);
}

#[test]
fn matches_after_a_legacy_multibyte_character() {
    check([
        row(
            "a bracket after a multibyte character",
            r"printf '\xa4\xa2a\n' | grep -c -e $'\xa4\xa2x' -e '[a]'",
            "1\n",
        )
        .locale("ja_JP.eucJP"),
        row(
            "a dot before multibyte characters",
            r"printf 'b\xa6\xa1\xa6\xc1\xa6\xa1\n' | grep -c $'.\xa6\xa1\xa6\xc1'",
            "1\n",
        )
        .locale("ja_JP.eucJP"),
    ]);
}

#[test]
fn line_ends() {
    check([
        row(
            "a lone dollar in a multibyte locale",
            r"printf '\xa4\xa2\n' | grep -c '$'",
            "1\n",
        )
        .locale("ja_JP.eucJP"),
        no_match(
            "a caret does not hold after a newline under -z",
            r"printf '\n\0' | grep -zE '[^ж]^'",
        ),
    ]);
}

#[test]
fn perl() {
    check([
        // The first three are faults of PCRE2's JIT compiler: its interpreter gives these answers.
        finds("-P", "(?>[a-d]*|)b", "ab", &[]),
        finds("-P", r"(?>(\w+|A))(?1)", "1Aa", &[]),
        row(
            "\\A after an optional character",
            r"echo - | grep -cP '(\PL|)x*\A'",
            "1\n",
        ),
        finds("-P", r"\S\W", "éé", &["éé"]),
        finds("-P", r"(?<=^a).|", "ab", &["b"]),
        finds("-P", r"\A.|", "-中é", &["-"]),
    ]);
}
