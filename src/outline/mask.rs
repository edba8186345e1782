//! Makes a copy of source code in which comments are spaces and strings are rows of `"`, line ends
//! included, so that nothing in them can be taken for code. Offsets stay as they are.

use super::lexer::{Kind, Piece};
use super::words::word_len;
use crate::bytes::{Span, line_end};

pub fn mask(text: &[u8], pieces: &[Piece]) -> Vec<u8> {
    let mut code = text.to_vec();
    for piece in pieces {
        // The text around PHP ends a statement, and a JSX element is a value.
        let filler = match piece.kind {
            Kind::Comment => b' ',
            Kind::Markup if !text[piece.span.clone()].ends_with(b">") => b';',
            Kind::String | Kind::Markup => b'"',
        };
        code[piece.span.clone()].fill(filler);
    }
    code
}

/// Blanks out the lines of C's preprocessor, and returns the names that they define. If a branch of
/// `#if` leaves a brace open or closes one, its `#else` would do so again, and is blanked out too.
pub fn blank_directives(code: &mut [u8]) -> Vec<Span> {
    let mut macros = Vec::new();
    let mut depth = 0_isize;
    // The depth of braces at each open `#if`, and how many of those have opened in a blanked branch.
    let mut conditions = Vec::new();
    let mut skipped = 0_usize;
    let mut start = 0;
    while start < code.len() {
        let mut end = line_end(code, start, b'\n');
        let is_directive = code[start..end].trim_ascii_start().starts_with(b"#");
        while is_directive && end < code.len() && code[start..end].trim_ascii_end().ends_with(b"\\")
        {
            end = line_end(code, end, b'\n');
        }
        let line = &code[start..end];
        let directive = if is_directive {
            line.trim_ascii_start()[1..].trim_ascii_start()
        } else {
            &[]
        };
        let (word, rest) = directive.split_at(word_len(directive));
        match word {
            b"define" => {
                let name = rest.trim_ascii_start();
                macros.push(end - name.len()..end - name.len() + word_len(name));
            }
            [b'i', b'f', ..] if skipped > 0 => skipped += 1,
            [b'i', b'f', ..] => conditions.push(depth),
            [b'e', b'l', ..] if skipped <= 1 => {
                skipped = usize::from(conditions.last().is_some_and(|&own| own != depth))
            }
            b"endif" => {
                conditions.pop_if(|_| skipped <= 1);
                skipped = skipped.saturating_sub(1);
            }
            _ => {}
        }
        if is_directive || skipped > 0 {
            code[start..end - 1].fill(b' ');
        } else {
            for at in memchr::memchr2_iter(b'{', b'}', line) {
                depth += if line[at] == b'{' { 1 } else { -1 };
            }
        }
        start = end;
    }
    macros
}
