//! Seeded random archives, which the real tools make, nest, join and cut. Each must give the lines
//! that its tools unpack.

use crate::common::{Random, Row, check, row};

/// A filter that packs, one that unpacks, and whether every cut of its output can be told.
type Compressor = (&'static str, &'static str, bool);

const COMPRESSORS: [Compressor; 22] = [
    ("gzip -1", "gzip -d", true),
    ("gzip -9 --rsyncable", "gzip -d", true),
    ("bzip2 -1", "bzip2 -d", true),
    ("xz -0 --check=sha256", "xz -d", true),
    ("xz -0 --check=none --block-size=9000", "xz -d", true),
    ("xz --delta --x86 --lzma2=preset=0,lc=0,lp=2", "xz -d", true),
    ("xz -0 -T2", "xz -d", true),
    ("lzma -0", "lzma -d", true),
    (
        "xz --format=lzma --lzma1=dict=12KiB,lc=1,pb=0",
        "lzma -d",
        true,
    ),
    ("lzip -0", "lzip -d", true),
    ("lzip -s 5KiB", "lzip -d", true),
    ("compress -f", "compress -d", false),
    ("compress -f -b 10", "compress -d", false),
    ("compress -f -b 12", "compress -d", false),
    ("zstd -q -1", "zstd -qd", true),
    ("zstd -q --long=24 --no-check", "zstd -qd", true),
    ("pzstd -q -p2 -c", "zstd -qd", true),
    ("lz4 -q", "lz4 -qd", true),
    ("lz4 -q -B4 -BD -BX", "lz4 -qd", true),
    ("lz4 -q -B4 --no-frame-crc", "lz4 -qd", true),
    ("lz4 -q -l", "lz4 -qd", false),
    ("cat", "cat", true),
];

const UNTAR: &str = "tar -xOif -";
const UNZIP: &str = "python3 -c 'import io, sys, zipfile
z = zipfile.ZipFile(io.BytesIO(sys.stdin.buffer.read()))
for member in z.infolist(): sys.stdout.buffer.write(z.read(member))'";

/// A command that prints an archive of the files named after it, and one that prints their text.
const ARCHIVERS: [(&str, &str); 22] = [
    ("tar -cf - --format=v7", UNTAR),
    ("tar -cf - --format=ustar -b1", UNTAR),
    ("tar -cf - --format=oldgnu -S", UNTAR),
    ("tar -cf - --format=gnu -S -V label", UNTAR),
    (
        "tar -cf - --format=gnu --transform=\"s,^,$(seq -s/ 90)/,\"",
        UNTAR,
    ),
    ("tar -cf - --format=posix -S --sparse-version=0.0", UNTAR),
    ("tar -cf - --format=posix -S --sparse-version=0.1", UNTAR),
    (
        "tar -cf - --format=posix -S --sparse-version=1.0 -V label",
        UNTAR,
    ),
    ("bsdtar -cf - --format=v7", UNTAR),
    ("bsdtar -cf - --format=ustar", UNTAR),
    ("bsdtar -cf - --format=gnutar", UNTAR),
    ("bsdtar -cf - --format=pax", UNTAR),
    ("bsdtar -cf - --format=zip", UNZIP),
    (
        "bsdtar -cf - --format=zip --options=zip:compression=store,zip:zip64",
        UNZIP,
    ),
    ("zip -q -", UNZIP),
    ("zip -q0 -", UNZIP),
    ("zip_file", UNZIP),
    ("zip_file -fz -Z bzip2", UNZIP),
    ("python_zip STORED", UNZIP),
    ("python_zip DEFLATED", UNZIP),
    ("python_zip BZIP2", UNZIP),
    ("python_zip LZMA", UNZIP),
];

const HELPERS: &str = r#"
zip_file() { rm -f z.zip; zip -q z.zip "$@" && cat z.zip; }
python_zip() { python3 -c 'import sys, zipfile
with zipfile.ZipFile(sys.stdout.buffer, "w", getattr(zipfile, "ZIP_" + sys.argv[1])) as z:
    for name in sys.argv[2:]: z.write(name)' "$@"; }
lines() { grep --decompress -ah '' "$@"; }
"#;

const TOOLS: [&str; 12] = [
    "gzip", "bzip2", "xz", "lzma", "lzip", "compress", "zstd", "pzstd", "lz4", "bsdtar", "zip",
    "python3",
];

/// A script that makes the file `name`, and the file `name.text` with what its tools unpack.
struct Recipe {
    script: String,
    /// Any cut before its last bytes of padding can be told.
    shows_cuts: bool,
}

fn text(name: &str, random: &mut Random) -> Recipe {
    let count = random.word("0 1 40 3000 40000");
    let mut script = format!("seq -f '{name} %.0f' {count} >{name}\n");
    if random.chance(4) {
        // More holes than an old header has room for.
        let holes = random.word("1 30");
        script += &format!(
            "for n in $(seq {holes}); do truncate -s +20K {name}; echo $n >>{name}; done\n"
        );
    }
    Recipe {
        script: script + &format!("cp {name} {name}.text\n"),
        shows_cuts: false,
    }
}

fn compress(name: &str, inner: Recipe, random: &mut Random) -> Recipe {
    let (pack, unpack, shows_cuts) = *random.pick(&COMPRESSORS);
    let script = format!("{pack} <{name} >new; {unpack} <new | cmp - {name}; mv new {name}\n");
    Recipe {
        script: inner.script + &script,
        shows_cuts: shows_cuts && pack != "cat",
    }
}

/// `levels` says how many archives may be inside one another.
fn archive(name: &str, levels: usize, random: &mut Random) -> Recipe {
    let names = Vec::from_iter((0..1 + random.below(3)).map(|index| format!("{name}{index}")));
    let mut script = String::new();
    for member in &names {
        let mut recipe = match levels > 1 && random.chance(3) {
            true => archive(member, levels - 1, random),
            false => text(member, random),
        };
        if levels > 1 && random.chance(3) {
            recipe = compress(member, recipe, random);
        }
        script += &recipe.script;
    }
    let (pack, unpack) = *random.pick(&ARCHIVERS);
    let members = names.join(" ");
    let texts = names.join(".text ") + ".text";
    // Some tools write otherwise to a pipe.
    let pipe = random.word("|cat ");
    script += &format!(
        "{pack} {members} {pipe} >{name}; {unpack} <{name} | cmp - <(cat {members}); cat {texts} >{name}.text\n"
    );
    Recipe {
        script,
        shows_cuts: unpack == UNZIP && !pack.starts_with("bsdtar"),
    }
}

fn whole(name: &str, random: &mut Random) -> Recipe {
    let inner = if random.chance(4) {
        text(name, random)
    } else {
        archive(name, 2, random)
    };
    if inner.shows_cuts && random.chance(2) {
        inner
    } else {
        compress(name, inner, random)
    }
}

fn with_tools(behaviour: &str, script: String, stdout: &str) -> Row {
    let row = row(behaviour, format!("{HELPERS}{script}"), stdout);
    TOOLS.into_iter().fold(row, Row::needs)
}

#[test]
fn whole_and_cut_inputs() {
    check(Random::cases(60).map(|mut random| {
        let Recipe { mut script, shows_cuts } = whole("f", &mut random);
        script += "lines f | cmp - f.text; cat f | lines | cmp - f.text\n";
        let share = 1 + random.below(999);
        let input = random.word("cut <(cat␣cut)");
        script += &format!(
            "size=$(stat -c %s f); head -c $((size < 16 ? size : 15 + (size - 15) * {share} / 1000)) f >cut
             lines {input} >got 2>said || status=$?\n"
        );
        if shows_cuts {
            script += r#"cmp -n $(stat -c %s got) got f.text; cmp -s f cut || [[ $status = 2 && -s said ]]"#;
        } else {
            // The last line may be cut too.
            script += r#"head -n -1 got >whole; cmp -n $(stat -c %s whole) whole f.text"#;
        }
        with_tools("it gives what its tools unpack, and if cut, the start of that and an error", script, "")
    }));
}

#[test]
fn joined_inputs() {
    check(Random::cases(30).map(|mut random| {
        // Only the end of the input ends a .Z stream, and plain text is no stream.
        let joinable = Vec::from_iter(
            COMPRESSORS
                .iter()
                .filter(|(pack, ..)| !pack.starts_with('c')),
        );
        let archivers = Vec::from_iter(ARCHIVERS.iter().filter(|(_, unpack)| *unpack == UNTAR));
        let is_archived = random.chance(2);
        let mut script = String::new();
        for name in ["f", "g", "h"] {
            script += &text(name, &mut random).script;
            let source = if is_archived {
                random.pick(&archivers).0
            } else {
                "cat"
            };
            let padding = random.word("0 0 0 512");
            script += &format!(
                "{source} {name} | {} >>all; head -c {padding} /dev/zero >>all\n",
                random.pick(&joinable).0
            );
        }
        with_tools(
            "all that follows is read",
            script + "lines all | cmp - <(cat f g h)",
            "",
        )
    }));
}

#[test]
fn a_cut_tar_archive_is_an_error_wherever_it_is_cut() {
    let script = "seq 300 >a; tar -cf t --format=posix a ./a --hard-dereference; for len in $(seq 280 173 6000) 512 1024 3072; do
        head -c $len t >cut; grep -s --decompress absent cut || echo $?; done | sort -u";
    check([row("the status is always 2", script, "2\n")]);
}

#[test]
fn zip_archives() {
    let python = |code: &str| {
        format!(
            "python3 -W ignore -c 'import zipfile as Z\nz = Z.ZipFile(\"z\", \"w\")\n{code}\nz.close()'"
        )
    };
    let word = python(r#"z.writestr("a", "word")"#);
    let cut = |script: &str, stdout: &str| {
        with_tools("a cut archive gives its members", script.into(), stdout)
            .status(2)
            .says("cut short")
    };
    check([
        with_tools(
            "two members may have one name",
            python(r#"z.writestr("a", "1"); z.writestr("a", "2")"#) + "; grep --decompress . z",
            "z{a}:1\nz{a}:2\n",
        ),
        with_tools(
            "an archive may follow a script, in a file, a pipe or a member",
            format!(
                "{word}; cat <(printf '#!/bin/sh\\nexit\\n') z >s; tar cf t s; cat s | grep --decompress word s - t"
            ),
            "s{a}:word\n(standard input){a}:word\nt{s}{a}:word\n",
        ),
        with_tools(
            "or any stub, whether or not its offsets count that",
            format!(
                "{word}; cat <(seq 999) z >s; cp s u.zip; zip -qA u.zip; echo note | zip -qz u.zip >/dev/null; grep --decompress word s u.zip"
            ),
            "s{a}:word\nu.zip{a}:word\n",
        ),
        with_tools(
            "or another archive",
            format!("{word}; cat z z >s; grep --decompress word s"),
            "s{a}:word\ns{a}:word\n",
        ),
        with_tools(
            "a name that is not UTF-8 is in code page 437",
            r"echo word >$'caf\x82'; LC_ALL=C zip -qX z.zip caf*; grep --decompress word z.zip"
                .into(),
            "z.zip{café}:word\n",
        ),
        cut(
            "echo word >a; zip -q in.zip a; seq 999 >n; zip -q0 out.zip a in.zip n; head -c -3000 out.zip >cut; grep --decompress word cut",
            "cut{a}:word\ncut{in.zip}{a}:word\n",
        ),
        cut(
            &format!(
                "{word}; cat <(echo '#!/bin/sh') z | head -c -9 >cut; grep --decompress word cut"
            ),
            "cut{a}:word\n",
        ),
        with_tools(
            "a wrong checksum is an error",
            format!("{word}; sed -i s/word/ward/ z; grep --decompress word z"),
            "",
        )
        .status(2)
        .says("z{a}: the zip data is damaged"),
    ]);
}

#[test]
fn limits_and_odd_streams() {
    let reads = |behaviour: &str, source: &str| {
        with_tools(
            behaviour,
            format!("{{ {source}; }} >f; grep --decompress word f"),
            "word\n",
        )
    };
    let refuses = |behaviour: &str, source: &str| {
        with_tools(
            behaviour,
            format!("{{ {source}; }} >f; grep --decompress word f"),
            "",
        )
        .status(2)
        .says("grep: f: ")
    };
    // The quickest way to match needs the least memory to pack.
    let large = |size: &str| format!("dict={size},mf=hc3,mode=fast");
    check([
        reads("xz may have a dictionary of just the limit", &format!("echo word | xz --lzma2={}", large("256MiB"))),
        refuses("but no larger", &format!("echo word | xz --lzma2={}", large("384MiB"))),
        refuses("nor may lzma", r"printf '\x5d\0\0\0\x20'; echo word | lzma | tail -c +6"),
        refuses("nor lzip", r"printf 'LZIP\1\x1d'; echo word | lzip | tail -c +7"),
        reads("lz4 may have skippable frames", r"printf 'P*M\30\2\0\0\0ab'; echo word | lz4"),
        reads("lzip may have any data after it", "echo word | lzip; echo signature"),
        with_tools(
            "damage is reported though -l had no need to read so far",
            "seq 900000 >a; tar cf - a ./a --hard-dereference | head -c 5000000 >t; grep -l --decompress 1 t".into(),
            "t{a}\n",
        )
        .status(2)
        .says("cut short"),
    ]);
}
