//! Help with the mistakes that people make in patterns, templates and names.

use crate::common::{Row, check, no_match, quoted, refused, row};

/// The hint that `grep ARGUMENTS f` gives on a terminal, which is none if `hint` is empty.
fn hints(arguments: &str, hint: &str) -> Row {
    let command = quoted(&format!("grep {arguments} f"));
    let script = format!(
        r"echo 'x+y' >f; printf 'a\n\nb\n' >list; echo >empty; script -qc {command} /dev/null | sed -n 's/.*hint: //p' | cut -c -{}",
        hint.len().max(1)
    );
    row(
        arguments,
        script,
        if hint.is_empty() {
            String::new()
        } else {
            format!("{hint}\n")
        },
    )
    .needs("script")
}

#[test]
fn on_a_terminal() {
    check([
        hints("'a|b'", "| is plain text here; use -E"),
        hints("'a+'", "+ is plain"),
        hints("'ab?'", "? is plain"),
        hints("'a{2,3}'", "{ is plain"),
        hints("'(?i)a'", "(? is Perl's"),
        hints("-E '(?<=a)b'", "(? is Perl's"),
        hints("-E 'a.*?b'", "*? is Perl's"),
        hints("'a.*?b'", "*? is Perl's"),
        hints(r"'a\tb'", r"\t is Perl's"),
        hints(r"-E 'a\|b'", r"\| is a plain bar"),
        hints(r"-P 'a\|b'", r"\| is a plain bar"),
        hints(r"'\D+'", r"\D is Perl's; use -P or [^0-9]"),
        hints(r"'[\d]'", r"\d is Perl's"),
        hints(r"'a|b\t'", "| is plain"),
        hints("-oE 'x+?'", "+? is not lazy"),
        hints("-oE 'a*?b'", "*? is Perl's"),
        hints(r"'a\nb'", r"\n matches no line end"),
        hints(r"-P 'a\nb'", r"\n matches no line end"),
        hints("-f list", "an empty line"),
        hints("x --not=", "--not has an empty"),
        hints("--replace='$1' 'a|b'", "| is plain"),
        hints("-F --replace='&a' '&b'", "& in the template"),
        hints(
            "-e a --replace=A -e b --replace=B",
            "only the last --replace",
        ),
        hints("-E --replace='$1' '(x)'", "$1 is plain text"),
        hints(r"--replace='\U&' x", r"\U is plain text"),
        hints(r"-E --replace='\2' '(x)'", "no pattern has a group 2"),
    ]);
}

#[test]
fn no_hint_that_would_be_false() {
    let patterns = [
        "'x+y'",
        "-F 'a|b'",
        "'[|+?]a'",
        "'^+a'",
        "'a|'",
        "'a{b}'",
        "'a{}'",
        r"'a\\d'",
        r"-P '[^\n]a'",
        r"--multiline 'a\nb'",
        "-E 'x+?'",
        "-b x",
        "-F --replace='&' +",
        "--replace=a --replace=b x",
        r"'a\|b'",
        r"-P '\d\t(?i)a*?'",
        r"-P '\Qa\|b\E'",
        r"-E '\(?a'",
        r"-E 'a\*?b'",
        "-v 'x+'",
        "-q 'a|b'",
        "-s 'a|b'",
        "a --not='b|c'",
        "'a|b' absent",
        "-x -f list",
        "-f empty",
        r"--replace='\$1' x",
        "--template=fixed --replace='$1' x",
        r"-E --replace='\1' -e a -e '(x)'",
    ];
    check(patterns.map(|arguments| hints(arguments, "")));
}

/// The same for a whole command in a small tree.
fn hints_in_tree(command: &str, hint: &str) -> Row {
    let script = format!(
        "mkdir -p t/d; echo a >t/d/f.c; echo zip | gzip >t/z.gz; script -qc {} /dev/null | sed -n 's/.*hint: //p' | cut -c -{}",
        quoted(command),
        hint.len().max(1)
    );
    let expected = if hint.is_empty() {
        String::new()
    } else {
        format!("{hint}\n")
    };
    row(command, script, expected).needs("script").needs("gzip")
}

#[test]
fn about_files() {
    check([
        hints_in_tree("grep -r --include='*.{c,h}' a t", "*.{c,h} matched nothing"),
        hints_in_tree("grep -r --exclude-dir=t/d a t", "t/d matched nothing"),
        hints_in_tree("grep -r --exclude-dir=t/d a t/d t", ""),
        hints_in_tree("grep -r --exclude-dir=e/ a t/d", ""),
        hints_in_tree(
            "grep -r --type=py a t",
            "no file was searched, because of --type",
        ),
        hints_in_tree(
            "echo '/*' >t/.gitignore; grep -r --gitignore a t",
            "no file was searched, because of --gitignore",
        ),
        hints_in_tree("mkdir e; grep -r a e", ""),
        hints_in_tree("grep -r absent t", "compressed files were not opened"),
        hints_in_tree("grep -r --decompress absent t", ""),
        hints_in_tree("grep -r '^a$' t", ""),
        hints_in_tree("grep -b a t/d/f.c >out", "-b counts blocks"),
        hints_in_tree("grep -ob a t/d/f.c >out", ""),
    ]);
}

#[test]
fn in_a_script() {
    check([
        row(
            "a doubtful template gets one if it edits",
            "echo a >f; grep --in-place --replace='$1' a f",
            "",
        )
        .says("--template=perl"),
        no_match(r"only \d gets a hint", r"echo 1 | grep '\d'").says("use -P or [0-9]"),
        row(
            "and only if no line is selected",
            r"echo d | grep '\d'",
            "d\n",
        ),
        no_match("others may be meant", "echo a | grep 'a|b'"),
    ]);
}

#[test]
fn the_nearest_name() {
    check([
        refused("grep --recusrive a", "did you mean '--recursive'?"),
        refused("grep --exlude=b a", "did you mean '--exclude'?"),
        refused("grep --type=pyhton a", "did you mean 'python'?"),
        row(
            "there may be none",
            "grep --zebra a 2>&1 | head -n1",
            "grep: unrecognized option '--zebra'\n",
        ),
    ]);
}

#[test]
fn about_what_the_input_holds() {
    check([
        hints_in_tree(
            r"printf 'a\351\n' >l; grep -P '\xe9' l",
            "in a UTF-8 locale",
        ),
        hints_in_tree(
            r"printf 'a\0\351\n' >l; grep -P '\xe9' l",
            "in a UTF-8 locale",
        ),
        hints_in_tree(r"grep -P '\xe9' t/d/f.c", ""),
        hints_in_tree(r"printf '%s\n' 'x\|y' >p; grep -Ef p t/d/f.c", ""),
        hints_in_tree(
            "grep --record=^20 a t/d/f.c",
            "no line matches the pattern of --record",
        ),
        hints_in_tree("grep --record=^20 b t/d/f.c", ""),
        hints_in_tree("grep --record=^a a t/d/f.c", ""),
        hints_in_tree("cp t/z.gz t/d/f.c.1.gz; grep -r a t", "compressed files"),
        hints_in_tree(
            "cp t/z.gz t/d/f.c-2026-01-31.gz; grep -r a t",
            "compressed files",
        ),
        hints_in_tree("cp t/z.gz t/d/g.c.1.gz; grep -r a t", ""),
        hints_in_tree(
            r"printf 'a b\r\n' >l; grep a --not='b$' l",
            "has CRLF line ends",
        ),
    ]);
}

#[test]
fn a_slip_in_a_template_costs_no_file() {
    let slips = [
        ("grep -E --replace='$1' '(a)'", "--template=perl"),
        (r"grep --replace='\2' a", "no pattern has a group 2"),
        ("grep -F --replace='a && b' a", "--template=fixed"),
        ("grep -F --replace='&amp;' a", "--template=fixed"),
        ("rg -r '$1_x' '(a)'", "${1}_x"),
        ("rg -rn a", "-r is --replace"),
    ];
    check(slips.into_iter().flat_map(|(command, advice)| {
        let edit = format!("{command} --in-place f");
        let on_terminal = format!(
            "echo a >f; script -qec {} /dev/null >said; echo $?; grep -cF -e {} said; cat f",
            quoted(&edit),
            quoted(advice)
        );
        [
            row("on a terminal it stops the edit", on_terminal, "2\n1\na\n").needs("script"),
            row(
                "in a script it is a warning",
                format!("echo a >f; {edit}; grep -cx a f"),
                "0\n",
            )
            .status(1)
            .says(advice),
        ]
    }));
}
