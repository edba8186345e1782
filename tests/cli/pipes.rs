//! Pipes, flushing, and input or output that fails.

use crate::common::{check, refused, row};

#[test]
fn pipes_and_failing_output() {
    check([
        row(
            "a closed pipe ends it by SIGPIPE",
            r#"yes | grep y | head -n1; echo "${PIPESTATUS[1]}""#,
            "y\n141\n",
        ),
        refused(
            "echo a | grep a >/dev/full",
            "grep: write error: No space left on device",
        ),
        row(
            "zgrep can use it",
            "echo a | gzip >f.gz; zgrep -n a f.gz",
            "1:a\n",
        )
        .needs("zgrep"),
        refused(
            "grep --help >/dev/full",
            "grep: write error: No space left on device",
        ),
        refused(
            "echo a | grep a >&-",
            "grep: write error: Bad file descriptor",
        ),
        refused("grep a <&-", "grep: (standard input): Bad file descriptor"),
        row("-q needs no standard output", "echo a | grep -q a >&-", ""),
        row(
            "with SIGPIPE ignored, a closed pipe is an error",
            r#"trap '' PIPE; yes 2>/dev/null | grep y | head -n1; echo "${PIPESTATUS[1]}""#,
            "y\n2\n",
        )
        .says("write error: Broken pipe"),
        row(
            "a pipe is drained when output is discarded",
            r#"seq 500000 | grep 1 >/dev/null; echo "${PIPESTATUS[*]}""#,
            "0 0\n",
        ),
        refused("echo a >f; grep a f missing >/dev/null", "missing"),
        row(
            "messages keep their place among lines",
            "echo a >f; grep a f missing f 2>&1",
            "f:a\ngrep: missing: No such file or directory\nf:a\n",
        )
        .status(2),
    ]);
}

#[test]
fn output_is_flushed_before_a_wait() {
    check([
        // The writer goes on only once the reader has seen the line.
        row(
            "a line is shown before more input comes",
            "mkfifo ack; { echo a; read <ack; echo ab; } | grep a | { read line; echo $line; echo >ack; cat; }",
            "a\nab\n",
        ),
        row(
            "also with threads",
            "mkfifo ack; { seq 9999; read <ack; } | POSIX_GREP_BLOCK_SIZE=99 grep --threads=3 9999 | { head -n1; echo >ack; }",
            "9999\n",
        ),
        row(
            "and before a FIFO is opened",
            "echo a >f; mkfifo p; grep -h a f p | { read line; echo $line; echo ab >p; cat; }",
            "a\nab\n",
        ),
    ]);
}

#[test]
fn reads_and_writes_that_fail() {
    let faulty = |fault: &str| {
        format!(
            "seq 300000 >f; strace -o trace -P $PWD/f -P $PWD/out -e inject={fault} grep --threads=1 -x -e 5 -e 299999 f >out; status=$?; cat out; grep -q INJECTED trace && exit $status"
        )
    };
    check(
        [
            row(
                "an interrupted read is repeated",
                faulty("read,pread64:error=EINTR:when=1+2"),
                "5\n299999\n",
            ),
            row(
                "an interrupted write is repeated",
                faulty("write:error=EINTR:when=1"),
                "5\n299999\n",
            ),
            row(
                "a failed read keeps the lines so far",
                faulty("read,pread64:error=EIO:when=2"),
                "5\n",
            )
            .status(2)
            .says("grep: f: Input/output error"),
            refused(
                faulty("write:error=ENOSPC"),
                "grep: write error: No space left on device",
            ),
        ]
        .map(|row| row.needs("strace")),
    );
}

#[test]
fn files_that_misreport_or_change() {
    let unended = r"{ yes abcdefg | head -n 5000000; head -c 1000000 /dev/zero | tr '\0' a; } >f";
    check([
        row(
            "a file that claims to be empty is read",
            "grep -c ^Name: /proc/self/status",
            "1\n",
        ),
        row(
            "a file that cannot be read is reported",
            "echo a >f; grep a f /proc/self/mem",
            "f:a\n",
        )
        .status(2)
        .says("grep: /proc/self/mem: Input/output error"),
        // The full pipe holds the search in mid-file while the file is cut. Every line printed must
        // be one that it had.
        row(
            "a file that is cut gives only lines that it had",
            r#"yes abcdefg | head -n 5000000 >f; grep a f | { read; : >f; uniq; }; echo "${PIPESTATUS[0]}""#,
            "abcdefg\n0\n",
        ),
        row(
            "a long last line without an end may still grow",
            format!("{unended}; grep a f | {{ read; echo z >>f; tail -c 3; }}"),
            "az\n",
        ),
        row(
            "a long last line without an end may be cut inside its last page",
            format!("{unended}; grep a f | {{ read; truncate -s -9 f; tail -n 1 | wc -c; }}"),
            "999992\n",
        )
        .needs("truncate"),
    ]);
}
