//! `--tracked`, `--changed` and `--changed-lines`.

use crate::common::{Random, Row, check, refused, row};

const REPOSITORY: &str = "export HOME=$PWD GIT_CONFIG_NOSYSTEM=1; git config --global user.name t; git config --global user.email t@example.org
commit() { git add -A; git commit -qm m --allow-empty; }; git init -q -b main r; cd r\n";

fn in_repository(behaviour: &str, script: &str, stdout: &str) -> Row {
    row(behaviour, format!("{REPOSITORY}{script}"), stdout).needs("git")
}

#[test]
fn git_says_what_is_searched() {
    check([
        in_repository(
            "no commit yet",
            "echo k | tee a >b; git add a; grep --sort=path --changed-lines k; grep --tracked k",
            "a:k\nb:k\na:k\n",
        ),
        in_repository(
            "a touched file has not changed",
            "echo k | tee a >b; commit; touch -d 2001-01-01 a; echo k >>b; grep -l --changed k",
            "b\n",
        ),
        in_repository(
            "operands are narrowed",
            "mkdir d; echo k | tee a d/b >c; commit; echo k | tee -a a >>d/b; cd d; grep -n --changed-lines k ../a ../c ./b",
            "../a:2:k\n./b:2:k\n",
        ),
        in_repository(
            "filters still apply",
            "echo k | tee a.c >a.py; grep -l --changed --type=c k",
            "a.c\n",
        ),
        in_repository(
            "a renamed file has only its new lines",
            "seq 20 >a; commit; git mv a 'b c'; echo 21 >>'b c'; grep --changed-lines .",
            "b c:21\n",
        ),
        in_repository(
            "odd names",
            r#"n=$'\xff"\t\\'; echo a >"$n"; commit; echo b >>"$n"; grep -h --changed-lines ."#,
            "b\n",
        ),
        in_repository(
            "line ends that git converts",
            r"git config core.autocrlf true; git config core.safecrlf false; printf 'a\r\n' >f; commit; printf 'b\r\n' >>f; grep -c --changed-lines .",
            "f:1\n",
        ),
        in_repository(
            "a worktree",
            "echo a >f; commit; git worktree add -q ../w; cd ../w; echo b >>f; grep --changed-lines .",
            "f:b\n",
        ),
        in_repository(
            "a submodule",
            "git init -q ../s; (cd ../s; echo a >f; commit); git -c protocol.file.allow=always submodule -q add ../s; commit; echo b >>s/f; grep --changed-lines .; grep -l --tracked '^a'",
            "s/f:b\ns/f\n",
        ),
        in_repository(
            "a hook sees what is being committed",
            "echo a >f; commit; printf '#!/bin/sh\\nrg --changed-lines . >../seen\\n' >.git/hooks/pre-commit; chmod +x .git/hooks/pre-commit; echo b >>f; git commit -qam m; cat ../seen",
            "f:b\n",
        ),
        in_repository("an unknown commit", "commit; grep --changed=nowhere k", "")
            .status(2)
            .says("nowhere"),
        refused(
            "g=$(command -v grep); PATH=/nowhere $g --tracked k",
            "git: No such file",
        ),
        in_repository(
            "a change in the header is none in the first record",
            r"printf 'h\nk\n\nk\n' >f; commit; printf 'H\nk\n\nk2\n' >f; grep -hn --changed-lines --header --paragraph k",
            "1-H\n4:k2\n",
        ),
    ]);
}

#[test]
fn random_histories_agree_with_git() {
    let case = |mut random: Random| {
        let mut script =
            String::from("mkdir d; seq 9 | tee a b d/c >d/e; commit; git checkout -qb topic\n");
        for step in 0..12 {
            let file = random.word("a b d/c d/e new d/new");
            script += &match random.below(7) {
                0 => "commit\n".into(),
                1 => "git add -A\n".into(),
                2 => format!("rm -f {file}\n"),
                3 => format!("echo end{step} >>{file}\n"),
                _ => format!(
                    "[ ! -f {file} ] || sed -i '{}{} step{step}' {file}\n",
                    1 + random.below(9),
                    random.word("a c")
                ),
            };
        }
        script += &format!(
            r#"base={}; diff <(grep --files --tracked | sort) <(git ls-files | while read f; do [ ! -f $f ] || echo $f; done | sort)
            diff <(grep --files --changed=$base | sort) <({{ git diff --name-only --diff-filter=d $base; git ls-files -o; }} | sort -u)
            git add -A; diff <(grep -h --changed-lines=$base '' | sort) <(git diff -M $base | sed -n '/^+++/d; s/^+//p' | sort)"#,
            random.word("HEAD main")
        );
        in_repository("the files and lines are git's", &script, "")
    };
    check(Random::cases(12).map(case));
}
