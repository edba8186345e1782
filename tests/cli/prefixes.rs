//! Names, numbers, separators and colour.

use crate::common::{check, row};

#[test]
fn names_and_separators() {
    check([
        row(
            "-L has the status of the search",
            "echo a >f; echo b >g; grep -L a f g; echo $?; grep -L a g; echo $?",
            "g\n0\ng\n1\n",
        ),
        row(
            "--label, and the last of -H and -h",
            "echo a | grep -H --label=in a; echo a | grep -H -h a; echo a | grep -h -H a",
            "in:a\na\n(standard input):a\n",
        ),
        row(
            "-Z and -T",
            "echo a >f; grep -lZ a f; grep -HZ a f; grep -HnT a f",
            "f\0f\0a\nf:1:\ta\n",
        ),
        row(
            "-z ends lines with NUL",
            r"printf 'a\nb\0c\0' | grep -z 'a.b'",
            "a\nb\0",
        ),
        row(
            "abbreviations, and --no-ignore-case",
            "echo A | grep --ignore --coun --regexp a; echo A | grep -i --no-ignore-case a",
            "1\n",
        )
        .status(1),
        row(
            "POSIXLY_CORRECT ends options at an operand",
            "echo a >f; POSIXLY_CORRECT=1 grep a f -n",
            "f:a\n",
        )
        .status(2)
        .says("grep: -n: No such file or directory"),
        row(
            "-T pads numbers by the file's size",
            "seq 50 >f; grep -nT ^7 f; echo | grep -HT ''",
            "  7:\t7\n(standard input):\n",
        ),
        row(
            "-Z with counts",
            "echo a >f; grep -cZ a f f",
            "f\x001\nf\x001\n",
        ),
    ]);
}

#[test]
fn colour() {
    check([
        row(
            "the default colours",
            "echo 'a b a' >f; grep --color=always -Hn a f",
            "\x1B[35m\x1B[Kf\x1B[m\x1B[K\x1B[36m\x1B[K:\x1B[m\x1B[K\x1B[32m\x1B[K1\x1B[m\x1B[K\x1B[36m\x1B[K:\x1B[m\x1B[K\x1B[01;31m\x1B[Ka\x1B[m\x1B[K b \x1B[01;31m\x1B[Ka\x1B[m\x1B[K\n",
        ),
        row(
            "GREP_COLORS sets the match's colour",
            "echo ab | GREP_COLORS='mt=4:ne' grep --colour=always b",
            "a\x1B[4mb\x1B[m\n",
        ),
        row("no colour in a pipe", "echo ab | grep --color b", "ab\n"),
        row(
            "colours of selected and context lines",
            r"printf 'ab\r\nc\n' | GREP_COLORS='ne:sl=1:cx=2:ms=3' grep --color=YES -A1 a",
            "\x1B[1m\x1B[3ma\x1B[m\x1B[1mb\x1B[m\r\n\x1B[2mc\x1B[m\n",
        ),
        row(
            "GREP_COLORS is read up to its first fault",
            r"printf 'a\nb\n' | GREP_COLORS='ne:mc=3:bad=x:sl=1' grep --color=always -v -B1 a",
            "\x1B[3ma\x1B[m\nb\n",
        ),
        row(
            "GREP_COLOR still works",
            "echo a | GREP_COLOR=4 grep --color=always a",
            "\x1B[4m\x1B[Ka\x1B[m\x1B[K\n",
        )
        .says("deprecated"),
    ]);
}

#[test]
fn automatic_colour_needs_a_willing_terminal() {
    let in_terminal = |environment: &str, stdout: &str| {
        row(
            "--color=auto asks the terminal",
            format!("echo a >f; script -qec '{environment} GREP_COLORS=ne grep --color=auto a f' /dev/null"),
            stdout,
        )
        .needs("script")
    };
    check([
        in_terminal("", "\x1B[01;31ma\x1B[m\r\n"),
        in_terminal("TERM=dumb", "a\r\n"),
        in_terminal("NO_COLOR=1", "a\r\n"),
    ]);
}
