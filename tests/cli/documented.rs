//! Runs the examples and recipes of the README and the manual, as they are written there.

use std::process::Command;

use crate::common::{check, check_at_once, find_tool, quoted, row};

const README: &str = include_str!("../../README.md");

/// Files in which every example finds something.
const FILES: &str = r#"
mkdir src; printf 'int f() {\n malloc(old_name); lock; f(a,b);\n}\n' >src/a.c
printf '2026-01-01 ERROR timeout id=7 Failed 1.2.3.4\n at x\n' | tee log >app.log
printf '# c\nk\n' | tee config >new; echo k >old; echo Tchaikowski >notes; echo invoice >invoice
printf '>a\nGA\nATTC\n' >genes.fa; printf '[db]\nport=5\n' >a.ini; printf 'Package: a\nDepends: libc6\n' >control
printf '\xe9,paid\r\n' >invoices.csv; printf '%s\n' '(?#aws)AKIA\w{16}' >rules; echo EXAMPLE >allowed; echo AKIA0123456789ABCDEF >key
mkdir web db; echo '2026-03-01 10:43:00 ERROR pool 7 is full' | tee -a app.log web/app.log | gzip >db/app.log.1.gz
echo '{"ms":901,"level":"warn","user":{"name":"ann"}}' >events.jsonl; printf 'name,city\nBo,Paris\n' >people.csv
echo 'Dvořák' >>notes; echo 'int old_name() {}' >src/b.c
"#;

/// A branch with a line that `main` lacks.
const BRANCH: &str = "git init -q -b main; git add -A; git -c user.name=t -c user.email=t@example.org commit -qm m; echo DEBUG >>log\n";

/// The examples of a page as a reader sees them: each a block that is indented further than its text.
fn rendered_examples(page: &str) -> Option<Vec<String>> {
    let path = format!("{}/man/{page}", env!("CARGO_MANIFEST_DIR"));
    let output = Command::new(find_tool("mandoc")?)
        .args(["-Tascii", &path])
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let is_example = |block: &&str| {
        block.starts_with("           grep ") || block.starts_with("           printf ")
    };
    let blocks = text.split("\n\n").filter(is_example);
    Some(
        blocks
            .map(|block| Vec::from_iter(block.lines().map(str::trim_start)).join("\n"))
            .collect(),
    )
}

#[test]
fn every_example_finds_something() {
    let Some(in_manuals) = rendered_examples("grep.1").zip(rendered_examples("grep-guide.7"))
    else {
        return;
    };
    let in_readme = README
        .lines()
        .filter(|line| line.starts_with("grep ") && !line.contains("--generate"))
        .map(String::from);
    let commands = Vec::from_iter(in_readme.chain(in_manuals.0).chain(in_manuals.1));
    assert!(commands.len() > 25, "{commands:?}");
    check(commands.iter().map(|command| {
        let branch = if command.contains("--changed") { BRANCH } else { "" };
        let script = format!("export HOME=$PWD{FILES}{branch}(set -eo pipefail; {command}\n) | wc -c >/dev/null; exit ${{PIPESTATUS[0]}}");
        row("it succeeds", script, "").needs("git")
    }));
    let fasta = commands
        .iter()
        .find(|command| command.contains("genes.fa"))
        .unwrap();
    check([row(
        "the motif is found wherever it is cut, and not in a header",
        format!("printf '>GAATTC\\nC\\n>a\\nGAAT\\nTC\\n' >genes.fa; {fasta}"),
        ">a\nGAAT\nTC\n",
    )]);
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
