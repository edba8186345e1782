//! What must hold of the lexer on any bytes. The fuzz target checks it too.

use crate::outline::{Language, Outline, Part, Parts};

/// Panics unless code, comments and strings tile `text` in every language, and each name is a word of
/// the code.
pub fn check_tiling(text: &[u8]) {
    for language in Language::all() {
        let spans = |part: Part| language.regions(text, 0, text.len(), Parts::of(part)).spans;
        let code = spans(Part::Code);
        let mut all = [code.clone(), spans(Part::Comments), spans(Part::Strings)].concat();
        all.sort_by_key(|span| span.start);
        let end = all.iter().try_fold(0, |end, span| {
            (span.start == end && !span.is_empty()).then_some(span.end)
        });
        assert_eq!(end, Some(text.len()), "{all:?} in {}", text.escape_ascii());
        let names = spans(Part::Definitions);
        assert!(
            names.is_sorted_by(|one, next| one.end < next.start),
            "{names:?}"
        );
        assert!(
            names
                .iter()
                .all(|name| code.iter().any(|own| own.contains(&name.start))),
            "{names:?} are outside {code:?} in {}",
            text.escape_ascii()
        );
        Outline::of(text, language);
    }
}

#[test]
fn regions_tile_what_fuzzing_has_found() {
    check_tiling(
        b"<,?,\xDFn){${\0\0\0\0\0\0.';;;\"\"\xFF\xFF\xFF(?i)\xFF\xFF'\r&\"\"\"\"\"1{{3{{{{{{",
    );
}

#[test]
fn regions_tile_any_text() {
    const PIECES: &str = concat!(
        r##"" ' ` """ \ ␣ ␣ / // /* */ # -- {- -} $ ${ $( #{ { } ( ) (( [ ] [[ ]] < > </ /> "##,
        r##"<< <<< <? ?> <!-- --> <script> a A r f R 0 é = : ; , % ? ~ @ | ! * . def␣ class␣ "##,
        r##"fn␣ func␣ fun␣ function␣ typedef␣ struct␣ type␣ #define␣ #if #else =begin case␣ "##,
        r##"as␣ => :␣ "##,
        "\n \n \r\n"
    );
    for mut random in crate::testing::Random::cases(1500) {
        let text = String::from_iter((0..random.below(24)).map(|_| random.word(PIECES)));
        check_tiling(text.as_bytes());
        check_tiling(format!("{text}\n").as_bytes());
    }
}
