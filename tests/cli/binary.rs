//! Input that holds NUL.

use crate::common::{check, row};

#[test]
fn from_the_start() {
    check([
        row(
            "a match gives a notice, not the line",
            r"printf 'a\0b\n' >f; grep a f",
            "",
        )
        .says("grep: f: binary file matches"),
        row(
            "only -a lets a dot match NUL, and -I skips the file",
            r"printf 'a\0b\n' >f; grep -c 'a.b' f; grep -a 'a.b' f; grep -l b f; grep -I a f",
            "0\na\0b\nf\n",
        )
        .after(&[1])
        .status(1),
        row(
            "a dot does not match an invalid byte",
            r"printf 'ok\nbad\xff\n' | grep -anxv '.*'",
            b"2:bad\xFF\n",
        ),
        row(
            "NUL ends a line",
            r"printf 'a\0a\0a\n' | grep -c '^a$'",
            "3\n",
        ),
        row(
            "standard input is judged too",
            r"printf 'a\nb\0\n' | grep a",
            "",
        )
        .says("grep: (standard input): binary file matches\n"),
        row(
            "a pattern that spells NUL can match it",
            r"printf 'a\0b\n' >f; grep -cP 'a\0b' f; grep -cP 'a.b|\0x' f; grep -cf f f",
            "1\n0\n1\n",
        )
        .after(&[1]),
        row(
            "-I counts the file as having no match",
            r"printf 'a\0\n' >f; grep -IL a f; grep -Ic a f",
            "f\n0\n",
        )
        .after(&[1])
        .status(1),
    ]);
}

#[test]
fn from_a_later_line() {
    let file = r"{ echo a1; seq 20000 | tr 0-9 b; printf 'a2\nb\0\na3\n'; } >f";
    check([
        row(
            "lines before a late NUL are printed",
            format!("{file}; grep a f"),
            "a1\na2\n",
        )
        .says("grep: f: binary file matches\n"),
        row(
            "context stops at a late NUL",
            format!("{file}; grep -A5 a2 f"),
            "a2\n",
        ),
        row(
            "-c and -m count across a late NUL",
            format!("{file}; grep -c a f; grep -m2 a f"),
            "3\na1\na2\n",
        ),
        row(
            "-I stops at a late NUL",
            format!("{file}; grep -I a f"),
            "a1\na2\n",
        )
        .status(1),
        row(
            "blocks and threads do not move the boundary",
            format!("{file}; POSIX_GREP_BLOCK_SIZE=100 grep --threads=3 a f"),
            "a1\na2\n",
        )
        .says("binary file matches"),
    ]);
}
