//! How patterns are read under ripgrep's options. Some of that depends on the patterns themselves.

use super::apply::{Engine, Extras};
use crate::cli::flags::{CaseRule, Flags};
use crate::locale::Locale;
use crate::query::Patterns;
use crate::search::Binary;
use crate::syntax::{self, Coverage, Dialect, Multiline, Options, Pattern, Presets};

/// `all` has the main patterns first.
pub fn choose_syntax(
    options: &mut Options,
    flags: &Flags,
    extras: &Extras,
    all: &mut [&mut Patterns],
) {
    let is_multiline = options.is_for_whole_input();
    options.dot_matches_nul = true;
    options.presets = Presets {
        unicode: !extras.no_unicode,
        dot_all: extras.dot_all && is_multiline,
        multi_line: flags.null_data,
        crlf: flags.crlf,
        refuses_nul: flags.binary != Binary::Text,
        orders_strings: true,
        splits_chars: !flags.edits(),
    };
    // grep's own options for a syntax hold here too.
    if flags.dialects.is_empty() {
        options.dialect = extras.dialect();
    }
    // Only Rust's syntax refuses a string that is not UTF-8, or has a line end.
    let is_doubtful = |patterns: &&mut Patterns| {
        patterns.block_ends.is_some() || str::from_utf8(&patterns.text).is_err()
    };
    if options.dialect == Dialect::Fixed && all.iter().any(is_doubtful) {
        options.dialect = Dialect::Rust;
        all.iter_mut().for_each(|patterns| patterns.quote());
    }
    let mut facts = Pattern::default();
    let needs_facts =
        is_multiline || flags.case == CaseRule::Smart || extras.engine == Engine::Either;
    let may_need_bytes = |text: &[u8]| memchr::memmem::find(text, b"(?").is_some();
    for text in all.iter().flat_map(|patterns| patterns.list().iter()) {
        if options.dialect == Dialect::Rust && (needs_facts || may_need_bytes(text)) {
            match syntax::parse(text, options) {
                Ok(own) => {
                    facts.has_literal |= own.has_literal;
                    facts.has_capital |= own.has_capital;
                    facts.has_line_anchor |= own.has_line_anchor;
                    facts.needs_bytes |= own.needs_bytes;
                }
                Err(_) if extras.engine == Engine::Either => options.dialect = Dialect::Perl,
                Err(_) => {}
            }
        }
    }
    if flags.case == CaseRule::Smart {
        let mut texts = all.iter().flat_map(|patterns| patterns.list().iter());
        options.ignore_case = match options.dialect {
            Dialect::Rust => facts.has_literal && !facts.has_capital,
            dialect => !texts.any(|text| has_bare_capital(text, dialect)),
        };
    }
    if extras.no_unicode || facts.needs_bytes && options.dialect == Dialect::Rust {
        options.locale = Locale::bytes_only();
    }
    // ripgrep goes line by line only if it can tell that no match looks at a line end.
    let is_perl = extras.engine == Engine::Perl || options.dialect == Dialect::Perl;
    if is_multiline && (facts.has_line_anchor || options.coverage == Coverage::Line || is_perl) {
        options.multiline = Multiline::Forced;
    }

    // The numbers of groups run on from one pattern to the next.
    let names_patterns = flags.shows_patterns || flags.count_by.is_some();
    if flags.template.is_some()
        && !names_patterns
        && matches!(options.dialect, Dialect::Rust | Dialect::Perl)
    {
        all[0].join_as_alternatives();
    }
}

/// Whether a capital stands anywhere but after a backslash.
fn has_bare_capital(text: &[u8], dialect: Dialect) -> bool {
    let mut is_quoted = false;
    String::from_utf8_lossy(text).chars().any(|c| {
        let is_bare = !is_quoted;
        is_quoted = is_bare && c == '\\' && dialect != Dialect::Fixed;
        is_bare && c.is_uppercase()
    })
}
