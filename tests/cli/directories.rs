//! Recursion, filters, links and devices.

use crate::common::{check, refused, row};

#[test]
fn walking() {
    check([
        row(
            "-r descends, with filters",
            "mkdir -p d/e d/.git; echo a | tee d/x.c d/e/y.h d/.git/z >/dev/null; grep -r a d/ | sort; cd d; grep -rl a --include='*.[ch]' --exclude-dir=e",
            "d/.git/z:a\nd/e/y.h:a\nd/x.c:a\nx.c\n",
        ),
        row(
            "only -R follows links that it finds",
            "mkdir d; echo a >f; ln -s ../f d/l; grep -r a d; echo $?; grep -R a d; grep -r a d/l",
            "1\nd/l:a\na\n",
        ),
        row(
            "a loop gets a warning",
            "mkdir d; ln -s . d/l; echo a >d/f; grep -R a d",
            "d/f:a\n",
        )
        .says("grep: d/l: warning: recursive directory loop"),
        row(
            "-r skips FIFOs, as -D skip and -d skip do operands",
            "mkdir d; mkfifo d/p; echo a >d/f; grep -r a d; grep -D skip a d/p; grep -d skip a d",
            "d/f:a\n",
        )
        .after(&[1])
        .status(1),
        refused(
            "echo a >f; grep a f >>f",
            "grep: f: input file is also the output",
        ),
        row(
            "names are built from the operand",
            "mkdir d; echo a >d/f; grep -r a d//; grep -rh a d; grep -r a d/f; cd d; grep -r a .",
            "d/f:a\na\na\n./f:a\n",
        ),
        refused(
            "mkdir d; ln -s nowhere d/l; grep -R a d",
            "grep: d/l: No such file or directory",
        ),
        row(
            "a directory is an error with a count of 0",
            "mkdir d; echo a >d/f; grep -c a d",
            "0\n",
        )
        .status(2)
        .says("grep: d: Is a directory"),
        row(
            "the output file is not searched",
            "mkdir d; echo a >d/f; grep -r a d >d/out; cat d/out",
            "d/f:a\n",
        )
        .after(&[2])
        .says("d/out: input file is also the output"),
        row(
            "a FIFO operand is read",
            "mkfifo p; echo a >p & grep a p",
            "a\n",
        ),
    ]);
}

#[test]
fn filters() {
    let tree = "mkdir -p d/e; echo a | tee d/x.c d/y.h d/e/z.c >/dev/null";
    let lists = |options: &str, names: &str| {
        row(
            "filters choose the files",
            format!("{tree}; grep -l a {options} | sort"),
            names,
        )
    };
    check([
        lists("-r --include='*.c' d", "d/e/z.c\nd/x.c\n"),
        lists("-r --include='*.c' --exclude='z*' d", "d/x.c\n"),
        lists("-r --exclude='*.c' --include='z*' d", "d/e/z.c\nd/y.h\n"),
        lists("-r --exclude-dir=e/ d", "d/x.c\nd/y.h\n"),
        lists("-r --exclude-dir=e d/e", ""),
        lists("-r --exclude-dir='.*' --include='?.h'", "d/y.h\n"),
        lists(
            "--exclude=e/z.c --exclude=x.c d/x.c d/y.h d/e/z.c",
            "d/y.h\n",
        ),
        lists(r"-r --exclude-from=<(printf 'x.*\n\nz.c\n') d", "d/y.h\n"),
    ]);
}

#[test]
fn large_trees() {
    check([
        row(
            "a very large directory is searched whole",
            "mkdir d; cd d; seq 100000 | xargs touch; echo a >77777; grep -r a; grep -rc a | wc -l",
            "77777:a\n100000\n",
        ),
        row(
            "files come in the directory's order",
            "mkdir d; cd d; seq 3000 | xargs touch; grep -rL a | cmp - <(ls -f | grep -v '^[.]') && echo same",
            "same\n",
        ),
        row(
            "a deep walk needs few descriptors",
            "for n in $(seq 40); do mkdir $n; echo a | tee $n/a $n/z >/dev/null; ln -s ../$((n + 1)) $n/m; done; mkdir 41; ulimit -n 16; grep -R a 3 | wc -l",
            "76\n",
        ),
    ]);
}
