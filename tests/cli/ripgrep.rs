//! The name rg, as editors and pickers call it. `ripgrep_peer` holds all else against ripgrep.

use crate::common::{Row, check, no_match, refused, row};

const TREE: &str = r"mkdir -p .git s; echo x.log >.gitignore; echo 'a Key key' >s/a.rs; echo key >x.log; echo key >.h; echo key >.git/c";

fn caller(name: &str, arguments: &str, stdout: &str) -> Row {
    row(
        format!("{name} gets what it expects"),
        format!("{TREE}; rg </dev/null --sort=path {arguments}"),
        stdout,
    )
}

#[test]
fn each_caller_gets_what_it_parses() {
    check([
        caller(
            "Neovim",
            "--vimgrep -uu key",
            ".git/c:1:1:key\n.h:1:1:key\ns/a.rs:1:7:a Key key\nx.log:1:1:key\n",
        ),
        caller(
            "Telescope",
            "--color=never --no-heading --with-filename --line-number --column --smart-case key",
            "s/a.rs:1:3:a Key key\n",
        ),
        caller("Telescope's picker", "--files --color never", "s/a.rs\n"),
        caller(
            "fzf.vim",
            "--column --line-number --no-heading --color=always --smart-case --max-columns=4096 -e Key",
            "\x1B[0m\x1B[35ms/a.rs\x1B[0m:\x1B[0m\x1B[32m1\x1B[0m:\x1B[0m3\x1B[0m:a \x1B[0m\x1B[1m\x1B[31mKey\x1B[0m key\n",
        ),
        caller(
            "fzf-lua",
            "--files --hidden -g '!.git'",
            ".gitignore\n.h\ns/a.rs\n",
        ),
        caller(
            "snacks.nvim",
            "--replace 'X${0}X' --column --max-columns=500 --max-columns-preview '--glob=!.git' -0 --no-hidden key",
            "s/a.rs\x001:7:a Key XkeyX\n",
        ),
        caller(
            "grug-far",
            "--heading --column --max-columns=0 --field-match-separator=: --block-buffered --hyperlink-format=none --json --replace= key | grep -o '\"submatches.*]'",
            "\"submatches\":[{\"match\":{\"text\":\"key\"},\"replacement\":{\"text\":\"\"},\"start\":6,\"end\":9}]\n",
        ),
        caller(
            "grug-far's edit",
            "--passthrough --no-line-number --no-column --no-filename --replace=x key s/a.rs",
            "a Key x\n",
        ),
        caller(
            "Emacs xref",
            "--null -nH --no-heading --no-messages -g '!*/' -e key s",
            "s/a.rs\x001:a Key key\n",
        ),
        caller(
            "consult",
            "--line-buffered --max-columns=1000 --path-separator / --search-zip key",
            "s/a.rs:a Key key\n",
        ),
        caller(
            "deadgrep",
            "--no-config --color=ansi --no-column --case-sensitive --type=log --no-ignore-vcs key",
            "\x1B[0m\x1B[35mx.log\x1B[0m:\x1B[0m\x1B[1m\x1B[31mkey\x1B[0m\n",
        ),
        caller(
            "VS Code",
            "--hidden --no-require-git --ignore-case -g '!.git' --max-filesize 1M --no-ignore-parent --follow --crlf --engine auto --no-ignore-global --json --multiline '(?<=a )key' | grep -o '\"start.*]'",
            "\"start\":2,\"end\":5}]\n",
        ),
    ]);
}

#[test]
fn faults_open_as_callers_expect() {
    check([
        refused("rg 'a(' /dev/null", "rg: regex parse error"),
        refused(r"rg '(a)\1' /dev/null", "rg: regex parse error"),
        refused("rg -r '$1' 'a(' /dev/null", "rg: regex parse error"),
        refused("rg -g '{a' a", "rg: error parsing glob"),
        refused("rg --colo=never a", "rg: unrecognized flag --colo"),
        refused(
            "echo --nonsense >c; RIPGREP_CONFIG_PATH=c rg a",
            "rg: unrecognized flag --nonsense",
        ),
    ]);
}

#[test]
fn its_defaults_and_our_own_options_hold() {
    check([
        row(
            "the version has ripgrep's number",
            "rg --version | grep -o '^ripgrep 15.2.0 (compatible; posix-grep'",
            "ripgrep 15.2.0 (compatible; posix-grep\n",
        ),
        row(
            "text is UTF-8 in any locale",
            r"echo éa | LC_ALL=C rg -o '\b\w'",
            "é\n",
        ),
        row(
            "fixed strings ignore case both ways",
            "echo aÉ | rg -Fi Aé",
            "aÉ\n",
        ),
        row(
            "the configuration file takes our options",
            r"printf '# c\n--and=b\n' >c; printf 'a\nab\n' | RIPGREP_CONFIG_PATH=c rg a",
            "ab\n",
        ),
        row(
            "it edits with its own templates",
            "echo ab >f; rg --in-place -r '$2$1' '(a)(b)' f; cat f",
            "ba\n",
        ),
    ]);
}

#[test]
fn grep_has_globs_and_orders_too() {
    let listed = |options: &str, stdout: &str| {
        let tree = "mkdir -p s/t; echo a >s/t/a.rs; echo aaa >s/B.RS; echo a >.h; touch -d 2001-01-01 s/t/a.rs; touch -d 2002-01-01 .h";
        row(
            options,
            format!("{tree}; grep -rl --sort=path {options} a"),
            stdout,
        )
    };
    check([
        listed("--glob='s/**/*.{rs,c}'", "s/t/a.rs\n"),
        listed("--iglob='*.rs' --glob='!t'", "s/B.RS\n"),
        listed("--no-hidden", "s/B.RS\ns/t/a.rs\n"),
        listed("--max-filesize=2", ".h\ns/t/a.rs\n"),
        listed("--sort=modified", "s/t/a.rs\n.h\ns/B.RS\n"),
        listed("--sortr=path", "s/t/a.rs\ns/B.RS\n.h\n"),
        row(
            "--vimgrep repeats a line",
            "echo aba | grep --vimgrep --label=f a",
            "f:1:1:aba\nf:1:3:aba\n",
        ),
        row(
            "a later --no- form undoes a switch",
            "echo a | grep -H --label=f --heading --column --no-heading --no-column a",
            "f:a\n",
        ),
    ]);
}

#[test]
fn callers_get_the_words_that_they_look_for() {
    check([
        refused("rg 'a(' /dev/null", "rg: regex parse error"),
        refused("rg -g '[a' a", "rg: error parsing glob"),
        refused("rg -E nope a", "unknown encoding: nope"),
        refused(
            "rg 'a(?=b)' /dev/null",
            "look-around, including look-ahead and look-behind, is not supported",
        ),
        refused(r"rg '(a)\1' /dev/null", "backreferences are not supported"),
        refused(r"rg 'a\nb' /dev/null", r#"the literal "\n" is not allowed"#),
        refused(
            "mkdir d; ln -s .. d/l; rg --files --follow",
            "rg: File system loop found: d/l points to an ancestor .",
        ),
        refused("rg a </dev/null", "No files were searched"),
        row(
            "--version answers whatever the configuration holds",
            "echo --nope >c; RIPGREP_CONFIG_PATH=c rg --version | head -n1 | cut -d' ' -f1",
            "ripgrep\n",
        ),
    ]);
}

#[test]
fn bytes_in_one_pattern_change_no_other() {
    check([
        no_match(
            "a word boundary still knows letters",
            r"echo éa | rg -e '\ba' -e '(?-u:\xFF)'",
        ),
        no_match("and so does -w", r"echo éa | rg -w -e a -e '(?-u:\xFF)'"),
        row(
            "a boundary before such a letter is found",
            r"echo '-é' | rg -c -e '\bé' -e '(?-u:\xFF)'",
            "1\n",
        ),
        row(
            "a huge context is all that there is",
            "seq 2 | rg -B18446744073709551615 -A1 2",
            "1\n2\n",
        ),
    ]);
}

#[test]
fn options_that_meet_rarely() {
    check([
        row(
            "--stats leaves the matches of a long line in their places",
            r"printf 'x\nAbcdefg\nx\nabcdefA\n' | rg -M3 --max-columns-preview --stats A | head -n2",
            "Abc [... 0 more matches]\nabc [... 1 more match]\n",
        ),
        row(
            "-x holds at each newline of a record, in every syntax",
            r"for syntax in -F -P -s; do printf 'b\na\nc\0ab\0' | rg $syntax --null-data -cx a; done",
            "1\x001\x001\0",
        ),
        row(
            "and so it does for a long list",
            r"seq 1000 >list; printf 'b\n77\nc\0a77\0' | rg -F --null-data -cx -f list",
            "1\0",
        ),
        row(
            "-q outweighs an error under --stats too",
            "echo a >f; rg -q --stats a f absent >/dev/null",
            "",
        )
        .says("absent"),
        row(
            "the rules of --ignore-file keep their case",
            "mkdir d; echo a >d/F; echo f >rules; rg -l --ignore-file=rules --ignore-file-case-insensitive a d",
            "d/F\n",
        ),
    ]);
}
