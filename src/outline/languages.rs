//! What the scanners must know about each language.

use super::braces::Grammar;
use super::indents::Blocks;
use super::mask::{Lexis, Oddity};

pub enum Layout {
    Braces(Grammar),
    Indents(Blocks),
}

pub struct Language {
    extensions: &'static str,
    pub(super) lexis: Lexis,
    pub(super) layout: Layout,
}

impl Language {
    /// By the name of a file or of an archive's member, less the suffix of a compressor.
    pub fn of(name: &[u8]) -> &'static Self {
        let name = name.strip_suffix(b"}").unwrap_or(name);
        let mut parts = name.rsplit(|byte| b"./".contains(byte));
        let extension = parts
            .find(|part| !lists("gz bz2 xz zst lz4", part))
            .unwrap_or_default();
        let fits = |language: &&Self| lists(language.extensions, extension);
        LANGUAGES[1..].iter().find(fits).unwrap_or(&LANGUAGES[0])
    }
}

/// Whether `word` is one of the `words`, which spaces divide.
pub fn lists(words: &str, word: &[u8]) -> bool {
    !word.is_empty() && words.split(' ').any(|listed| listed.as_bytes() == word)
}

const fn lexis(
    comments: &'static str,
    quotes: &'static str,
    long_quotes: &'static str,
    oddities: &'static [Oddity],
) -> Lexis {
    Lexis {
        comments,
        quotes,
        long_quotes,
        oddities,
    }
}

const fn braces(extensions: &'static str, lexis: Lexis, grammar: Grammar) -> Language {
    Language {
        extensions,
        lexis,
        layout: Layout::Braces(grammar),
    }
}

const fn indents(extensions: &'static str, lexis: Lexis, blocks: Blocks) -> Language {
    Language {
        extensions,
        lexis,
        layout: Layout::Indents(blocks),
    }
}

const PROSE: Lexis = lexis("", "", "", &[]);
const SIGNATURES: Grammar = Grammar {
    keywords: "",
    has_signatures: true,
    nests: true,
    ends_at_newline: false,
    names_by_assignment: false,
};
const KEYWORDS: Grammar = Grammar {
    has_signatures: false,
    ..SIGNATURES
};

/// The first is for every other input.
static LANGUAGES: [Language; 14] = [
    indents("", PROSE, Blocks::Any),
    braces(
        "c h cc cpp cxx c++ hh hpp hxx h++ inl ipp tcc C H",
        lexis("// /*", "\"'", "", &[Oddity::Preprocessor, Oddity::CppRaw]),
        Grammar {
            keywords: "struct class union enum",
            nests: false,
            ..SIGNATURES
        },
    ),
    braces(
        "cs",
        lexis(
            "// /*",
            "\"'",
            "",
            &[Oddity::Preprocessor, Oddity::Triple, Oddity::Verbatim],
        ),
        Grammar {
            keywords: "struct class interface enum record",
            ..SIGNATURES
        },
    ),
    braces(
        "java",
        lexis("// /*", "\"'", "", &[Oddity::Triple]),
        Grammar {
            keywords: "class interface enum record",
            ..SIGNATURES
        },
    ),
    braces(
        "go",
        lexis("// /*", "\"'", "`", &[Oddity::RawBackquote]),
        Grammar {
            keywords: "func type",
            ends_at_newline: true,
            ..KEYWORDS
        },
    ),
    braces(
        "rs",
        lexis("// /*", "'", "\"", &[Oddity::Rust]),
        Grammar {
            keywords: "fn impl trait struct enum union macro_rules",
            ..KEYWORDS
        },
    ),
    braces(
        "js mjs cjs jsx ts mts cts tsx",
        lexis(
            "// /*",
            "\"'",
            "`",
            &[Oddity::Slashes, Oddity::Interpolation],
        ),
        Grammar {
            keywords: "function class interface enum",
            ends_at_newline: true,
            names_by_assignment: true,
            ..SIGNATURES
        },
    ),
    braces(
        "php phtml",
        lexis(
            "// /* #",
            "",
            "\"'",
            &[Oddity::Heredoc("<<<"), Oddity::Markup],
        ),
        Grammar {
            keywords: "function class interface trait enum",
            ..KEYWORDS
        },
    ),
    braces(
        "sh bash zsh ksh bashrc zshrc",
        lexis(
            "#",
            "",
            "\"'`",
            &[Oddity::Heredoc("<<"), Oddity::Shell, Oddity::Interpolation],
        ),
        Grammar {
            keywords: "function",
            ends_at_newline: true,
            ..SIGNATURES
        },
    ),
    indents(
        "py pyi pyw",
        lexis("#", "\"'", "", &[Oddity::Triple]),
        Blocks::Python,
    ),
    indents(
        "rb rake gemspec Rakefile Gemfile",
        lexis("#", "\"'`", "", &[Oddity::Heredoc("<<"), Oddity::Slashes]),
        Blocks::Ruby,
    ),
    indents("yaml yml json jsonc", PROSE, Blocks::Keys),
    indents("md markdown mdx", PROSE, Blocks::Headings),
    indents(
        "ini toml cfg conf service desktop gitconfig",
        lexis("#", "\"'", "", &[Oddity::Triple]),
        Blocks::Sections,
    ),
];
