//! `--multiline`, with perl as the oracle.

use crate::common::{Random, Row, check, quoted, refused, row};

fn across(behaviour: &str, text: &str, arguments: &str, stdout: &str) -> Row {
    row(
        behaviour,
        format!("printf '{text}' | grep --multiline {arguments}"),
        stdout,
    )
}

#[test]
fn what_matches_a_line_end() {
    let text = r"a\nb\nc\n";
    check([
        across(r"\n does in basic syntax", text, r"-n 'b\nc'", "2:b\n3:c\n"),
        across("anchors hold at every line", text, r"-Ec '^a$\n^b$'", "2\n"),
        across("a line end belongs to its line", text, r"'a\n'", "a\n"),
        across(
            "negated brackets and spaces do",
            text,
            r"-c 'a[^x]b\sc'",
            "3\n",
        ),
        across("a dot does not", text, "-c a.b", "0\n").status(1),
        across(
            "with --crlf it takes the CR",
            r"a\r\nb\r\n",
            r"-c --crlf 'a\nb$'",
            "2\n",
        ),
        across(
            "a missing last newline is not matched",
            "a",
            r"-c 'a\n'",
            "0\n",
        )
        .status(1),
        across(
            "fixed strings stay on their lines",
            text,
            r"-F $'a\nc'",
            "a\nc\n",
        )
        .says("use --one-pattern"),
        refused(
            "grep --multiline -z a",
            "--multiline cannot be used with -z",
        ),
    ]);
}

#[test]
fn with_other_options() {
    let text = r"1\n2\n3\n4\n5\n";
    check([
        across("context", text, r"-n -C1 '2\n3'", "1-1\n2:2\n3:3\n4-4\n"),
        across("-o", r"xa\nby\n", r"-o 'a\nb'", "a\nb\n"),
        across("-v", text, r"-v '2\n3'", "1\n4\n5\n"),
        across(
            "--replace",
            text,
            r"-E --passthru --replace='\2-\1' '(2)\n(3)'",
            "1\n3-2\n4\n5\n",
        ),
        row(
            "a match may cross any block",
            r"seq 200000 >f; POSIX_GREP_BLOCK_SIZE=64 grep -Ec --multiline '9\n[0-9]*0$' f",
            "40000\n",
        ),
    ]);
}

#[test]
fn examples_of_the_editors_documents() {
    let text = r"one\ntwo\n";
    check([
        across(
            "(?s).+ matches the whole document",
            text,
            "-P --replace=X '(?s).+'",
            "X\n",
        ),
        across(
            "(?-m) keeps ^ to its start",
            text,
            r"-Po '(?-m)^\w+'",
            "one\n",
        ),
        across("and $ to its end", text, r"-Po '(?-m)\w+$'", "two\n"),
        across(
            r"\A, \Z and \z hold only there",
            text,
            r"-Po '\Ao|\w\Z|\w\z'",
            "o\no\n",
        ),
        across(
            "arguments on two lines are swapped",
            r"foo(1,\n*bar);\n",
            r"--replace='foo(\2,\1)' 'foo(\([^,]*\),\n\([^)]*\))'",
            "foo(*bar,1);\n",
        ),
        across(
            "a call is matched up to its semicolon",
            r"foo(1,\n(*bar)+2);\n",
            r"-c 'foo(\([^,]*\),\([^;]*\));'",
            "2\n",
        ),
        across(
            "a comment is removed",
            r"a /* b\nc */ d\ne\n",
            r"-P --passthru --replace= '(?s)/\*.*?\*/ '",
            "a d\ne\n",
        ),
    ]);
}

#[test]
fn random_edits_agree_with_perl() {
    check(Random::cases(200).map(|mut random| {
        let mut items = |count: usize| -> String {
            (0..count)
                .map(|_| {
                    random.word(
                        r"a b . \n \n \s+ [^a] [^b]* a*? ^ $ \b (?s:.) (?:a|\n\n) \A \z \Z (?<=\n) (?!\n) \R",
                    )
                })
                .collect()
        };
        let pattern = items(1) + r"([ab\n])" + &items(2);
        let text: String = (0..random.below(40))
            .map(|_| random.word(r"a a b ␣ \n \n"))
            .collect();
        row(
            "an edit across lines is perl's",
            format!(
                r#"printf '{text}' | tee f >g; export P={}; perl -0777 -pi -e 's/$ENV{{P}}/<$1>/gm' g; grep -P --multiline --in-place --replace='<\1>' -e "$P" f || [ $? = 1 ]; diff f g"#,
                quoted(&pattern)
            ),
            "",
        )
        .needs("perl")
    }));
}

#[test]
fn a_large_file_is_cut_only_where_no_match_goes_on() {
    let input = r"seq 900000 | sed '/7$/s/$/./; /8$/s/.*/ /; /99$/s/^/[/' >f";
    let patterns = [
        r"7\.\n\s*\[",
        r"1.*\n.*22",
        r"(\d\n){3}\d+\.$",
        r"6\n|^ \n.",
        r"[^1]{12}",
    ];
    check(patterns.map(|pattern| {
        // A pipe is searched whole.
        let search = format!("grep -Pno --multiline '{pattern}'");
        row(
            pattern,
            format!("{input}; cmp <({search} f) <(cat f | {search})"),
            "",
        )
    }));
}

#[test]
fn exceptions_cross_lines_too() {
    check([row(
        "one that starts on an earlier line covers a match",
        r"printf 'a\nb\nb\n' | grep -n --multiline b --except='a\nb'",
        "3:b\n",
    )]);
}
