//! `--files`, `--count-matches` and `--stats`.

use crate::common::{check, no_match, refused, row};

#[test]
fn files() {
    let tree = "mkdir d; touch a.c b.py d/c.c; ln -s a.c link; echo b.py >.ignore";
    check([
        row(
            "it lists what -r would search",
            format!(
                "{tree}; grep --files --sort=path; diff <(grep --files -R --gitignore) <(grep -RL --gitignore x)"
            ),
            ".ignore\na.c\nb.py\nd/c.c\n",
        ),
        row(
            "helpers do not change the order",
            "mkdir -p {a..z}/{1..9}/{x,y}; touch {a..z}/{1..9}/{f,x/g}; diff <(grep --files --threads=4 --exclude-dir=5) <(grep -rL --exclude-dir=5 x)",
            "",
        ),
        row(
            "every operand is a file",
            format!("{tree}; grep --files -Z d a.c"),
            "d/c.c\0a.c\0",
        ),
        row(
            "none is opened",
            "mkfifo p; touch f; chmod 0 f; unprivileged grep --files p f",
            "p\nf\n",
        ),
        no_match(
            "the status says whether there is one",
            format!("{tree}; grep --files --type=go"),
        ),
        row(
            "-q leaves only that",
            format!("{tree}; grep --files -q"),
            "",
        ),
        refused("grep --files absent", "absent: No such file"),
        refused("grep --files -e a", "--files cannot be used with -e"),
        refused("grep --files -c", "--files cannot be used with -c"),
    ]);
}

#[test]
fn count_matches() {
    check([
        row(
            "each file has a count",
            r"printf 'a a\nb\naaa\n' >f; : >g; grep --count-matches a f g",
            "f:5\ng:0\n",
        ),
        row(
            "empty matches do not count, but select",
            "echo a | grep --count-matches 'x*'",
            "0\n",
        ),
        row(
            "blocks add up",
            "seq 999999 >f; grep --count-matches 7 f; grep --count-matches -m 20 7 f",
            "600000\n21\n",
        ),
        row(
            "the later of it and -c wins",
            "echo aa | grep --count-matches -c a",
            "1\n",
        ),
        refused(
            "grep --json --count-matches a",
            "--json cannot be used with --count-matches",
        ),
    ]);
}

#[test]
fn stats() {
    let said = |options: &str| {
        format!(
            "seq 20 >f; : >g; grep --stats {options} 1 f g 2>&1 >/dev/null | sed -n 's/.*: \\([0-9]*\\)$/\\1/p' | xargs"
        )
    };
    check([
        row(
            "files searched, skipped and matching, lines and bytes",
            said(""),
            "2 0 1 11 51\n",
        ),
        row(
            "-q ends the run, but not before them",
            said("-q"),
            "1 0 1 1 51\n",
        ),
        row(
            "they follow the output",
            "echo a | grep --stats a 2>&1 | cut -d: -f2 | sed -n '1p;$p'",
            "a\n seconds\n",
        ),
        row(
            "members count as files",
            "echo a | tee f >g; tar cf t f g; grep --stats --decompress -l a t",
            "t{f}\nt{g}\n",
        )
        .says("files searched: 2"),
    ]);
}
