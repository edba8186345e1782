//! Where matches start and end: -o and -w.

use crate::common::{check, finds, no_match, row};

#[test]
fn only_matching_and_words() {
    check([
        row(
            "the longest alternative wins",
            "echo abcd | grep -oE 'a|ab|abc'",
            "abc\n",
        ),
        row(
            "the longest string wins",
            "echo abcd | grep -oF -e ab -e abc -e d",
            "abc\nd\n",
        ),
        row("a caret matches once", "echo aaa | grep -o '^a'", "a\n"),
        row(
            "empty matches are not printed",
            "echo baaab | grep -o 'a*'",
            "aaa\n",
        ),
        no_match(
            "-v with -o prints nothing",
            r"printf 'a\n\nb\n' | grep -ov '$'",
        ),
        row(
            "-w tries later matches",
            r"printf 'foobar foo\nfoobar\n' | grep -nw foo",
            "1:foobar foo\n",
        ),
        row(
            "-w tries shorter matches",
            "echo 'ab a-bc' | grep -owE 'a|a-b'",
            "a\n",
        ),
        row(
            "-w with an empty pattern",
            r"printf '\n \na\n' | grep -cw ''",
            "2\n",
        ),
        row(
            "-w with a pattern that starts with no letter",
            r"printf 'a -x b\na-x\n' | grep -w -e -x",
            "a -x b\n",
        ),
        row(
            "-w knows letters beyond ASCII",
            "echo 'café' | grep -cw caf",
            "0\n",
        )
        .status(1),
        row(
            "byte offsets of matches and lines",
            r"printf 'xx\nyyab\n' | grep -abo ab; printf 'xx\nyyab\n' | grep --byte-offset ab",
            "5:ab\n3:yyab\n",
        ),
        finds("-E", "a|a*b", "aaaaaaaa", &["a"; 8]),
        finds("-w", "a.*b", "a b bc", &["a b"]),
        // The second pattern's first match is dropped for an earlier one, and overlaps its next.
        row(
            "patterns for different engines take turns",
            r"echo xxaabcc | grep -oE -e '(x)\1a' -e 'a*bcc'",
            "xxa\nabcc\n",
        ),
        row(
            "-w with a list of words and phrases",
            "{ seq 100; echo 1-2; } >p; echo '1-23 1-2 1000 x7' | grep -owFf p",
            "1\n23\n1-2\n",
        ),
        row(
            "strings and expressions compete for the longest",
            r"{ seq 100 200; echo '10.*x'; } >p; echo '100 101x 150' | grep -of p",
            "100 101x\n150\n",
        ),
    ]);
}
