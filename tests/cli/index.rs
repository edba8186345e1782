//! `--index` under ordinary use and abuse, always beside the same command without it.

use crate::common::{Random, Row, check_at_once, row};

/// `same` compares a search with and without the index, and `skipped` counts the files it skips.
const HELPERS: &str = r#"
settle() { sleep 2.1; grep -r --index=i "$@" absent t || [ $? = 1 ]; }
outcome() { unprivileged grep -r --sort=path "$@" 2>&1 || echo "status $?"; }
same() { diff <(outcome "$@") <(outcome --index=i "$@"); }
skipped() { outcome --index=i --stats "$@" | sed -n 's/.*skipped by the index: //p'; }
mkdir -p t/d; for n in 1 2 3 4 5 6; do seq -f "word$n line %.0f" $((n * n * 40)) >t/f$n; done
"#;

fn indexed(behaviour: &str, script: &str, stdout: &str) -> Row {
    row(behaviour, format!("{HELPERS}{script}"), stdout).needs("setpriv")
}

#[test]
fn files_are_really_skipped() {
    check_at_once([
        indexed("for a literal in either case", "settle; skipped word3 t; skipped -i WORD3 t; same word3 t", "5\n5\n"),
        indexed("and they are not opened", "settle; strace -fo calls -e trace=openat grep -r --index=i word3 t >/dev/null; grep -o '\"f[0-9]\"' calls", "\"f3\"\n").needs("strace"),
        indexed(
            "for alternatives, conditions and pieces",
            r"settle; skipped -E 'word1 line|word2 line' t; skipped line --and='word2 line' t; skipped --fuzzy 'alphabetical' t; skipped -P '(?<=word4) line' t",
            "4\n5\n6\n5\n",
        ),
        indexed("by any path", r#"mv t/f1 t/d; ln -s t link; settle; skipped absent link/; skipped absent "$PWD/t/d"; skipped absent t/d/../f2"#, "6\n1\n1\n"),
        indexed("but not if they have only just changed", "grep -r --index=i absent t || skipped absent t", "0\n"),
        indexed("nor in /proc", "sleep 2.1; same Linux /proc/version; skipped absent /proc/version", "0\n"),
indexed("nor on tmpfs", "d=$(mktemp -dp /dev/shm); cp t/f1 $d; sleep 2.1; same absent $d; skipped absent $d; rm -r $d", "0\n"),
        indexed(
            "a pattern may bring its own charset",
            r"export LC_ALL=C; echo 'crème brûlée in Kelvins' >>t/f1; settle; for p in brûlée '(?i)BRÛLÉE' 'br\x{fb}lée' '(?i)kelvins'; do outcome --index=i -lP '(*UTF)'$p t; done; skipped -P '(*UTF)brûlée' t",
            "t/f1\nt/f1\nt/f1\nt/f1\n5\n",
        ),
        indexed(
            "packed files are, and their members are still counted",
            "gzip t/f1; tar czf t/a.tgz t/f2 t/f3; gzip <t/f6 | head -c 999 >t/cut; sleep 2.1; same --decompress absent t; skipped --decompress absent t
             for mode in -c -L -l -n; do same --decompress $mode word1 t; same $mode word1 t; done; same --decompress -c --include=f2 word1 t",
            "7\n",
        ),
        indexed("--debug says why", "settle; outcome --index=i --debug -l word3 t | grep -c 'skipped t/f. because the index'", "5\n"),
    ]);
}

#[test]
fn errors_are_still_reported() {
    check_at_once([
        indexed("for a file that only root could read", "chmod 0 t/f1; grep -rs --index=i absent t || sleep 2.1; grep -rs --index=i absent t || same absent t", ""),
indexed("for bytes after a stream", "gzip t/f1; echo more >>t/f1.gz; sleep 2.1; same --decompress absent t; same --decompress absent t", "").needs("gzip"),
        indexed("for a file that is also the output", "settle; grep -r --index=i absent t >>t/f1", "").status(2).says("t/f1: input file is also the output"),
        indexed(
            "a writer's mapping may change a file without changing its times",
            r#"python3 -c 'import mmap, subprocess, time
file = open("t/f1", "r+b"); text = mmap.mmap(file.fileno(), 0); text[0] = 120; time.sleep(2.1)
search = lambda: subprocess.run("grep -rl --index=i zebra t".split()); search(); text[:5] = b"zebra"; search()'"#,
            "t/f1\n",
        ).needs("python3"),
    ]);
}

#[test]
fn it_is_only_a_cache() {
    let damage = |behaviour: &str, command: &str| {
        let script = format!(
            r#"settle; for f in i/*/*; do size=$(stat -c %s $f); {command}; done; same word3 t; same word3 t; skipped word3 t"#
        );
        indexed(behaviour, &script, "5\n")
    };
    let size = "find i -type f -printf '%s\\n' | awk '{ sum += $1 } END { print sum + 0 }'";
    check_at_once([
        damage("a cut segment is rebuilt", "truncate -s $((size / 2)) $f"),
        damage("so is a zeroed one", "truncate -s 0 $f; truncate -s $size $f"),
        damage("and one with a changed byte", "printf '\\125' | dd of=$f bs=1 seek=$((size - 9)) conv=notrunc 2>/dev/null"),
        damage("and one that is gone", "rm -r i"),
        indexed("it is private, and never searched", "settle; stat -c %a i i/* i/*/*; cp t/f1 i/mine; grep -r --index=i -l '' i", "700\n700\n600\ni/mine\n"),
        indexed("if it cannot be made there is one warning", "touch i; sleep 2.1; grep -rl --index=i/j word3 t 2>said; wc -l <said", "t/f3\n1\n"),
        indexed(
            "a full disk leaves nothing behind",
            "sleep 2.1; (ulimit -f 1; grep -rl --index=i word3 t); strace -fo /dev/null -e inject=/rename:error=ENOSPC grep -rl --index=i word3 t; find i -type f",
            "t/f3\nt/f3\n",
        ).says("File too large").says("No space left").needs("strace"),
        indexed(
            "it keeps to its size, and sheds what is gone",
            &format!("(cd t/d; seq 900 | xargs touch); seq 99999 >t/big; settle; [ $({size}) -le $(($(cat t/f* t/big | wc -c) / 10 + 90700)) ]
                      rm -r t/d t/big t/f[2-6]; same absent t; [ $({size}) -lt 500 ]; rm -r t; mkdir u; same absent u; {size}"),
            "0\n",
        ),
indexed(
            "first searches at once add each summary once",
            &format!("seq 999999 | split -l 9999 - t/; settle; one=$({size}); rm -r i; for n in $(seq 8); do grep -r --index=i absent t & done; wait; [ $({size}) -le $((one * 11 / 10)) ]"),
            "",
        ),
        indexed(
            "searches may run at once, or be killed",
            &format!("seq 999999 >t/big; sleep 2.1; (for n in $(seq 30); do timeout -s KILL 0.0$((n % 9 + 1)) grep -r --index=i absent t & done; wait) 2>/dev/null
                      same word3 t; same 987654 t; skipped absent t; ls i/* | grep -c unfinished || [ $({size}) -lt 700000 ]"),
            "7\n0\n",
        ),
    ]);
}

#[test]
fn random_histories() {
    const CHANGES: [&str; 11] = [
        "touch -r A stamp; printf WORD | dd of=A conv=notrunc 2>/dev/null; touch -r stamp A",
        "echo WORD >>A",
        "mv A B",
        "mv A swap; mv B A; mv swap B",
        "ln -f A B",
        "touch -r A stamp; size=$(stat -c %s A); rm A; yes WORD | head -c $size >A; touch -r stamp A",
        "chmod 0 A",
        "cp -p A B",
        "for n in 1 2 3; do grep -r --index=i WORD t & done; wait",
        r#"python3 -c 'import mmap; file = open("A", "r+b"); mmap.mmap(file.fileno(), 0)[:5] = b"WORD"'"#,
        "(for n in $(seq 50); do echo WORD >>A; done) & grep -r --index=i WORD t; wait",
    ];
    check_at_once(Random::cases(16).map(|mut random| {
        let mut script = String::from("settle; [ $(skipped absent t) = 6 ]\n");
        for step in 0..12 {
            let mut name = || format!("t/{}f{}", random.word("  d/"), 1 + random.below(6));
            let (one, other) = (name(), name());
            let word = random.word("word1 word2 fresh other");
            let change = random
                .pick(&CHANGES)
                .replace("WORD", &word)
                .replace('A', &one)
                .replace('B', &other);
            script += &format!("{{ {change}; }} >/dev/null 2>&1 || true\n");
            script += if step == 6 { "sleep 2.1\n" } else { "" };
            script += &format!(
                "same {} {word} t; same -c word3 t\n",
                random.word("-l -c -L -nm1")
            );
        }
        indexed("no change goes unseen", &script, "")
    }));
}

#[test]
fn what_a_summary_does_not_describe_is_searched() {
    let json = r#"json() { outcome --json "$@" | grep -o '"bytes_searched":[0-9]*'; }"#;
    check_at_once([
        indexed(
            "the output of --pre",
            r"printf '#!/bin/sh\necho fresh\n' >pre; chmod +x pre; settle; same --pre=./pre fresh t",
            "",
        ),
        indexed(
            "a word that colour codes divide",
            r"printf 'sepa\e[1mrated\n' >>t/f1; settle; same --ansi separated t; skipped --ansi separated t; skipped separated t",
            "5\n6\n",
        ),
        indexed(
            "UTF-16 outside a UTF-8 locale",
            r"{ printf '\xff\xfe'; seq -f 'déjà vu %g' 99 | iconv -t UTF-16LE; } >t/wide; settle; skipped absent t; LC_ALL=C; same absent t; skipped absent t",
            "7\n6\n",
        ),
        indexed(
            "the members of an archive, if each is reported",
            "tar -czf t/a.tgz t/f?; settle --decompress; for option in -c -L -l; do same --decompress $option absent t; skipped --decompress $option absent t; done",
            "6\n6\n7\n",
        ),
        indexed(
            "the bytes that --json counts",
            &format!(
                r#"{json}; {{ seq 99999; printf '\0'; seq 99999; }} >t/binary; seq 9999 | gzip >t/z.gz
                settle; same --decompress absent t; for option in -I -a --decompress; do diff <(json $option absent t) <(json --index=i $option absent t); done"#
            ),
            "",
        ),
    ]);
}
