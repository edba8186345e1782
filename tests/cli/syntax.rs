//! Basic and extended expressions, and GNU's additions to them.

use crate::common::{check, finds, no_match, refused, row};

#[test]
fn basic() {
    check([
        row(
            "a back-reference",
            r"printf 'abab\nabba\n' | grep '^\(.*\)\1$'",
            "abab\n",
        ),
        no_match(
            "a back-reference to an unset group fails",
            r"echo a | grep '\(a\)*\1'",
        ),
        row(
            "a leading star is ordinary",
            r"printf '*a\na\n' | grep -e '^*a' -e '\(*a\)'",
            "*a\n",
        ),
        row(
            "anchors are ordinary in the middle",
            r"printf 'a^b\na$b\n' | grep -c -e 'a^b' -e 'a$b'",
            "2\n",
        ),
        row(
            "braces are ordinary",
            r"printf 'a{2}\naa\n' | grep 'a{2}'",
            "a{2}\n",
        ),
        row(
            "an interval",
            r"printf 'abb\nabbb\nabbbbbb\n' | grep -x 'ab\{3,5\}'",
            "abbb\n",
        ),
        row(
            "word edges",
            r"printf '@hijabc#+abc\nhijabc\nabcd\n' | grep '\<abc\>'",
            "@hijabc#+abc\n",
        ),
        row(
            "each pattern numbers its own groups",
            r"printf 'aa\nbb\nab\n' | grep -e '\(a\)\1' -e '\(b\)\1'",
            "aa\nbb\n",
        ),
        row(
            "-i applies to back-references",
            r"printf 'aA\nab\n' | grep -i '\(.\)\1'",
            "aA\n",
        ),
        refused(r"grep '\(a\)\2' /dev/null", "invalid back-reference"),
        refused(r"grep '\(a' /dev/null", "unmatched \\("),
        refused(r"grep 'a\{2,1\}' /dev/null", "invalid interval"),
        refused(r"grep 'a\' /dev/null", "trailing backslash"),
    ]);
}

#[test]
fn extended() {
    check([
        row(
            "groups and alternatives",
            r"printf 'abc\nad\nab\n' | grep -E 'a((bc)|d)'",
            "abc\nad\n",
        ),
        no_match(
            "anchors hold everywhere",
            r"printf 'a^b\ne$f\n' | grep -E 'a^b|e$f'",
        ),
        row(
            "a lone parenthesis or brace is ordinary",
            r"printf 'a)\na{\n' | grep -cE -e 'a)' -e 'a{'",
            "2\n",
        ),
        row(
            "-x finds the parse that covers the line",
            "echo abcd | grep -xE '(a|ab)(c|bcd)?'",
            "abcd\n",
        ),
        row(
            "empty groups and alternatives",
            "echo b | grep -E '(|a)b()'",
            "b\n",
        ),
    ]);
}

#[test]
fn brackets() {
    check([
        row(
            "a bracket, backslash and dash as members",
            r"printf '%s\n' ']' '\' - . a | grep '[]\-]'",
            "]\n\\\n-\n",
        ),
        row(
            "a range from a collating symbol",
            r"printf '%s\n' ']' . / 1 | LC_ALL=C grep '[][.-.]-0]'",
            "]\n.\n/\n",
        ),
        row(
            "a range up to a dash",
            r"printf '%s\n' % + - . | LC_ALL=C grep '[%--]'",
            "%\n+\n-\n",
        ),
        row(
            "-i applies before negation",
            r"printf 'a\nA\nb\n' | grep -i '[^a]'",
            "b\n",
        ),
        refused("LC_ALL=C grep '[a--@]' /dev/null", "invalid range"),
        refused("grep '[[:nope:]]' /dev/null", "class"),
        refused("grep '[:space:]' /dev/null", "[[:space:]]"),
        refused("grep '[a' /dev/null", "unmatched ["),
    ]);
}

#[test]
fn extensions() {
    check([
        row(
            "GNU's operators in basic syntax",
            r"printf 'ab\nc\nd\n' | grep 'a\+b\?\|c'",
            "ab\nc\n",
        ),
        row(
            "\\b and \\w",
            r"echo 'foo_1 bar-2' | grep -o '\b\w\+\b'",
            "foo_1\nbar\n2\n",
        ),
        row(
            "\\s, \\S and \\B",
            r"printf 'a b\nab\n' | grep -E 'a\s\S|x\B'",
            "a b\n",
        ),
        row(
            "an interval without a minimum",
            "echo aaa | grep -oE 'a{,2}'",
            "aa\na\n",
        ),
        row(
            "back-references in extended syntax",
            r"printf 'abab\nabcd\n' | grep -E '(..)\1'",
            "abab\n",
        ),
        row(
            "a leading star gets a warning",
            "echo a | grep -E '*a'",
            "a\n",
        )
        .says("warning: * at start of expression"),
        finds("-G", r"\`a\|b\'", "aabb", &["a", "b"]),
        finds("-G", r"a\{,2\}b", "aaab", &["aab"]),
        finds("-G", r"\(^a\|b$\)", "aabb", &["a", "b"]),
    ]);
}

#[test]
fn what_posix_leaves_undefined() {
    check([
        finds("-G", r"\{1\}", "a{1}", &["{1}"]),
        finds("-G", r"b\|\+", "+b", &["+", "b"]),
        finds("-G", r"\<*a", "a", &[]),
        finds("-G", r"a**\{2\}", "aaa", &["aaa"]),
        finds("-G", r"^^a$$", "^a$", &["^a$"]),
        finds("-E", "a{1", "a{1", &["a{1"]),
        finds("-E", "a{x}|{2,1}", "a{x}{2,1}", &["a{x}", "{2,1}"]),
        finds("-E", "a{2}{2}", "aaaaa", &["aaaa"]),
        finds("-E", "a||b", "ab", &["a", "b"]),
        finds("-E", "x|+b", "ab", &["b"]).says("warning: + at start of expression"),
        finds("-E", r"\-\/\a", "-/a", &["-/a"]),
        row(
            "POSIXLY_CORRECT allows a bare class name",
            "echo : | POSIXLY_CORRECT=1 grep '[:space:]'",
            ":\n",
        ),
    ]);
}

#[test]
fn a_repeated_group_forgets_its_earlier_passes() {
    check([
        no_match(
            "the last pass did not set the inner group",
            r"echo abab | grep -x '\(a\(b\)*\)*\2'",
        ),
        row(
            "the last pass set it",
            r"echo abb | grep -x '\(a\(b\)*\)*\2'",
            "abb\n",
        ),
    ]);
}

#[test]
fn errors_say_what_and_where() {
    check([
        refused(
            "grep -E 'ab(cd' /dev/null",
            "grep: unmatched (\n    ab(cd\n      ^\n",
        ),
        refused(
            "grep 'é[z-a]' /dev/null",
            "grep: invalid range: its end sorts before its start\n    é[z-a]\n      ^\n",
        ),
        refused(
            r"printf 'a\nb\n\\(\n' >p; grep -e x -f p /dev/null",
            "grep: p:3: unmatched \\(\n",
        ),
        refused(r"grep $'\e[' /dev/null", "\n    ?[\n"),
        refused(r"grep 'a\)' /dev/null", r"unmatched \)"),
        refused(r"grep 'a\{1' /dev/null", r"unmatched \{"),
        refused(r"grep 'a\{x\}' /dev/null", "invalid interval"),
        refused("grep -E 'a{}' /dev/null", "invalid interval"),
        refused("grep -E 'a{1,2,3}' /dev/null", "invalid interval"),
        refused(r"grep -E '(a)|b\1' /dev/null", "invalid back-reference"),
        refused("grep '[a-c-e]' /dev/null", "invalid range"),
        refused("grep '[[:alpha:]-z]' /dev/null", "invalid range"),
        refused("grep '[[:alpha]' /dev/null", "unmatched [:"),
    ]);
}
