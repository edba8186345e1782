//! `--decompress`, on files that the real compressors and archivers make.

use crate::common::{Row, check, no_match, refused, row};

const COMPRESSORS: [&str; 5] = ["gzip", "bzip2", "xz", "zstd", "lz4"];

#[test]
fn every_compressor() {
    check(COMPRESSORS.into_iter().flat_map(|tool| {
        let rows = [
            row(
                format!("{tool}: a large file reads as its text does"),
                format!("seq 400000 >t; {tool} <t >f; grep -n --decompress 77 f | cmp - <(grep -n 77 t)"),
                "",
            ),
            row(
                format!("{tool}: streams follow one another in a pipe"),
                format!("{{ echo one | {tool}; : | {tool}; echo two | {tool}; }} | grep -n --decompress o"),
                "1:one\n2:two\n",
            ),
            row(
                format!("{tool}: a cut stream gives its lines so far, and the next file is searched"),
                format!("seq 1500000 | {tool} -1 >f; truncate -s -9999 f; echo 7 >g; grep -x --decompress 7 f g"),
                "f:7\ng:7\n",
            )
            .status(2)
            .says("grep: f: "),
            row(
                format!("{tool}: a stream that lacks only its last bytes is reported"),
                format!("seq 9999 | {tool} | head -c -3 >f; grep --decompress x f"),
                "",
            )
            .status(2)
            .says("grep: f: "),
            row(
                format!("{tool}: damage is reported"),
                format!("seq 9999 | {tool} >f; printf XXXX | dd of=f bs=1 seek=999 conv=notrunc 2>/dev/null; grep --decompress absent f"),
                "",
            )
            .status(2)
            .says("grep: f: "),
            no_match(
                format!("{tool}: an operand gets a hint without the option"),
                format!("seq 1000 | {tool} >f; grep -x absent f"),
            )
            .says("hint: is compressed; use --decompress"),
        ];
        rows.map(|row| row.needs(tool))
    }));
}

#[test]
fn threads_change_nothing_in_what_is_decoded() {
    let packers = [
        ("bzip2", "bzip2 -1 <t >f"),
        ("bzip2", "{ bzip2 -1 <t; bzip2 -2 <t; } >f"),
        ("xz", "xz -0 -T2 --block-size=99999 <t >f"),
        ("zip", "split -l 9999 t; zip -q - x* >f"),
    ];
    let accidents = [
        (":", 0),
        ("truncate -s $(($(wc -c <f) / 2)) f", 2),
        (
            "printf XXXX | dd of=f bs=1 seek=$(($(wc -c <f) / 2)) conv=notrunc 2>/dev/null",
            2,
        ),
    ];
    let search = "s() { grep -hna --decompress --threads=$1 '^[0-9]*7$' f 2>&1; echo $?; }";
    check(packers.into_iter().flat_map(|(tool, pack)| {
        accidents.map(|(accident, status)| {
            let command = format!(
                "seq 300000 >t; {pack}; {accident}; {search}; s 1 >one; s 4 | cmp - one; sed -n '5000s/.*://p;$p' one"
            );
            row(format!("{pack}; {accident}"), command, format!("49997\n{status}\n")).needs(tool)
        })
    }));
}

#[test]
fn unusual_bzip2_blocks() {
    // The table of the bytes that this text uses spells the mark that starts a block.
    let marked = "BCGIOQSTWZ]^acfgiklo";
    check(
        [
            row(
                "a mark inside a block does not end it",
                format!("printf '{marked}\n%.0s' {{1..20000}} | bzip2 -1 >f; grep -cxF --threads=4 --decompress '{marked}' f"),
                "20000\n",
            ),
            row(
                "a block of runs stands for many megabytes",
                "{ head -c 9M /dev/zero | tr '\\0' '\\n'; echo a; } | bzip2 -1 >f; grep -n --threads=4 --decompress a f",
                "9437185:a\n",
            ),
        ]
        .map(|row| row.needs("bzip2")),
    );
}

#[test]
fn what_is_inside_is_an_ordinary_input() {
    check(
        [
            row(
                "other files are searched as they are",
                "echo BZh9 >f; : >g; grep -c --decompress B f g",
                "f:1\ng:0\n",
            ),
            row(
                "it may be UTF-16",
                r"printf '\xff\xfea\0\n\0' | gzip | grep --decompress a",
                "a\n",
            ),
            row(
                "it may be binary",
                r"printf 'a\0' | gzip >f; grep --decompress a f",
                "",
            )
            .says("f: binary file matches"),
            row(
                "-q stops an endless stream",
                "yes | gzip | grep -q --decompress y",
                "",
            ),
            row(
                "files keep their order",
                "for n in {1..40}; do seq $n $((n * 999)) | gzip >$n; done; grep -hm1 --threads=4 --decompress . {1..40} | cmp - <(seq 40)",
                "",
            ),
            row(
                "a plain pipe is not kept waiting",
                "mkfifo ack; { echo a; read <ack; } | grep --decompress a | { head -n1; echo >ack; }",
                "a\n",
            ),
            row(
                "gigabytes of zeroes need little memory",
                "head -c 64M /dev/zero | zstd >z; cat z{,,,,,,,}{,,,,,} >f; ulimit -v 400000; grep -c --decompress x f",
                "0\n",
            )
            .status(1)
            .needs("zstd"),
            row(
                "the frames before a damaged one are searched",
                "{ echo a | zstd; echo b | zstd; echo c | zstd | head -c -1; echo X; } >f; grep --decompress '[ab]' f",
                "a\nb\n",
            )
            .status(2)
            .says("doesn't match checksum")
            .needs("zstd"),
            refused(
                "seq 9999 | zstd --long=31 >f; grep --decompress 1 f",
                "memory",
            )
            .needs("zstd"),
            refused(
                "seq 9999 | xz --lzma2=dict=300M,mf=hc3 >f; grep --decompress 1 f",
                "would take more than 256 MiB",
            )
            .needs("xz"),
        ]
        .map(|row| row.needs("gzip")),
    );
}

fn tar(row: Row) -> Row {
    row.needs("tar").needs("gzip")
}

#[test]
fn tar_archives() {
    let long = "n".repeat(150);
    check(
        ["gnu", "pax"]
            .map(|format| {
                row(
                    format!("{format}: a long name that is not UTF-8"),
                    format!(
                        r"echo hit >{long}$'\xff'; tar --format={format} -cf t n*; grep --decompress hit t"
                    ),
                    [b"t{", long.as_bytes(), b"\xFF}:hit\n"].concat(),
                )
            })
            .map(tar),
    );
    let logs = "mkdir log; echo hit >log/a.c; echo hit | gzip >log/b.gz; ln -s a.c log/l; tar --sort=name -czf t log";
    check(
        [
            row(
                "regular members are inputs, and may be compressed",
                format!("{logs}; grep --decompress hit t"),
                "t{log/a.c}:hit\nt{log/b.gz}:hit\n",
            ),
            row(
                "filters apply to members",
                format!("{logs}; grep -l --decompress --type=c hit t; grep -l --decompress --exclude='*.c' hit t"),
                "t{log/a.c}\nt{log/b.gz}\n",
            ),
            row(
                "the walk opens archives that --include does not name",
                format!("{logs}; rm -r log; grep -rl --decompress --include='*.c' hit"),
                "t{log/a.c}\n",
            ),
            row(
                "the oldest format, from a pipe",
                "echo hit >a; tar --format=v7 -c a | grep --decompress hit",
                "(standard input){a}:hit\n",
            ),
            row(
                "a member's name is only printed",
                "mkdir d; echo hit >d/a; cd d; tar -Pcf t --transform=s,^,../, a; grep --decompress hit t; ls ..",
                "t{../a}:hit\nd\n",
            ),
            row(
                "a cut archive gives the members so far",
                "echo hit >a; seq 9999 >b; tar -c a b | head -c 9999 >t; grep --decompress hit t",
                "t{a}:hit\n",
            )
            .status(2)
            .says("t{b}: the tar data is cut short"),
            row(
                "four layers are opened",
                "echo hit | gzip | gzip >a; tar -czf t a; grep --decompress hit t",
                "t{a}:hit\n",
            ),
            refused(
                "echo hit | gzip | gzip | gzip >a; tar -czf t a; grep --decompress hit t",
                "t{a}: the data is nested more than 4 layers deep",
            ),
        ]
        .map(tar),
    );
}

#[test]
fn zip_archives() {
    let files = "mkdir d; echo hit >a; seq 9999 >d/b";
    let search = "grep -x --decompress -e hit -e 77";
    let found = "z.zip{a}:hit\nz.zip{d/b}:77\n";
    check(
        [
            row(
                "stored and deflated members",
                format!("{files}; zip -qr z a d; {search} z.zip"),
                found,
            ),
            row(
                "zip64",
                format!("{files}; zip -qr -fz z a d; {search} z.zip"),
                found,
            ),
            row(
                "bzip2 members",
                format!("{files}; zip -qr -Z bzip2 z a d; {search} z.zip"),
                found,
            ),
            row(
                "an archive that was streamed, from a pipe",
                format!("{files}; zip -qr - a d | {search} --label=z.zip"),
                found,
            ),
            row(
                "a name that is not UTF-8",
                r"echo hit >$'\xff'; LC_ALL=C zip -q z $'\xff'; grep --decompress hit z.zip",
                b"z.zip{\xFF}:hit\n",
            ),
            row(
                "an encrypted member is reported, and the others searched",
                format!("{files}; zip -qP secret z a; zip -q z d/b; {search} z.zip"),
                "z.zip{d/b}:77\n",
            )
            .status(2)
            .says("z.zip{a}: the member is encrypted"),
            row(
                "a cut archive gives the members so far",
                format!("{files}; zip -qr z a d; truncate -s -99 z.zip; {search} z.zip"),
                found,
            )
            .status(2)
            .says("z.zip: the zip data is cut short"),
            refused(
                "echo hit >0.zip; for n in {1..9}; do zip -q $n $((n - 1)).zip; done; grep --decompress hit 9.zip",
                "nested more than 4 layers deep",
            ),
        ]
        .map(|row| row.needs("zip")),
    );
}

#[test]
fn what_lies_around_packed_data() {
    let with_zip = |behaviour: &str, script: &str, stdout: &str| {
        row(
            behaviour,
            format!("yes word | head -40 >a; zip -q a.zip a; {script}"),
            stdout,
        )
        .needs("zip")
    };
    check([
        with_zip("a stub and a signature", "{ head -c 2000 /bin/sh; cat a.zip; echo signed; } >f; grep --decompress -c word f", "f{a}:40\n"),
        with_zip("any stub inside a tar", r"{ printf 'JM\1\0'; cat a.zip; } >m; tar cf f m; grep --decompress -c word f", "f{m}{a}:40\n"),
        with_zip("a second archive that is cut", "{ cat a.zip; head -c 40 a.zip; } >f; grep --decompress -l word f", "f{a}\n").status(2).says("cut short"),
        row("bytes after a stream", "{ echo word | gzip; echo more; } | grep --decompress word", "word\n").says("warning: the bytes after the gzip data"),
        no_match("-s hides that", "{ echo word | gzip; echo more; } | grep -s --decompress more"),
        row(
            "a hard link with a size has no data",
            r#"python3 -c 'import io, tarfile
out = tarfile.open("f", "w", format=tarfile.USTAR_FORMAT)
link = tarfile.TarInfo("b"); link.type = tarfile.LNKTYPE; link.size = 600; link.linkname = "a"; out.addfile(link)
text = tarfile.TarInfo("c"); text.size = 5; out.addfile(text, io.BytesIO(b"word\n")); out.close()'; grep --decompress word f"#,
            "f{c}:word\n",
        ).needs("python3"),
    ]);
}

#[test]
fn globs_and_packed_files() {
    let takes = |options: &str, names: &str| {
        let script = format!(
            r"mkdir d; echo word | tee a.c 'x\b.log' >b.h; zip -q d/j.jar a.c b.h; zip -q d/w.zip x*; gzip <a.c >d/c.log.gz
              grep -rl --sort=path --decompress {options} word d"
        );
        row(options, script, names).needs("zip").needs("gzip")
    };
    check([
        takes("--include='*.jar'", "d/j.jar{a.c}\nd/j.jar{b.h}\n"),
        takes("--include='*.jar' --exclude='*.h'", "d/j.jar{a.c}\n"),
        takes("--include='*.c'", "d/j.jar{a.c}\n"),
        takes("--include='c*.log'", "d/c.log.gz\n"),
        takes("--include=b.log", "d/w.zip{x\\b.log}\n"),
        takes("--exclude=b.log --exclude='*.jar'", "d/c.log.gz\n"),
    ]);
}

#[test]
fn xz_needs_no_thread() {
    check([row(
        "its blocks are read where no thread can start",
        "seq 1000000 | xz -0 -T2 --block-size=1MiB >f.xz; strace -fo /dev/null -e trace=clone,clone3 -e inject=clone,clone3:error=EAGAIN grep --threads=4 --decompress -c '' f.xz",
        "1000000\n",
    )
    .needs("xz")
    .needs("strace")]);
}

#[test]
fn a_bzip2_block_may_hold_many_false_marks() {
    // A block lists the bytes that it uses as 16 words of 16 bits. These spell its mark five times.
    let words = [0x3141_u16, 0x5926, 0x5359].repeat(5);
    let used = (0..240).filter(|byte| words[byte / 16] & 0x8000 >> (byte % 16) != 0);
    let text = String::from_iter(used.map(|byte| format!(r"\{byte:03o}")));
    check([row(
        "and is still read",
        format!("printf '{text}%.0s' {{1..5000}} >t; bzip2 -1 <t >f; cmp <(grep -a '' t) <(grep -a --threads=4 --decompress '' f)"),
        "",
    )
    .needs("bzip2")]);
}
