//! Every kind of input takes the same way through the driver.

use crate::common::{check, no_match, row};

#[test]
fn a_judged_input_is_an_input_like_any_other() {
    check([
        row(
            "-s silences a read error",
            "mkdir d; grep -s --scope=file a --and b d",
            "",
        )
        .status(2),
        row(
            "an unreadable input has a count",
            "mkdir d; grep -c --scope=file a --and b d",
            "0\n",
        )
        .status(2)
        .says("Is a directory"),
        row(
            "a stream is not kept for a count",
            "seq 1000000 | (ulimit -f 2000; grep --scope=file -cx 77 --not=zzz)",
            "1\n",
        ),
    ]);
}

#[test]
fn unpacking_needs_no_thread() {
    check([
        row("a pipe is drained", "set -o pipefail; seq 300000 | grep --decompress 1 >/dev/null", ""),
        row(
            "it works where no thread can start",
            "seq 1000000 | gzip -1 >f.gz; strace -fo /dev/null -e trace=clone,clone3 -e inject=clone,clone3:error=EAGAIN grep --decompress -c 7 f.gz",
            "468559\n",
        ).needs("strace"),
        row(
            "many small files share a few",
            "mkdir d; echo a | gzip >x; tee d/{1..99}.gz <x >/dev/null; strace -fo log -e trace=clone,clone3 grep -rhc --threads=2 --decompress a d | uniq; [ $(grep -c 'clone3\\?(' log) -lt 9 ]",
            "1\n",
        ).needs("strace"),
    ]);
}

#[test]
fn counters_do_not_depend_on_blocks() {
    let bytes = r#"grep -om1 '"bytes_searched":[0-9]*'"#;
    check([
        row(
            "-m stops the count",
            format!("seq 1000 | grep --json -m1 1 | {bytes}"),
            "\"bytes_searched\":2\n",
        ),
        row(
            "its context is counted",
            format!("seq 1000 | grep --json -m1 -A1 1 | {bytes}"),
            "\"bytes_searched\":4\n",
        ),
        row(
            "--files counts its files",
            "touch a b c; grep --files --stats >/dev/null",
            "",
        )
        .says("files searched: 3"),
    ]);
}

#[test]
fn the_end_of_a_search_waits_for_no_later_input() {
    check([
        row(
            "not for a FIFO",
            "echo a >f; mkfifo p; grep -q --threads=4 --decompress a f p",
            "",
        ),
        row(
            "not for a filter",
            "echo 'echo a' >f; echo 'sleep 1000' >g; grep -q --threads=4 --pre=sh a f g",
            "",
        ),
        row(
            "not for a list of names",
            "echo a >f; mkfifo p; exec 3<>p; echo f >&3; grep -q --threads=4 --decompress --files-from=p a",
            "",
        ),
        no_match("nor does -m0 read anything", "mkfifo p; grep -m0 a p"),
    ]);
}
