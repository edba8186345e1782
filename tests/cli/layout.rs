//! Columns, headings and shortened lines, in a pipe, in Vim and on a terminal.

use crate::common::{Row, check, refused, row};

#[test]
fn columns() {
    check([
        row(
            "the first match's byte column follows the number",
            r"printf 'x\né hit hit\n' >f; grep -H --column hit f",
            "f:2:4:é hit hit\n",
        ),
        row(
            "with -o each match has its own",
            "echo a hit hit | grep -o --column hit",
            "1:3:hit\n1:7:hit\n",
        ),
        row(
            "context has none",
            "seq 2 | grep -A1 --column 1",
            "1:1:1\n2-2\n",
        ),
        row(
            "Vim's quickfix list gets the places",
            r#"printf 'x\n  é hit\n' >'a b'; vim -esu NONE --cmd 'set nocp enc=utf-8 grepprg=grep\ -rH\ --column grepformat=%f:%l:%c:%m' -c 'silent grep! hit' -c 'call writefile(map(getqflist(), {_, e -> join([bufname(e.bufnr), e.lnum, e.col], "|")}), "out")' -c 'qa!' >/dev/null; cat out"#,
            "a b|2|6\n",
        )
        .needs("vim"),
    ]);
}

#[test]
fn headings() {
    let files = r"printf 'hit\nx\nx\nhit\n' >a; echo hit >b; echo x >c";
    check([
        row(
            "each name stands once",
            format!("{files}; grep -n --heading hit a c b"),
            "a\n1:hit\n4:hit\n\nb\n1:hit\n",
        ),
        row(
            "one file has none",
            format!("{files}; grep --heading hit b"),
            "hit\n",
        ),
        row(
            "separators stay inside a file",
            format!("{files}; grep -A1 --heading hit a b"),
            "a\nhit\nx\n--\nhit\n\nb\nhit\n",
        ),
        row(
            "counts keep their names",
            format!("{files}; grep -c --heading hit a b"),
            "a:2\nb:1\n",
        ),
        row(
            "threads change nothing",
            "for n in {1..60}; do seq $n >$n; done; POSIX_GREP_BLOCK_SIZE=9 grep --threads=4 --heading 7 * | cmp - <(grep --threads=1 --heading 7 *)",
            "",
        ),
    ]);
}

#[test]
fn long_lines() {
    check([
        row(
            "the first match is in the middle",
            "echo ééééééééXbbbbbbbb | grep --max-columns=5 X",
            "[...]ééXbb[...]\n",
        ),
        row(
            "only a cut is marked",
            r"printf 'Xbbbbbbbb\naaaaaaaX\naaXbb\n' | grep --max-columns=5 X",
            "Xbbbb[...]\n[...]aaaaX\naaXbb\n",
        ),
        row(
            "a line without a match keeps its start",
            "echo abcdef | grep -v --max-columns=2 X",
            "ab[...]\n",
        ),
        refused("grep --max-columns=x a", "not a number"),
    ]);
}

#[test]
fn smart_case() {
    let counts = |behaviour: &str, arguments: &str, count: &str| {
        row(
            behaviour,
            format!(r"printf 'Foo é\nfoo É\n' | grep -c {arguments}"),
            count,
        )
    };
    check([
        counts("small letters match both cases", "--smart-case foo", "2\n"),
        counts("a capital asks for its case", "--smart-case Foo", "1\n"),
        counts("so does one beyond ASCII", "--smart-case É", "1\n"),
        counts(
            "classes are no capitals",
            r"--smart-case 'foo\W[[:upper:]]'",
            "2\n",
        ),
        counts("nor are properties", r"-P --smart-case 'foo \p{L}'", "2\n"),
        counts("a later -i wins", "--smart-case -i Foo", "2\n"),
        counts(
            "a later --no-ignore-case wins",
            "--smart-case --no-ignore-case foo",
            "1\n",
        ),
    ]);
}

/// Runs `command` in a terminal. `steps` may use `shows TEXT`, which waits for it, and `screen`.
fn on_terminal(behaviour: &str, command: &str, steps: &str, stdout: &str) -> Row {
    let script = format!(
        r#"t() {{ tmux -S sock -f /dev/null "$@"; }}; screen() {{ t capture-pane -p "$@" | sed '/^$/d'; }}
        shows() {{ until [[ $(screen) = *"$1"* ]]; do sleep 0.05; done; }}
        mkfifo p; t new-session -d -x 80 -y 9 '{command}; echo done; sleep 99'; {steps}; t kill-server"#
    );
    row(behaviour, script, stdout).needs("tmux")
}

#[test]
fn terminal() {
    check([
        on_terminal(
            "progress appears, makes way for results, and is gone at the end",
            "grep --progress hit p",
            "exec 3>p; shows B/s; echo hit >&3; shows hit; shows B/s; exec 3>&-; shows done; screen",
            "hit\ndone\n",
        ),
        on_terminal(
            "headings and matches are coloured",
            "echo a hit >f; grep -H --heading --color hit f",
            r"shows done; screen -e | sed 's/\x1b\[\(0\|[34]9\)m//g'",
            "\x1B[35mf\na \x1B[1m\x1B[31mhit\ndone\n",
        ),
        row(
            "there is no progress without a terminal",
            "{ sleep 0.7; echo hit; } | grep --progress hit",
            "hit\n",
        ),
    ]);
}
