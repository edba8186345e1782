//! The POSIX options, exit statuses, and how arguments are read.

mod common;

use common::{check, no_match, refused, row};

#[test]
fn posix_options() {
    check([
        row(r"printf 'one\ntwo\nthree' | grep t", "two\nthree\n"),
        no_match(r"printf 'one\n' | grep x"),
        row(
            r"printf 'a\nb\n' >f; printf 'b\nc\n' >g; grep -n b f g; grep -h b f g; grep -c a f g; grep -l c f g",
            "f:2:b\ng:1:b\nb\nb\nf:1\ng:0\ng\n",
        ),
        row(
            "echo a >f; echo a | grep a f -; echo a | grep -l a",
            "f:a\n(standard input):a\n(standard input)\n",
        ),
        row(r"printf 'a\n\nb\n' | grep -c ''", "3\n"),
        row(r"printf 'a\n\nb\n' | grep -x ''", "\n"),
        row(r"printf 'a\nb\nc\n' | grep $'a\nc'", "a\nc\n"),
        row(r"printf 'a\nb\nc\n' | grep -c -e $'a\n\nc'", "3\n"),
        row(
            r"echo c >p; printf 'a\nb\nc\n-x\n' | grep -e a -f p -e -x",
            "a\nc\n-x\n",
        ),
        row(r"printf 'a\n\n' >p; printf 'a\nb\n' | grep -c -f p", "2\n"),
        row(
            "echo a | grep -f /dev/null; echo $?; echo a | grep -v -f /dev/null",
            "1\na\n",
        ),
        row(r"printf 'a\nb\n' >f; echo b | grep -f - f", "b\n"),
        row(r"printf 'ab\na\nb\n' | grep -xE 'a|b'", "a\nb\n"),
        row(r"printf 'Ab\nab\nabc\n' | grep -Fxvin AB", "3:abc\n"),
        row("echo a >f; grep a f missing", "f:a\n")
            .status(2)
            .says("grep: missing: No such file or directory"),
        row("echo a >f; grep -s a f missing", "f:a\n").status(2),
        row("echo a >f; grep -q a missing f", "").says("grep: missing: No such file or directory"),
        row("mkdir d; echo a >f; grep a d f", "f:a\n")
            .status(2)
            .says("grep: d: Is a directory"),
        refused(
            "grep -f missing /dev/null",
            "grep: missing: No such file or directory",
        ),
        refused("grep", "Usage:"),
        refused("grep -E -F a /dev/null", "grep: "),
        row("yes | grep -q y", ""),
        row("yes | grep -l y", "(standard input)\n"),
        row(
            r"printf 'a+\naa\n' >f; grep 'a+' f; egrep -x 'a+' f; fgrep -c '.' f",
            "a+\naa\n0\n",
        )
        .status(1),
        row(r"printf 'a=b\nb\n' | grep -e=b", "a=b\n"),
        row(r"printf 'a\xffb\n' | LC_ALL=C grep $'\xff'", b"a\xFFb\n"),
        row(r"echo a >$'\xff'; grep -l a $'\xff'", b"\xFF\n"),
        row("echo a >f; grep -i -i A f -n", "1:a\n"),
    ]);
}

#[test]
fn block_numbers() {
    check([
        row(
            "{ echo a; yes x | head -n 600; echo a; } | grep -nb a",
            "1:0:a\n602:2:a\n",
        ),
        row(
            "{ yes x | head -n 256; echo ab; } >f; grep -b b f; grep -ob b f; grep --byte-offset b f",
            "1:ab\n513:b\n512:ab\n",
        ),
    ]);
}

#[test]
fn counts_even_when_nothing_can_match() {
    check([
        row("echo a | grep -c -f /dev/null", "0\n").status(1),
        row("echo a | grep -vc ''", "0\n").status(1),
        refused(
            "grep -v '' missing",
            "grep: missing: No such file or directory\n",
        ),
    ]);
}

#[test]
fn arguments_as_getopt_reads_them() {
    check([
        row(
            "echo -x | grep -- -x; echo -x | grep -e -x; echo -- | grep -e --",
            "-x\n-x\n--\n",
        ),
        row("echo a >-n; grep a -- -n", "a\n"),
        row(
            "echo a | grep -nie A; echo a | grep -nieA; echo =a | grep --regexp==a",
            "1:a\n1:a\n=a\n",
        ),
        row(
            "echo a | grep -c -e ''; echo a | grep -c --regexp=",
            "1\n1\n",
        ),
        row("echo a >f; grep -e a f -m 1 --label x -H", "f:a\n"),
        row(
            "echo A | grep -y a; echo a | grep --silent a; echo . | grep --fixed .",
            "A\n.\n",
        ),
        row(
            r"echo 1 | grep --p '\d'; echo a | grep --t a; seq 3 | grep -A0 --g=X '[13]'",
            "1\na\n1\nX\n3\n",
        ),
        row(
            "echo a | grep --repl=b --pass a; echo a | grep -d rec a -",
            "b\na\n",
        ),
        row(
            "echo a | grep -m -1 a; echo a | grep -m 99999999999999999999 -A ' +99999999999999999999' a",
            "a\na\n",
        ),
        row("echo a | grep -u a", "a\n").says("obsolete"),
        row(r"echo a | grep -H --label=$'\xff' a", b"\xFF:a\n"),
        row(r"grep a $'\xff' 2>&1 | head -c 8", b"grep: \xFF:"),
        row(r"grep -f $'\xff' 2>&1 | head -c 8", b"grep: \xFF:"),
    ]);
}

#[test]
fn rivals() {
    check([
        row(
            "echo a >f; grep -c -l a f; grep -l -c -q a f; grep -L -l a f; grep -l -L a f",
            "f\nf\n",
        ),
        row(
            "seq 5 | grep -A0 -C1 3; seq 5 | grep -1 -n2 -h0 3",
            "2\n3\n3:3\n",
        ),
        row("echo 'a b' | grep -cxw a; echo a | grep -E -E a", "0\na\n"),
        row(
            r"printf 'a\0\n' | grep -a -I -c a; printf 'a\0\n' | grep -I -a -c a",
            "0\n1\n",
        ),
        row(
            "seq 3 | grep -A0 --no-group-separator --group-separator= '[13]'",
            "1\n\n3\n",
        ),
        refused(
            "egrep -F a /dev/null",
            "egrep: conflicting matchers specified",
        ),
    ]);
}

#[test]
fn bad_usage() {
    check([
        refused("grep -k a", "grep: invalid option -- 'k'\nUsage: grep "),
        refused(
            "fgrep --nope a",
            "fgrep: unrecognized option '--nope'\nUsage: fgrep ",
        ),
        refused("grep --co a", "option '--co' is ambiguous"),
        refused("grep a -e", "option requires an argument -- 'e'"),
        refused("grep a --file", "option '--file' requires an argument"),
        refused("grep --count=1 a", "doesn't allow an argument"),
        refused("grep -m 1k a", "invalid value '1k' for '--max-count"),
        refused("grep -A -1 a", "-1: invalid context length argument"),
        refused("grep -d nope a", "read, skip, recurse"),
        refused("grep --color=nope a", "auto, always, never"),
        refused("grep --binary-files=nope a", "binary, text, without-match"),
        refused("grep --threads=-1 a", "invalid number of threads"),
    ]);
}

#[test]
fn texts_about_the_program() {
    check([
        row(
            "grep --version | head -n1",
            concat!("grep (posix-grep) ", env!("CARGO_PKG_VERSION"), "\n"),
        ),
        row(
            "grep --help | head -n1; grep --help | grep -c -e --max-count",
            "Usage: grep [OPTION]... PATTERNS [FILE]...\n1\n",
        ),
        row(
            "grep --generate=man | grep ^.Dt; grep --generate=man-patterns | grep ^.Dt",
            ".Dt GREP 1\n.Dt GREP-PATTERNS 7\n",
        ),
        row(
            "for page in man man-patterns; do grep --generate=$page | mandoc -T lint || exit; done",
            "",
        )
        .needs("mandoc"),
        row(
            "source <(grep --generate=bash); COMP_WORDS=(grep --pass) COMP_CWORD=1; _grep grep --pass grep; echo $COMPREPLY",
            "--passthru\n",
        ),
        row(
            "grep --generate=zsh >f; zsh -n f && grep -c -e --passthru f",
            "1\n",
        )
        .needs("zsh"),
        row(
            "grep --generate=fish >f; HOME=$PWD fish -n f && grep -c passthru f",
            "1\n",
        )
        .needs("fish"),
    ]);
}
