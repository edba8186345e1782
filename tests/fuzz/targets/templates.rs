//! Templates for `--replace` in each syntax, expanded with a match that has a group.

#![no_main]

use program::checks;
use program::matcher::Matches;
use program::output::{Expansion, GroupText, Template, TemplateOptions, TemplateSyntax};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [locale, choices, text @ ..] = data else {
        return;
    };
    let syntaxes = [
        TemplateSyntax::Sed,
        TemplateSyntax::Perl,
        TemplateSyntax::Fixed,
    ];
    let options = TemplateOptions {
        preserves_case: false,
        syntax: syntaxes[usize::from(choices % 3)],
        follows_line_ends: choices & 0x80 != 0,
        locale: checks::locale(*locale),
    };
    let Ok(template) = Template::parse(text, options, &mut |_| Some(1)) else {
        return assert!(text.ends_with(b"\\") || options.syntax == TemplateSyntax::Perl);
    };
    let mut matches = Matches::default();
    matches.push_with_groups(1..4, &[Some(2..3), None]);
    let found = matches.reader().next().unwrap();
    let source = GroupText {
        regions: &[],
        implied_crlf_at: None,
        text: b"<abc>\n",
        start: 0,
    };
    let mut out = Vec::new();
    Expansion::new(&template, source).push(&found, &mut out);
    assert!(out == text || text.iter().any(|byte| b"\\&$".contains(byte)));
    assert!(out.len() <= 3 * text.len() && template.highest_group() <= 99);
    Expansion::new(template.for_text(true), source).push(&found, &mut out);
});
