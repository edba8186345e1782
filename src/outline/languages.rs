//! What the scanners must know about each language.

use super::braces::Grammar;
use super::indents::Blocks;
use super::lexer::{self, Lexis};
use super::names::Definers;
use super::names::Form::*;
use super::words::is_one_of;
use crate::input::without_compressed_suffix;

type Words = &'static [&'static str];

pub enum Layout {
    Braces(Grammar),
    Indents(Blocks),
}

pub struct Language {
    /// The extensions of its files, or their whole names.
    extensions: Words,
    /// The programs that a `#!` line may name, without their versions.
    interpreters: Words,
    pub(super) lexis: &'static Lexis,
    pub(super) layout: Layout,
    pub(super) definers: Definers,
}

impl Language {
    /// For every input in no known language.
    pub const UNKNOWN: &Self = &indents(&[], &lexer::PROSE, Blocks::Any, &[]);

    /// By the name of an input, or else by the `#!` line that its `head` starts with.
    pub fn of(name: &[u8], head: &[u8]) -> &'static Self {
        Self::named(name)
            .or_else(|| Self::of_script(head))
            .unwrap_or(Self::UNKNOWN)
    }

    /// By the name of a file or of an archive's member, less the suffixes of compressors.
    pub fn named(name: &[u8]) -> Option<&'static Self> {
        let mut name = name.strip_suffix(b"}").unwrap_or(name);
        while let Some(inner) = without_compressed_suffix(name) {
            name = inner;
        }
        let name = name.rsplit(|byte| b"/{".contains(byte)).next()?;
        let with = |word: &[u8]| {
            LANGUAGES
                .iter()
                .find(|language| is_one_of(language.extensions, word))
        };
        let mut parts = name.split(|&byte| byte == b'.');
        // As in `Dockerfile.test` and `CMakeLists.txt`.
        let by_stem = parts
            .clone()
            .next()
            .filter(|stem| stem.len() > 4 && stem[0].is_ascii_uppercase());
        with(parts.next_back()?).or_else(|| with(by_stem?))
    }

    fn of_script(head: &[u8]) -> Option<&'static Self> {
        let line = head
            .strip_prefix(b"#!")?
            .split(|&byte| byte == b'\n')
            .next()?;
        let words = line
            .split(u8::is_ascii_whitespace)
            .filter_map(|word| word.rsplit(|&byte| byte == b'/').next());
        let is_program =
            |word: &&[u8]| !matches!(*word, [] | b"env" | [b'-', ..]) && !word.contains(&b'=');
        let program = words.take(8).find(is_program)?;
        let program = program.split(u8::is_ascii_digit).next()?;
        LANGUAGES
            .iter()
            .find(|language| is_one_of(language.interpreters, program))
    }

    pub fn is_known(&self) -> bool {
        !self.extensions.is_empty()
    }

    #[cfg(any(test, fuzzing))]
    pub fn all() -> impl Iterator<Item = &'static Self> {
        LANGUAGES.iter().chain([Self::UNKNOWN])
    }

    const fn run_by(self, interpreters: Words) -> Self {
        Self {
            interpreters,
            ..self
        }
    }
}

const fn indents(
    extensions: Words,
    lexis: &'static Lexis,
    blocks: Blocks,
    definers: Definers,
) -> Language {
    Language {
        extensions,
        interpreters: &[],
        lexis,
        layout: Layout::Indents(blocks),
        definers,
    }
}

const fn braces(
    extensions: Words,
    lexis: &'static Lexis,
    grammar: Grammar,
    definers: Definers,
) -> Language {
    Language {
        layout: Layout::Braces(grammar),
        ..indents(extensions, lexis, Blocks::Any, definers)
    }
}

/// A language of which only the comments and the strings are known.
const fn lexed(extensions: Words, lexis: &'static Lexis) -> Language {
    indents(extensions, lexis, Blocks::Any, &[])
}

const BASE: Grammar = Grammar {
    keywords: &[],
    has_signatures: true,
    nests: true,
    ends_at_newline: false,
    names_by_assignment: false,
    has_preprocessor: false,
    has_constraints: false,
    has_delegates: false,
    has_arrow_bodies: false,
    has_accessors: false,
    has_shell_functions: false,
};
const KEYWORDS_ONLY: Grammar = Grammar {
    has_signatures: false,
    ..BASE
};
const JAVASCRIPT: Grammar = Grammar {
    keywords: &["function", "class", "interface", "enum"],
    ends_at_newline: true,
    names_by_assignment: true,
    ..BASE
};
const JAVASCRIPT_DEFINERS: Definers = &[
    ("function", WithBody),
    ("class", Named),
    ("interface", Named),
    ("enum", Named),
    ("type", Alias),
];

#[rustfmt::skip]
static LANGUAGES: &[Language] = &[
    braces(&["c", "h", "cc", "cpp", "cxx", "c++", "hh", "hpp", "hxx", "h++", "inl", "ipp", "tcc", "C", "H"],
        &lexer::C,
        Grammar { keywords: &["struct", "class", "union", "enum"], nests: false, has_preprocessor: true, ..BASE },
        &[("struct", CType), ("class", CType), ("union", CType), ("enum", CType), ("typedef", Typedef), ("using", Alias)]),
    braces(&["cs"], &lexer::C_SHARP,
        Grammar { keywords: &["struct", "class", "interface", "enum", "record"], has_preprocessor: true, has_constraints: true,
            has_delegates: true, has_arrow_bodies: true, has_accessors: true, ..BASE },
        &[("struct", Named), ("class", Named), ("interface", Named), ("enum", Named), ("record", Named),
            ("delegate", Delegate)]),
    braces(&["java"], &lexer::JAVA,
        Grammar { keywords: &["class", "interface", "enum", "record"], ..BASE },
        &[("class", Named), ("interface", Named), ("enum", Named), ("record", WithBody)]),
    braces(&["go"], &lexer::GO,
        Grammar { keywords: &["func", "type"], ends_at_newline: true, ..KEYWORDS_ONLY },
        &[("func", GoFunction), ("type", GoType)]),
    braces(&["rs"], &lexer::RUST,
        Grammar { keywords: &["fn", "impl", "trait", "struct", "enum", "macro_rules"], ..KEYWORDS_ONLY },
        &[("fn", WithBody), ("struct", Named), ("enum", Named), ("union", CType), ("trait", Named), ("type", Alias),
            ("macro_rules", Named)]),
    braces(&["kt", "kts"], &lexer::KOTLIN,
        Grammar { keywords: &["fun", "class", "interface", "object", "constructor", "init"], ends_at_newline: true, ..KEYWORDS_ONLY },
        &[("fun", WithBody), ("class", Named), ("interface", Named), ("object", Named), ("typealias", Alias)])
        .run_by(&["kotlin"]),
    braces(&["swift"], &lexer::SWIFT,
        Grammar {
            keywords: &["func", "init", "deinit", "subscript", "class", "struct", "enum", "protocol", "extension", "actor"],
            ends_at_newline: true, has_preprocessor: true, has_accessors: true, ..KEYWORDS_ONLY
        },
        &[("func", WithBody), ("init", Itself), ("class", Named), ("struct", Named), ("enum", Named), ("protocol", Named),
            ("actor", Named), ("typealias", Alias)])
        .run_by(&["swift"]),
    braces(&["js", "mjs", "cjs", "jsx", "tsx"], &lexer::JAVASCRIPT, JAVASCRIPT, JAVASCRIPT_DEFINERS)
        .run_by(&["node", "nodejs"]),
    braces(&["ts", "mts", "cts"], &lexer::TYPESCRIPT, JAVASCRIPT, JAVASCRIPT_DEFINERS)
        .run_by(&["deno", "bun", "tsx", "ts-node"]),
    braces(&["php", "phtml"], &lexer::PHP,
        Grammar { keywords: &["function", "class", "interface", "trait", "enum"], ..KEYWORDS_ONLY },
        &[("function", WithBody), ("class", Named), ("interface", Named), ("trait", Named), ("enum", Named)])
        .run_by(&["php"]),
    braces(&["sh", "bash", "zsh", "ksh", "bashrc", "zshrc"], &lexer::SHELL,
        Grammar { keywords: &["function"], ends_at_newline: true, has_shell_functions: true, ..BASE }, &[])
        .run_by(&["sh", "bash", "dash", "ash", "ksh", "zsh"]),
    indents(&["py", "pyi", "pyw"], &lexer::PYTHON, Blocks::Python, &[("def", Named), ("class", Named), ("type", Alias)])
        .run_by(&["python", "pypy"]),
    indents(&["rb", "rake", "gemspec", "Rakefile", "Gemfile"], &lexer::RUBY, Blocks::Ruby,
        &[("def", Method), ("class", Named), ("module", Named)])
        .run_by(&["ruby"]),
    indents(&["lua"], &lexer::LUA, Blocks::Lua, &[("function", LuaFunction)]).run_by(&["lua", "luajit"]),
    indents(&["yaml", "yml"], &lexer::YAML, Blocks::Keys, &[]),
    indents(&["json", "jsonc"], &lexer::JSON, Blocks::Keys, &[]),
    indents(&["md", "markdown", "mdx"], &lexer::MARKDOWN, Blocks::Headings, &[]),
    indents(&["toml"], &lexer::TOML, Blocks::Sections, &[]),
    indents(&["ini", "cfg", "service", "desktop", "gitconfig"], &lexer::INI, Blocks::Sections, &[]),
    lexed(&["scala", "sc", "sbt"], &lexer::SCALA).run_by(&["scala"]),
    lexed(&["dart"], &lexer::DART).run_by(&["dart"]),
    lexed(&["zig", "zon"], &lexer::ZIG),
    lexed(&["hs"], &lexer::HASKELL).run_by(&["runhaskell", "runghc"]),
    lexed(&["r", "R"], &lexer::R).run_by(&["Rscript"]),
    lexed(&["ex", "exs"], &lexer::ELIXIR).run_by(&["elixir"]),
    lexed(&["sql", "psql"], &lexer::SQL),
    lexed(&["css"], &lexer::CSS),
    lexed(&["scss", "less"], &lexer::EXTENDED_CSS),
    lexed(&["html", "htm", "xhtml"], &lexer::HTML),
    lexed(&["xml", "xsd", "xsl", "xslt", "svg", "plist", "csproj"], &lexer::XML),
    lexed(&["tf", "tfvars", "hcl"], &lexer::TERRAFORM),
    lexed(&["proto"], &lexer::PROTOCOL_BUFFERS),
    lexed(&["mk", "mak", "Makefile", "makefile", "GNUmakefile", "Kbuild"], &lexer::MAKE).run_by(&["make"]),
    lexed(&["cmake", "CMakeLists"], &lexer::CMAKE),
    lexed(&["Dockerfile", "dockerfile", "Containerfile"], &lexer::DOCKERFILE),
];
