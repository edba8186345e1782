//! Characters, classes, case and collation in C, UTF-8, single-byte and other multibyte locales.

mod common;

use common::{check, no_match, refused, row};

#[test]
fn characters_classes_and_collation() {
    check([
        row("echo é | grep -x .; echo é | LC_ALL=C grep -x ..", "é\né\n"),
        row(r"printf 'Σ\nσ\nς\ns\n' | grep -ic σ", "3\n"),
        row(r"printf 'é\nÉ\n1\n' | grep '[[:upper:]]'", "É\n"),
        row(r"printf 'i\nI\nİ\nı\n' | grep -i i", "i\nİ\n").locale("tr_TR.UTF-8"),
        row(r"printf 'e\né\nÈ\nf\n' | grep '[[=e=]]'", "e\né\nÈ\n").locale("en_US.UTF-8"),
        row(r"printf 'a\nB\né\n' | grep '[a-z]'", "a\né\n").locale("en_US.UTF-8"),
        row("echo chchc | grep -x '[[.ch.]]*c'", "chchc\n").locale("cs_CZ.UTF-8"),
        refused("LC_ALL=C grep '[[.ch.]]' /dev/null", "grep: "),
        row(r"printf '\xc9\n' | grep -ic $'\xe9'", "1\n").locale("fr_FR.ISO-8859-1"),
        row(r"printf '\x83\x41\n' | grep -c A", "0\n")
            .status(1)
            .locale("ja_JP.SJIS"),
        row(r"printf 'б\nБ\n' | grep '[а-я]'", "б\n"),
        row(r"printf 'ch\ni\nj\n' | grep -x '[[.ch.]-i]'", "ch\ni\n").locale("cs_CZ.UTF-8"),
        row(r"printf 'ch\nCh\nc\n' | grep -ix '[[.ch.]]'", "ch\nCh\n").locale("cs_CZ.UTF-8"),
        row(r"printf '5\n½\n' | grep '[0-9]'", "5\n").locale("en_US.UTF-8"),
        row(r"printf 'a\né\nö\nz\n-\n' | grep '[é-ü]'", "é\nö\n").locale("de_DE.UTF-8"),
        refused("grep '[Z-a]' /dev/null", "invalid range").locale("en_US.UTF-8"),
        row(
            r"printf 'a\né\n' | LC_ALL= LANG=$LC_ALL LC_COLLATE=C grep -x '[a-z]'",
            "a\n",
        )
        .locale("en_US.UTF-8"),
        row("echo é | LC_ALL=xx_XX.UTF-8 grep -cx ..", "1\n"),
    ]);
}

#[test]
fn case() {
    check([
        row(r"printf 'ſ\nS\n' | grep -ic s", "2\n"),
        row(
            r"{ seq 100; echo strasse; } >p; printf 'x ſtraſſe y\n' | grep -Fiof p",
            "ſtraſſe\n",
        ),
        row(
            r"{ seq 100; echo i; } >p; printf 'I\nİ\n' | grep -Fixf p",
            "İ\n",
        )
        .locale("tr_TR.UTF-8"),
        row(r"printf '\xd3\n\xf3\n\xf2\n' | grep -ic $'\xf3'", "3\n").locale("el_GR.iso88597"),
        row(r"printf '\xf6\n' | grep -ic $'[\xd6]'", "1\n").locale("ru_RU.KOI8-R"),
    ]);
}

#[test]
fn stray_bytes_match_only_themselves() {
    check([
        no_match(r"printf '\xff\n' | grep -e . -e '[^a]' -e '\W'"),
        row(r"printf 'a\xa9\né\n' | grep -c $'\xa9'", "1\n"),
        row(
            r"{ seq 100; printf '\xa9\n'; } >p; printf 'a\xa9\né\n' | grep -acFf p",
            "1\n",
        ),
        row(r"printf '\xffa\xff\n' | grep -ow a", "a\n"),
    ]);
}

#[test]
fn legacy_multibyte() {
    check([
        row(r"printf '\x83\x41A\n' | grep -ob A", "2:A\n").locale("ja_JP.SJIS"),
        row(r"printf '\x95\x5c\n' | grep -c $'^\x95\x5c$'", "1\n").locale("ja_JP.SJIS"),
        row(r"echo a | grep --replace=$'\x95\x5c&' a", b"\x95\\a\n").locale("ja_JP.SJIS"),
        no_match(r"printf '\xa4\xa2\xa4\xa4\n' | grep -F $'\xa2\xa4'").locale("ja_JP.eucJP"),
        row(
            r"printf '\xa4\xa2b\n' | grep -E --replace='\2\1' '(.)(.)'",
            b"b\xA4\xA2\n",
        )
        .locale("ja_JP.eucJP"),
        row(
            r"printf '\x81\x30\x81\x30\n' | grep -x . | grep -vc 0",
            "1\n",
        )
        .locale("zh_CN.GB18030"),
    ]);
}
