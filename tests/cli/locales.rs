//! Characters, classes, case and collation in C, UTF-8, single-byte and other multibyte locales.

use crate::common::{check, no_match, refused, row};

#[test]
fn characters_classes_and_collation() {
    check([
        row(
            "the locale says what a character is",
            "echo é | grep -x .; echo é | LC_ALL=C grep -x ..",
            "é\né\n",
        ),
        row(
            "-i joins all three sigmas",
            r"printf 'Σ\nσ\nς\ns\n' | grep -ic σ",
            "3\n",
        ),
        row(
            "classes reach beyond ASCII",
            r"printf 'é\nÉ\n1\n' | grep '[[:upper:]]'",
            "É\n",
        ),
        row(
            "Turkish pairs i with the dotted capital",
            r"printf 'i\nI\nİ\nı\n' | grep -i i",
            "i\nİ\n",
        )
        .locale("tr_TR.UTF-8"),
        row(
            "an equivalence class",
            r"printf 'e\né\nÈ\nf\n' | grep '[[=e=]]'",
            "e\né\nÈ\n",
        )
        .locale("en_US.UTF-8"),
        row(
            "a range follows the collation",
            r"printf 'a\nB\né\n' | grep '[a-z]'",
            "a\né\n",
        )
        .locale("en_US.UTF-8"),
        row(
            "a collating element repeats as one",
            "echo chchc | grep -x '[[.ch.]]*c'",
            "chchc\n",
        )
        .locale("cs_CZ.UTF-8"),
        refused("LC_ALL=C grep '[[.ch.]]' /dev/null", "collating element"),
        row(
            "-i in a single-byte locale",
            r"printf '\xc9\n' | grep -ic $'\xe9'",
            "1\n",
        )
        .locale("fr_FR.ISO-8859-1"),
        row(
            "a trailing byte is no letter",
            r"printf '\x83\x41\n' | grep -c A",
            "0\n",
        )
        .status(1)
        .locale("ja_JP.SJIS"),
        row(
            "C.UTF-8 ranges run by code point",
            r"printf 'б\nБ\n' | grep '[а-я]'",
            "б\n",
        ),
        row(
            "a range may start at a collating element",
            r"printf 'ch\ni\nj\n' | grep -x '[[.ch.]-i]'",
            "ch\ni\n",
        )
        .locale("cs_CZ.UTF-8"),
        row(
            "-i applies to a collating element",
            r"printf 'ch\nCh\nc\n' | grep -ix '[[.ch.]]'",
            "ch\nCh\n",
        )
        .locale("cs_CZ.UTF-8"),
        row(
            "a range of digits holds only digits",
            r"printf '5\n½\n' | grep '[0-9]'",
            "5\n",
        )
        .locale("en_US.UTF-8"),
        row(
            "a range between accented letters",
            r"printf 'a\né\nö\nz\n-\n' | grep '[é-ü]'",
            "é\nö\n",
        )
        .locale("de_DE.UTF-8"),
        refused("grep '[Z-a]' /dev/null", "invalid range").locale("en_US.UTF-8"),
        row(
            "LC_COLLATE alone decides ranges",
            r"printf 'a\né\n' | LC_ALL= LANG=$LC_ALL LC_COLLATE=C grep -x '[a-z]'",
            "a\n",
        )
        .locale("en_US.UTF-8"),
        row(
            "a missing locale means C",
            "echo é | LC_ALL=xx_XX.UTF-8 grep -cx ..",
            "1\n",
        )
        .glibc_only(),
    ]);
}

#[test]
fn case() {
    check([
        row(
            "-i joins the long s",
            r"printf 'ſ\nS\n' | grep -ic s",
            "2\n",
        ),
        row(
            "lists fold characters of other lengths",
            r"{ seq 100; echo strasse; } >p; printf 'x ſtraſſe y\n' | grep -Fiof p",
            "ſtraſſe\n",
        ),
        row(
            "lists fold as Turkish does",
            r"{ seq 100; echo i; } >p; printf 'I\nİ\n' | grep -Fixf p",
            "İ\n",
        )
        .locale("tr_TR.UTF-8"),
        row(
            "-i joins the sigmas of ISO 8859-7",
            r"printf '\xd3\n\xf3\n\xf2\n' | grep -ic $'\xf3'",
            "3\n",
        )
        .locale("el_GR.iso88597"),
        row(
            "-i applies inside a single-byte bracket",
            r"printf '\xf6\n' | grep -ic $'[\xd6]'",
            "1\n",
        )
        .locale("ru_RU.KOI8-R"),
    ]);
}

#[test]
fn stray_bytes_match_only_themselves() {
    check([
        no_match(
            "no wildcard matches an invalid byte",
            r"printf '\xff\n' | grep -e . -e '[^a]' -e '\W'",
        )
        .says("use --encoding"),
        row(
            "an invalid byte does not match inside a character",
            r"printf 'a\xa9\né\n' | grep -c $'\xa9'",
            "1\n",
        ),
        row(
            "nor does one in a list",
            r"{ seq 100; printf '\xa9\n'; } >p; printf 'a\xa9\né\n' | grep -acFf p",
            "1\n",
        ),
        row(
            "an invalid byte ends a word",
            r"printf '\xffa\xff\n' | grep -ow a",
            "a\n",
        ),
    ]);
}

#[test]
fn legacy_multibyte() {
    check([
        row(
            "offsets count Shift JIS bytes",
            r"printf '\x83\x41A\n' | grep -ob A",
            "2:A\n",
        )
        .locale("ja_JP.SJIS"),
        row(
            "a trailing backslash byte is no escape in a pattern",
            r"printf '\x95\x5c\n' | grep -c $'^\x95\x5c$'",
            "1\n",
        )
        .locale("ja_JP.SJIS"),
        row(
            "nor in a template",
            r"echo a | grep --replace=$'\x95\x5c&' a",
            b"\x95\\a\n",
        )
        .locale("ja_JP.SJIS"),
        no_match(
            "a string does not match across characters",
            r"printf '\xa4\xa2\xa4\xa4\n' | grep -F $'\xa2\xa4'",
        )
        .locale("ja_JP.eucJP"),
        row(
            "groups hold whole EUC-JP characters",
            r"printf '\xa4\xa2b\n' | grep -E --replace='\2\1' '(.)(.)'",
            b"b\xA4\xA2\n",
        )
        .locale("ja_JP.eucJP"),
        row(
            "a four-byte character is one",
            r"printf '\x81\x30\x81\x30\n' | grep -x . | grep -vc 0",
            "1\n",
        )
        .locale("zh_CN.GB18030"),
    ]);
}

#[test]
fn ranges_have_no_traps() {
    check([
        row(
            "the byte of the backslash is no escape",
            r"printf '\x82\xa0\n~\n\\\n' | grep -n -e $'[\x82\x9f-\x82\xf1]' -e '[a-z]' | cut -d: -f1",
            "1\n",
        )
        .locale("ja_JP.SJIS"),
        row(
            "a dash or a bracket can end a range",
            r"printf '%s\n' , ] 1 | grep -e '[+--]' -e '[[.[.]-[.].]]'",
            ",\n]\n",
        )
        .locale("en_US.UTF-8"),
        no_match(
            "a range is not tried byte by byte",
            "echo Istanbul | grep '[ö-ü]'",
        )
        .locale("tr_TR.UTF-8"),
    ]);
}
