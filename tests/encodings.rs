//! Files as people save them: marks, legacy charsets, line ends, and the hints about them.

mod common;

use common::{check, no_match, refused, row};

#[test]
fn marks() {
    check([
        row(r"printf 'id\r\ncafé\r\n' | iconv -t UTF-16 >f; grep -n café f", "2:café\r\n").needs("iconv"),
        row(r"{ printf '\xfe\xff'; printf 'a\nb\n' | iconv -t UTF-16BE; } | LC_ALL=C grep -x b", "b\n").needs("iconv"),
        row(r"printf 'a\nb\n' | iconv -t UTF-32 | grep -c '^[ab]$'", "2\n").needs("iconv"),
        row(r"printf 'a\n' | iconv -t UTF-16 >f; grep -Il a f; LC_ALL=C grep -al $'^\xff\xfe' f", "f\n").needs("iconv"),
        row(r"printf '\xef\xbb\xbfid,name\n' | grep '^id,' | od -An -tx1 -N4", " ef bb bf 69\n"),
        row(
            r"printf '\xef\xbb\xbfid\n' >f; LC_ALL=C grep -l $'^\xef\xbb\xbf' f; grep -cP '[^\x00-\x7f]' f; grep -o '^..' f",
            "f\n1\nid\n",
        ),
        row(r"printf '\xef\xbb\xbfid\n' | POSIXLY_CORRECT=1 grep -c '^id'", "0\n").status(1),
        row(
            r"printf '\xef\xbb\xbfa\n' >p; printf 'b\n' | iconv -t UTF-16 >q; printf 'a\nb\nc\n' | grep -f p -f q",
            "a\nb\n",
        )
        .needs("iconv"),
        row(r"printf '\xff\xfe\0\xd8a\0' >f; grep -c a f; printf '\xff\xfea\0' | grep -Uc '^a'", "1\n0\n").status(1),
        row(
            r"{ printf '\xff'; sleep 0.1; printf '\xfea'; sleep 0.1; printf '\0\n\0'; } | grep --byte-offset a",
            "0:a\n",
        ),
        row(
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
            r"printf 'caf\xe9 1\nx\nna\xefve 2\n' | grep -v x",
            b"caf\xE9 1\nna\xEFve 2\n",
        ),
        row(
            r"printf 'caf\xe9\n' | grep --encoding=windows-1252 -i CAFÉ",
            "café\n",
        ),
        row(
            r"printf 'ab\n' | iconv -t UTF-16LE | grep --encoding=utf-16le ab",
            "ab\n",
        )
        .needs("iconv"),
        refused("grep --encoding=nope a /dev/null", "nope"),
        row(
            r"printf '\x83\x41\n' | grep --encoding=shift_jis ア",
            "ア\n",
        ),
        row(
            r"printf '\xef\xbb\xbfé\n' | grep --encoding=latin1 -x é",
            "é\n",
        ),
        row(r"printf '\xe9\n' >f; grep --encoding=latin1 -f f f", "é\n"),
    ]);
}

#[test]
fn carriage_returns() {
    check([
        row(r"printf 'a\r\nb\n' | grep -c $'\r$'", "1\n"),
        row(r"printf 'a\r\n\r\nb\n' | grep --crlf -v '^$'", "a\r\nb\n"),
        row(r"printf 'a,b\r\n' | grep --crlf -o '[^,]*$'", "b\n"),
        row(
            r"printf 'a\r\n' >p; printf 'a\nb\n' | grep --crlf -Fxf p",
            "a\n",
        ),
    ]);
}

#[test]
fn hints() {
    check([
        row(r"printf 'a\nb\na\r\n' | grep -n 'a$'", "1:a\n").says("--crlf"),
        row(r"printf 'a\r\nb' >p; printf 'a\nb\n' | grep -f p", "b\n").says("--crlf"),
        no_match(r"printf 'cafe\xcc\x81\n' | grep café").says("accent"),
        no_match(r"printf 'a\r\nb\r\n' >f; grep 'a$' f").says("--crlf"),
        row(r"printf 'a\r\n\r\n' | grep -vc '^$'", "2\n").says("--crlf"),
        no_match(r"printf 'caf\xe9\n' >f; grep café f").says("--encoding"),
        no_match(r"printf 'some text\n' | iconv -t UTF-16LE >f; grep text f")
            .says("--encoding")
            .needs("iconv"),
        no_match(r"printf 'a\rb\rc\r' >f; grep '^b' f").says("carriage return"),
        row(
            r"printf 'a\r\n' >f; cp f g; grep -x a f g 2>&1 | wc -l",
            "1\n",
        ),
        no_match(
            r"printf 'a\r\n' >f; grep -q 'a$' f; grep -s 'a$' f; POSIXLY_CORRECT=1 grep 'a$' f; grep z f; grep 'z$' f; grep $'z\r$' f",
        ),
        row(r"printf 'a\na\r\n' | grep -m1 'a$'", "a\n"),
        row(r"printf 'caf\xe9\ncafé\n' | grep café", "café\n"),
        no_match(r"printf 'a\0b\0c\n\xff' | grep é"),
    ]);
}
