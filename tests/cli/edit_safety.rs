//! Whatever goes wrong during `--in-place`, each file is wholly old or wholly new.

use crate::common::{Random, Row, check, check_at_once, row};

const EDIT: &str = "grep --in-place --replace=xx 1";

/// After `command`, the file `d/f` must be as it was, and alone.
fn leaves_file(behaviour: &str, command: &str, status: i32) -> Row {
    row(
        behaviour,
        format!("mkdir d; seq 200000 | tee old >d/f; {command}; echo $?; cmp old d/f; ls -A d"),
        format!("{status}\nf\n"),
    )
}

fn injecting(fault: &str) -> String {
    // strace counts each thread's calls apart, so a counted fault could also hit the message.
    let threads = if fault.contains("when=") {
        "--threads=1"
    } else {
        ""
    };
    format!("strace -fo /dev/null -e inject={fault} {EDIT} {threads} d/f")
}

#[test]
fn system_calls_that_fail() {
    check(
        [
            leaves_file("the disk fills", &injecting("write:error=ENOSPC:when=3"), 2)
                .says("d/f: not edited: No space left"),
            leaves_file("fsync fails", &injecting("fsync:error=EIO"), 2)
                .says("d/f: not edited: Input/output error"),
            leaves_file(
                "the new file cannot get a name",
                &injecting("linkat:error=EDQUOT"),
                2,
            )
            .says("d/f: not edited: Disk quota"),
            leaves_file("rename fails", &injecting("/rename:error=EBUSY"), 2)
                .says("d/f: not edited: Device or resource busy"),
            leaves_file(
                "the old file cannot be read to its end",
                &injecting("pread64:error=EIO:when=4+ -P $PWD/d/f"),
                2,
            )
            .says("Input/output error"),
            // The search and the copy of the unchanged text read by turns.
            leaves_file(
                "one read of the search fails",
                &injecting("pread64:error=EIO:when=3 -P $PWD/d/f"),
                2,
            )
            .says("Input/output error"),
            leaves_file(
                "one read of the copy fails",
                &injecting("pread64:error=EIO:when=4 -P $PWD/d/f"),
                2,
            )
            .says("Input/output error"),
            row(
                "the new text is on disk before it takes the name",
                format!("echo 1 >f; strace -fo trace -e fsync,/rename {EDIT} f; grep -oE 'fsync|rename' trace"),
                "fsync\nrename\n",
            ),
        ]
        .map(|row| row.needs("strace")),
    );
    check([leaves_file(
        "the size limit is reached",
        &format!("(ulimit -f 100; {EDIT} d/f)"),
        2,
    )
    .says("d/f: not edited: File too large")]);
}

#[test]
fn signals() {
    let quietly = |fault: &str| format!("{{ {}; }} 2>/dev/null", injecting(fault));
    check(
        [
            leaves_file(
                "a kill in mid-file",
                &quietly("write:signal=KILL:when=3"),
                137,
            ),
            leaves_file(
                "a kill before the name is given",
                &quietly("fsync:signal=KILL"),
                137,
            ),
            row(
                "an interrupt while the file has its temporary name",
                format!(
                    "mkdir d; echo 1 >d/f; {}; echo $?; ls -A d; cat d/f",
                    quietly("linkat:signal=TERM")
                ),
                "143\nf\nxx\n",
            ),
        ]
        .map(|row| row.needs("strace")),
    );
}

#[test]
fn kills_at_random_moments() {
    check(Random::cases(12).map(|mut random| {
        let script = format!(
            "seq 30000 >old; sed s/1/xx/g old >new; mkdir d; tee d/{{1..60}} <old >/dev/null
            {{ timeout -s {} 0.0{:02} {EDIT} -r d; }} 2>/dev/null || :
            for f in d/*; do cmp -s $f old || cmp $f new; done; ls d | wc -l",
            random.word("KILL TERM HUP"),
            1 + random.below(60)
        );
        row("every file is old or new", script, "60\n").needs("timeout")
    }));
}

#[test]
fn files_that_must_be_left() {
    let left = |behaviour: &str, text: &str, arguments: &str| {
        row(
            behaviour,
            format!(
                "printf '{text}' | tee old >f; grep --in-place {arguments} f; echo $?; cmp old f"
            ),
            "2\n",
        )
    };
    check([
        leaves_file("it is read-only", &format!("chmod 444 d/f; {EDIT} d/f"), 2)
            .says("not edited: the file is read-only"),
        leaves_file(
            "the user may not write it",
            &format!("chmod 464 d/f; chmod 777 d; unprivileged {EDIT} d/f"),
            2,
        )
        .says("not edited: the file is read-only"),
        leaves_file(
            "the user may not write its folder",
            &format!("chmod 666 d/f; chmod 555 d; trap 'chmod 755 d' EXIT; unprivileged {EDIT} d/f"),
            2,
        )
        .says("not edited: Permission denied"),
        row(
            "it is not a regular file",
            format!("mkfifo p; {EDIT} p"),
            "",
        )
        .status(2)
        .says("not a regular file"),
        row(
            "it changes while it is read",
            format!(r#"seq 200 >f; strace -fo trace -e inject=fsync:delay_enter=1s {EDIT} --diff f & until grep -qs fsync trace; do sleep 0.01; done; echo 1 >>f; wait $!; echo $?; grep -c x f; tail -n1 f"#),
            "2\n0\n1\n",
        )
        .needs("strace")
        .after(&[1])
        .says("the file changed while it was being read"),
        row(
            "it is the program's output",
            format!("echo 1 >f1; {EDIT} -l f1 list >list; echo $?; cat list"),
            "2\nf1\n",
        )
        .says("list: not edited: input file is also the output"),
        row(
            "it is the program's log",
            format!("echo 1 >log; {EDIT} log 2>>log; echo $?; head -n1 log"),
            "2\n1\n",
        ),
        left(
            "its diff cannot be made",
            r"\xff\xfea\0",
            "--diff --replace=b a",
        )
        .says("a diff cannot describe"),
        left(
            "its encoding lacks the new text",
            r"th\xe9\n",
            "--encoding=windows-1252 --replace=茶 thé",
        )
        .says("windows-1252 cannot hold the new text"),
        left(
            "its encoding loses some of the old",
            r"a\n\x81\n",
            "--encoding=shift_jis --replace=b a",
        )
        .says("cannot give back the old text"),
        row(
            "a line is too much for the backtracker",
            r"{ echo x; seq 999 | tr -d '\n'; echo yx; } | tee old >f; grep --in-place --replace=- '^x\|\(..*\)\(..*\)\(..*\).*\3\2\1\1x\|\(.*\)\(.*\)\(.*\)\(.*\)\7\6\5\4zz*' f; echo $?; cmp old f",
            "2\n",
        )
        .says("backtracking limit"),
    ]);
}

#[test]
fn properties_that_only_root_can_keep() {
    if !rustix::process::geteuid().is_root() {
        // Nobody else can set such files up, in CI or anywhere.
        return eprintln!("skipped: needs root");
    }
    check([
        leaves_file(
            "its owner",
            &format!("chown 12 d/f; chmod 666 d/f; unprivileged {EDIT} d/f"),
            2,
        )
        .says("its owner or group cannot be kept"),
        leaves_file(
            "its set-group-ID bit",
            &format!("chgrp 34 d d/f; chmod g+s d; chmod 2755 d/f; unprivileged {EDIT} d/f"),
            2,
        )
        .says("its mode cannot be kept"),
    ]);
}

#[test]
fn what_is_reported_is_what_happened() {
    check([
        row(
            "a file with an error is not listed",
            format!("echo 1 | tee a >b; chmod 444 a; {EDIT} -l a b"),
            "b\n",
        )
        .status(2)
        .says("a: not edited"),
        row(
            "nor is a binary file, however late its NUL",
            format!(r"{{ seq 200000; printf '\0'; }} | tee old >f; {EDIT} -m1 -l f; {EDIT} --diff f; cmp old f"),
            "",
        )
        .says("binary file matches, and is not edited"),
        row(
            "a file with several names is listed by the first",
            format!("mkdir d; echo 1 >d/f; for n in {{10..40}}; do ln -s d/f $n; done; POSIX_GREP_BLOCK_SIZE=9 {EDIT} -lR {{10..40}} d"),
            "10\n",
        ),
        row(
            "edits go on when the reader has gone",
            format!(r#"for n in {{1..300}}; do seq 200 >f$n; done; {EDIT} -r --diff | true; echo "${{PIPESTATUS[0]}}"; grep -rl 1"#),
            "141\n",
        )
        .status(1),
        row(
            "and when the report cannot be written",
            format!("echo 1 | tee f >g; {EDIT} --line-buffered -l f g >/dev/full; echo $?; cat f g"),
            "2\nxx\nxx\n",
        )
        .says("write error"),
        row(
            "a long diff needs no room for temporary files",
            "seq 200000 >f; cmp <(grep --diff --replace=x 1 f) <(TMPDIR=/missing grep --diff --replace=x 1 f)",
            "",
        ),
    ]);
}

#[test]
fn edits_at_once() {
    check(Random::cases(4).map(|mut random| {
        let editors = 2 + random.below(5);
        let lines = random.word("0 10 20000");
        let script = format!(
            r#"for try in $(seq 15); do
                 {{ seq -f 'old%.0f' {editors}; seq {lines}; }} >f; rm -f done*
                 for n in $(seq {editors}); do {{ grep --in-place --replace=new$n old$n f 2>/dev/null && touch done$n || [ $? = 2 ]; }} & done; wait
                 diff <(ls done* | tr -d a-z) <(sed -n 's/^new//p' f)
               done"#
        );
        row("just the edits that report success are in the file", script, "")
    }));
}

#[test]
fn an_editor_that_saves_at_the_last_moment() {
    let saves = |behaviour: &str, command: &str| {
        let script = format!(
            "mkdir d; echo 1 >d/f; strace -fo trace -e inject=/rename:delay_enter=900000:when=1 {EDIT} d/f &
             until grep -qs rename trace; do sleep 0.01; done; {command}; wait $!; echo $?; cat d/f; ls -A d"
        );
        row(behaviour, script, "2\nsaved\nf\n")
            .says("changed while")
            .needs("strace")
    };
    check([
        saves("by a rename", "echo saved >new; mv new d/f"),
        saves("into the file", "echo saved >d/f"),
        row(
            "a lock that the caller holds stops nothing",
            format!("echo 1 >f; flock f {EDIT} f; cat f"),
            "xx\n",
        )
        .needs("flock"),
    ]);
}

/// One of three runs is delayed at, or gets an error from, each system call of its commit in turn.
#[test]
fn a_fault_at_any_step_of_the_commit_loses_no_other_edit() {
    check_at_once(["delay_enter=300000", "error=EIO"].into_iter().flat_map(|fault| {
        (0..4).map(move |share| {
            let script = format!(
                r#"edit() {{ n=$1; shift; "$@" grep --threads=1 --in-place --replace=new$n old$n d/f 2>/dev/null && touch done$n || [ $? = 2 ]; }}
                   mkdir d; seq -f old%.0f 3 >d/f; edit 1 strace -o calls
                   steps=$(awk -F'(' '{{ count[$1]++ }} /^fsync/ {{ is_on = 1 }} is_on && /^[a-z]/ && !/^(exit|rt_sig|mun|close|getrandom)|F_GETFD/ {{ print $1 ":when=" count[$1] }}' calls)
                   [ $(echo "$steps" | wc -l) -gt 7 ]
                   for step in $(echo "$steps" | awk 'NR % 4 == {share}'); do
                     rm -rf d done* trace; mkdir d; seq -f old%.0f 3 >d/f
                     edit 1 strace -o trace -e inject=$step:{fault} &
                     until grep -qs '^fsync' trace; do sleep 0.005; done
                     edit 2 & edit 3; wait
                     for mark in done?; do [ ! -e $mark ] || grep -qx new${{mark#done}} d/f || echo "$step lost $mark"; done
                     [ "$(tr -d a-z <d/f | xargs)" = '1 2 3' ] || echo "$step damaged the file"
                   done"#
            );
            row(format!("each edit that reports success stands, after {fault}"), script, "").needs("strace")
        })
    }));
}

#[test]
fn an_edit_never_goes_on_without_its_lock() {
    check_at_once([
        leaves_file(
            "another program keeps the lock",
            &format!("exec 9<d/f; flock 9; {EDIT} d/f 9<&-"),
            2,
        )
        .says("another program has locked it")
        .needs("flock"),
        leaves_file("the file system has no locks", &injecting("flock:error=ENOLCK"), 2)
            .says("cannot be locked")
            .needs("strace"),
        row(
            "what the holder of the lock appends is kept",
            format!("echo 1 >f; flock f sh -c 'touch held; sleep 0.8; echo more >>f' & until [ -e held ]; do sleep 0.01; done; {EDIT} f; echo $?; wait; cat f"),
            "2\n1\nmore\n",
        )
        .says("changed while")
        .needs("flock"),
        row(
            "where only a writer may lock, as on NFS, the file is opened for writing",
            format!("echo 1 >f; strace -o trace -P $PWD/f -e inject=flock:error=EBADF:when=1 {EDIT} --threads=1 f; grep -c INJECTED trace; cat f"),
            "1\nxx\n",
        )
        .needs("strace"),
    ]);
}
