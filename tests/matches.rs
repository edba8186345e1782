//! Where matches start and end: -o and -w.

mod common;

use common::{check, finds, no_match, row};

#[test]
fn only_matching_and_words() {
    check([
        row("echo abcd | grep -oE 'a|ab|abc'", "abc\n"),
        row("echo abcd | grep -oF -e ab -e abc -e d", "abc\nd\n"),
        row("echo aaa | grep -o '^a'", "a\n"),
        row("echo baaab | grep -o 'a*'", "aaa\n"),
        no_match(r"printf 'a\n\nb\n' | grep -ov '$'"),
        row(
            r"printf 'foobar foo\nfoobar\n' | grep -nw foo",
            "1:foobar foo\n",
        ),
        row("echo 'ab a-bc' | grep -owE 'a|a-b'", "a\n"),
        row(r"printf '\n \na\n' | grep -cw ''", "2\n"),
        row(r"printf 'a -x b\na-x\n' | grep -w -e -x", "a -x b\n"),
        row("echo 'café' | grep -cw caf", "0\n").status(1),
        row(
            r"printf 'xx\nyyab\n' | grep -abo ab; printf 'xx\nyyab\n' | grep --byte-offset ab",
            "5:ab\n3:yyab\n",
        ),
        finds("-E", "a|a*b", "aaaaaaaa", &["a"; 8]),
        finds("-w", "a.*b", "a b bc", &["a b"]),
        // The second pattern's first match is dropped for an earlier one, and overlaps its next.
        row(
            r"echo xxaabcc | grep -oE -e '(x)\1a' -e 'a*bcc'",
            "xxa\nabcc\n",
        ),
        row(
            "{ seq 100; echo 1-2; } >p; echo '1-23 1-2 1000 x7' | grep -owFf p",
            "1\n23\n1-2\n",
        ),
        row(
            r"{ seq 100 200; echo '10.*x'; } >p; echo '100 101x 150' | grep -of p",
            "100 101x\n150\n",
        ),
    ]);
}
