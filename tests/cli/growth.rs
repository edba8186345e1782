//! Work that must grow no faster than the input. Quadratic time would run into the limit for a
//! hang.

use crate::common::{check, row};

/// A command that prints a line of two million of `byte`, between two strings.
fn long_line(before: &str, byte: char, after: &str) -> String {
    format!(
        r"{{ printf '{before}'; head -c 2000000 /dev/zero | tr '\0' '{byte}'; echo '{after}'; }}"
    )
}

#[test]
fn matches_in_a_long_line() {
    let capitals = long_line("", 'Q', "");
    let letters = long_line("", 'a', "-b");
    check([
        row(
            "several stars before a literal",
            long_line("k=", 'v', "") + " | grep -Po '.*.*=.*' | wc -c",
            "2000003\n",
        ),
        row(
            "Perl's first choice fails far ahead at every start",
            format!("{capitals} | grep -Po '.*[^A-Z]|[A-Z]' | wc -l"),
            "2000000\n",
        ),
        row(
            "a longer match fails far ahead at every start",
            format!("{capitals} | grep -Eo '.*[^A-Z]|[A-Z]' | wc -l"),
            "2000000\n",
        ),
        row(
            "trailing space after a long run of it",
            long_line("", ' ', "x ") + r" | grep -P --replace= '\s+$' | wc -c",
            "2000002\n",
        ),
        row(
            "groups after a long failure",
            format!(r"{letters} | grep -P --replace='<\1>' '(?:a|aa)+c|(b)' | tail -c 5"),
            "-<b>\n",
        ),
        row(
            "groups of many short matches",
            format!(r"{letters} | grep -P --replace='\2' '(a*c)|(a)' | wc -c"),
            "2000003\n",
        ),
        row(
            "a million counted letters",
            long_line("", 'a', "b") + " | grep -Ec '(a{1000}){1000}b'",
            "1\n",
        ),
        row(
            "their match, with no literal beside them",
            long_line("", 'a', "") + " | grep -Eo '([ab]{1000}){900,901}' | wc -c",
            "1802002\n",
        ),
        row(
            "matches across lines",
            "seq 1000000 | grep -Pco --multiline '(?s).*x|7'",
            "468559\n",
        ),
    ]);
}

#[test]
fn long_lists() {
    check([
        row(
            "patterns with dots",
            "seq -f 'host%.0f.example.org' 200000 >list; seq -f 'GET host%.0f.example.org/' 100001 300000 | grep -cf list",
            "100000\n",
        ),
        row(
            "a block list of expressions",
            r"seq -f '(^|\.)host%.0f\.org$' 200000 >list; seq -f 'www.host%.0f.org' 100001 300000 | grep -Ecf list",
            "100000\n",
        ),
        row(
            "Perl's matches of a list",
            "seq -f 'name%.0f' 50000 >list; seq -f 'a name%.0fx b' 500000 | grep -Pof list | wc -l",
            "500000\n",
        ),
        row(
            "rules with gaps",
            "seq -f 'key%.0f=[^;]{1,100}?;.{1,200}end' 1300 >list; seq -f 'key%.0f=value; and so on to the end' 50000 | grep -Pof list | wc -l",
            "1300\n",
        ),
        row(
            "names to exclude",
            "mkdir d; (cd d; seq -f 'f%.0f.c' 30000 | xargs touch); seq -f 'f%.0f.c' 2 30000 >skip; grep -rL --exclude-from=skip x d",
            "d/f1.c\n",
        )
        .status(1),
    ]);
}
