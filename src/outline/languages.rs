//! What the scanners must know about each language.

use super::braces::Grammar;
use super::indents::Blocks;
use super::mask::LexicalFeature::*;
use super::mask::Lexis;
use super::words::is_one_of;
use crate::input::without_compressed_suffix;

pub enum Layout {
    Braces(Grammar),
    Indents(Blocks),
}

pub struct Language {
    extensions: &'static [&'static str],
    pub(super) lexis: Lexis,
    pub(super) layout: Layout,
}

impl Language {
    /// By the name of a file or of an archive's member, less the suffixes of compressors.
    pub fn of(name: &[u8]) -> &'static Self {
        let mut name = name.strip_suffix(b"}").unwrap_or(name);
        while let Some(inner) = without_compressed_suffix(name) {
            name = inner;
        }
        let extension = name
            .rsplit(|byte| b"./".contains(byte))
            .next()
            .unwrap_or_default();
        let fits = |language: &&Self| is_one_of(language.extensions, extension);
        LANGUAGES[1..].iter().find(fits).unwrap_or(&LANGUAGES[0])
    }
}

type Words = &'static [&'static str];

const fn braces(extensions: Words, grammar: Grammar, lexis: Lexis) -> Language {
    Language {
        extensions,
        lexis,
        layout: Layout::Braces(grammar),
    }
}

const fn indents(extensions: Words, blocks: Blocks, lexis: Lexis) -> Language {
    Language {
        extensions,
        lexis,
        layout: Layout::Indents(blocks),
    }
}

const BASE: Grammar = Grammar {
    keywords: &[],
    has_signatures: true,
    nests: true,
    ends_at_newline: false,
    names_by_assignment: false,
};
const PROSE: Lexis = Lexis {
    comments: &[],
    quotes: "",
    long_quotes: "",
    features: &[],
};
const SLASHES: Lexis = Lexis {
    comments: &["//", "/*"],
    quotes: "\"'",
    ..PROSE
};
const HASH: Lexis = Lexis {
    comments: &["#"],
    ..SLASHES
};

/// The first is for every other input.
#[rustfmt::skip]
static LANGUAGES: [Language; 14] = [
    indents(&[], Blocks::Any, PROSE),
    braces(&["c", "h", "cc", "cpp", "cxx", "c++", "hh", "hpp", "hxx", "h++", "inl", "ipp", "tcc", "C", "H"],
        Grammar { keywords: &["struct", "class", "union", "enum"], nests: false, ..BASE },
        Lexis { features: &[Preprocessor, CppRaw], ..SLASHES }),
    braces(&["cs"], Grammar { keywords: &["struct", "class", "interface", "enum", "record"], ..BASE },
        Lexis { features: &[Preprocessor, Triple, Verbatim], ..SLASHES }),
    braces(&["java"], Grammar { keywords: &["class", "interface", "enum", "record"], ..BASE },
        Lexis { features: &[Triple], ..SLASHES }),
    braces(&["go"],
        Grammar { keywords: &["func", "type"], has_signatures: false, ends_at_newline: true, ..BASE },
        Lexis { long_quotes: "`", features: &[RawBackquote], ..SLASHES }),
    braces(&["rs"],
        Grammar { keywords: &["fn", "impl", "trait", "struct", "enum", "macro_rules"], has_signatures: false, ..BASE },
        Lexis { long_quotes: "\"", features: &[Rust], ..SLASHES }),
    braces(&["js", "mjs", "cjs", "jsx", "ts", "mts", "cts", "tsx"],
        Grammar {
            keywords: &["function", "class", "interface", "enum"], ends_at_newline: true,
            names_by_assignment: true, ..BASE
        },
        Lexis { long_quotes: "`", features: &[Slashes, Interpolation], ..SLASHES }),
    braces(&["php", "phtml"],
        Grammar { keywords: &["function", "class", "interface", "trait", "enum"], has_signatures: false, ..BASE },
        Lexis { comments: &["//", "/*", "#"], long_quotes: "\"'", features: &[Heredoc("<<<"), Markup], ..PROSE }),
    braces(&["sh", "bash", "zsh", "ksh", "bashrc", "zshrc"],
        Grammar { keywords: &["function"], ends_at_newline: true, ..BASE },
        Lexis { long_quotes: "\"'`", features: &[Heredoc("<<"), Shell, Interpolation], ..HASH }),
    indents(&["py", "pyi", "pyw"], Blocks::Python, Lexis { features: &[Triple], ..HASH }),
    indents(&["rb", "rake", "gemspec", "Rakefile", "Gemfile"], Blocks::Ruby,
        Lexis { quotes: "\"'`", features: &[Heredoc("<<"), Slashes], ..HASH }),
    indents(&["yaml", "yml", "json", "jsonc"], Blocks::Keys, PROSE),
    indents(&["md", "markdown", "mdx"], Blocks::Headings, PROSE),
    indents(&["ini", "toml", "cfg", "service", "desktop", "gitconfig"], Blocks::Sections,
        Lexis { features: &[Triple], ..HASH }),
];
