//! How patterns are read under ripgrep's options. Some of that depends on the patterns themselves.

use super::flags::Engine;
use crate::cli::flags::{CaseRule, Flags};
use crate::locale::Locale;
use crate::query::{FaultWording, Patterns};
use crate::search::BinaryPolicy;
use crate::syntax::{self, Coverage, Dialect, Multiline, Options, Presets};

/// What any of the patterns shows, when they are read in Rust's syntax.
#[derive(Default)]
struct Facts {
    has_literal: bool,
    has_capital: bool,
    has_line_anchor: bool,
    needs_bytes: bool,
    has_fault: bool,
}

impl Facts {
    fn of(all: &[&mut Patterns], options: &Options, flags: &Flags) -> Self {
        let needs_all = options.is_for_whole_input()
            || flags.case == CaseRule::Smart
            || flags.ripgrep.engine == Engine::Either;
        let may_need_bytes = |text: &[u8]| memchr::memmem::find(text, b"(?").is_some();
        let mut facts = Self::default();
        for text in texts(all).filter(|text| needs_all || may_need_bytes(text)) {
            let Ok(own) = syntax::parse(text, options) else {
                facts.has_fault = true;
                continue;
            };
            facts.has_literal |= own.has_literal;
            facts.has_capital |= own.has_capital;
            facts.has_line_anchor |= own.has_line_anchor;
            facts.needs_bytes |= own.needs_bytes;
        }
        facts
    }
}

fn texts<'a>(all: &'a [&mut Patterns]) -> impl Iterator<Item = &'a [u8]> {
    all.iter().flat_map(|patterns| patterns.list().iter())
}

/// `usual` is how grep would read the patterns. `all` has the main ones first, and may be rewritten.
pub fn options(
    usual: Options<'static>,
    flags: &Flags,
    all: &mut [&mut Patterns],
) -> Options<'static> {
    let own = &flags.ripgrep;
    let options = Options {
        dialect: first_dialect(flags, all),
        dot_matches_nul: true,
        presets: Presets {
            unicode: !own.no_unicode,
            dot_all: own.dot_all && usual.is_for_whole_input(),
            multi_line: flags.null_data,
            crlf: flags.crlf,
            refuses_nul: flags.binary != BinaryPolicy::Text,
            orders_strings: true,
            splits_chars: !flags.edits(),
        },
        ..usual
    };
    let facts = match options.dialect {
        Dialect::Rust => Facts::of(all, &options, flags),
        _ => Facts::default(),
    };
    let falls_back = facts.has_fault && own.engine == Engine::Either;
    let dialect = if falls_back {
        Dialect::Perl
    } else {
        options.dialect
    };
    let ignore_case = match (flags.case, dialect) {
        (CaseRule::Smart, Dialect::Rust) => facts.has_literal && !facts.has_capital,
        (CaseRule::Smart, _) => !texts(all).any(|text| has_bare_capital(text, dialect)),
        _ => options.ignore_case,
    };
    let reads_bytes = own.no_unicode || facts.needs_bytes && dialect == Dialect::Rust;
    // ripgrep goes line by line only if it can tell that no match looks at a line end.
    let may_see_line_end = facts.has_line_anchor
        || options.coverage == Coverage::Line
        || own.engine == Engine::Perl
        || dialect == Dialect::Perl;

    // The numbers of groups run on from one pattern to the next.
    let names_patterns = flags.shows_patterns || flags.count_by.is_some();
    if flags.template.is_some()
        && !names_patterns
        && matches!(dialect, Dialect::Rust | Dialect::Perl)
    {
        all[0].join_as_alternatives();
    }
    Options {
        dialect,
        ignore_case,
        locale: if reads_bytes {
            Locale::bytes_only()
        } else {
            options.locale
        },
        multiline: match options.multiline {
            Multiline::WholeInput if may_see_line_end => Multiline::Forced,
            other => other,
        },
        ..options
    }
}

/// The syntax in which the patterns are tried first.
fn first_dialect(flags: &Flags, all: &mut [&mut Patterns]) -> Dialect {
    // grep's own options for a syntax hold here too.
    let asked = flags
        .dialects
        .first()
        .copied()
        .unwrap_or(flags.ripgrep.dialect());
    // Only Rust's syntax refuses a string that is not UTF-8, or has a line end.
    let is_doubtful = |patterns: &&mut Patterns| {
        patterns.block_ends.is_some() || str::from_utf8(&patterns.text).is_err()
    };
    if asked != Dialect::Fixed || !all.iter().any(is_doubtful) {
        return asked;
    }
    all.iter_mut().for_each(|patterns| patterns.quote());
    Dialect::Rust
}

pub fn fault_wording(flags: &Flags, dialect: Dialect) -> FaultWording {
    match (dialect, flags.ripgrep.engine) {
        (Dialect::Perl, Engine::Either) => FaultWording::BothEngines,
        (Dialect::Perl, _) => FaultWording::Pcre2,
        _ => FaultWording::Ripgrep,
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
