//! `--pre`, which searches what another program prints.

use crate::common::{check, no_match, quoted, refused, row};

/// Makes the program `./p` from a line of shell.
fn program(line: &str) -> String {
    format!("printf '#!/bin/sh\\n%s\\n' {} >p; chmod +x p", quoted(line))
}

#[test]
fn what_is_searched() {
    let reverse = program(r#"rev "$1""#);
    check([
        row("the filter gets the path", format!("{reverse}; echo drow >./-a; grep --pre=./p word -- -a"), "word\n"),
        row("and the file as its input", format!("{}; echo drow >a; grep --pre=./p word a", program("rev")), "word\n"),
        row(
            "globs choose the files, and the last that matches decides",
            format!("{reverse}; mkdir d; echo ab | tee a.r b.r c >d/e; grep -rx --sort=path --pre=./p --pre-glob='*.r' --pre-glob='!b*' --pre-glob='d/*' ba"),
            "a.r:ba\nd/e:ba\n",
        ),
        row("standard input is not filtered", "echo a | grep --pre=false a", "a\n"),
        row("no shell sees a name", "echo a >'$(touch b); c'; grep -rh --pre=cat a; ls | wc -l", "a\n1\n"),
        row(
            "what it prints may be unpacked",
            format!("{}; echo word >a; grep --decompress --pre=./p word a", program(r#"tar czf - "$1""#)),
            "a{a}:word\n",
        ),
        row(
            "a PDF is searched by the manual's recipe",
            format!(
                r"{}; printf '%s\n' %PDF-1.1 '1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj' '2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj' '3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>endobj' '4 0 obj<</Length 36>>stream' 'BT /F 9 Tf 9 9 Td <776F7264> Tj ET' 'endstream endobj' 'trailer<</Root 1 0 R>>' >a.pdf; grep --pre=./p --pre-glob='*.pdf' word a.pdf",
                program(r#"exec pdftotext "$1" -"#)
            ),
            "word\n",
        )
        .needs("pdftotext"),
    ]);
}

#[test]
fn failures() {
    check([
        refused(
            ": >a; grep --pre=./absent x a",
            "a: cannot run ./absent: No such file",
        ),
        row(
            "the lines before a failure are kept",
            format!(
                "{}; : >a; grep --pre=./p x a",
                program("echo x; echo why >&2; exit 3")
            ),
            "x\n",
        )
        .status(2)
        .says("a: ./p failed with status 3: why"),
        refused(
            format!("{}; : >a; grep --pre=./p x a", program("kill -9 $$")),
            "killed by a signal",
        ),
        row(
            "much on standard error blocks nothing",
            format!(
                "{}; : >a; grep --pre=./p x a",
                program("seq 900000 >&2; echo x")
            ),
            "x\n",
        ),
        refused(
            "grep --pre=cat --diff --replace=a b",
            "--diff cannot be used with --pre",
        ),
        refused("grep --pre-glob=a b", "--pre-glob needs --pre"),
    ]);
}

#[test]
fn filters_run_side_by_side_and_end_with_the_search() {
    let lingering = program("sleep 500 & echo $! >pid; echo x; wait");
    // A zombie has no command line.
    let is_gone = "while [ -n \"$(tr -d '\\0' 2>/dev/null </proc/$(cat pid)/cmdline)\" ]; do sleep 0.05; done 2>/dev/null";
    check([
        row(
            "each waits until the other has started",
            format!(
                "{}; touch a b; grep --threads=2 --pre=./p . a b",
                program(
                    r#"touch "$1.on"; until [ -e a.on ] && [ -e b.on ]; do sleep 0.05; done; echo x"#
                )
            ),
            "a:x\nb:x\n",
        ),
        row(
            "-l stops one, which is no failure",
            format!("{lingering}; : >a; grep -l --pre=./p x a; {is_gone}"),
            "a\n",
        ),
        row(
            "so does -q",
            format!("{lingering}; : >a; grep -q --pre=./p x a; {is_gone}"),
            "",
        ),
        row(
            "so does a signal",
            format!(
                "{lingering}; : >a; grep --pre=./p y a & until [ -s pid ]; do sleep 0.05; done; kill $!; wait; {is_gone}"
            ),
            "",
        ),
    ]);
}

#[test]
fn formats_that_need_a_filter_get_a_hint() {
    let starts = [
        r"%%PDF-1.7\n",
        r"7z\xbc\xaf\x27\x1c",
        r"Rar!\x1a\a\1",
        r"!<arch>\n",
        "070701%0104d",
    ];
    check(starts.into_iter().flat_map(|start| {
        ["", "--decompress"].map(|option| {
            no_match(start, format!("printf '{start}' >f; grep {option} word f")).says("use --pre")
        })
    }));
}

#[test]
fn a_filter_starts_with_the_usual_signals() {
    check([row(
        "a pipeline inside it ends when its reader does",
        r"printf '#!/bin/sh\nwhile :; do echo y; done | head -n1\n' >pre; chmod +x pre; echo a >f; grep --pre=./pre y f; rg --pre=./pre y f",
        "y\ny\n",
    )]);
}
