//! Slips in a template, which must not cost a file.

use std::io::IsTerminal;

use super::flags::Flags;
use super::query::Gathered;
use super::template::KnownGroups;
use crate::message::{Message, message};
use crate::os;
use crate::output::{self, Template, TemplateSyntax};
use crate::syntax::Dialect;

struct Slip {
    hint: Message,
    /// How to say the same thing without a doubt.
    if_meant: Message,
}

/// Refuses an edit in place whose template has a slip, if someone is there to read why. Otherwise
/// returns the hint about it, if that is due.
pub fn check(
    flags: &Flags,
    template: Option<&Template>,
    patterns: &Gathered,
) -> Result<Option<Message>, Message> {
    // A script may mean what it says, but a wrong edit is too costly to pass in silence.
    let template = template.filter(|_| flags.in_place || flags.is_watched());
    let Some(slip) = template.and_then(|template| find(flags, template, patterns)) else {
        return Ok(None);
    };
    if flags.in_place && !flags.is_for_screen && os::standard_error().is_terminal() {
        let advice = slip.if_meant;
        return Err(slip.hint.followed_by(&message!(
            "no file was edited; if that was meant, {advice}",
            advice
        )));
    }
    // The name rg has no other hints, and so none of the search's own that could come first.
    if flags.conventions.is_ripgrep() && flags.edits() && !flags.quiet && !flags.no_messages {
        output::complain(&slip.hint);
    }
    Ok(Some(slip.hint))
}

fn write_as(text: &[u8]) -> Message {
    message!("write {text}", text)
}

fn find(flags: &Flags, template: &Template, patterns: &Gathered) -> Option<Slip> {
    let doubts = &template.doubts;
    let main = &patterns.required[0];
    let options = &patterns.syntax;
    let is_for_sed = flags.template_syntax.unwrap_or_default() == TemplateSyntax::Sed;
    let number = template.highest_group();
    let lacks_group =
        || number > 0 && KnownGroups::of(main, options).is_ok_and(|known| known.count < number);
    let has_plain_ampersand =
        doubts.has_literal_ampersand || doubts.has_bare_ampersand && main.text.contains(&b'&');
    Some(if let Some(text) = doubts.perl_syntax {
        Slip {
            hint: message!(
                "hint: {text} is plain text in this template; use --template=perl",
                text = text[..]
            ),
            if_meant: match text {
                [b'$', digit] => write_as(&[b'\\', b'$', digit]),
                [_, letter] => write_as(&[letter]),
            },
        }
    } else if is_for_sed && lacks_group() {
        Slip {
            hint: message!(
                r"hint: no pattern has a group {number}, so \{number} stands for nothing",
                number
            ),
            if_meant: message!("leave it out"),
        }
    } else if has_plain_ampersand && options.dialect == Dialect::Fixed {
        Slip {
            hint: message!(
                r"hint: & in the template is the whole match; use --template=fixed, or \0 for the match"
            ),
            if_meant: write_as(br"\0"),
        }
    } else if let Some(name) = &doubts.unknown_group {
        unknown_group(name)
    } else if flags.ripgrep.has_doubtful_template {
        let text = flags.template.as_deref().unwrap_or_default();
        Slip {
            hint: message!(
                "hint: here -r is --replace, so the template is '{text}'",
                text
            ),
            if_meant: write_as(&[b"--replace=", text].concat()),
        }
    } else if flags.template_count > 1 && main.list().iter().nth(1).is_some() {
        Slip {
            hint: message!(
                "hint: only the last --replace counts, and it is used for every pattern"
            ),
            if_meant: message!("give only that one"),
        }
    } else {
        return None;
    })
}

/// In ripgrep's templates a name runs on as far as it can, so `$1_x` asks for the group `1_x`.
fn unknown_group(name: &[u8]) -> Slip {
    let digits = name.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let example = match name.split_at(digits) {
        (number @ [_, ..], rest @ [_, ..]) => [b"${", number, b"}", rest].concat(),
        _ => b"${1}_x".to_vec(),
    };
    Slip {
        hint: message!(
            "hint: no pattern has a group {name}; write {example} for a group before text, or $$ for a dollar sign",
            name,
            example
        ),
        if_meant: message!("leave it out"),
    }
}
