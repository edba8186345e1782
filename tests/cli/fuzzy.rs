//! `--fuzzy`. Its matches are held against brute force in the matcher's tests and in the model.

use crate::common::{check, finds, refused, replaces, row};

#[test]
fn edits() {
    check([
        finds(
            "--fuzzy -w",
            "colour",
            "color kolour collour olour calor",
            &["color", "kolour", "collour", "olour"],
        ),
        finds("--fuzzy", "receive", "recieve", &[]),
        finds("--fuzzy=2", "receive", "recieve", &["recieve"]),
        finds("--fuzzy=0", "colour", "color colour", &["colour"]),
        finds("--fuzzy -i", "müller", "MÜLER Muller", &["MÜLER", "Muller"]),
        finds("--fuzzy", "abcd", "xabcdx abxcd", &["abcd", "abxcd"]),
        finds("--fuzzy -E", "^abc|xyz$", "-abc xyz-", &["-abc", "xyz-"]),
        finds(
            "--fuzzy -E",
            "(^|_)abcd",
            "abd xabxd _abxd",
            &["abd", "_abxd"],
        ),
        replaces("--fuzzy -w", "address", "<&>", "an adress", "an <adress>"),
        row(
            "an empty stretch selects a line",
            r"printf 'x\n\n' | grep -c --fuzzy=2 ab",
            "2\n",
        ),
        row(
            "a stray byte is one character",
            r"printf 'caf\xe9s\n' | grep -cx --fuzzy cafés",
            "1\n",
        ),
        row(
            "so is one of a legacy charset",
            r"printf '\xa4\xa2\xa4\xa4\n' | grep -cx --fuzzy $'\xa4\xa2\xa4\xa6'",
            "1\n",
        )
        .locale("ja_JP.eucJP"),
        row(
            "JSON has the edits",
            r#"echo helo hello | grep --json --fuzzy hello | grep -o '"edits":.'"#,
            "\"edits\":1\n\"edits\":0\n",
        ),
        row(
            "time is linear, for matches too",
            r"{ head -c 2000000 /dev/zero | tr '\0' a; echo; } | grep -E --count-matches --fuzzy=2 'a*bcdef|xy|ab'",
            "1000000\n",
        ),
    ]);
}

#[test]
fn refusals() {
    check([
        refused("grep --fuzzy=9 a", "from 0 to 8"),
        refused("grep --fuzzy=x a", "from 0 to 8"),
        refused(
            "grep --fuzzy --multiline a",
            "--fuzzy cannot be used with --multiline",
        ),
        refused(
            r"grep --fuzzy '\(a\)\1'",
            "--fuzzy cannot be used with a back-reference",
        ),
        refused("grep --fuzzy -P 'a(?=b)'", "look-around"),
        refused(r"grep --fuzzy 'a\bb'", "an anchor that is not at an end"),
        refused("grep --fuzzy -E '(^a)+'", "an anchor that is not at an end"),
        refused(
            r"grep --fuzzy -E --replace='\1' '(a)'",
            "a group in the replacement",
        ),
    ]);
}
