//! Finds the names that follow a keyword such as `class` or `def`, in masked code.
//!
//! A function that has no keyword, as in C, is found by `braces`.

use super::words::{is_one_of, is_word, word_len};
use crate::bytes::Span;

/// A definition that does not show itself within so many tokens is not looked for further, which keeps
/// the time linear.
const REACH: usize = 400;

/// What must follow a keyword for it to define a name.
#[derive(Clone, Copy)]
pub enum Form {
    /// Just the name: `class A`.
    Named,
    /// The name and `=`: `type A = B`.
    Alias,
    /// The name and a body, which a prototype lacks: `fn a() {`.
    WithBody,
    /// `struct EXPORT a : b {`.
    CType,
    /// `typedef int a, (*b)(void);`.
    Typedef,
    /// `type A B`, or several of those in parentheses.
    GoType,
    /// `func (a A) b() {`.
    GoFunction,
    /// The last word of `def a.b` or `function a.b:c`, with any `?`, `!` or `=`.
    Method,
    /// Lua's `function a.b()`, and `a = function ()`.
    LuaFunction,
    /// C#'s `delegate A<B> C<D>(`, which defines a type.
    Delegate,
    /// Swift's `init() {`, where the keyword is the name.
    Itself,
}

pub type Definers = &'static [(&'static str, Form)];

/// Words, and each other byte that is no white space.
#[derive(Clone)]
struct Tokens<'c> {
    code: &'c [u8],
    span: Span,
    /// A line has ended since the token before.
    starts_line: bool,
}

impl<'c> Tokens<'c> {
    /// Empty at the end.
    fn next(&mut self) -> &'c [u8] {
        let rest = &self.code[self.span.end..];
        let blank = rest.len() - rest.trim_ascii_start().len();
        let len = match &rest[blank..] {
            [] => 0,
            [b'=' | b'-', b'>', ..] | [b':', b':', ..] => 2,
            [b'"', ..] => rest[blank..]
                .iter()
                .take_while(|&&byte| byte == b'"')
                .count(),
            token => word_len(token).max(1),
        };
        self.starts_line = rest[..blank].contains(&b'\n');
        self.span = self.span.end + blank..self.span.end + blank + len;
        &self.code[self.span.clone()]
    }

    fn peek(&self) -> &'c [u8] {
        self.clone().next()
    }

    fn name(&mut self) -> Option<Span> {
        self.next()
            .first()
            .is_some_and(|&first| is_word(first) && !first.is_ascii_digit())
            .then(|| self.span.clone())
    }

    /// Passes over what a bracket that has just been read holds, and over its partner.
    fn close(&mut self, opener: &[u8], closer: &[u8], reach: usize) -> Option<()> {
        let mut open = 1;
        for _ in 0..reach {
            match self.next() {
                [] => break,
                token if token == opener => open += 1,
                token if token == closer && open == 1 => return Some(()),
                token if token == closer => open -= 1,
                _ => {}
            }
        }
        None
    }

    fn skip_group(&mut self, opener: &[u8], closer: &[u8]) -> Option<()> {
        if self.peek() == opener {
            self.next();
            self.close(opener, closer, REACH)?;
        }
        Some(())
    }

    /// Whether a body comes before the end of the statement.
    fn has_body(&mut self) -> Option<()> {
        for _ in 0..REACH {
            match self.next() {
                b"{" | b"=" => return Some(()),
                b"(" => self.close(b"(", b")", REACH)?,
                b"[" => self.close(b"[", b"]", REACH)?,
                b"<" => self.close(b"<", b">", REACH)?,
                [] | b";" | b"}" | b"@" => break,
                b"fun" | b"func" | b"function" | b"val" | b"var" | b"init" | b"subscript"
                | b"class" | b"typealias"
                    if self.starts_line || self.peek() != b"(" =>
                {
                    break;
                }
                _ => {}
            }
        }
        None
    }
}

pub fn add_names(code: &[u8], definers: Definers, names: &mut Vec<Span>) {
    let mut tokens = Tokens {
        code,
        span: 0..0,
        starts_line: true,
    };
    // The two tokens before the current one.
    let mut earlier = [0..0, 0..0];
    // A statement that has been read to its end needs no second look.
    let mut read_until = 0;
    while let token @ [first, ..] = tokens.next() {
        let last = &code[earlier[1].clone()];
        let is_member = matches!(last, b"." | b"::" | b"->") && !tokens.starts_line
            || last == b":" && earlier[1].end == tokens.span.start;
        let definer = definers
            .iter()
            .find(|(word, _)| word.as_bytes()[0] == *first && word.as_bytes() == token);
        let mut after = tokens.clone();
        match definer.map(|&(_, form)| form).filter(|_| !is_member) {
            None => {}
            Some(Form::Typedef | Form::GoType) if tokens.span.start < read_until => {}
            Some(Form::Typedef) => {
                typedef_names(&mut after, names);
                read_until = after.span.end;
            }
            Some(Form::GoType) => {
                go_type_names(&mut after, names);
                read_until = after.span.end;
            }
            Some(Form::LuaFunction) if after.peek() == b"(" => {
                names.extend(
                    Some(earlier[0].clone())
                        .filter(|name| last == b"=" && word_len(&code[name.clone()]) > 0),
                );
            }
            Some(form) => names.extend(name_after(form, &mut after)),
        }
        earlier = [earlier[1].clone(), tokens.span.clone()];
    }
}

fn name_after(form: Form, tokens: &mut Tokens) -> Option<Span> {
    const NO_NAMES: &[&str] = &[
        "extends",
        "implements",
        "class",
        "func",
        "var",
        "let",
        "in",
        "of",
        "is",
        "as",
        "where",
        "struct",
        "new",
        "static",
        "final",
        "override",
    ];
    match form {
        Form::Named => {
            // Rust's `macro_rules! a`.
            if tokens.peek() == b"!" {
                tokens.next();
            }
            // Ruby's `class ::A`.
            if tokens.peek() == b"::" {
                tokens.next();
            }
            let is_function = matches!(&tokens.code[tokens.span.clone()], b"def" | b"fn");
            let name = qualified_name(tokens)
                .filter(|name| is_function || !is_one_of(NO_NAMES, &tokens.code[name.clone()]))?;
            // In `record a = b;` or `f(record a)` the keyword is a type or a variable.
            (!matches!(tokens.peek(), b"=" | b"," | b")" | b".")
                || tokens.code[name.start].is_ascii_uppercase())
            .then_some(name)
        }
        Form::Alias => {
            let name = tokens.name().filter(|_| !tokens.starts_line)?;
            tokens.skip_group(b"<", b">")?;
            (tokens.next() == b"=").then_some(name)
        }
        Form::WithBody => {
            let name = function_name(tokens)?;
            tokens.has_body().map(|()| name)
        }
        Form::Itself => {
            let name = tokens.span.clone();
            matches!(tokens.peek(), b"(" | b"?" | b"!" | b"<" | b"{")
                .then(|| tokens.has_body())?
                .map(|()| name)
        }
        Form::CType => c_type_name(tokens),
        Form::Delegate => delegate_name(tokens),
        Form::GoFunction => {
            let is_declaration = tokens.starts_line || tokens.span.start == 0;
            tokens.skip_group(b"(", b")")?;
            let name = tokens
                .name()
                .filter(|_| is_declaration && matches!(tokens.peek(), b"(" | b"["))?;
            tokens.skip_group(b"[", b"]")?;
            tokens.skip_group(b"(", b")")?;
            tokens.skip_group(b"(", b")")?;
            // Without a brace on this line, the body is written in assembly.
            let mut rest = tokens.code[tokens.span.end..]
                .iter()
                .take(REACH)
                .take_while(|&&byte| byte != b'\n');
            rest.any(|&byte| byte == b'{').then_some(name)
        }
        Form::Method | Form::LuaFunction => method_name(tokens),
        Form::Typedef | Form::GoType => None,
    }
}

/// The last word of `A::B`.
fn qualified_name(tokens: &mut Tokens) -> Option<Span> {
    let mut name = tokens.name().filter(|_| !tokens.starts_line)?;
    while tokens.peek() == b"::" {
        tokens.next();
        name = tokens.name()?;
    }
    Some(name)
}

/// The `b` of `function* b`, `function &b` and Kotlin's `fun <T> A<T>.b`, or a name in backquotes.
fn function_name(tokens: &mut Tokens) -> Option<Span> {
    if matches!(tokens.peek(), b"*" | b"&") {
        tokens.next();
    }
    tokens.skip_group(b"<", b">")?;
    for _ in 0..REACH {
        if tokens.peek() == b"`" {
            tokens.next();
            let start = tokens.span.end;
            tokens.close(b"", b"`", REACH)?;
            return Some(start..tokens.span.start);
        }
        let name = tokens.name()?;
        tokens.skip_group(b"<", b">")?;
        if tokens.peek() == b"?" {
            tokens.next();
        }
        if tokens.peek() != b"." {
            return matches!(tokens.peek(), b"(" | b"{").then_some(name);
        }
        tokens.next();
    }
    None
}

fn method_name(tokens: &mut Tokens) -> Option<Span> {
    let code = tokens.code;
    tokens.next();
    let start = tokens.span.start;
    let is_part = |byte: &&u8| is_word(**byte) || b".:".contains(byte);
    let end = start + code[start..].iter().take(REACH).take_while(is_part).count();
    let start = code[start..end]
        .iter()
        .rposition(|byte| b".:".contains(byte))
        .map_or(start, |at| start + at + 1);
    let suffix = match &code[end..] {
        // An operator, such as `<=>` or `[]`.
        rest if start == end => rest
            .iter()
            .take(3)
            .take_while(|byte| b"+-*/%<=>![]&|^~@".contains(byte))
            .count(),
        [b'?' | b'!', ..] | [b'=', b'(' | b' ', ..] => 1,
        _ => 0,
    };
    Some(start..end + suffix)
}

/// A `delegate` without a name is a literal, and `delegate*` a pointer.
fn delegate_name(tokens: &mut Tokens) -> Option<Span> {
    let mut name = tokens.name()?;
    for _ in 0..REACH {
        match tokens.next() {
            b"(" => return Some(name),
            b"<" => tokens.close(b"<", b">", REACH)?,
            b"." | b"[" | b"]" | b"," | b"?" | b"*" => {}
            [first, ..] if is_word(*first) => name = tokens.span.clone(),
            _ => break,
        }
    }
    None
}

fn c_type_name(tokens: &mut Tokens) -> Option<Span> {
    let mut name = None;
    for _ in 0..8 {
        match tokens.next() {
            b"{" => return name,
            b":" => {
                // Bases, and not the width of a bit field or the range of a `for`.
                let end = (0..REACH)
                    .map(|_| tokens.next())
                    .find(|token| matches!(*token, [] | b"{" | b";" | b"="));
                return name.filter(|_| end == Some(b"{"));
            }
            b"final" | b"::" => {}
            b"class" | b"struct" => return None,
            b"<" if name.is_some() => tokens.close(b"<", b">", REACH)?,
            b"[" if name.is_none() => tokens.close(b"[", b"]", REACH)?,
            word @ [first, ..] if is_word(*first) => {
                let is_attribute = word.starts_with(b"__")
                    || word == b"alignas"
                    || !word.iter().any(u8::is_ascii_lowercase);
                if is_attribute && tokens.peek() == b"(" && name.is_none() {
                    tokens.skip_group(b"(", b")")?;
                } else {
                    name = Some(tokens.span.clone());
                }
            }
            _ => return None,
        }
    }
    None
}

/// The name of each declarator is its last word outside parameters and attributes.
fn typedef_names(tokens: &mut Tokens, names: &mut Vec<Span>) -> Option<()> {
    let mut name: Option<Span> = None;
    let mut is_settled = false;
    loop {
        match tokens.next() {
            [] | b"}" => return None,
            end @ (b";" | b",") => {
                names.extend(name.take());
                is_settled = false;
                if end == b";" {
                    return Some(());
                }
            }
            b"{" => {
                tokens.close(b"{", b"}", usize::MAX)?;
                name = None;
            }
            b"<" => tokens.close(b"<", b">", REACH)?,
            b"[" => tokens.close(b"[", b"]", REACH)?,
            // The first parentheses of `int (*a)(int b)` hold the name.
            b"(" if !is_settled && holds_declarator(tokens.clone()) => {}
            b"(" => {
                tokens.close(b"(", b")", REACH)?;
                is_settled = !tokens
                    .peek()
                    .first()
                    .is_some_and(|&next| is_word(next) && next != b'_');
            }
            b")" => is_settled = true,
            word if word.starts_with(b"__") && tokens.peek() == b"(" => {
                tokens.skip_group(b"(", b")")?
            }
            b"__packed" => {}
            word if is_word(word[0]) && !is_settled => name = Some(tokens.span.clone()),
            _ => {}
        }
    }
}

/// Whether the parentheses that have just opened are followed by parameters or a size.
fn holds_declarator(mut tokens: Tokens) -> bool {
    tokens.close(b"(", b")", REACH).is_some() && matches!(tokens.next(), b"(" | b"[")
}

fn go_type_names(tokens: &mut Tokens, names: &mut Vec<Span>) -> Option<()> {
    if tokens.peek() != b"(" {
        names.push(tokens.name()?);
        return Some(());
    }
    tokens.next();
    loop {
        match tokens.next() {
            [] | b")" => return Some(()),
            b"(" => tokens.close(b"(", b")", usize::MAX)?,
            b"{" => tokens.close(b"{", b"}", usize::MAX)?,
            word if is_word(word[0]) && tokens.starts_line => names.push(tokens.span.clone()),
            _ => {}
        }
    }
}
