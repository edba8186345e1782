//! Ranges and equivalence classes, for every character of each locale, with GNU grep as the oracle.

use crate::common::{check, gnu_grep, row};

/// Each locale, and the last code point worth trying in it.
const LOCALES: [(&str, u32); 11] = [
    ("en_US.UTF-8", 0x1_FFFF),
    ("cs_CZ.UTF-8", 0xFFFF),
    ("de_DE.UTF-8", 0xFFFF),
    ("fr_FR.UTF-8", 0xFFFF),
    ("tr_TR.UTF-8", 0xFFFF),
    ("fr_FR.ISO-8859-1", 0xFF),
    ("el_GR.iso88597", 0x20FF),
    ("ru_RU.KOI8-R", 0x25FF),
    ("ja_JP.eucJP", 0xFFFF),
    ("ja_JP.SJIS", 0xFFFF),
    ("zh_CN.GB18030", 0xFFFF),
];

/// Those that a charset lacks are left out.
const BRACKETS: &str = "[a-z] [A-Z] [a-Z] [b-d] [h-j] [r-t] [0-9] [0-z] [!-/] [+--] [^a-z] [a-cx-z] [é-ü] [ö-ü] [à-ÿ] \
    [ç-ş] [α-ω] [Α-Ω] [а-я] [А-Я] [ぁ-ん] [ァ-ン] [亜-腕] [０-９] [[=a=]] [[=e=]] [[=i=]] [[=s=]] [[=é=]] [^[=o=]] [[=α=]] [[=е=]] [[=あ=]]";

#[test]
fn every_character_agrees_with_gnu_grep() {
    let Some(gnu) = gnu_grep() else { return };
    let gnu = gnu.display();
    check(LOCALES.map(|(locale, last)| {
        let script =
            format!(r#"locale=$LC_ALL charset=$(locale charmap) LC_ALL=C; convert() {{ iconv -f UTF-8 -t $charset "$@" 2>/dev/null; }}
            perl -CO -Xe '$_ >> 11 == 27 or print chr, "\n" for 1 .. {last}' | convert -c >all || :
            search() {{ LC_ALL=$locale $1 -axf p all 2>/dev/null; echo $?; }}
            set -f; for bracket in $(echo '{BRACKETS}'); do
              echo "$bracket" | convert >p || continue
              cmp -s <(search grep) <(search {gnu}) || echo "$bracket"
            done"#);
        row(format!("no bracket differs in {locale}"), script, "")
            .locale(locale)
            .needs("perl")
            .needs("iconv")
    }));
}

/// GNU grep gets collating symbols wrong in UTF-8.
#[test]
fn ranges_between_special_characters_agree_with_gnu_grep() {
    let Some(gnu) = gnu_grep() else { return };
    let script = format!(
        r#"perl -le 'print chr for 32 .. 126' >all; search() {{ $1 -x "$2" all 2>/dev/null; echo $?; }}
        ends=('!' '+' - '[' ']' ^ '\' . : = _ a)
        for low in "${{ends[@]}}"; do for high in "${{ends[@]}}"; do bracket="[[.$low.]-[.$high.]]"
          cmp -s <(search grep "$bracket") <(search {} "$bracket") || echo "$bracket"
        done; done"#,
        gnu.display()
    );
    check(
        ["fr_FR.ISO-8859-1", "ru_RU.KOI8-R", "ja_JP.eucJP"].map(|locale| {
            row(format!("no range differs in {locale}"), &script, "")
                .locale(locale)
                .needs("perl")
        }),
    );
}
