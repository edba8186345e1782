//! Choosing files by type, depth and list, and their order.

use crate::common::{check, no_match, refused, row};

#[test]
fn types() {
    let files = "echo hit | tee a.rs b.py Makefile >c.txt";
    check([
        row(
            "--type takes those types",
            format!("{files}; grep -rl --type=rust --type=make --sort=path hit"),
            "Makefile\na.rs\n",
        ),
        row(
            "--type-not skips them",
            format!("{files}; grep -rl --type-not=py --sort=path hit"),
            "Makefile\na.rs\nc.txt\n",
        ),
        row(
            "an operand of another type is searched",
            format!("{files}; grep -l --type=rust hit b.py"),
            "b.py\n",
        ),
        row(
            "globs narrow a type",
            format!("{files}; grep -rl --type=rust --type=py --exclude='a*' hit"),
            "b.py\n",
        ),
        row(
            "--type-list names the globs",
            "grep --type-list | grep ^rust:",
            "rust: *.rs\n",
        ),
        refused("grep -r --type=rustt hit", "--type-list"),
    ]);
}

#[test]
fn depth_and_order() {
    let tree = "mkdir -p a/b; echo hit | tee f a/f >a/b/f";
    check([
        row(
            "--max-depth counts as find does",
            format!("{tree}; grep -rl --max-depth=2 --sort=path hit ."),
            "./a/f\n./f\n",
        ),
        row(
            "depth 0 leaves only operands",
            format!("{tree}; grep -rl --max-depth=0 hit a f"),
            "f\n",
        ),
        refused("grep -r --max-depth=-1 a", "--max-depth"),
        row(
            "--sort=path is byte order, with threads too",
            "for n in {1..300} Z é; do mkdir $n; echo a | tee $n/b >$n/B; done; POSIX_GREP_BLOCK_SIZE=9 grep -rl --threads=4 --sort=path a | cmp - <(LC_ALL=C ls -d */? | LC_ALL=C sort -t/ -k1,1 -k2)",
            "",
        ),
        refused("grep -r --sort=size a", "use one of path"),
    ]);
}

#[test]
fn lists_of_names() {
    check([
        row(
            "names are printed",
            "echo hit >'a b'; echo 'a b' | grep --files-from=- hit",
            "a b:hit\n",
        ),
        row(
            "a name may hold a newline",
            r"echo hit >$'c\nd'; printf 'c\nd\0' | grep -hc --files0-from=- hit",
            "1\n",
        ),
        row(
            "a name need not be UTF-8, nor end the list properly",
            r"echo a >$'\xff'; printf '\xff' | grep -l --files-from=- a",
            b"\xFF\n",
        ),
        row(
            "operands come first",
            "echo a | tee f >g; echo f >list; grep --files-from=list a g",
            "g:a\nf:a\n",
        ),
        no_match(
            "an empty list searches nothing",
            "echo hit | grep --files-from=/dev/null hit",
        ),
        row(
            "names are read as they come",
            "echo a | tee f >g; mkfifo ack; { echo f; read <ack; echo g; } | grep --files-from=- a | { read line; echo $line; echo >ack; cat; }",
            "f:a\ng:a\n",
        ),
        refused("grep --files-from=missing a", "grep: missing: No such file"),
    ]);
}

#[test]
fn files_lists_what_a_search_would_read() {
    check([
        row(
            "an archive that is only a way to its members is left out",
            "touch a.c b.tar; grep --files --decompress --include='*.c'",
            "a.c\n",
        ),
        row(
            "-s hides a loop, as in a search",
            "mkdir d; touch d/f; ln -s . d/loop; grep -Rs --files d; grep -Rsc x d",
            "d/f\nd/f:0\n",
        )
        .status(1),
    ]);
}
