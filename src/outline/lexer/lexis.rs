//! How each language writes its comments and strings.

use super::rules::{self, long, raw, short};
use super::scanner::Rule::{self, BlockComment, LineComment, NestingComment, Quoted, Special};
use super::scanner::{Escapes, Lexis};
use super::{c_family, javascript, markup, python, ruby, scripts, shell};

const SLASHES: Rule = LineComment("//");
const STARS: Rule = BlockComment("/*", "*/");
const NESTING_STARS: Rule = NestingComment("/*", "*/");
const HASH: Rule = LineComment("#");
const HTML_COMMENT: Rule = BlockComment("<!--", "-->");
const DOUBLE: Rule = Quoted("\"", short(b"\""));
const SINGLE: Rule = Quoted("'", short(b"'"));
const LONG_DOUBLE: Rule = Quoted("\"", long(b"\""));
const LONG_SINGLE: Rule = Quoted("'", long(b"'"));
const TRIPLE: Rule = Quoted("\"\"\"", long(b"\"\"\""));
const CHARACTER: Rule = Special(rules::character);
const TEMPLATE: Rule = Quoted("`", long(b"`").with_code(b"$", rules::dollar_braces));

const fn lexis(stops: &'static [u8], rules: &'static [Rule]) -> Lexis {
    Lexis {
        stops,
        rules,
        prologue: None,
    }
}

/// For a language whose comments do not start with `#`, and that still allows a `#!` line.
const fn script(stops: &'static [u8], rules: &'static [Rule]) -> Lexis {
    Lexis {
        stops,
        rules,
        prologue: Some(rules::shebang),
    }
}

pub static PROSE: Lexis = lexis(b"", &[]);
pub static C: Lexis = lexis(
    b"/\"'",
    &[
        STARS,
        Special(c_family::c_string),
        Special(c_family::continued_comment),
        Special(c_family::c_character),
    ],
);
pub static C_SHARP: Lexis = lexis(
    b"/\"'",
    &[SLASHES, STARS, Special(c_family::c_sharp_string), CHARACTER],
);
pub static JAVA: Lexis = lexis(b"/\"'", &[SLASHES, STARS, TRIPLE, DOUBLE, CHARACTER]);
pub static GO: Lexis = lexis(
    b"/\"'`",
    &[SLASHES, STARS, DOUBLE, Quoted("`", raw(b"`")), CHARACTER],
);
pub static RUST: Lexis = lexis(
    b"/\"'",
    &[SLASHES, NESTING_STARS, Special(c_family::rust_literal)],
);
pub static KOTLIN: Lexis = script(
    b"/\"'`",
    &[
        SLASHES,
        NESTING_STARS,
        Special(c_family::kotlin_raw_string),
        Quoted("\"", short(b"\"").with_code(b"$", rules::dollar_name)),
        CHARACTER,
        Special(c_family::quoted_name),
    ],
);
pub static SWIFT: Lexis = script(
    b"/\"",
    &[SLASHES, NESTING_STARS, Special(c_family::swift_string)],
);
pub static SCALA: Lexis = script(
    b"/\"'`",
    &[
        SLASHES,
        NESTING_STARS,
        Special(c_family::scala_string),
        CHARACTER,
        Special(c_family::quoted_name),
    ],
);
pub static DART: Lexis = script(
    b"/\"'",
    &[SLASHES, NESTING_STARS, Special(c_family::dart_string)],
);
pub static ZIG: Lexis = lexis(
    b"/\"'\\",
    &[SLASHES, DOUBLE, CHARACTER, Special(c_family::line_string)],
);
pub static PROTOCOL_BUFFERS: Lexis = lexis(b"/\"'", &[SLASHES, STARS, DOUBLE, SINGLE]);
pub static JAVASCRIPT: Lexis = script(
    b"/\"'`<",
    &[
        SLASHES,
        STARS,
        DOUBLE,
        SINGLE,
        TEMPLATE,
        Special(javascript::regex),
        Special(javascript::jsx),
    ],
);
/// Without JSX, where `<T>a` is a cast.
pub static TYPESCRIPT: Lexis = script(
    b"/\"'`",
    &[
        SLASHES,
        STARS,
        DOUBLE,
        SINGLE,
        TEMPLATE,
        Special(javascript::regex),
    ],
);
pub static PYTHON: Lexis = lexis(b"#\"'", &[HASH, Special(python::string)]);
pub static PHP: Lexis = Lexis {
    stops: b"/#\"'`<?",
    rules: &[
        STARS,
        Special(scripts::php_comment),
        LONG_SINGLE,
        Quoted("\"", long(b"\"").with_code(b"${", scripts::php_variable)),
        Quoted("`", long(b"`").with_code(b"${", scripts::php_variable)),
        Special(scripts::php_heredoc),
        Special(scripts::php_end),
    ],
    prologue: Some(scripts::php_markup),
};
pub static SHELL: Lexis = lexis(
    b"#\"'\\$<(\n",
    &[
        Special(rules::heredoc_bodies),
        Special(shell::comment),
        Quoted(
            "\"",
            long(b"\"").with_code(b"$`", shell::expansion_in_string),
        ),
        Quoted("'", raw(b"'")),
        Special(rules::escaped_byte),
        Special(shell::dollar),
        Special(shell::arithmetic),
        Special(shell::heredoc),
    ],
);
pub static RUBY: Lexis = Lexis {
    stops: b"#\"'`/%?$<\n",
    rules: &[
        Special(rules::heredoc_bodies),
        Special(ruby::document),
        HASH,
        Special(ruby::name_with_sign),
        Quoted("\"", long(b"\"").with_code(b"#", ruby::interpolation)),
        Quoted("`", long(b"`").with_code(b"#", ruby::interpolation)),
        LONG_SINGLE,
        Special(ruby::regex),
        Special(ruby::percent_literal),
        Special(ruby::character),
        Special(ruby::heredoc),
    ],
    prologue: Some(ruby::document),
};
pub static ELIXIR: Lexis = lexis(
    b"#\"'~?",
    &[
        HASH,
        Quoted(
            "\"\"\"",
            long(b"\"\"\"").with_code(b"#", rules::hash_braces),
        ),
        Quoted("'''", long(b"'''").with_code(b"#", rules::hash_braces)),
        Quoted("\"", long(b"\"").with_code(b"#", rules::hash_braces)),
        Quoted("'", long(b"'").with_code(b"#", rules::hash_braces)),
        Special(ruby::sigil),
        Special(ruby::code_point),
    ],
);
pub static LUA: Lexis = script(
    b"-[\"'",
    &[
        Special(scripts::lua_long_bracket),
        LineComment("--"),
        LONG_DOUBLE,
        LONG_SINGLE,
    ],
);
pub static HASKELL: Lexis = script(
    b"-{\"'",
    &[
        Special(scripts::haskell_comment),
        DOUBLE,
        Special(scripts::haskell_character),
    ],
);
pub static R: Lexis = lexis(
    b"#\"'`",
    &[
        HASH,
        Special(scripts::r_raw_string),
        LONG_DOUBLE,
        LONG_SINGLE,
        Special(c_family::quoted_name),
    ],
);
pub static SQL: Lexis = lexis(
    b"-/'\"`$",
    &[
        LineComment("--"),
        STARS,
        Special(scripts::sql_string),
        Special(scripts::sql_name),
        Special(scripts::sql_dollar_string),
    ],
);
pub static CSS: Lexis = lexis(
    b"/\"'(\\",
    &[
        STARS,
        DOUBLE,
        SINGLE,
        Special(markup::bare_url),
        Special(rules::escaped_byte),
    ],
);
/// Sass and Less.
pub static EXTENDED_CSS: Lexis = lexis(
    b"/\"'(\\",
    &[
        SLASHES,
        STARS,
        DOUBLE,
        SINGLE,
        Special(markup::bare_url),
        Special(rules::escaped_byte),
    ],
);
pub static HTML: Lexis = lexis(
    b"<",
    &[
        HTML_COMMENT,
        Special(|scanner| markup::html_tag(scanner, &TYPESCRIPT, &CSS)),
    ],
);
pub static XML: Lexis = lexis(b"<", &[HTML_COMMENT, Special(markup::xml_tag)]);
pub static MARKDOWN: Lexis = lexis(b"<`", &[HTML_COMMENT, Special(c_family::quoted_name)]);
pub static TERRAFORM: Lexis = lexis(
    b"#/\"<",
    &[
        HASH,
        SLASHES,
        STARS,
        Quoted(
            "\"",
            short(b"\"").with_code(b"$%", scripts::terraform_template),
        ),
        Special(scripts::terraform_heredoc),
    ],
);
pub static MAKE: Lexis = lexis(
    b"#\"'\\",
    &[
        Special(scripts::make_comment),
        Special(scripts::make_string),
        Special(rules::escaped_byte),
    ],
);
pub static CMAKE: Lexis = lexis(
    b"#[\"\\",
    &[
        Special(scripts::cmake_bracket),
        HASH,
        Quoted("\"", long(b"\"").with_code(b"$", scripts::cmake_variable)),
        Special(rules::escaped_byte),
    ],
);
pub static DOCKERFILE: Lexis = lexis(
    b"#\"'\\",
    &[
        Special(markup::ini_comment),
        Special(scripts::dockerfile_string),
        Special(rules::escaped_byte),
    ],
);
pub static JSON: Lexis = lexis(b"/\"", &[DOUBLE, SLASHES, STARS]);
pub static YAML: Lexis = lexis(
    b"#\"'|>",
    &[
        Special(rules::spaced_comment),
        Special(markup::yaml_string),
        Special(markup::yaml_block),
    ],
);
pub static TOML: Lexis = lexis(
    b"#\"'",
    &[
        HASH,
        TRIPLE,
        DOUBLE,
        Quoted("'''", raw(b"'''")),
        Quoted("'", short(b"'").with_escapes(Escapes::None)),
    ],
);
pub static INI: Lexis = lexis(
    b"#;\"'",
    &[
        Special(markup::ini_comment),
        Special(rules::spaced_comment),
        Special(markup::string_on_line),
    ],
);
