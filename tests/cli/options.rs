//! The POSIX options, exit statuses, and how arguments are read.

use crate::common::{check, no_match, refused, row};

#[test]
fn posix_options() {
    check([
        row(
            "a last line gets its newline",
            r"printf 'one\ntwo\nthree' | grep t",
            "two\nthree\n",
        ),
        no_match("no match gives status 1", r"printf 'one\n' | grep x"),
        row(
            "-n, -h, -c and -l with several files",
            r"printf 'a\nb\n' >f; printf 'b\nc\n' >g; grep -n b f g; grep -h b f g; grep -c a f g; grep -l c f g",
            "f:2:b\ng:1:b\nb\nb\nf:1\ng:0\ng\n",
        ),
        row(
            "standard input has a name",
            "echo a >f; echo a | grep a f -; echo a | grep -l a",
            "f:a\n(standard input):a\n(standard input)\n",
        ),
        row(
            "an empty pattern matches every line",
            r"printf 'a\n\nb\n' | grep -c ''",
            "3\n",
        ),
        row(
            "-x with an empty pattern",
            r"printf 'a\n\nb\n' | grep -x ''",
            "\n",
        ),
        row(
            "a newline separates patterns",
            r"printf 'a\nb\nc\n' | grep $'a\nc'",
            "a\nc\n",
        ),
        row(
            "an empty line among patterns matches all",
            r"printf 'a\nb\nc\n' | grep -c -e $'a\n\nc'",
            "3\n",
        ),
        row(
            "-e and -f add up",
            r"echo c >p; printf 'a\nb\nc\n-x\n' | grep -e a -f p -e -x",
            "a\nc\n-x\n",
        ),
        row(
            "an empty line in a pattern file matches all",
            r"printf 'a\n\n' >p; printf 'a\nb\n' | grep -c -f p",
            "2\n",
        ),
        row(
            "an empty pattern file matches nothing",
            "echo a | grep -f /dev/null; echo $?; echo a | grep -v -f /dev/null",
            "1\na\n",
        ),
        row(
            "patterns from standard input",
            r"printf 'a\nb\n' >f; echo b | grep -f - f",
            "b\n",
        ),
        row(
            "-x covers each alternative",
            r"printf 'ab\na\nb\n' | grep -xE 'a|b'",
            "a\nb\n",
        ),
        row(
            "options combine in one word",
            r"printf 'Ab\nab\nabc\n' | grep -Fxvin AB",
            "3:abc\n",
        ),
        row(
            "a missing file gives status 2",
            "echo a >f; grep a f missing",
            "f:a\n",
        )
        .status(2)
        .says("grep: missing: No such file or directory"),
        row(
            "-s hides the message but not the status",
            "echo a >f; grep -s a f missing",
            "f:a\n",
        )
        .status(2),
        row(
            "-q gives 0 after an error",
            "echo a >f; grep -q a missing f",
            "",
        )
        .says("grep: missing: No such file or directory"),
        row(
            "a directory is an error",
            "mkdir d; echo a >f; grep a d f",
            "f:a\n",
        )
        .status(2)
        .says("grep: d: Is a directory"),
        refused(
            "grep -f missing /dev/null",
            "grep: missing: No such file or directory",
        ),
        refused("grep", "Usage:"),
        refused("grep -E -F a /dev/null", "conflicting matchers"),
        row("-q stops at the first match", "yes | grep -q y", ""),
        row(
            "-l stops at the first match",
            "yes | grep -l y",
            "(standard input)\n",
        ),
        row(
            "the program's name chooses the syntax",
            r"printf 'a+\naa\n' >f; grep 'a+' f; egrep -x 'a+' f; fgrep -c '.' f",
            "a+\naa\n0\n",
        )
        .status(1),
        row(
            "-e takes an equals sign as it is",
            r"printf 'a=b\nb\n' | grep -e=b",
            "a=b\n",
        ),
        row(
            "a pattern need not be UTF-8",
            r"printf 'a\xffb\n' | LC_ALL=C grep $'\xff'",
            b"a\xFFb\n",
        ),
        row(
            "a name need not be UTF-8",
            r"echo a >$'\xff'; grep -l a $'\xff'",
            b"\xFF\n",
        ),
        row(
            "options repeat and follow operands",
            "echo a >f; grep -i -i A f -n",
            "1:a\n",
        ),
    ]);
}

#[test]
fn block_numbers() {
    check([
        row(
            "-b gives the block",
            "{ echo a; yes x | head -n 600; echo a; } | grep -nb a",
            "1:0:a\n602:2:a\n",
        ),
        row(
            "-ob and --byte-offset give bytes",
            "{ yes x | head -n 256; echo ab; } >f; grep -b b f; grep -ob b f; grep --byte-offset b f",
            "1:ab\n513:b\n512:ab\n",
        ),
    ]);
}

#[test]
fn counts_even_when_nothing_can_match() {
    check([
        row(
            "-c with no patterns",
            "echo a | grep -c -f /dev/null",
            "0\n",
        )
        .status(1),
        row("-vc with an empty pattern", "echo a | grep -vc ''", "0\n").status(1),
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
            "a pattern may start with a dash",
            "echo -x | grep -- -x; echo -x | grep -e -x; echo -- | grep -e --",
            "-x\n-x\n--\n",
        ),
        row(
            "an operand may start with a dash",
            "echo a >-n; grep a -- -n",
            "a\n",
        ),
        row(
            "a value may be joined to its option",
            "echo a | grep -nie A; echo a | grep -nieA; echo =a | grep --regexp==a",
            "1:a\n1:a\n=a\n",
        ),
        row(
            "a value may be empty",
            "echo a | grep -c -e ''; echo a | grep -c --regexp=",
            "1\n1\n",
        ),
        row(
            "a value may be the next word",
            "echo a >f; grep -e a f -m 1 --label x -H",
            "f:a\n",
        ),
        row(
            "GNU's other spellings",
            "echo A | grep -y a; echo a | grep --silent a; echo . | grep --fixed .",
            "A\n.\n",
        ),
        row(
            "short abbreviations",
            r"echo 1 | grep --p '\d'; echo a | grep --t a; seq 3 | grep -A0 --g=X '[13]'",
            "1\na\n1\nX\n3\n",
        ),
        row(
            "abbreviated options and values",
            "echo a | grep --repl=b --pass a; echo a | grep -d rec a -",
            "b\na\n",
        ),
        row(
            "negative and huge numbers",
            "echo a | grep -m -1 a; echo a | grep -m 99999999999999999999 -A ' +99999999999999999999' a",
            "a\na\n",
        ),
        row("-u only warns", "echo a | grep -u a", "a\n").says("obsolete"),
        row(
            "a label need not be UTF-8",
            r"echo a | grep -H --label=$'\xff' a",
            b"\xFF:a\n",
        ),
        row(
            "a message keeps a file name's bytes",
            r"grep a $'\xff' 2>&1 | head -c 8",
            b"grep: \xFF:",
        ),
        row(
            "and a pattern file's",
            r"grep -f $'\xff' 2>&1 | head -c 8",
            b"grep: \xFF:",
        ),
    ]);
}

#[test]
fn rivals() {
    check([
        row(
            "-q beats -l, which beats -c",
            "echo a >f; grep -c -l a f; grep -l -c -q a f; grep -L -l a f; grep -l -L a f",
            "f\nf\n",
        ),
        row(
            "-A beats -C, and the last -NUM wins",
            "seq 5 | grep -A0 -C1 3; seq 5 | grep -1 -n2 -h0 3",
            "2\n3\n3:3\n",
        ),
        row(
            "-x beats -w, and -E may repeat",
            "echo 'a b' | grep -cxw a; echo a | grep -E -E a",
            "0\na\n",
        )
        .after(&[1]),
        row(
            "the last of -a and -I wins",
            r"printf 'a\0\n' | grep -a -I -c a; printf 'a\0\n' | grep -I -a -c a",
            "0\n1\n",
        )
        .after(&[1]),
        row(
            "the last separator option wins",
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
            "--version names the program",
            "grep --version | head -n1",
            concat!("grep (posix-grep) ", env!("CARGO_PKG_VERSION"), "\n"),
        ),
        row(
            "--help starts with the usage",
            "grep --help | head -n1; grep --help | grep -c -e --max-count",
            "Usage: grep [OPTION]... PATTERNS [FILE]...\n1\n",
        ),
        row(
            "the manuals are built in",
            "grep --generate=man | grep ^.Dt; grep --generate=man-patterns | grep ^.Dt",
            ".Dt GREP 1\n.Dt GREP-PATTERNS 7\n",
        ),
        row(
            "the manuals are well formed",
            "for page in man man-guide man-patterns; do grep --generate=$page | mandoc -T lint || exit; done",
            "",
        )
        .needs("mandoc"),
        row(
            "bash completes an option",
            "source <(grep --generate=bash); COMP_WORDS=(grep --pass) COMP_CWORD=1; _grep grep --pass grep; echo $COMPREPLY",
            "--passthru\n",
        ),
        row(
            "the zsh completions parse",
            "grep --generate=zsh >f; zsh -n f && grep -c -e --passthru f",
            "1\n",
        )
        .needs("zsh"),
        row(
            "the fish completions parse",
            "grep --generate=fish >f; HOME=$PWD fish -n f && grep -c passthru f",
            "1\n",
        )
        .needs("fish"),
    ]);
}
