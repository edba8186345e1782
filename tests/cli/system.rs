//! What the operating system may do to a search: offsets, holes, leases, descriptors and odd files.

use crate::common::{check, no_match, refused, row};

#[test]
fn standard_input_is_left_after_what_was_used() {
    check([
        row(
            "-m leaves the rest when output is discarded",
            r"seq 3 >f; { grep -m2 . >/dev/null; cat; } <f",
            "3\n",
        ),
        row(
            "-m leaves the rest of binary input",
            r"printf 'a\0\nb\n' >f; { grep -m1 a; tail -n1; } <f",
            "b\n",
        )
        .says("binary file matches"),
        row(
            "-m leaves the rest with a count",
            r"seq 3 >f; { grep -cm1 2; cat; } <f",
            "1\n3\n",
        ),
        // The full pipe holds the search until the line has been appended.
        row(
            "a line that is appended is printed by one reader or the next",
            "seq 99999 >f; { grep .; cat; } <f | { read; echo late >>f; cat; } | grep -c late",
            "1\n",
        ),
    ]);
}

#[test]
fn holes_are_passed_over() {
    let image = "echo first >f; truncate -s 500G f; printf '\\nneedle\\n' >>f";
    check(
        [
            row(
                "a match after a hole is counted",
                format!("{image}; grep -c needle f"),
                "1\n",
            ),
            row(
                "a hole at the end is no match",
                "truncate -s 500G f; grep -c x f",
                "0\n",
            )
            .status(1),
            row(
                "numbers and offsets count the hole",
                "truncate -s 500G f; printf 'x\\0' >>f; grep -zn --byte-offset x f",
                "536870912001:536870912000:x\0",
            ),
            row(
                "a hole is read where its lines are selected",
                "truncate -s 3M f; grep -zc '^$' f; grep -zvc x f",
                "3145728\n3145728\n",
            ),
            row(
                "a hole on standard input is passed over",
                format!("{image}; grep -c needle <f"),
                "1\n",
            ),
        ]
        .map(|row| row.needs("truncate")),
    );
}

/// Makes a pipe look like an empty regular file, as /proc/kmsg does.
const EMPTY_FILE_MOCK: &str = r#"cat >mock.c <<'END'
#define _GNU_SOURCE
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>
int statx(int at, const char *path, int flags, unsigned mask, struct statx *out) {
    int result = syscall(SYS_statx, at, path, flags, mask, out);
    if (result == 0 && at != 1 && S_ISFIFO(out->stx_mode)) {
        out->stx_mode = S_IFREG | 0444;
        write(2, "mocked\n", 7);
    }
    return result;
}
END
cc -w -shared -fPIC -o mock.so mock.c"#;

#[test]
fn odd_files() {
    check([
        row(
            "a line from an empty file whose reads block is shown at once",
            format!("{EMPTY_FILE_MOCK}; mkfifo p ack; {{ echo a; read <ack; echo ab; }} >p & LD_PRELOAD=$PWD/mock.so grep a p | {{ read line; echo $line; echo >ack; cat; }}"),
            "a\nab\n",
        ).glibc_only()
        .says("mocked")
        .needs("cc"),
        row(
            "a file under a lease is read once the lease is given up",
            r#"echo a >f; perl -e '$SIG{IO} = sub { exit }; open F, "+<f"; fcntl F, 1024, 1 or die; syswrite STDOUT, "\n"; sleep 30' | { read; grep a f; }"#,
            "a\n",
        )
        .needs("perl"),
        row(
            "standard input may be opened with O_DIRECT",
            r#"seq 99999 >f; perl -MFcntl -e 'close STDIN; sysopen STDIN, "f", O_RDONLY | O_DIRECT or open STDIN, "f"; exec qw(grep -c 7)'"#,
            "40951\n",
        )
        .needs("perl"),
        row(
            "standard input may be non-blocking",
            r#"{ sleep 0.2; echo a; } | perl -MFcntl -e 'fcntl STDIN, F_SETFL, O_NONBLOCK; exec qw(grep a)'"#,
            "a\n",
        )
        .needs("perl"),
        no_match(
            "a removed directory is empty",
            "mkdir d; cd d; rmdir ../d; grep -r a",
        ),
        row(
            "a short read is not the end",
            "seq 99999 | dd bs=7 2>/dev/null | grep -c 7",
            "40951\n",
        ),
    ]);
}

#[test]
fn descriptors() {
    check([
        refused(
            r#"echo a >f; strace -fo /dev/null -P "$PWD/out" -e trace=close -e inject=close:error=EDQUOT grep a f >out"#,
            "grep: write error: Disk quota exceeded",
        )
        .needs("strace"),
        row(
            "inherited descriptors make -r skip no file",
            r#"mkdir -p t/{1..60}/e/f; seq 2000 >x; for d in t/*{,/e,/e/f}; do tee $d/{1..12} <x >/dev/null; done; ulimit -n 64; for n in {3..55}; do eval "exec $n<x"; done; grep -rc 1 t | wc -l"#,
            "2160\n",
        ),
        row(
            "no file stands in for a closed standard input",
            "echo a >f; grep a f - <&-",
            "f:a\n",
        )
        .status(2)
        .says("(standard input): Bad file descriptor"),
        row(
            "no file stands in for closed outputs",
            "echo a >f; grep --in-place -l --replace=b a f missing >&- 2>&-; cat f",
            "b\n",
        )
        .after(&[2]),
    ]);
}
