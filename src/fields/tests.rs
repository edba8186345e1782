//! What must hold of the readers on any bytes. The fuzz target checks it too.

use super::json::Fault;
use super::{FieldLayout, FieldRules, each_member, long_rows};

/// Panics unless each value lies in its line, and JSON is valid just where serde_json says so.
pub fn check_readers(text: &[u8]) {
    for separator in [None, Some(b',')] {
        let rules = FieldRules {
            searched: vec![b"a".into(), b"a.b".into(), b"2".into()],
            separator,
            ..FieldRules::default()
        };
        let layout = FieldLayout::new(&rules, b"", text, b'\n');
        let mut values = Vec::new();
        let _ = layout.values(text, 0..text.len(), &mut values);
        for value in values {
            value.region.escapes.text_of(&text[value.region.span]);
        }
        layout.hint(b"", text, b'\n');
    }
    let mut rows = Vec::new();
    long_rows(&[text, b"\n"].concat(), 0, b','.into(), b'\n', &mut rows);
    assert!(
        rows.is_sorted_by(|one, next| one.end <= next.start),
        "{rows:?}"
    );

    let is_object = text.trim_ascii_start().starts_with(b"{")
        && serde_json::from_slice::<serde::de::IgnoredAny>(text).is_ok();
    match each_member(text, |_, _| {}) {
        Err(Fault::TooDeep) => {}
        // serde_json has no `NaN` and no `Infinity`.
        Ok(()) if text.contains(&b'N') || text.contains(&b'I') => {}
        result => assert_eq!(result.is_ok(), is_object, "{}", text.escape_ascii()),
    }
}

#[test]
fn damaged_json_is_told_from_valid() {
    let mut valid = 0;
    let mut cases = 0;
    for mut random in crate::testing::Random::cases(20_000) {
        let mut value = || {
            random.word(
                r#"1 -0.5e+3 null true "" "a\"\u00e9␣a␣text␣that␣is␣so␣long␣that␣it␣goes␣beyond␣one␣vector" [] [1,{"b":"é"}] {"b":false} {␣}"#,
            )
        };
        let mut text = format!(r#"{{"a":{}, "\u0062" : {}}}"#, value(), value()).into_bytes();
        for _ in 0..random.below(3) {
            let at = random.below(text.len());
            let piece = random.word("\" \\ , : { } [ ] 0 e . - = \n \t u ");
            text.splice(at..at + random.below(2), piece.bytes());
        }
        check_readers(&text);
        valid += usize::from(each_member(&text, |_, _| {}).is_ok());
        cases += 1;
    }
    assert!(
        4 * valid > cases && 4 * valid < 3 * cases,
        "{valid} of {cases}"
    );
}
