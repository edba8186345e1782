//! `--json`, beside ripgrep's and through a JSON parser.

use std::process::Command;

use crate::common::{check, refused, row, skip};

const FILES: &str = r#"printf 'one\n"two" two\\\n\n\x01\t\x7f two é\n\xff two\nthree\nfour\nlast two' >f; echo none >g; cp f $'q"\n\xff'"#;
const UNTIMED: &str = "jq -cS 'del(.. | .elapsed?, .elapsed_total?)'";

#[test]
fn the_messages_are_ripgreps() {
    // Earlier versions have no field for replacements.
    let version = Command::new("rg")
        .arg("--version")
        .output()
        .map(|output| output.stdout);
    if version.is_ok_and(|version| version[..] < b"ripgrep 15"[..]) {
        return skip("ripgrep 15");
    }
    let searches = [
        "two f",
        "-C1 three f",
        "-A1 -e one -e four f",
        "-v two f",
        "-v -C1 o f",
        "-i TWO f q*",
        "-w t.. f",
        "-o two f",
        "'^$' f",
        "'x*' g",
        "--replace=2 two f",
        "--passthru three f",
        r"--multiline 'three\nfo' f",
        "two <f",
    ];
    check(searches.map(|search| {
        row(
            format!("{search} gives ripgrep's messages"),
            format!("{FILES}; diff <(grep --json {search} | {UNTIMED}) <(rg --no-config -j1 --json {search} | {UNTIMED})"),
            "",
        )
        .needs("rg")
        .needs("jq")
    }));
}

#[test]
fn any_bytes_survive() {
    check(
        [
            row(
                "lines that are text",
                r#"printf 'a"\\\x01\x1f\x7f\t\r é\n' >f; grep --json a f | jq -j '.data.lines.text // empty' | cmp - f"#,
                "",
            ),
            row(
                "lines that are not",
                r"printf 'a\xff\xc3\n' >f; grep --json a f | jq -r '.data.lines.bytes // empty' | base64 -d | cmp - f",
                "",
            ),
            row(
                "names",
                r#"echo a | tee $'"\n' >$'\xff'; grep --json a $'"\n' $'\xff' | jq -c 'select(.type == "begin").data.path'"#,
                "{\"text\":\"\\\"\\n\"}\n{\"bytes\":\"/w==\"}\n",
            ),
            row(
                "a file without a match gives only the summary",
                "echo a | grep --json b | jq -r .type",
                "summary\n",
            ),
            row(
                "a binary file has the offset of its NUL",
                r"printf 'a\0' | grep --json a | jq '.data.binary_offset // empty'",
                "1\n",
            )
            .says("binary file matches"),
            refused("grep --json -c a", "--json cannot be used with -c"),
        ]
        .map(|row| row.needs("jq")),
    );
}

#[test]
fn the_summary_adds_up_what_each_thread_counted() {
    check([row(
        "forty files",
        r#"for n in $(seq 40); do seq 9999 >$n; done; POSIX_GREP_BLOCK_SIZE=4096 grep -r --threads=4 --json -x 7 | tail -n1 | grep -o '"matched_lines":[0-9]*'"#,
        "\"matched_lines\":40\n",
    )]);
}
