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

#[test]
fn a_nul_beyond_the_head() {
    // The NUL is at 168,895, in line 30,001.
    let late = |behaviour: &str, command: &str, stdout: &str| {
        let setup = r"{ seq 30000; printf 'a\0b\n'; seq 30000; } >f";
        row(
            behaviour,
            format!(
                "{setup}; for size in usual 1000; do POSIX_GREP_BLOCK_SIZE=$size {command}; done"
            ),
            stdout.repeat(2),
        )
    };
    let offset = r#"grep -o '"binary_offset":[a-z0-9]*'"#;
    check([
        late(
            "--json gives its offset",
            &format!("grep --json -x 7 f | {offset}"),
            "\"binary_offset\":168895\n",
        )
        .says("binary file matches"),
        late(
            "but not if -m ended the search before it",
            &format!("grep --json -m1 -x 29999 f | {offset}"),
            "\"binary_offset\":null\n",
        ),
        late("it ends a line for -vc", "grep -vc x f", "60002\n"),
        late(
            "a match after it is reported once",
            "grep -m9000 '^1.*9$' f 2>&1 | tail -n2",
            "19999\ngrep: f: binary file matches\n",
        ),
        late(
            "context before it is not lost",
            "grep -B300 -xe 30000 f 2>&1 | sed -n '1p;$p'",
            "29700\ngrep: f: binary file matches\n",
        ),
        late(
            "--passthru says why it stops",
            "grep --passthru -e 777777 f 2>&1 | tail -n2",
            "30000\ngrep: f: binary file is not passed through; use -a\n",
        ),
        late(
            "and gives one reason only",
            "grep --passthru -m9 b f 2>&1 | tail -n2",
            "30000\ngrep: f: binary file matches\n",
        ),
    ]);
}

#[test]
fn the_end_of_the_search() {
    check([
        row(
            "a binary match ends it",
            r"grep a <(printf 'a\0\n'; yes)",
            "",
        )
        .says("binary file matches"),
        row(
            "unless -m must find its last line",
            r"printf '\0\na\nb\na\nc\n' >f; { grep -m2 a; cat; } <f",
            "c\n",
        )
        .says("binary file matches"),
        row(
            "under -a a hole is text",
            "echo a >f; truncate -s 9M f; echo b >>f; grep -a b f | wc -c",
            "9437184\n",
        ),
    ]);
}
