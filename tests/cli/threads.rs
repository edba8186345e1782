//! The output is the same for any number of threads and any size of block.

use crate::common::{check, row};

#[test]
fn tiny_blocks_change_nothing() {
    let setup = r"mkdir d; for n in $(seq 40); do seq $n $((n * n)) >d/$n; done; { seq 9000; printf '7\0\n77\n17'; } >d/late; seq 3000 | sed 's/$/\r/' >d/crlf; seq 5000 >f; seq 3000 | tr -d '\n' >>f";
    let options = [
        "-n 7",
        "-vn 1",
        "-c 3",
        "-l 99",
        "-L 99",
        "-q 4000",
        "-n -C2 77",
        "-B40 -A3 00",
        "-m30 -A2 -n 5",
        "-c -m300 5",
        "-ob '1.*2'",
        "--color=always -v -C1 '[1-8]'",
        "-I 7",
        "-z -c 7",
        "--passthru --replace='<&>' 12",
        "-x 77",
        "--crlf -x 77",
    ];
    check(options.map(|options| {
        let run = format!("run() {{ grep $1 {options} f; cat f | grep $1 {options}; grep $1 -r {options} d missing f; echo $?; }}");
        let compare = "for size in 5 64 1000; do for threads in 1 4; do POSIX_GREP_BLOCK_SIZE=$size run --threads=$threads 2>&1 | cmp - expected; done; done";
        row(
            "every number of threads gives the same output",
            format!("{setup}; {run}; run --threads=1 >expected 2>&1; {compare}; tail -n1 expected"),
            if options.starts_with("-q") {
                "0\n"
            } else {
                "2\n"
            },
        )
    }));
}

#[test]
fn the_search_goes_on_when_no_thread_can_start() {
    check([
        row(
            "threads that cannot be made",
            "seq 300000 >f; POSIX_GREP_BLOCK_SIZE=4096 strace -fo trace -e inject=clone,clone3:error=EAGAIN grep --threads=4 -hc 7 f f && grep -q INJECTED trace",
            "122853\n122853\n",
        )
        .needs("strace"),
        row(
            "threads that have no room",
            "seq 300000 >f; ulimit -v 100000; POSIX_GREP_BLOCK_SIZE=4096 grep --threads=64 -c 7 f",
            "122853\n",
        ),
    ]);
}

#[test]
fn small_input_starts_no_thread() {
    check([row(
        "small input starts no thread",
        "seq 999 >f; strace -fo trace -e clone,clone3 grep --threads=4 -c 7 f f; grep -c clone trace",
        "f:271\nf:271\n0\n",
    )
    .status(1)
    .needs("strace")]);
}

#[test]
fn the_recipe_for_gnu_parallel_gives_the_same_lines() {
    let recipe = include_str!("../../README.md")
        .lines()
        .find(|line| line.starts_with("parallel "))
        .unwrap();
    let setup = "echo 2/: >machines; seq -f '%.0f timeout' 3 >few; { cat few; seq 12000000; cat few; } >big.log";
    check([row(
        "the recipe keeps the order",
        format!("{setup}; HOME=$PWD {recipe} | cmp - <(cat few few) && echo same"),
        "same\n",
    )
    .needs("parallel")]);
}

const TREE: &str =
    "for d in t/{1..6}/{1..6}; do mkdir -p $d; for f in 1 2 3; do echo a >$d/$f; done; done";

#[test]
fn a_walk_on_many_threads() {
    check([
        row(
            "directories that cannot be read are reported in their places",
            format!(
                "{TREE}; chmod 0 t/2/3 t/5; chmod 444 t/4/1
                 for n in 1 2 64; do POSIX_GREP_BLOCK_SIZE=64 unprivileged grep --threads=$n -r a t >out$n 2>&1 || echo $?; done
                 cmp out1 out2; cmp out1 out64; grep -c denied out1; chmod -R 755 t"
            ),
            "2\n2\n2\n5\n",
        ),
        row(
            "a small file costs an open, a read and a close, and a directory no stat",
            format!(
                r#"{TREE}; calls() {{ strace -o trace -e trace=%file,%stat,%fstat,read,pread64,close,lseek grep --threads=1 -r b t || true; wc -l <trace; }}
                   case $(stat -fc %T .) in ext*|xfs|btrfs|tmpfs) ;; *) echo 11; exit; esac
                   before=$(calls); mkdir t/new; echo a | tee t/new/{{1,2}} >t/new/3; echo $(($(calls) - before))"#
            ),
            "11\n",
        )
        .needs("strace"),
        row(
            "a short read of the kernel's own files is not their end",
            "mkdir d; cmp <(grep -rh --include=kallsyms --max-depth=1 '' /proc | head -n 5000) <(head -n 5000 /proc/kallsyms)",
            "",
        ),
        row(
            "a slow file system gets more threads than there are cores",
            format!(
                "{TREE}; taskset -c 0 strace -fo trace -e trace=openat,clone,clone3 -e inject=openat:delay_exit=3000 grep -r a t | wc -l
                 [ $(grep -c 'clone3\\?(' trace) -ge 8 ]"
            ),
            "108\n",
        )
        .needs("strace")
        .needs("taskset"),
    ]);
}
