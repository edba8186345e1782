//! `--ignore-accents`.

use crate::common::{check, finds, refused};

#[test]
fn a_letter_matches_itself_with_any_accents() {
    let line = "cafe café cafe\u{301} CAFÉ cafe\u{301}s";
    let three = ["cafe", "café", "cafe\u{301}"];
    check([
        finds("--ignore-accents -wF", "café", line, &three),
        finds("--ignore-accents -wP", "cafe\u{301}", line, &three),
        finds("--ignore-accents -wE", "caf[d-f]", line, &three),
        finds("--ignore-accents -w", "caf.", line, &three),
        finds("--ignore-accents", "cafe[^ ]", line, &["cafe\u{301}s"]),
        finds("--ignore-accents", "caf[^e]", line, &[]),
        finds("--ignore-accents -i", "lodz", "ŁÓDŹ", &["ŁÓDŹ"]),
        finds("--ignore-accents", "αθηνα", "αθήνα", &["αθήνα"]),
        finds("--ignore-accents", "ежик", "ёжик ежйк", &["ёжик"]),
        finds("--ignore-accents", "A1", "Ａ１", &["Ａ１"]),
        finds("--ignore-accents", "か", "が", &[]),
        finds(
            "--ignore-accents -w --fuzzy",
            "resume",
            "résumés",
            &["résumés"],
        ),
        refused("grep --ignore-accents a /dev/null", "UTF-8").locale("C"),
    ]);
}
