//! Context lines, -m, and where standard input is left.

use crate::common::{check, no_match, refused, row};

#[test]
fn context_and_counts() {
    check([
        row(
            "groups are marked and separated",
            "seq 12 | grep -n -A1 -B2 -e 4 -e 11",
            "2-2\n3-3\n4:4\n5-5\n--\n9-9\n10-10\n11:11\n12-12\n",
        ),
        row(
            "-NUM gives context on both sides",
            "seq 9 | grep -1 -e 2 -e 8; seq 30 | grep -12 '^15' | wc -l",
            "1\n2\n3\n--\n7\n8\n9\n25\n",
        ),
        row(
            "the separator can be changed",
            "seq 5 | grep -A0 --group-separator=X '[135]'",
            "1\nX\n3\nX\n5\n",
        ),
        row(
            "files are separated too",
            "seq 3 >f; cp f g; grep -A1 2 f g",
            "f:2\nf-3\n--\ng:2\ng-3\n",
        ),
        row(
            "trailing context follows the last line of -m",
            "seq 20 | grep -m1 -A2 1",
            "1\n2\n3\n",
        ),
        row(
            "-m leaves the rest for the next reader",
            "seq 5 >f; { grep -m1 2; cat; } <f",
            "2\n3\n4\n5\n",
        ),
        no_match("-m0 selects nothing", "seq 5 | grep -m0 1"),
        row(
            "-m limits an inverted count",
            "seq 5 | grep -cv -m2 1",
            "2\n",
        ),
        refused("grep -A x a /dev/null", "not a number"),
        refused("grep -A -1 a /dev/null", "invalid context length"),
        row(
            "-m limits inverted lines with context",
            "seq 9 | grep -v -n -B1 -m2 '[1-4]'",
            "4-4\n5:5\n6:6\n",
        ),
        row(
            "-o prints separators but no context",
            r"printf 'a\nb\nc\nd\na\n' | grep -o -A1 a",
            "a\n--\na\n",
        ),
        row(
            "a separator ends in a newline under -z",
            r"printf 'a\0b\0c\0a\0' | grep -z -B1 a",
            "a\0--\nc\0a\0",
        ),
        row(
            "context reaches back over many blocks",
            "seq 200000 | grep -B100000 '^200000' | head -n1",
            "100000\n",
        ),
        row(
            "-m0 with -L lists every file",
            "echo a >f; grep -m0 -L a f",
            "f\n",
        )
        .status(1),
    ]);
}

#[test]
fn standard_input_is_left_after_the_last_selected_line() {
    check([
        row(
            "trailing context does not move the offset",
            "seq 5 >f; { grep -m1 -A1 2; echo -; cat; } <f",
            "2\n3\n-\n3\n4\n5\n",
        ),
        row(
            "offsets count from where the input stood",
            "seq 5 >f; { read; grep -c -m2 .; grep -n -m1 --byte-offset .; cat; } <f",
            "2\n1:0:4\n5\n",
        ),
        row(
            "a limit that is not reached leaves nothing",
            "seq 5 >f; { grep -m9 2; cat; } <f",
            "2\n",
        ),
        row(
            "the offset is right in a large file",
            "seq 2000000 >f; { grep -m1 ^1999999; cat; } <f",
            "1999999\n2000000\n",
        ),
        row(
            "the offset is right in decoded input",
            r"printf '\xff\xfea\0\n\0b\0\n\0' >f; { grep -m1 a; cat; } <f",
            "a\nb\0\n\0",
        ),
    ]);
}

#[test]
fn far_context_is_the_same_whether_it_is_kept_or_read_again() {
    let expected = r#"awk '{ sign = /^(500|700|2000)$/ ? ":" : "-" } NR == 1700 { print "--" }
        NR >= 200 && NR <= 703 || NR >= 1700 && NR <= 2003 { print NR sign at sign $0 } { at += length + 1 }' f"#;
    check(["usual", "7", "100", "900"].map(|size| {
        let search = format!("POSIX_GREP_BLOCK_SIZE={size} grep -n --byte-offset -A3 -B300 -xE '500|700|2000'");
        row(
            format!("in blocks of {size}"),
            format!("seq 3000 >f; {expected} >expected; {search} f | cmp - expected; cat f | {search} | cmp - expected"),
            "",
        )
    }));
}

#[test]
fn under_invert_the_context_has_the_matches() {
    // A match is shown in angle brackets.
    let marked = |behaviour: &str, arguments: &str, stdout: &str| {
        let search = format!(
            r"POSIX_GREP_BLOCK_SIZE=$size grep --color=always -v {arguments} f | sed -E 's/\x1b\[01;31m\x1b\[K/</g; s/\x1b\[m\x1b\[K/>/g'"
        );
        row(
            behaviour,
            format!("seq 9 >f; for size in usual 2 6; do {search}; done"),
            stdout.repeat(3),
        )
    };
    check([
        marked(
            "between two lines",
            "-A3 -B9 '[2-8]'",
            "1\n<2>\n<3>\n<4>\n<5>\n<6>\n<7>\n<8>\n9\n",
        ),
        marked("before a line", "-B3 '[1-8]'", "<6>\n<7>\n<8>\n9\n"),
        marked(
            "when more lines were kept than are shown",
            "-B1 -A5 '[1-8]'",
            "<8>\n9\n",
        ),
        marked(
            "of a match across lines, its own part",
            r"-B1 --multiline '1\n2\n3\n4\n5\n6\n7\n8'",
            "<8>\n9\n",
        ),
    ]);
}
