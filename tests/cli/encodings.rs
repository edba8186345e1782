//! Files as people save them: marks, legacy charsets, line ends, and the hints about them.

use crate::common::{check, no_match, refused, row};

#[test]
fn marks() {
    check([
        row(
            "UTF-16 with a mark is decoded",
            r"printf 'id\r\ncafé\r\n' | iconv -t UTF-16 >f; grep -n café f",
            "2:café\r\n",
        )
        .needs("iconv"),
        row(
            "big-endian UTF-16 is decoded from a pipe",
            r"{ printf '\xfe\xff'; printf 'a\nb\n' | iconv -t UTF-16BE; } | LC_ALL=C grep -x b",
            "b\n",
        )
        .needs("iconv"),
        row(
            "UTF-32 is decoded",
            r"printf 'a\nb\n' | iconv -t UTF-32 | grep -c '^[ab]$'",
            "2\n",
        )
        .needs("iconv"),
        row(
            "-I skips UTF-16, and -a sees its bytes",
            r"printf 'a\n' | iconv -t UTF-16 >f; grep -Il a f; LC_ALL=C grep -al $'^\xff\xfe' f",
            "f\n",
        )
        .after(&[1])
        .needs("iconv"),
        row(
            "a UTF-8 mark is passed over and printed",
            r"printf '\xef\xbb\xbfid,name\n' | grep '^id,' | od -An -tx1 -N4",
            " ef bb bf 69\n",
        ),
        row(
            "a UTF-8 mark can still be found",
            r"printf '\xef\xbb\xbfid\n' >f; LC_ALL=C grep -l $'^\xef\xbb\xbf' f; grep -cP '[^\x00-\x7f]' f; grep -o '^..' f",
            "f\n1\nid\n",
        ),
        row(
            "POSIXLY_CORRECT keeps the mark",
            r"printf '\xef\xbb\xbfid\n' | POSIXLY_CORRECT=1 grep -c '^id'",
            "0\n",
        )
        .status(1),
        row(
            "pattern files may have marks",
            r"printf '\xef\xbb\xbfa\n' >p; printf 'b\n' | iconv -t UTF-16 >q; printf 'a\nb\nc\n' | grep -f p -f q",
            "a\nb\n",
        )
        .needs("iconv"),
        row(
            "invalid UTF-16 and -U are not decoded",
            r"printf '\xff\xfe\0\xd8a\0' >f; grep -c a f; printf '\xff\xfea\0' | grep -Uc '^a'",
            "1\n0\n",
        )
        .status(1),
        row(
            "a mark may come in pieces",
            r"{ printf '\xff'; sleep 0.1; printf '\xfea'; sleep 0.1; printf '\0\n\0'; } | grep --byte-offset a",
            "0:a\n",
        ),
        row(
            "offsets count a UTF-8 mark",
            r"printf '\xef\xbb\xbfa\na\n' | grep -obx a; printf '\xef\xbb\xbf' >p; echo a | grep -cf p",
            "3:a\n5:a\n0\n",
        )
        .status(1),
    ]);
}

#[test]
fn legacy_charsets() {
    check([
        row(
            "no line of Latin-1 text is lost",
            r"printf 'caf\xe9 1\nx\nna\xefve 2\n' | grep -v x",
            b"caf\xE9 1\nna\xEFve 2\n",
        ),
        row(
            "--encoding decodes Windows-1252",
            r"printf 'caf\xe9\n' | grep --encoding=windows-1252 -i CAFÉ",
            "café\n",
        ),
        row(
            "--encoding decodes UTF-16 without a mark",
            r"printf 'ab\n' | iconv -t UTF-16LE | grep --encoding=utf-16le ab",
            "ab\n",
        )
        .needs("iconv"),
        refused("grep --encoding=nope a /dev/null", "nope"),
        row(
            "--encoding decodes Shift JIS",
            r"printf '\x83\x41\n' | grep --encoding=shift_jis ア",
            "ア\n",
        ),
        row(
            "a mark overrules --encoding",
            r"printf '\xef\xbb\xbfé\n' | grep --encoding=latin1 -x é",
            "é\n",
        ),
        row(
            "--encoding applies to pattern files",
            r"printf '\xe9\n' >f; grep --encoding=latin1 -f f f",
            "é\n",
        ),
    ]);
}

#[test]
fn carriage_returns() {
    check([
        row(
            "a CR is an ordinary character",
            r"printf 'a\r\nb\n' | grep -c $'\r$'",
            "1\n",
        ),
        row(
            "--crlf prints the CR with its line",
            r"printf 'a\r\n\r\nb\n' | grep --crlf -v '^$'",
            "a\r\nb\n",
        ),
        row(
            "--crlf keeps the CR out of a match",
            r"printf 'a,b\r\n' | grep --crlf -o '[^,]*$'",
            "b\n",
        ),
        row(
            "--crlf applies to pattern files",
            r"printf 'a\r\n' >p; printf 'a\nb\n' | grep --crlf -Fxf p",
            "a\n",
        ),
    ]);
}

#[test]
fn hints() {
    check([
        row(
            "a line lost to its CR gets a hint",
            r"printf 'a\nb\na\r\n' | grep -n 'a$'",
            "1:a\n",
        )
        .says("--crlf"),
        row(
            "a CRLF pattern file gets a hint",
            r"printf 'a\r\nb' >p; printf 'a\nb\n' | grep -f p",
            "b\n",
        )
        .says("--crlf"),
        no_match(
            "separate accents get a hint",
            r"printf 'cafe\xcc\x81\n' | grep café",
        )
        .says("accent"),
        no_match(
            "a CRLF file without a match gets a hint",
            r"printf 'a\r\nb\r\n' >f; grep 'a$' f",
        )
        .says("--crlf"),
        row(
            "-v gets the CRLF hint too",
            r"printf 'a\r\n\r\n' | grep -vc '^$'",
            "2\n",
        )
        .says("--crlf"),
        no_match(
            "Latin-1 text gets a hint",
            r"printf 'caf\xe9\n' >f; grep café f",
        )
        .says("--encoding"),
        no_match(
            "UTF-16 without a mark gets a hint",
            r"printf 'some text\n' | iconv -t UTF-16LE >f; grep text f",
        )
        .says("--encoding")
        .needs("iconv"),
        no_match(
            "lone carriage returns get a hint",
            r"printf 'a\rb\rc\r' >f; grep '^b' f",
        )
        .says("carriage return"),
        row(
            "a run gives one hint at most",
            r"printf 'a\r\n' >f; cp f g; grep -x a f g 2>&1 | wc -l",
            "1\n",
        ),
        no_match(
            "hints are silenced, or would not be true",
            r"printf 'a\r\n' >f; grep -q 'a$' f; grep -s 'a$' f; POSIXLY_CORRECT=1 grep 'a$' f; grep z f; grep 'z$' f; grep $'z\r$' f",
        )
        .after(&[1; 5]),
        row(
            "lines after -m get no hint",
            r"printf 'a\na\r\n' | grep -m1 'a$'",
            "a\n",
        ),
        row(
            "a file with a match gets no encoding hint",
            r"printf 'caf\xe9\ncafé\n' | grep café",
            "café\n",
        ),
        no_match(
            "a binary file gets no encoding hint",
            r"printf 'a\0b\0c\n\xff' | grep é",
        ),
    ]);
}

#[test]
fn decoded_input_in_other_locales() {
    check([
        row(
            "a Latin-1 pattern finds decoded text",
            r"printf 'th\xe9\n' | grep -c --encoding=latin1 $'^t.\xe9$'",
            "1\n",
        )
        .locale("fr_FR.ISO-8859-1"),
        row(
            "its case is folded too",
            r"printf '\xff\xfe\x16\x04\n\0' | grep -ic $'\xd6'",
            "1\n",
        )
        .locale("ru_RU.KOI8-R"),
        row(
            "decoded text is not read as Shift JIS",
            r"printf '\xff\xfe\x42\x30a\0\n\0' | grep -c $'^\x82\xa0a'",
            "1\n",
        )
        .locale("ja_JP.SJIS"),
        row(
            "a dot takes a whole decoded character",
            r"printf '\xff\xfe\x42\x30\n\0' | LC_ALL=C grep -cx .",
            "1\n",
        ),
    ]);
}

#[test]
fn searches_for_bytes_are_not_decoded() {
    let file = r"printf '\xff\xfeo\0k\0\n\0' >f";
    check([
        row(
            "the mark is found",
            format!(r"{file}; LC_ALL=C grep -lP '^\xff\xfe' f; LC_ALL=C grep -l $'^\xff\xfe' f"),
            "f\nf\n",
        ),
        row(
            "NULs are found",
            format!(r"{file}; grep -lP 'o\x00k' f"),
            "f\n",
        ),
        row(
            "ASCII appended to UTF-16 gets a hint",
            format!("{file}; echo 'disk failure' >>f; grep -c failure f"),
            "0\n",
        )
        .status(1)
        .says("use -U"),
    ]);
}

#[test]
fn colour_codes_and_stray_letters() {
    let log = r"printf '\e[1;31mFAIL\e[0m: \e]8;;file:a\e\\build\e]8;;\e\\\e[K\n'";
    check([
        row(
            "--ansi drops colours and links",
            format!("{log} | grep -x --ansi 'FAIL: build'"),
            "FAIL: build\n",
        ),
        no_match(
            "codes that hide a match get a hint",
            format!("{log} | grep 'FAIL: build'"),
        )
        .says("use --ansi"),
        no_match("those that hide none do not", format!("{log} | grep PASS")),
        no_match(
            "a letter that stops a dot gets a hint",
            r"printf 'th\xe9 vert\n' | grep 'th.*vert'",
        )
        .says("use --encoding"),
        no_match(
            "one that hides no match does not",
            r"printf 'th\xe9 vert\n' | grep 'th.*noir'",
        ),
    ]);
}

#[test]
fn pattern_files_that_are_unlike_the_input() {
    check([
        no_match(
            "one in Latin-1 gets a hint",
            r"printf 'th\xe9\n' >p; echo thé | grep -f p",
        )
        .says("p: hint: is not UTF-8, as the input is"),
        row(
            "but not beside input like it",
            r"printf 'th\xe9\n' >p; grep -cf p p",
            "1\n",
        ),
        no_match(
            "lone carriage returns get a hint",
            r"printf 'a\rb\r' >p; echo a | grep -f p",
        )
        .says("p: hint: lines end in a carriage return alone"),
    ]);
}

#[test]
fn a_pipe_reads_as_a_file_does() {
    let forms = [
        r"\xef\xbb\xbf",
        r"\xef\xbb\xbfa",
        r"\xef\xbb",
        r"\xff\xfe",
        r"\xff\xfea\0\n\0",
        r"\xfe\xff\0a",
        r"\xff\xfe\0\0a\0\0\0",
        r"\xff\xfea",
        r"a\r\n",
        r"a\0\n",
        "",
    ];
    check(forms.map(|form| {
        let script =
            format!(r"printf '{form}' >f; printf 'a\nb\n' >t; run() {{ grep -s $@ 2>&1; echo $?; }}
            diff <(run -f f t) <(cat f | run -f - t); diff <(run -c a f) <(cat f | run -c a); diff <(run -cv a f) <(cat f | run -cv a)");
        row(
            format!("{form} is the same as patterns and as input"),
            script,
            "",
        )
    }));
}

#[test]
fn no_hint_is_given_where_its_advice_would_not_help() {
    check([
        no_match(
            "for a pattern file, beside empty input",
            r"printf 'a\r\n' >p; grep -f p /dev/null",
        ),
        row(
            "or beside input with the same line ends",
            r"printf 'a\r\n' >p; grep -cf p p",
            "1\n",
        ),
        no_match(
            "or with carriage returns of its own",
            r"printf 'a\rb\r' >p; printf 'a\r\n' | grep -f p",
        ),
        no_match(
            "or beside ASCII",
            r"printf 'th\xe9\n' >p; echo the | grep -f p",
        ),
        no_match(
            "for a pattern that spells the carriage return",
            r"printf 'b\r\n' | grep -P 'a\r$|b$'",
        ),
        no_match(
            "for a stray byte outside UTF-8",
            r"printf 'a\xe9b\n' | grep 'a...b'",
        )
        .locale("C"),
        no_match(
            "for UTF-16 under -I",
            r"printf 'a\0b\0\n\0%.0s' {1..9} | grep -I ab",
        ),
        no_match(
            "for a compressed file that was only come across",
            "seq 999 | gzip >f; grep -r absent",
        )
        .needs("gzip"),
        row(
            "for input that has a match",
            r"printf 'th\xe9\nthé\n' >f; grep -c thé f; POSIX_GREP_BLOCK_SIZE=1 grep -c thé f",
            "1\n1\n",
        ),
        no_match(
            "for input that fails a condition",
            r"printf 'th\xe9\nx\n' | grep --scope=file thé --not=x",
        ),
        row(
            "for input that was not read to its end",
            r"printf 'th\xe9\nthé\n' | POSIX_GREP_BLOCK_SIZE=1 grep -vm1 -c thé",
            "1\n",
        ),
    ]);
}

#[test]
fn decoding_meets_other_features() {
    let marked = r"printf '\xef\xbb\xbfa x\nb x\na x\nb y z\n' >f";
    check([
        row(
            "a condition sees the first line without its mark",
            format!("{marked}; grep -c x --and=^a f; grep -c y --not='^ z' f"),
            "2\n1\n",
        ),
        row(
            "and so does one that crosses lines",
            format!(r"{marked}; grep -c --multiline 'x\nb' --and='^a x\nb' f"),
            "4\n",
        ),
        row(
            "standard input is left at its end",
            r"printf '\xff\xfea\0\n\0b\0\n\0' >f; { grep a; wc -c; } <f",
            "a\n0\n",
        ),
        refused(r"printf '\xff\xfea\0\n\0' >f; grep '[é-à]' f", "grep: f: ").locale("C"),
    ]);
}

#[test]
fn names_from_iconv_and_python() {
    let names = [
        ("cp936", r"\326\320", "中"),
        ("CP932", r"\222\206", "中"),
        ("euc_kr", r"\260\241", "가"),
        ("latin-1", r"\351", "é"),
        ("ISO8859_15", r"\244", "€"),
        ("mac_roman", r"\216", "é"),
        ("utf_16_be", r"\0\351", "é"),
        ("UTF32", r"\351\0\0\0", "é"),
    ];
    check(names.map(|(name, bytes, text)| {
        row(
            name,
            format!("printf '{bytes}' | grep --encoding={name} {text}"),
            format!("{text}\n"),
        )
    }));
    check([row(
        "every name that is offered is taken",
        r#"for name in $(grep --generate=bash | grep -A1 -m1 -e '--encoding)' | grep -oP '(?<=-W ")[^"]+'); do grep --encoding=$name -c x /dev/null || [ $? = 1 ]; done | uniq"#,
        "0\n",
    )]);
}

#[test]
fn the_code_pages_of_dos() {
    check(["cp437", "cp850", "cp852"].map(|name| {
        let script = format!(r"printf \\%o $(seq 128 255) | xargs -0 printf >f; echo >>f; cmp <(iconv -f {name} -t utf-8 f) <(grep --encoding={name} '' f)");
        row(format!("{name} is decoded as iconv does it"), script, "").needs("iconv")
    }));
}
