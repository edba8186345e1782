//! `--record` and `--paragraph`. The model has their combinations with other options.

use crate::common::{check, check_at_once, no_match, refused, row};

const LOG: &str = r"printf '1 INFO a\n2 ERROR b\n at x\n at y\n3 INFO c\n4 ERROR d\n at z\n' >f; grep --record='^\d'";

#[test]
fn a_record_takes_the_place_of_a_line() {
    let log = |behaviour: &str, arguments: &str, stdout: &str| {
        row(behaviour, format!("{LOG} {arguments} f"), stdout)
    };
    check([
        log(
            "all its lines are printed",
            "-n 'at y'",
            "2:2 ERROR b\n3: at x\n4: at y\n",
        ),
        row(
            "rg -o prints no line without a match",
            r"printf 'a\nb x\n' | rg -o --record=a x",
            "x\n",
        ),
        log("-c counts records", "-c at", "2\n"),
        log("-v takes the others", "-v at", "1 INFO a\n3 INFO c\n"),
        log(
            "conditions are asked of all its lines",
            "ERROR --and=at --not=x",
            "4 ERROR d\n at z\n",
        ),
        log(
            "-m and context count records",
            "-m1 -nA1 INFO",
            "1:1 INFO a\n2-2 ERROR b\n3- at x\n4- at y\n",
        ),
        log(
            "a match across lines sees it as the whole input",
            r"-Po --multiline '\A\d|y\n3' --and=y",
            "2\ny\n",
        ),
        row(
            "-i does not reach the pattern",
            r"printf 'A\na\nA\n' | grep -ic --record=A a",
            "2\n",
        ),
        row(
            "blank lines go with the paragraph before, or the first",
            r"printf '\n \na\n\n\t\nb\n' | grep -n --paragraph a",
            "1:\n2: \n3:a\n4:\n5:\t\n",
        ),
        row(
            "a mark and CRLF are blank",
            r"printf '\xef\xbb\xbf\r\n\r\na\r\n\r\nb' | POSIX_GREP_BLOCK_SIZE=2 grep -c --paragraph ''",
            "2\n",
        ),
        no_match("an empty input has none", ": | grep -v --paragraph a"),
        refused("grep --record='x(' a missing", "x("),
        refused(
            "grep --paragraph --show-function a",
            "--paragraph cannot be used with --show-function",
        ),
    ]);
}

#[test]
fn records_cross_the_blocks_of_large_inputs() {
    let input = r#"seq 900000 | sed '1~3s/^/>/; 2~3s/^/ /; 3~3s/.*//' >f"#;
    check(["--record='^>'", "--paragraph"].into_iter().flat_map(|option| {
        ["grep {} f", "cat f | grep {}"].map(|command| {
            let command = command.replace("{}", &format!("{option} -n 7777"));
            let expected = r#"awk 'NR%3==1 { hit=0; text="" } /7777/ { hit=1 } { text=text NR ":" $0 "\n" } NR%3==0 && hit { printf "%s", text }' f"#;
            row("as awk selects them", format!("{input}; cmp <({command}) <({expected})"), "")
        })
    }));
    check([row(
        "a file may be one record",
        "seq 2000000 >f; grep --record=x 1999999 f | cmp - f; cat f | grep -c --record=x 7",
        "1\n",
    )]);
}

#[test]
fn a_live_pipe_shows_a_record_once_it_is_sure_to_be_selected() {
    // The writer goes on only after the reader has seen a line.
    let live = |options: &str| {
        format!(
            r"mkfifo go; {{ printf '1 a\n2 ERROR\n'; read <go; printf ' at x\n3 c\n'; }} | grep --record='^\d' {options} ERROR | {{ head -n1; echo >go; cat; }}"
        )
    };
    check_at_once([
        row(
            "its lines come once each",
            live("-n"),
            "2:2 ERROR\n3: at x\n",
        ),
        row("so do its matches", live("-o -e x -e"), "ERROR\nx\n"),
        row(
            "-q ends at once",
            r"grep -q --record='^\d' ERROR <(echo 1 ERROR; exec sleep 200 2>&-); kill $!",
            "",
        ),
    ]);
}
