//! What `--debug` says of the plan, and of the files that are skipped.

use crate::common::{Row, check, row};

/// A row for the sentences that `filter`, a sed script, picks from the plan for `arguments`.
fn says(arguments: &str, filter: &str, sentences: &[&str]) -> Row {
    row(
        format!("the plan for {arguments} is described"),
        format!(
            "grep --debug {arguments} /dev/null 2>&1 | sed -e 's/^grep: debug: //' -e '{filter}'"
        ),
        sentences.join("\n") + "\n",
    )
}

#[test]
fn the_literals_and_strategies_are_named() {
    check([
        says(
            "needle",
            "",
            &[
                r#"Every match needs "needle"."#,
                "For 1 pattern, automata find the matching lines.",
                "The search starts with a DFA that reads forwards.",
                r#"On long input that is timed against: a vector search for "needle", which needs no confirming; a DFA that reads backwards."#,
            ],
        ),
        says(
            "-o -e one -e two",
            "",
            &[
                r#"Every match needs "one" or "two"."#,
                "For 2 patterns, automata find where matches start.",
                "The search starts with a DFA that reads backwards.",
                r#"On long input that is timed against: a vector search for "one" or "two", which needs no confirming; a DFA that reads forwards."#,
                "Every match has 3 bytes.",
            ],
        ),
        says(
            "'^[0-9]'",
            "4d",
            &[
                "No literal is known that every match needs.",
                "For 1 pattern, automata find the matching lines.",
                "The search starts with a DFA that reads forwards.",
            ],
        ),
        says(
            "'x[0-9]y'",
            "4!d",
            &[
                r#"On long input that is timed against: a vector search for "x?y" (? is one of several bytes), which needs no confirming; a DFA that reads backwards."#,
            ],
        ),
        says(
            "-f <(seq -f 'host%g.*x' 40)",
            "3!d",
            &[
                "The search starts with hashing one literal of each pattern, with DFAs to confirm a hit.",
            ],
        ),
    ]);
}

#[test]
fn the_engines_are_named() {
    // The literals and strategies are left out.
    let engines = |arguments: &str, sentences: &[&str]| {
        says(
            arguments,
            "1d; /^The search starts/d; /^On long input/d",
            sentences,
        )
    };
    let starts = "For 1 pattern, automata find where matches start.";
    let longest = "A DFA finds the longest match from each start.";
    check([
        engines(
            "-xf <(seq 30)",
            &["For 30 patterns of plain text, each line is looked up in a hash table."],
        ),
        engines(
            "-wf <(seq 30)",
            &["For 30 patterns of plain text, each word is looked up in a hash table."],
        ),
        engines(
            "-f <(seq -f string%g 30)",
            &[
                "For 30 patterns of plain text, short pieces of the text are looked up in a hash table.",
            ],
        ),
        engines("-o a", &[starts, "Every match has 1 byte."]),
        engines(
            "-Po 'a.*?b'",
            &[starts, "A DFA finds Perl's match from each start."],
        ),
        engines(
            "-Po '(a|)*b'",
            &[
                starts,
                "The backtracker finds each match's end, because of \\K or a loop that can match nothing.",
            ],
        ),
        engines(
            r"-E --replace='\1' '(a+)=b'",
            &[
                starts,
                longest,
                "The backtracker divides each match into groups.",
            ],
        ),
        engines(
            r"-E --replace='\1' '(a|ab)(b*)'",
            &[
                starts,
                longest,
                "An NFA divides each match into POSIX's groups.",
            ],
        ),
        engines(
            r"--multiline 'a\nb*'",
            &[
                "A match may cross lines, so each input is searched whole.",
                starts,
                longest,
            ],
        ),
        engines(
            r"--multiline 'a[^\n]b'",
            &["For 1 pattern, automata find the matching lines."],
        ),
        says(
            r"'\(ab\)\1'",
            "2,4!d",
            &[
                "For 1 pattern, the backtracker is needed because of a back-reference.",
                "It sees only the lines that a simpler pattern matches.",
                "The search starts with a DFA that reads forwards.",
            ],
        ),
        says(
            "-P 'a(?!b+c)'",
            "1d; /^The search starts/d; /^On long input/d",
            &[
                "Look-around tests the neighbouring character first.",
                "DFAs answer for 1 pattern of look-around: from each position, or in one pass once that is cheaper.",
                "For 1 pattern, automata find where matches start.",
                "A DFA confirms each start, and asks about look-around as it goes.",
            ],
        ),
        says(
            "-P '(?>a|b)'",
            "2!d",
            &[
                "For 1 pattern, the backtracker is needed because of an atomic group or possessive repeat.",
            ],
        ),
        says(
            "--fuzzy=1 needle",
            "1,4!d",
            &[
                r#"Every match needs "nee" or "dle"."#,
                "A DFA that allows 1 edit finds the matching lines.",
                "While few lines have an intact piece of a pattern, it sees only those.",
                "The search starts with a DFA that reads forwards.",
            ],
        ),
        says(
            r"-Pof <(printf 'a%s+\n(b%s)\\1\n' {0..9})",
            "$!d",
            &["Where several patterns match at one place, the backtracker chooses."],
        ),
    ]);
}

#[test]
fn each_skipped_file_has_a_reason() {
    check([row(
        "the rule is named",
        "mkdir d; echo '*.o' >.gitignore; touch a.o b.c d/e; grep -r --debug --gitignore --exclude='*.c' --exclude-dir=d x",
        "",
    )
    .status(1)
    .says("a.o because .gitignore has '*.o'")
    .says("b.c because of --exclude")
    .says("d because of --exclude-dir")]);
}
