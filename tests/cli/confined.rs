//! Running under a filter of system calls, or with little address space.

use crate::common::{check, row};

const TREE: &str = "mkdir t; for n in $(seq 300); do mkdir t/$n; seq 3000 >t/$n/f; done; seq 900000 >big; gzip -k big;";

#[test]
fn no_call_that_common_filters_forbid() {
    // systemd's @resources and @privileged, and what container runtimes deny besides.
    let calls = "/sched_set|setpriority|setrlimit|ioprio_set|mbind|mempolicy|move_pages|migrate_pages|mlock|io_uring|userfaultfd|personality|unshare";
    let script = format!(
        "{TREE} for command in '-rc 7 t' '-c 7 big' '--files t' '--decompress -c 7 big.gz' '--pre=cat -c 7 big' '-r --in-place --replace=x 2999 t'; do
           strace -fqqo calls -e signal=none -e 'trace={calls}' grep --threads=4 $command >/dev/null; cat calls; done"
    );
    check([row("no call is made for speed alone", script, "")
        .needs("strace")
        .needs("gzip")]);
}

#[test]
fn little_address_space() {
    check(
        [
            "-rc 7 t",
            "-n 77 big",
            "-oP '\\d+(?=77)' big",
            "--decompress -c 7 big.gz",
            "--multiline -c '7\\n7' big",
        ]
        .map(|command| {
            let script = format!(
                r#"{TREE} grep {command} >right; for size in $(seq 16 3 64); do
               (ulimit -v $((size << 10)); exec grep {command}) >out 2>said && status=0 || status=$?
               case $status in
                 0) cmp right out; cat said;;
                 2) sed '/memory exhausted$/d' said;;
                 127) ;; # The loader has failed.
                 *) echo "$size MB"; cat said;;
               esac; done"#
            );
            row(
                "the answer is right, or memory is said to be short",
                script,
                "",
            )
            .needs("gzip")
        }),
    );
}
