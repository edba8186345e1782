//! `--interactive` in a real terminal, and the options that came with it.

use crate::common::{Row, check, check_at_once, refused, replaces, row};

/// `start` runs a command in a shell under tmux, `keys` types, and `see` waits for a text.
const TERMINAL: &str = r#"
t() { tmux -u -S "$PWD/.socket" -f /dev/null "$@"; }
trap 't kill-server' EXIT
shown() { t capture-pane -p; }
keys() { t send-keys "$@"; }
see() { for _ in $(seq 400); do [[ $(shown) == *"$1"* ]] && return; sleep 0.05; done; echo "no $1 in"; shown; }
gone() { for _ in $(seq 400); do [[ $(shown) != *"$1"* ]] && return; sleep 0.05; done; echo "still $1"; }
start() { t new-session -d -x 80 -y 16 env PATH="$PATH" PS1='ready ' bash --norc; see ready; keys -l "$1"; keys Enter; }
restored() { gone Search; keys -l 'stty -a | tr " " "\n" | grep -cxE "icanon|echo|isig" | sed "s/^/modes /"'; keys Enter; see 'modes 3'; t display -p '#{alternate_on}#{cursor_flag}'; }
mkdir d; printf 'old one\n// old\n' >d/a; printf 'x\nold two\n' >d/b
"#;

fn in_terminal(behaviour: &str, script: &str, stdout: &str) -> Row {
    row(behaviour, format!("{TERMINAL}{script}"), stdout).needs("tmux")
}

#[test]
fn the_screen_works_in_a_terminal() {
    let ends = ["keys Escape", "keys C-c", "kill -TERM $(cat pid)", "kill -HUP $(cat pid)", "kill -USR1 $(cat pid)"].map(|end| {
        let script = format!("start \"sh -c 'echo \\$\\$ >pid; exec grep --interactive -r old d'\"; see '3 matches'; {end}; restored");
        in_terminal(&format!("the terminal comes back after {end}"), &script, "01\n")
    });
    check_at_once(ends.into_iter().chain([
        in_terminal(
            "a rename leaves out the matches that are not taken, and the command stays",
            "start 'cd d; grep --interactive --sort=path'; see 'Move through'; keys old Tab new Tab Tab; see '3 taken'; see old→new; keys Down Space C-s
            see 'Replace 2 matches in 2 files? y/n'; keys y; see 'files edited: 2'; keys Escape; see 'grep -r --sort=path --replace=new -e old'; cat d/a d/b",
            "new one\n// old\nx\nnew two\n",
        ),
        in_terminal(
            "a file that changed behind the screen is left and named, and the others stand",
            "start 'grep --interactive -r --replace=new old d'; see '3 matches'; echo more >>d/a; keys C-s; see y/n; keys y
            see 'd/a: not edited: it has changed since it was shown'; cat d/a d/b",
            "old one\n// old\nmore\nx\nnew two\n",
        ),
        in_terminal(
            "escape sequences in a name and a line are only shown",
            r"printf 'old\e[2J\e]2;owned\a\r\x9b.\n' >$'d/\e[31m'; start 'grep --interactive -r old d'; see 'd/␛[31m'; see 'old␛[2J␛]2;owned␇␍�.'; t display -p '#{m:*owned*,#{pane_title}}'",
            "0\n",
        ),
        in_terminal(
            "wide characters keep the columns, a long line is scrolled, and a small screen has no preview",
            "printf '%s\\n' $(printf '日本語%.0s' $(seq 50))old >w; start 'grep --interactive old w'; see '語old │'
            t resize-window -x 60 -y 15; gone │; see 語old; see '1 match in 1 file'",
            "",
        ),
        in_terminal("Ctrl-Z gives the terminal back until fg", "start 'grep --interactive -r old d'; see '3 matches'; keys C-z; see Stopped; restored; keys fg Enter; see '3 matches'", "01\n"),
        in_terminal(
            "the editor gets the line and the name as one argument, and the search is made again",
            r#"printf '#!/bin/sh\nprintf "<%%s>" "$@" >said; echo old >>"$3"\n' >edit; chmod +x edit; printf 'x\nold\n' >'-a $(b)'
            start "VISUAL='./edit -w' grep --interactive old -- -a*"; see '1 match'; keys Enter; see '2 matches'; cat said"#,
            "<-w><+2><./-a $(b)>",
        ),
        in_terminal(
            "Enter prints the line where standard output is no terminal",
            "start 'grep --interactive two d/b >out; echo status $?'; see '1 match'; keys Enter; see 'status 0'; cat out",
            "d/b:2:old two\n",
        ),
        in_terminal(
            "each pattern sees all of a pipe, which cannot be edited",
            "start '(echo ab; sleep 1; echo ac) | grep --interactive a'; see '2 matches'; keys b; see '1 match'; keys C-s; see 'filtered text cannot be edited'",
            "",
        ),
        in_terminal("a half-typed pattern keeps the results", "start 'grep --interactive -rE old d'; see '3 matches'; keys '('; see 'unmatched'; see 'old two'", ""),
        in_terminal("a cut list is not replaced", "seq 150000 >n; start 'grep --interactive -E ^. n'; see 'more than 100000'; keys C-s; see 'cut short'", ""),
        in_terminal("it opens under the name rg too", r#"start 'cd d; rg --interactive "o(l)d" -r "\$1"'; see '3 matches'; keys C-s; see y/n; keys y; see edited; cat d/b"#, "x\nl two\n"),
    ]));
}

#[test]
fn the_screen_is_refused_where_it_has_no_meaning() {
    check([
        refused(
            "setsid -w grep --interactive a",
            "--interactive needs a terminal",
        )
        .needs("setsid"),
        refused(
            "grep --interactive -c a",
            "--interactive cannot be used with -c",
        ),
        refused(
            "grep --interactive --in-place a",
            "--interactive cannot be used with --in-place",
        ),
    ]);
}

#[test]
fn a_replacement_takes_the_style_of_its_match() {
    let styled = |pattern: &str, template: &str, line: &str, result: &str| {
        replaces("-iE --preserve-case", pattern, template, line, result)
    };
    check([
        styled(
            "old[_-]?name",
            "new_id",
            "old_name OLD_NAME oldName OldName old-name Old-Name",
            "new_id NEW_ID newId NewId new-id New-Id",
        ),
        styled(
            "oldname",
            "newId",
            "oldname OLDNAME Oldname",
            "newId NEWID NewId",
        ),
        styled(
            "http_?server",
            "myWebClient",
            "HTTPServer http_server",
            "MyWebClient my_web_client",
        ),
        styled("élan", "été", "élan Élan ÉLAN", "été Été ÉTÉ"),
        styled("get_?(x)", r"_set_\1", "GET_X getX", "_SET_X _setX"),
        styled("1_2", "a_b", "1_2", "a_b"),
        styled(
            "old_?name",
            "p->newId[-1]",
            "oldName old_name OLD_NAME OldName",
            "p->newId[-1] p->new_id[-1] P->NEW_ID[-1] P->newId[-1]",
        ),
        styled(
            r"get_user\((.*)\)",
            r"fetchUser(\1)",
            "get_user(MAX_LEN, myArg)",
            "fetch_user(MAX_LEN, myArg)",
        ),
        styled(
            "red apple",
            "green pear",
            "Red Apple, Red apple, RED APPLE",
            "Green Pear, Green pear, GREEN PEAR",
        ),
        styled("oldname", "a-1 - b_c", "oldName", "a-1 - bC"),
        styled(r"\+", "newId", "+", "newId"),
        refused(
            "echo a | grep --preserve-case a",
            "--preserve-case needs --replace",
        ),
        row(
            "a diff is in colour where colour is on",
            "printf 'a\\nk' >f; grep --color=always --diff --replace=b a f",
            "\x1B[1m--- f\x1B[m\n\x1B[1m+++ f\x1B[m\n\x1B[36m@@ -1,2 +1,2 @@\x1B[m\n\x1B[31m-a\x1B[m\n\x1B[32m+b\x1B[m\n k\n\\ No newline at end of file\n",
        ),
    ]);
}

#[test]
fn the_screen_outlasts_what_happens_around_it() {
    check_at_once([
        in_terminal(
            "a list of names from a pipe serves every search",
            "start 'grep --interactive --files-from=<(ls d/*) ol'; see '3 matches'; keys d Space t; see '1 match in'; keys C-h; see '2 matches'",
            "",
        ),
        in_terminal(
            "so does an operand that is a pipe",
            "mkfifo p; start 'grep --interactive ol p'; cat d/a >p; see '2 matches'; keys d Space; see '1 match in'",
            "",
        ),
        in_terminal(
            "a match that was left stays so after an edit",
            "start 'grep --interactive --replace=newer old d/a'; see '2 taken'; keys BTab Down Space C-s; see y/n; keys y; see 'files edited: 1'; see 'newer one'; see '[ ] 2'",
            "",
        ),
        in_terminal(
            "Ctrl-C in the editor ends only the editor",
            r#"start "EDITOR='echo editing; sleep 60; :' grep --interactive old d/a"; see '2 matches'; keys Enter; gone Search; sleep 0.5; keys C-c; see Search"#,
            "",
        ),
        in_terminal(
            "keys that come by the thousand are all taken",
            "{ printf 'x%.0s' $(seq 3000); echo end; } >long; start 'grep --interactive -F -e x long'; see Search; keys -l $(tail -c +2 long); see '1 match in'",
            "",
        ),
        in_terminal(
            "with SIGHUP ignored, a terminal that closes still ends it",
            r#"start "sh -c 'trap \"\" HUP; echo \$\$ >pid; exec grep --interactive old d/a'"; see '2 matches'; t new-window -d; t kill-pane
            for _ in $(seq 400); do case $(ps -o stat= -p $(cat pid) || true) in ''|Z*) echo ended; break;; esac; sleep 0.05; done"#,
            "ended\n",
        ),
    ]);
}
