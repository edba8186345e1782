//! The language and the charset of messages.

use crate::common::{Row, check, refused, row};

fn names_input(behaviour: &str, environment: &str, name: &[u8]) -> Row {
    row(
        behaviour,
        format!("echo a | env -u LANGUAGE {environment} grep -l a"),
        [name, b"\n"].concat(),
    )
}

#[test]
fn the_environment_chooses_the_language() {
    let german = b"(Standardeingabe)";
    let english = b"(standard input)";
    check(
        [
            names_input("the locale does", "", german),
            names_input(
                "LC_MESSAGES beats LANG",
                "LC_ALL= LANG=$LC_ALL LC_MESSAGES=C",
                english,
            ),
            names_input("LC_ALL beats LC_MESSAGES", "LC_MESSAGES=C", german),
            names_input(
                "LANGUAGE lists wishes",
                "LANGUAGE=xx:fr_CA.UTF-8@euro:ja",
                "(entrée standard)".as_bytes(),
            ),
            names_input(
                "a language that we lack gets English",
                "LANGUAGE=xx",
                english,
            ),
            names_input("C ends the list", "LANGUAGE=C:de", english),
            names_input(
                "the C locale ignores LANGUAGE",
                "LANGUAGE=de LC_ALL=C",
                english,
            ),
            names_input(
                "a locale that is not installed is C",
                "LC_ALL=de_XX.UTF-8",
                english,
            ),
        ]
        .map(|row| row.locale("de_DE.UTF-8")),
    );
}

#[test]
fn messages_are_in_the_locales_charset() {
    check([
        names_input("Latin-1", "", b"(entr\xE9e standard)").locale("fr_FR.ISO-8859-1"),
        names_input("EUC-JP", "", b"(\xC9\xB8\xBD\xE0\xC6\xFE\xCE\xCF)").locale("ja_JP.eucJP"),
        names_input(
            "what it cannot hold stays in English",
            "LANGUAGE=ja",
            b"(standard input)",
        )
        .locale("fr_FR.ISO-8859-1"),
        row(
            "a file's name keeps its bytes",
            r"echo a | tr a '\0' >$'\xff'; LANGUAGE=de grep '' $'\xff' 2>&1",
            b"grep: \xFF: die Bin\xE4rdatei enth\xE4lt Treffer\n",
        )
        .locale("fr_FR.ISO-8859-1"),
    ]);
}

#[test]
fn what_is_translated() {
    check(
        [
            refused("LANGUAGE= grep -E '(' /dev/null", "( ohne Gegenstück"),
            refused("LANGUAGE= grep --nope", "Aufruf: grep"),
            refused(
                r"ulimit -v 400000; tr '\0' a </dev/zero | LANGUAGE= grep b",
                "der Speicher ist erschöpft",
            ),
            row("hints are", r"printf 'a\r\n' | LANGUAGE= grep -x a", "")
                .status(1)
                .says("Hinweis"),
            row("the help is", "LANGUAGE= grep --help | sed -n '1p;/^Kontext/p'", "Aufruf: grep [OPTION]... MUSTER [DATEI]...\nKontext:\n"),
row(
                "--version, --debug and --json are not",
                "run() { grep --version; echo a | grep --debug --json a 2>&1 | head -n4; }; diff <(run) <(LANGUAGE= run)",
                "",
            ),
        ]
        .map(|row| row.locale("de_DE.UTF-8")),
    );
}
