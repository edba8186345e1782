//! Reads a glob.

use crate::message::{Message, message};
use crate::syntax::CharSet;

/// Braces are multiplied out, so their number must be bounded.
const MAX_ALTERNATIVES: usize = 10_000;
const MAX_BRACES: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GlobSyntax {
    /// Braces are plain text, and a backslash quotes inside brackets too.
    Git,
    /// `{a,b}` is either. A bracket that is never closed is plain text.
    IgnoreFile,
    /// The same, but such a bracket is an error.
    Argument,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Token {
    Byte(u8),
    /// Any byte that is marked.
    Class(Box<[bool; 256]>),
    /// `*`: any bytes but slashes.
    Star,
    /// `**/`: any number of whole directories.
    Directories,
}

#[derive(Clone)]
pub struct Glob(pub Vec<Token>);

impl Token {
    pub fn byte(&self) -> Option<u8> {
        let Self::Byte(byte) = *self else { return None };
        Some(byte)
    }

    fn class(has: impl Fn(u8) -> bool) -> Self {
        Self::Class(Box::new(std::array::from_fn(|byte| {
            byte != usize::from(b'/') && has(byte as u8)
        })))
    }
}

impl Glob {
    pub fn spans_directories(&self) -> bool {
        self.0.contains(&Token::Byte(b'/')) || self.0.contains(&Token::Directories)
    }

    /// Turns `**/NAME` into `NAME`, and returns whether it was that.
    pub fn drop_leading_directories(&mut self) -> bool {
        let is_directories = |token: &&Token| **token == Token::Directories;
        let count = self.0.iter().take_while(is_directories).count();
        let rest = Self(self.0[count..].to_vec());
        let is_name = count > 0 && !rest.spans_directories();
        if is_name {
            *self = rest;
        }
        is_name
    }
}

/// One glob for each choice among the braces.
pub fn parse(text: &[u8], syntax: GlobSyntax, ignores_case: bool) -> Result<Vec<Glob>, Message> {
    let mut texts = vec![text.to_vec()];
    if syntax != GlobSyntax::Git && text.iter().any(|byte| b"{}".contains(byte)) {
        if memchr::memchr_iter(b'{', text).count() > MAX_BRACES {
            return Err(too_many());
        }
        let mut rest = text;
        texts = multiply_out(&mut rest, false)?;
    }
    let globs = texts.iter().map(|text| tokens(text, syntax, ignores_case));
    globs.collect()
}

fn too_many() -> Message {
    message!("it has too many alternatives")
}

fn unmatched(sign: &str) -> Message {
    message!("unmatched {opening}", opening = sign)
}

/// Reads to the end, or inside braces to the next comma or closing brace.
fn multiply_out(rest: &mut &[u8], is_inside: bool) -> Result<Vec<Vec<u8>>, Message> {
    let mut texts = vec![Vec::new()];
    loop {
        let len = match rest {
            [] if is_inside => return Err(unmatched("{")),
            [b'}', ..] if !is_inside => return Err(unmatched("}")),
            [] => return Ok(texts),
            [b',' | b'}', ..] if is_inside => return Ok(texts),
            [b'{', ..] => {
                let mut choices = Vec::new();
                while rest.split_off_first() != Some(&b'}') {
                    let more = multiply_out(rest, true)?.into_iter();
                    choices.extend(more.filter(|choice| !choice.is_empty()));
                    if texts.len() * choices.len() > MAX_ALTERNATIVES {
                        return Err(too_many());
                    }
                }
                if !choices.is_empty() {
                    let after = |text: &Vec<u8>| {
                        Vec::from_iter(choices.iter().map(|choice| [&text[..], choice].concat()))
                    };
                    texts = texts.iter().flat_map(after).collect();
                }
                continue;
            }
            [b'\\', _, ..] => 2,
            [b'[', ..] => bracket(rest, GlobSyntax::IgnoreFile, false)?.map_or(1, |(_, len)| len),
            _ => 1,
        };
        texts.iter_mut().for_each(|text| text.extend(&rest[..len]));
        *rest = &rest[len..];
    }
}

fn tokens(text: &[u8], syntax: GlobSyntax, ignores_case: bool) -> Result<Glob, Message> {
    let literal = |byte: u8| {
        if ignores_case && byte.is_ascii_alphabetic() {
            Token::class(|other| other.eq_ignore_ascii_case(&byte))
        } else {
            Token::Byte(byte)
        }
    };
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let (token, len) = match &text[at..] {
            rest @ [b'*', ..] => {
                let count = rest.iter().take_while(|&&byte| byte == b'*').count();
                let is_double = count == 2 || count > 2 && syntax == GlobSyntax::Git;
                let is_component = is_double && (at == 0 || text[at - 1] == b'/');
                match rest.get(count) {
                    Some(b'/') if is_component => (Token::Directories, count + 1),
                    None if is_component => {
                        tokens.push(Token::Directories);
                        (Token::Star, count)
                    }
                    _ => (Token::Star, count),
                }
            }
            [b'?', ..] => (Token::class(|_| true), 1),
            [b'\\'] => return Err(message!("it ends in a backslash")),
            [b'\\', quoted, ..] => (literal(*quoted), 2),
            rest @ [b'[', ..] => match bracket(rest, syntax, ignores_case)? {
                Some(class) => class,
                None if syntax == GlobSyntax::IgnoreFile => (Token::Byte(b'['), 1),
                None => return Err(unmatched("[")),
            },
            _ => (literal(text[at]), 1),
        };
        tokens.push(token);
        at += len;
    }
    Ok(Glob(tokens))
}

/// The class that starts `text`, and its length. `None` if it is never closed.
fn bracket(
    text: &[u8],
    syntax: GlobSyntax,
    ignores_case: bool,
) -> Result<Option<(Token, usize)>, Message> {
    let is_git = syntax == GlobSyntax::Git;
    let is_negated = matches!(text.get(1), Some(b'!' | b'^'));
    let first = 1 + usize::from(is_negated);
    let byte_at = |at: usize| match text[at..] {
        [b'\\', quoted, ..] if is_git => (u32::from(quoted), at + 2),
        _ => (u32::from(text[at]), at + 1),
    };
    let mut ranges = Vec::new();
    let mut at = first;
    loop {
        match &text[at..] {
            [] => return Ok(None),
            [b']', ..] if at > first => break,
            [b'[', b':', rest @ ..]
                if let Some(len) = memchr::memchr(b']', rest)
                    && let Some(name) = rest[..len].strip_suffix(b":") =>
            {
                let class = CharSet::ascii_class(name).ok_or_else(|| unmatched("[:"))?;
                ranges.extend(class.ranges);
                at += len + 3;
            }
            _ => {
                let (low, next) = byte_at(at);
                let is_range = matches!(text[next..], [b'-', end, ..] if end != b']');
                let (high, next) = if is_range {
                    byte_at(next + 1)
                } else {
                    (low, next)
                };
                if high < low && high < 0x80 && !is_git {
                    let text = &text[at..next];
                    return Err(message!("{text} has no meaning here", text));
                }
                ranges.push((low, high.max(low)));
                at = next;
            }
        }
    }
    let lists = |byte: u8| {
        ranges
            .iter()
            .any(|own| (own.0..=own.1).contains(&byte.into()))
    };
    let has =
        |byte: u8| lists(byte) || ignores_case && byte.is_ascii_alphabetic() && lists(byte ^ 0x20);
    Ok(Some((Token::class(|byte| has(byte) != is_negated), at + 1)))
}
