//! Runs the examples and recipes of the README and the manual, as they are written there.

use crate::common::{check, check_at_once, quoted, row};

const README: &str = include_str!("../../README.md");
const MANUAL: &str = include_str!("../../man/grep.1");

/// Files in which every example finds something.
const FILES: &str = r#"
mkdir src; printf 'int f() {\n malloc(old_name); lock; f(a,b);\n}\n' >src/a.c
printf '2026-01-01 ERROR timeout id=7 Failed 1.2.3.4\n at x\n' | tee log >app.log
printf '# c\nk\n' | tee config >new; echo k >old; echo Tchaikowski >notes; echo invoice >invoice
printf '>a\nGA\nATTC\n' >genes.fa; printf '[db]\nport=5\n' >a.ini; printf 'Package: a\nDepends: libc6\n' >control
printf '\xe9,paid\r\n' >invoices.csv; printf '%s\n' '(?#aws)AKIA\w{16}' >rules; echo EXAMPLE >allowed; echo AKIA0123456789ABCDEF >key
"#;

#[test]
fn every_example_finds_something() {
    let in_readme = README
        .lines()
        .filter(|line| line.starts_with("grep "))
        .map(String::from);
    let examples = &MANUAL[MANUAL.find(".Sh EXAMPLES").unwrap()..];
    let in_manual = examples
        .lines()
        .filter_map(|line| line.strip_prefix(".Dl "));
    let commands = Vec::from_iter(
        in_readme.chain(in_manual.map(|line| line.replace(r"\(dq", "\"").replace(r"\e", r"\"))),
    );
    assert!(commands.len() > 20, "{commands:?}");
    check(commands.iter().map(|command| {
        row(
            "it succeeds",
            format!("{FILES}{{ {command}\n}} | wc -c >/dev/null; exit ${{PIPESTATUS[0]}}"),
            "",
        )
    }));
}

/// The code in the README's row for a program.
fn recipe(program: &str) -> String {
    let line = README
        .lines()
        .find(|line| line.starts_with(&format!("| {program}")));
    line.unwrap().split('`').nth(1).unwrap().into()
}

#[test]
fn every_recipe_works() {
    let tree =
        "export HOME=$PWD; mkdir d; cd d; echo '/*' >.gitignore; printf 'x\\n  é hit\\n' >'a b'";
    let vim = |program: &'static str| {
        let write = r#"call writefile(map(getqflist(), {_, e -> bufname(e.bufnr) . ":" . e.lnum . ":" . e.col}), "../out")"#;
        let command = format!(
            "{program} -i NONE -esu NONE --cmd 'set nocp' --cmd {} -c 'silent grep! hit .' -c '{write}' -c q >../log; cat ../out",
            quoted(&recipe("Vim"))
        );
        row(program, format!("{tree}; {command}"), "./a b:2:6\n").needs(program)
    };
    let alias = README
        .lines()
        .find(|line| line.starts_with("alias "))
        .unwrap();
    let xref = r#"(princ (xref-item-summary (car (xref-matches-in-files "hit" (list (expand-file-name "a b"))))))"#;
    let fzf = format!(
        "t() {{ tmux -u -S ../socket \"$@\"; }}; t new-session -d env PATH=\"$PATH\" FZF_DEFAULT_COMMAND=: sh -c {}; t send-keys hit
        for _ in $(seq 400); do [[ $(t capture-pane -p) == *':2:'* ]] && echo found && break; sleep 0.05; done; t kill-server",
        quoted(&recipe("fzf"))
    );
    check_at_once([
        vim("vim"),
        vim("nvim"),
        row(
            "Emacs",
            format!(
                "{tree}; emacs -Q --batch -l xref --eval {} --eval '{xref}'",
                quoted(&recipe("Emacs"))
            ),
            "  é hit",
        )
        .needs("emacs"),
        row("fzf", format!("{tree}; {fzf}"), "found\n")
            .needs("fzf")
            .needs("tmux"),
        row(
            "the alias searches a pipe, and a tree that is no repository",
            format!(
                "{tree}; shopt -s expand_aliases; {alias}\necho hit2 | g hit; g hit </dev/null"
            ),
            "hit2\na b:  é hit\n",
        ),
    ]);
}
