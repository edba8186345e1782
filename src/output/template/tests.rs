use super::*;
use crate::locale::Locale;
use crate::matcher::Matches;
use crate::testing::{self, Random};

/// Expands a template for the match `aBc`, whose one group is `B` and is named `b`.
fn expand(syntax: TemplateSyntax, template: &[u8]) -> Option<Vec<u8>> {
    let options = TemplateOptions {
        preserves_case: false,
        syntax,
        follows_line_ends: true,
        locale: testing::locale(c"C")?,
    };
    let mut find_group =
        |group: GroupRef| matches!(group, GroupRef::Number(1) | GroupRef::Name(b"b")).then_some(1);
    let template = Template::parse(template, options, &mut find_group).ok()?;
    let mut matches = Matches::default();
    matches.push_with_groups(10..13, &[Some(11..12)]);
    let source = GroupText {
        regions: &[],
        implied_crlf_at: None,
        text: b"aBc\r\n",
        start: 10,
    };
    let mut out = Vec::new();
    Expansion::new(&template, source).push(&matches.reader().next()?, &mut out);
    Some(out)
}

#[test]
fn expands_each_kind_of_piece() {
    use TemplateSyntax::{Fixed, Perl, Sed};
    for (syntax, template, expected) in [
        (
            Sed,
            r"[&|\0|\1|\011|\11|\7|\&|\\|\q|\t]",
            "[aBc|aBc|B|B1|||&|\\|q|\t]",
        ),
        (Sed, r"\n|\r\n", "\r\n|\r\n"),
        (
            Perl,
            r"&|$&|$0|$1|${1}0|\1|${b}|$$|\$|\\",
            r"&|aBc|aBc|B|B0|B|B|$|$|\",
        ),
        (Perl, r"\U$&x\Ey \L\u$& \u\L$&\E \l$1$1", "ABCXy Abc Abc bB"),
        (Perl, r"\x41\x{42}\x0A\n", "AB\n\r\n"),
        (Fixed, r"&\1$1\", r"&\1$1\"),
    ] {
        assert_eq!(
            expand(syntax, template.as_bytes()),
            Some(expected.into()),
            "{template}"
        );
    }
}

#[test]
fn perls_syntax_guesses_nothing() {
    for template in r"$ $x $2 $10 ${c} ${} ${1 \0 \2 \q \x4 \x{} \x{110000} \x{100} \".split(' ') {
        assert_eq!(
            expand(TemplateSyntax::Perl, template.as_bytes()),
            None,
            "{template}"
        );
    }
}

#[test]
fn only_a_lone_final_backslash_is_refused_and_quoting_keeps_any_text() {
    for mut random in Random::cases(5000) {
        let text: Vec<u8> = (0..random.below(10))
            .map(|_| *random.pick(b"\\\\&019nx\xFF"))
            .collect();
        let final_backslashes = text.iter().rev().take_while(|&&byte| byte == b'\\').count();
        assert_eq!(
            expand(TemplateSyntax::Sed, &text).is_some(),
            final_backslashes % 2 == 0,
            "{text:?}"
        );
        let mut quoted = Vec::new();
        for &byte in &text {
            quoted.extend(b"\\&".contains(&byte).then_some(b'\\'));
            quoted.push(byte);
        }
        assert_eq!(expand(TemplateSyntax::Sed, &quoted), Some(text));
    }
}

/// Expands a sed template for a match that is all of `text`, and whose group starts at `group_start`.
fn expand_over(text: &str, group_start: usize, template: &str, preserves_case: bool) -> String {
    let options = TemplateOptions {
        preserves_case,
        syntax: TemplateSyntax::Sed,
        follows_line_ends: false,
        locale: Locale::unicode(),
    };
    let template = Template::parse(template.as_bytes(), options, &mut |_| None).unwrap();
    let mut matches = Matches::default();
    matches.push_with_groups(0..text.len(), &[Some(group_start..text.len())]);
    let source = GroupText {
        text: text.as_bytes(),
        ..GroupText::default()
    };
    let mut out = Vec::new();
    Expansion::new(&template, source).push(&matches.reader().next().unwrap(), &mut out);
    String::from_utf8(out).unwrap()
}

/// `text` in lower case, and without the `_` and `-` that stand between the words of a name.
fn without_style(text: &str) -> String {
    let chars: Vec<char> = text.to_lowercase().chars().collect();
    let is_kept = |&at: &usize| {
        let before = chars[..at].iter().rev();
        let after = chars[at + 1..].iter();
        let nearest = match chars[at] {
            '_' | '-' => [
                before.copied().find(|&c| c != '_'),
                after.copied().find(|&c| c != '_'),
            ],
            _ => return true,
        };
        !nearest.iter().all(|c| c.is_some_and(char::is_alphanumeric))
    };
    (0..chars.len())
        .filter(is_kept)
        .map(|at| chars[at])
        .collect()
}

#[test]
fn preserving_case_changes_only_the_style_of_the_templates_names() {
    let mut restyled = 0;
    let mut count = 0;
    for mut random in Random::cases(5000) {
        let mut phrase =
            |words: &str| -> String { (0..=random.below(5)).map(|_| random.word(words)).collect() };
        let pieces = "old New ID É é 2 _ __ - -> ␣ ( . 語";
        let start = phrase(pieces);
        let group = phrase(pieces);
        let text = format!("{start}{group}");
        let template = phrase(&format!(r"{pieces} \01 &"));
        let plain = expand_over(&text, start.len(), &template, false);
        let styled = expand_over(&text, start.len(), &template, true);
        assert_eq!(
            without_style(&styled),
            without_style(&plain),
            "{template} for {text}"
        );
        let around_group = expand_over(&text, start.len(), r"new_id(\1)", true);
        assert!(around_group.ends_with(&format!("({group})")), "{text}");
        restyled += usize::from(styled != plain);
        count += 1;
    }
    assert!(restyled > count / 5, "only {restyled} were restyled");
}
