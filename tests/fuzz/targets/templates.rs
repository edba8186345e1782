//! Templates for `--replace`, expanded with a match that has a group.

#![no_main]

use program::checks;
use program::matcher::Matches;
use program::output::Template;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else {
        return;
    };
    let Ok(template) = Template::parse(text, checks::locale(choice)) else {
        return assert!(text.ends_with(b"\\"));
    };
    let mut matches = Matches::default();
    matches.push_with_groups(1..4, &[Some(2..3), None]);
    let found = matches.reader().next().unwrap();
    let mut out = Vec::new();
    template.expand(b"<abc>", &found, &mut out);
    assert!(out == text || text.iter().any(|byte| b"\\&".contains(byte)));
    assert!(out.len() <= 3 * text.len() && template.highest_group() <= 99);
    template.for_text(true).expand(b"<abc>", &found, &mut out);
});
