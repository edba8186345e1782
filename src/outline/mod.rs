//! Reads source code with no parser: its comments and strings, and its functions, classes and sections.
//!
//! `lexer` finds the comments and the strings, and `mask` blanks them out. `braces`, `indents` and
//! `names` then read what is left, as the row of `languages` says. Each takes linear time on any text,
//! and at worst gives a wrong answer.

mod braces;
mod definitions;
mod indents;
mod languages;
pub mod lexer;
mod mask;
mod names;
mod parts;
mod words;

pub use definitions::Outline;
pub use languages::Language;
pub use parts::{Part, Parts};

use crate::bytes::Span;
use crate::bytes::spans::push_joined;
use indents::Blocks;
use languages::Layout;
use lexer::{Kind, Lexed, Piece, lex};

/// The text of some kinds.
pub struct CodeRegions {
    /// In order. Neighbours are joined.
    pub spans: Vec<Span>,
    /// The text ends inside a comment or a string.
    pub is_unclosed: bool,
}

impl Outline {
    pub fn of(text: &[u8], language: &Language) -> Self {
        let mut outline = Self::default();
        match &language.layout {
            Layout::Indents(blocks @ (Blocks::Any | Blocks::Keys | Blocks::Headings)) => {
                indents::scan(text, text, *blocks, &mut outline)
            }
            _ => {
                let lexed = lex(text, 0, text.len(), language.lexis);
                language.read_outline(text, &lexed, &mut outline);
            }
        }
        outline
    }
}

/// The outline takes a JSX element for one value, but the expressions in it may define functions.
fn add_names_in_jsx(text: &[u8], lexed: &Lexed, grammar: &braces::Grammar, names: &mut Vec<Span>) {
    let mut elements = lexed
        .outermost
        .iter()
        .filter(|piece| piece.kind == Kind::Markup)
        .peekable();
    if elements.peek().is_none() {
        return;
    }
    let code = mask::mask(text, &lexed.pieces);
    for Piece { span, .. } in elements {
        let mut outline = Outline::default();
        braces::scan(
            &text[span.clone()],
            &code[span.clone()],
            grammar,
            &mut outline,
        );
        names.extend(
            outline
                .names
                .iter()
                .map(|name| span.start + name.start..span.start + name.end),
        );
    }
}

impl Language {
    /// Returns the masked code.
    fn read_outline(&self, text: &[u8], lexed: &Lexed, outline: &mut Outline) -> Vec<u8> {
        let mut code = mask::mask(text, &lexed.outermost);
        match &self.layout {
            Layout::Braces(grammar) => {
                if grammar.has_preprocessor {
                    outline.names = mask::blank_directives(&mut code);
                }
                braces::scan(text, &code, grammar, outline);
            }
            Layout::Indents(blocks) => indents::scan(text, &code, *blocks, outline),
        }
        code
    }

    /// The names that `text` defines, in any order.
    fn defined_names(&self, text: &[u8], lexed: &Lexed) -> Vec<Span> {
        let mut outline = Outline::default();
        let code = self.read_outline(text, lexed, &mut outline);
        names::add_names(&code, self.definers, &mut outline.names);
        if let Layout::Braces(grammar) = &self.layout
            && grammar.names_by_assignment
        {
            add_names_in_jsx(text, lexed, grammar, &mut outline.names);
        }
        outline.names
    }

    /// Finds the `parts` of `text`, whose code begins at `start`. Those after `wanted_end` may be missing
    /// or wrong.
    pub fn regions(
        &self,
        text: &[u8],
        start: usize,
        wanted_end: usize,
        parts: Parts,
    ) -> CodeRegions {
        let needs_names = parts.has(Part::Definitions) && !parts.has(Part::Code);
        let end = if needs_names { text.len() } else { wanted_end };
        let lexed = lex(text, start, end, self.lexis);
        let is_wanted = |piece: &&Piece| {
            parts.has(if piece.kind == Kind::Comment {
                Part::Comments
            } else {
                Part::Strings
            })
        };
        let mut spans = Vec::new();
        if parts.has(Part::Code) {
            let mut end = start;
            for piece in lexed.pieces.iter().filter(|piece| !is_wanted(piece)) {
                spans.push(end..piece.span.start);
                end = piece.span.end;
            }
            spans.push(end..text.len());
        } else {
            spans.extend(
                lexed
                    .pieces
                    .iter()
                    .filter(is_wanted)
                    .map(|piece| piece.span.clone()),
            );
        }
        if needs_names {
            spans.extend(self.defined_names(text, &lexed));
            spans.sort_by_key(|span| span.start);
        }
        let mut joined = Vec::with_capacity(spans.len());
        for span in spans.into_iter().filter(|span| !span.is_empty()) {
            push_joined(&mut joined, span);
        }
        CodeRegions {
            spans: joined,
            is_unclosed: lexed.is_unclosed,
        }
    }
}
