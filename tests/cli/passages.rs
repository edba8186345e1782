//! Matches across lines where they meet other options, with the right values written out.

use crate::common::{Row, check, refused, row};

fn prints(behaviour: &str, text: &str, arguments: &str, stdout: &str) -> Row {
    row(
        behaviour,
        format!("printf '{text}' | grep --multiline {arguments}"),
        stdout,
    )
}

fn edits(behaviour: &str, text: &str, arguments: &str, new: &str) -> Row {
    row(
        behaviour,
        format!("printf '{text}' >f; grep --in-place {arguments} f; cat f"),
        new,
    )
}

#[test]
fn a_heading_needs_a_line_under_it() {
    check([row(
        "a match that is replaced by nothing leaves no line",
        r"echo a >f; grep -Ho --heading --multiline --replace= 'a\n' f",
        "",
    )]);
}

#[test]
fn a_passage_is_selected_whole() {
    check([
        prints(
            "-m finishes the passage",
            r"a\nb a\nb\na\nb\n",
            r"-m1 -c 'a\nb'",
            "3\n",
        ),
        edits(
            "and so does an edit",
            r"a\nb\na\nb\n",
            r"--multiline -m1 --replace=X 'a\nb'",
            "X\na\nb\n",
        ),
        prints(
            "--and is asked of its text",
            r"a x\nb\na\nb\n",
            r"-n 'a.*\nb' --and=x",
            "1:a x\n2:b\n",
        ),
        prints(
            "but of no more",
            r"a\nb\n",
            r"-c '[ab]' --and='a\nb'",
            "0\n",
        )
        .status(1),
        edits(
            "--not drops all of it",
            r"a\nb x\na\nb\n",
            r"--multiline --replace=Y 'a\nb' --not=x",
            "a\nb x\nY\n",
        ),
        edits(
            "-m is spent only on lines with something to replace",
            r"import\nold\nold\n",
            "--scope=file old --and=import -m1 --replace=new",
            "import\nnew\nold\n",
        ),
        row(
            "a passage that runs into binary text is not printed in part",
            r"{ seq 9000; printf 'a\nb\0\n'; } >f; grep --multiline 'a\nb' f",
            "",
        )
        .says("binary file matches"),
        row(
            "standard input is left after the passage",
            r"printf 'a\nb\nc\n' >f; { grep --multiline -m1 'a\nb' >/dev/null; cat; } <f",
            "c\n",
        ),
    ]);
}

#[test]
fn groups_see_the_whole_input() {
    check([
        prints(
            "one lies ahead",
            r"a\nb\n",
            r"-P --replace='[\1]' 'a(?=\n(b))'",
            "[b]\n",
        ),
        edits(
            "one lies behind",
            r"a\nb\n",
            r"--multiline -P --replace='[\1]' '(a)\n\Kb'",
            "a\n[a]\n",
        ),
        row(
            "also in a file that is large enough to be mapped",
            r"seq 999999 >f; grep --multiline -P --replace='\1' '^1$(?=(?s).*(^99999)$)' f",
            "99999\n",
        ),
    ]);
}

#[test]
fn every_printed_line_has_one_prefix() {
    let text = r"a\nb\n";
    check([
        prints("under -o", text, r"-nbo 'a\nb'", "1:0:a\n2:2:b\n"),
        prints(
            "when replaced",
            text,
            r"-n --replace='<&>' 'a\nb'",
            "1:<a\n2:b>\n",
        ),
        prints("a last line end is not doubled", text, r"-o 'a\n'", "a\n"),
        prints(
            "nothing is printed for nothing",
            text,
            r"-n --replace= 'a\n'",
            "",
        ),
        prints(
            "joined lines have the first's",
            text,
            r"-n --passthru --replace=X 'a\n'",
            "1:Xb\n",
        ),
        prints(
            "unless it gives no byte",
            text,
            r"-n --passthru --replace= 'a\n'",
            "2-b\n",
        ),
        prints(
            "a replacement by nothing has its column on a last line that lost its end",
            r"ab\n",
            r"--column --passthru --replace= 'b\n'",
            "1:2:a",
        ),
        prints(
            "and is what --max-columns shows",
            r"abcd\n",
            r"--max-columns=2 --passthru --replace= 'd\n'",
            "[...]bc",
        ),
        row(
            "--json keeps a passage in one message, though it has no match to show",
            r#"printf 'a\nb\n\nc\n' >f; grep --multiline --json --scope=file --replace=X c --and='a\nb' f | grep -o '"lines":{[^}]*}'"#,
            concat!(
                r#""lines":{"text":"a\nb\n"}"#,
                "\n",
                r#""lines":{"text":"c\n"}"#,
                "\n"
            ),
        ),
        row(
            "the next file's prefix starts a line",
            r"echo a | tee f >g; grep --multiline --passthru --replace=X 'a\n' f g",
            "f:X\ng:X",
        ),
    ]);
}

#[test]
fn line_ends_in_patterns_and_templates() {
    check([
        edits(
            r"\n is one in brackets",
            r"key=1\nb=2\n",
            r"--multiline --replace=key=9 'key=[^\n]*'",
            "key=9\nb=2\n",
        ),
        prints(r"but not after \\", r"n\\\n", r"-o '[\\n]*'", "n\\\n"),
        edits(
            "a block is one pattern",
            r"a.\nb\na.\n",
            r"-F --one-pattern --replace=X $'a.\nb'",
            "X\na.\n",
        ),
        edits(
            "and takes CRLF under --crlf",
            r"a\r\nb\r\n",
            r"-F --crlf --one-pattern --template=fixed --replace=$'&\n' $'a\r\nb'",
            "&\r\n\r\n",
        ),
        row(
            "so is each file, and an empty one is none",
            r"printf 'x\ny\n' >block; : >empty; printf 'y\nx\ny\nz\n' | grep -Fn --one-pattern -f block -f empty -e z",
            "2:x\n3:y\n4:z\n",
        ),
        row(
            "blocks that stay within lines are shown as one list, whose first pattern wins",
            r"echo ab | grep -Po --one-pattern $'(?x) a # first\n' --and=ab",
            "a\n",
        ),
        row(
            "Perl's comments end with their lines",
            r"echo ab | grep -P --one-pattern $'(?x) a # first\n b'",
            "ab\n",
        ),
        prints(
            "a split pattern gets a warning",
            r"a\nc\nb\n",
            r"-c $'a\nb'",
            "2\n",
        )
        .says("--one-pattern"),
        prints("CRLF gets a hint", r"a\r\nb\r\n", r"'a\nb'", "")
            .status(1)
            .says("--crlf"),
        edits(
            r"\n writes the line's own end",
            r"a,b\r\nc,d\n",
            r"--crlf --replace='\n' ,",
            "a\r\nb\r\nc\nd\n",
        ),
        refused(
            "grep --one-pattern -z a",
            "--one-pattern cannot be used with -z",
        ),
    ]);
}

#[test]
fn template_syntaxes() {
    let perl = |behaviour: &str, line: &str, arguments: &str, stdout: &str| {
        row(
            behaviour,
            format!("echo '{line}' | grep -P --template=perl {arguments}"),
            stdout,
        )
    };
    check([
        perl(
            "case changes",
            "get_user_élan",
            r"--replace='\u$1' '_(.)'",
            "getUserÉlan\n",
        ),
        perl(
            "a name finds its group in whichever pattern matched",
            "a bc d",
            "--replace='[${key}]' -e '(?<key>a)' -e '(b)(?<key>c)' -e '(d)'",
            "[a] [c] []\n",
        ),
        perl("case follows the locale", "i", r"--replace='\U$&' i", "İ\n").locale("tr_TR.UTF-8"),
        row(
            "in its charset",
            r"printf '\xe9\n' | grep --template=perl --replace='\U$&\x{e0}' .",
            b"\xC9\xC0\n",
        )
        .locale("fr_FR.ISO-8859-1"),
        row(
            "fixed text has no syntax",
            r"echo x | grep --template=fixed --replace='C:\new && \1' x",
            "C:\\new && \\1\n",
        ),
        refused(
            "grep -E --template=perl --replace='$2' '(a)' missing",
            "$2, but no pattern has that group",
        ),
        refused(
            "grep -E --template=perl --replace='$1' '(a' missing",
            "unmatched (",
        ),
        refused(
            "grep --template=perl --replace='$x' a",
            "has $x, which --template=perl does not take",
        ),
        refused("grep --template=perl a", "--template needs --replace"),
    ]);
}

#[test]
fn backtracking_across_lines_stays_within_twice_the_input() {
    let within_limit = |arguments: &str, stdout: &str| {
        row(
            format!("{arguments} is answered"),
            // The file has 8 MB. The limit is on all that is allocated, used or not.
            format!(
                "yes 'def one Webster, and two' | head -n 320000 >f; echo use def >>f; ulimit -d 49000; grep --threads=1 -P --multiline {arguments} f"
            ),
            stdout,
        )
    };
    check([
        within_limit("-c '(?s)def(?=.*use)'", "320000\n"),
        within_limit("-c '(?s)def(?=.*?use)'", "320000\n"),
        within_limit("-c '(?s)def(?!.*absent)'", "320001\n"),
        within_limit(r"-c '(?s)(Webster)[^\x01]*\1'", "320000\n"),
        within_limit(r"--replace='\1' '(?:.|\n)*(u.e)'", "use def\n").glibc_only(),
    ]);
}
