//! What `--in-place` changes and keeps, and what `--diff` prints.

use crate::common::{Random, check, quoted, refused, row};

const EDIT: &str = "grep --in-place --replace=new old";

#[test]
fn only_the_matches_change() {
    check([
        row(
            "line ends and a missing last newline stay",
            format!(r"printf 'old\r\nx\nold' >f; {EDIT} f; cat f"),
            "new\r\nx\nnew",
        ),
        row(
            "a UTF-8 mark stays",
            r"printf '\xef\xbb\xbfold\n' >f; grep --in-place --replace=new ^old f; cat f",
            "\u{FEFF}new\n",
        ),
        row(
            "UTF-16 stays UTF-16",
            r"printf '\xff\xfeo\0l\0d\0\r\0\n\0' >f; grep --in-place --replace=né old f; cat f",
            b"\xFF\xFEn\0\xE9\0\r\0\n\0",
        ),
        row(
            "a named encoding stays",
            r"printf 'th\xe9 \x80\n' >f; grep --encoding=windows-1252 --in-place --replace=café thé f; cat f",
            b"caf\xE9 \x80\n",
        ),
        row(
            "-m and conditions limit the edit",
            format!(r"printf 'old x\nold\nold\n' >f; {EDIT} -m1 --not=x f; cat f"),
            "old x\nnew\nold\n",
        ),
        row(
            "-q edits every file whole",
            format!(r"printf 'old\nold\n' | tee f >g; {EDIT} -q f g; cat f g"),
            "new\nnew\nnew\nnew\n",
        ),
        row(
            "output to /dev/null does too",
            format!(r"printf 'old\nold\n' >f; {EDIT} f >/dev/null; cat f"),
            "new\nnew\n",
        ),
        row(
            "-l and -c report",
            format!("echo old | tee f >g; {EDIT} -l f; {EDIT} -c g; cat f g"),
            "f\n1\nnew\nnew\n",
        ),
        row(
            "a file larger than memory allows",
            "seq 999999 >s; for n in {1..30}; do cat s; done >f; (ulimit -d 32768; grep --threads=2 --in-place --replace=x 77 f); grep -c 77 f",
            "0\n",
        )
        .status(1),
    ]);
}

#[test]
fn the_file_stays_what_it_was() {
    check([
        row(
            "its mode stays, and nothing else is left",
            format!("echo old >f; chmod 2751 f; {EDIT} f; stat -c %a f; ls -A"),
            "2751\nf\n",
        ),
        row(
            "its owner stays",
            format!("echo old >f; [ $UID != 0 ] || chown 12:34 f; was=$(stat -c %u:%g f); {EDIT} f; [ $(stat -c %u:%g f) = $was ]; cat f"),
            "new\n",
        ),
        row(
            "its attributes stay",
            format!("echo old >f; setfattr -n user.note -v kept f; {EDIT} f; getfattr --only-values -n user.note f"),
            "kept",
        )
        .needs("setfattr"),
        row(
            "a link's target is edited, once",
            "echo a >f; ln -s f link; grep --in-place --replace='&&' a link f; readlink link; cat f",
            "f\naa\n",
        ),
        row(
            "another hard link keeps the old text",
            format!("echo old >f; ln f g; {EDIT} f; cat f g"),
            "new\nold\n",
        ),
        row(
            "a file that would not change is not touched",
            "echo a >f; touch -d 2001-01-01 f; grep --in-place --replace=a a f; date -r f +%Y",
            "2001\n",
        ),
        row(
            "the walk stays out of repositories",
            format!("mkdir .git .hg .svn; echo old | tee {{.git,.hg,.svn}}/x >f; {EDIT} -r; cat f {{.git,.hg,.svn}}/x"),
            "new\nold\nold\nold\n",
        ),
        row(
            "by any link",
            format!("mkdir -p w/.git/hooks; echo old | tee w/f w/.git/x >w/.git/hooks/y; cd w; ln -s .git a; ln -s .git/x b; ln -s .git/hooks c; {EDIT} -R; {EDIT} -r a c f; cat f .git/x .git/hooks/y"),
            "new\nold\nold\n",
        )
        .after(&[1]),
        row(
            "unless the user names one",
            format!("mkdir -p .git/hooks; echo old >.git/hooks/y; {EDIT} -r .git; cat .git/hooks/y"),
            "new\n",
        ),
        row(
            "attributes stay under a strict umask",
            format!("echo old >f; setfattr -n user.note -v kept f; umask 777; unprivileged {EDIT} f; getfattr --only-values -n user.note f"),
            "kept",
        )
        .needs("setfattr"),
        row(
            "no path is too long",
            format!("long=$(printf %0200d 0); top=$PWD; for n in {{1..25}}; do mkdir $long; cd $long; done; echo old | tee f >g; {EDIT} f; cd $top; {EDIT} -r; grep -rh ."),
            "new\nnew\n",
        ),
        row(
            "a binary file is left, unless -a",
            format!(r"printf 'old\0' >f; {EDIT} f; cat f; {EDIT} -a f; cat f"),
            "old\0new\0",
        )
        .says("f: binary file matches, and is not edited"),
    ]);
}

#[test]
fn options_that_have_no_meaning() {
    check([
        refused("grep --in-place a f", "--in-place needs --replace"),
        refused("grep --diff a f", "--diff needs --replace"),
        refused(format!("{EDIT} -o f"), "--in-place cannot be used with -o"),
        refused(
            format!("{EDIT} --decompress f"),
            "--in-place cannot be used with --decompress",
        ),
        refused(format!("echo old | {EDIT}"), "cannot edit standard input"),
    ]);
}

#[test]
fn diffs() {
    check([
        row(
            "a diff has three lines of context, and edits nothing",
            "seq 9 >f; grep --diff --replace=five 5 f; grep -c 5 f",
            "--- f\n+++ f\n@@ -2,7 +2,7 @@\n 2\n 3\n 4\n-5\n+five\n 6\n 7\n 8\n1\n",
        ),
        row(
            "with --in-place it shows what was done",
            format!("echo old >f; {EDIT} --diff f | tail -n2; cat f"),
            "-old\n+new\nnew\n",
        ),
        refused(
            r"printf '\xff\xfea\0' >f; grep --diff --replace=b a f",
            "a diff cannot describe an edit of decoded text",
        ),
    ]);
}

#[test]
fn a_diff_gives_what_the_edit_and_sed_give() {
    check(Random::cases(150).map(|mut random| {
        let name = random.word(r#"f f a␣b q"q it's é back\slash ␣x"#);
        let pattern = random.word(r"a b+ ^a a$ ^$ .* x* (a)(b) c\n \n\n a\nb \n");
        let template = random.word(r"X  && \n &\n x\ny");
        let end = random.word(r"\n \n \r\n");
        let text: String = (0..random.below(60))
            .map(|_| random.word("a b c z z $ $ $").replace('$', &end))
            .collect();
        let is_multiline = pattern.contains(r"\n");
        let search = format!(
            r#"grep -sE {} --replace='{template}' '{pattern}' "$name""#,
            if is_multiline { "--multiline" } else { "" }
        );
        let sed = format!(
            r#"sed -E {} -i 's/{pattern}/{template}/g' "$name""#,
            if is_multiline { "-z" } else { "" }
        );
        let script = format!(
            r#"name={}; for d in edit sed patch git; do mkdir $d; printf '{text}' >$d/"$name"; done
            cd edit; {search} --diff >../d || [ $? = 1 ]; {search} --in-place || [ $? = 1 ]; cd ../sed; {sed}; cd ..
            if [ -s d ]; then patch -d patch -sp0 --binary <d; git -C git apply -p0 --whitespace=nowarn ../d; fi
            diff -r edit sed; diff -r edit patch; diff -r edit git"#,
            quoted(&name)
        );
        row("four ways to edit agree", script, "")
            .needs("patch")
            .needs("git")
            .needs("sed")
    }));
}

#[test]
fn the_last_line() {
    let edits = |text: &str, arguments: &str, result: &str| {
        let script = format!(
            "printf '{text}' | tee f >g; grep --in-place {arguments} f; POSIX_GREP_BLOCK_SIZE=2 grep --in-place {arguments} g; cmp f g; cat f"
        );
        row(format!("{text} becomes {result:?}"), script, result)
    };
    check([
        edits(
            r"k\nx\nk\n",
            r"-P --multiline --replace='v\n' '^k\n\K'",
            "k\nv\nx\nk\nv\n",
        ),
        edits(
            r"k\r\n",
            r"-P --crlf --multiline --replace='v\n' 'k\n\K'",
            "k\r\nv\r\n",
        ),
        edits(
            r"\357\273\277k\n",
            r"-P --multiline --replace=v 'k\n\K' --and=k",
            "\u{FEFF}k\nv",
        ),
        edits(r"a\n", r"-P --multiline --replace=v '(?<=\n)|a'", "v\n"),
        edits(
            r"a\r\nb\r\nc,d",
            r"--crlf --replace='\n' ,",
            "a\r\nb\r\nc\r\nd",
        ),
        edits(r"a\r\nb\nc,d", r"--crlf --replace='\n' ,", "a\r\nb\nc\nd"),
        row(
            r"a match after it selects it",
            r"printf 'a\nb\n' | grep -Pn --multiline 'b\n\K'",
            "2:b\n",
        ),
    ]);
}

#[test]
fn a_long_hunk_is_not_held_in_memory() {
    check([row(
        "and is still whole",
        "seq 5000000 >f; (ulimit -d 40000; grep --threads=1 --diff --replace=x '$' f) >diff; wc -l <diff; tail -n1 diff",
        "10000003\n+5000000x\n",
    )]);
}
