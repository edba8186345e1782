//! `--gitignore`, with git as the oracle.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::{Random, check, find_tool, program, row};
use tempfile::TempDir;

#[test]
fn where_rules_come_from() {
    let list = "grep -rl --gitignore --sort=path hit";
    let files = "export HOME=$PWD/.git; mkdir -p .git/{info,objects,refs}; echo ref: refs/heads/a >.git/HEAD; echo hit | tee a b >c";
    check([
        row(
            "hidden files are searched, but not .git",
            format!("{files}; cp a .env; cp a .git/x; {list}"),
            ".env\na\nb\nc\n",
        ),
        row(
            "info/exclude counts",
            format!("{files}; echo a >.git/info/exclude; {list}"),
            "b\nc\n",
        ),
        row(
            "the user's file counts",
            format!("{files}; mkdir -p ~/.config/git; echo b >~/.config/git/ignore; {list}"),
            "a\nc\n",
        ),
        row(
            "git's settings may name it",
            format!(r#"{files}; printf '[core]\n\texcludesFile = "~/my rules" # mine\n' >~/.gitconfig; echo c >~/'my rules'; {list}"#),
            "a\nb\n",
        ),
        row(
            ".ignore beats .gitignore",
            format!(r"{files}; echo '[ab]' >.gitignore; printf '!a\nc\n' >.ignore; {list}"),
            "a\n",
        ),
        row(
            "rules from above the operand count",
            format!("{files}; mkdir d; mv a b d; echo /d/a >.gitignore; cd d; {list}"),
            "b\n",
        ),
        row(
            "outside a repository they do not",
            format!("mkdir d; echo hit | tee d/a >d/b; echo a >.gitignore; echo b >d/.gitignore; {list} d"),
            "d/a\n",
        ),
        row(
            "a nested repository has its own rules",
            format!("{files}; mkdir d; cp -r .git a b d; echo a >.gitignore; echo b >d/.gitignore; {list}"),
            "b\nc\nd/a\n",
        ),
        row(
            "an operand is searched though ignored",
            format!("{files}; echo a >.gitignore; {list} a"),
            "a\n",
        ),
        row(
            "a mark and CRLF are allowed",
            format!(r"{files}; printf '\xef\xbb\xbfa\r\nb \r\n' >.gitignore; {list}"),
            "c\n",
        ),
        row(
            "a worktree shares info/exclude",
            format!("export HOME=$PWD; git init -q r; git -C r -c user.name=a -c user.email=a commit -q --allow-empty -m a; git -C r worktree add -q ../w; echo a >r/.git/info/exclude; echo hit | tee w/a >w/b; {list} w"),
            "w/b\n",
        )
        .needs("git"),
        row(
            "an unreadable file of rules is reported",
            format!("echo hit >a; echo a >.gitignore; chmod 0 .gitignore; unprivileged {list} --exclude=.gitignore"),
            "a\n",
        )
        .status(2)
        .says("grep: .gitignore: Permission denied"),
    ]);
}

/// Each setup makes git ignore `s/a` or leaves it, and we must do the same.
#[test]
fn repositories_and_settings_agree_with_git() {
    let included = |condition: &str| {
        format!(r#"printf '[includeIf "{condition}"]\npath = more\n' >~/.gitconfig"#)
    };
    let setups = [
        ("ln -s ~/rules .gitignore".into(), false),
        ("mkdir s/.git; echo a >.gitignore".into(), true),
        (r"printf 'a\r' >.gitignore".into(), true),
        (included("gitdir:~/Work/"), true),
        (included("gitdir:~/work/"), false),
        (included("gitdir/i:work/.git"), true),
        (included("gitdir:./Work/"), true),
        (included("onbranch:topic/"), true),
        (included("onbranch:main"), false),
        (included("hasconfig:remote.*.url:../*") + "; git remote add up ../other", true),
        (included("hasconfig:remote.*.url:../*"), false),
        (r"printf '[core]\nexcludesFile = ~/ru\\\r\nles ; mine' >~/.gitconfig".into(), true),
        ("git config extensions.worktreeConfig true; git config --worktree core.excludesFile ~/rules".into(), true),
        ("cp ~/more .git/config.worktree".into(), false),
        ("export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=core.excludesFile GIT_CONFIG_VALUE_0=~/rules".into(), true),
    ];
    check(setups.map(|(setup, is_ignored): (String, bool)| {
        let script = format!(
            r"export HOME=$PWD; echo a >rules; printf '[core]\nexcludesFile = ~/rules' >more
            git init -q -b topic/x Work; cd Work; mkdir s; touch s/a s/b; {setup}
            git ls-files -o --exclude-standard s 2>/dev/null; grep -rL --gitignore --sort=path x s; true"
        );
        let names = if is_ignored { "s/b\n" } else { "s/a\ns/b\n" };
        row(setup, script, names.repeat(2)).after(&[1]).needs("git")
    }));
}

const NAMES: &str = "a b ab A a.c b.c a.o 1 .h {a,b} a␣b a␣ é #a !a [a] a*";
const RULE_PARTS: &str = r"a b ab A * * ** ** *.c *.o a* ?  ?.c [ab] [!a] [^a] [a-c]* [[:alpha:]] [[:digit:]]* {a,b} a\␣ a␣b é \#a \!a \[a] a\* .* [a";

fn random_rule(random: &mut Random) -> String {
    let parts: Vec<String> = (0..1 + random.below(5) / 2)
        .map(|_| random.word(RULE_PARTS))
        .collect();
    [
        random.word("   ! ! #"),
        random.word("   /"),
        parts.join("/"),
        random.word("    / ␣ \r"),
        "\n".into(),
    ]
    .concat()
}

/// Fills `directory`, and returns a description of its rules.
fn grow(directory: &Path, depth: usize, random: &mut Random) -> String {
    let rules: String = (0..random.below(6)).map(|_| random_rule(random)).collect();
    fs::write(directory.join(".gitignore"), &rules).unwrap();
    let mut description = format!("{directory:?}: {rules:?}\n");
    for _ in 0..7 {
        let path = directory.join(random.word(NAMES));
        if path.exists() {
            continue;
        }
        if depth > 0 && random.chance(3) {
            fs::create_dir(&path).unwrap();
            description += &grow(&path, depth - 1, random);
        } else {
            fs::write(path, "").unwrap();
        }
    }
    description
}

#[test]
fn random_trees_agree_with_git() {
    let Some(git) = find_tool("git") else { return };
    for mut random in Random::cases(150) {
        let root = TempDir::new().unwrap();
        let names = |program: &Path, arguments: &str| {
            let output = Command::new(program)
                .args(arguments.split(' '))
                .current_dir(&root)
                .env_clear()
                .env("LC_ALL", "C.UTF-8")
                .output()
                .unwrap();
            let mut names: Vec<String> = str::from_utf8(&output.stdout)
                .unwrap()
                .split_terminator('\0')
                .map(String::from)
                .collect();
            names.sort();
            names
        };
        names(&git, "init -q");
        let excluded = random_rule(&mut random);
        fs::write(root.path().join(".git/info/exclude"), &excluded).unwrap();
        let rules = grow(root.path(), 3, &mut random);
        assert_eq!(
            names(&program(), "-rLZs --gitignore absent"),
            names(&git, "ls-files -oz --exclude-standard"),
            "info/exclude: {excluded:?}\n{rules}"
        );
    }
}
