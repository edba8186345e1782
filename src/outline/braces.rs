//! Finds the definitions of a language that has braces.
//!
//! Each open bracket has a `Level`, which notes a few facts about its current statement as the tokens
//! pass. At a `{`, those say whether the statement is the head of a definition.

use super::definitions::Outline;
use super::words::{is_one_of, is_word, word_len};
use crate::bytes::Span;

/// Brackets that are nested deeper than this are only counted, which bounds the memory.
const MAX_DEPTH: usize = 1000;

/// Words that take parentheses, and name nothing.
const CONTROL: &[&str] = &[
    "if",
    "for",
    "foreach",
    "while",
    "switch",
    "catch",
    "using",
    "lock",
    "fixed",
    "synchronized",
    "try",
    "return",
    "with",
    "when",
    "await",
    "function",
    "async",
    "typeof",
    "sizeof",
];
/// Words that may stand between a signature and its body.
const TRAILERS: &[&str] = &[
    "const", "noexcept", "override", "final", "volatile", "throw",
];

const MODIFIERS: &[&str] = &["public", "private", "protected", "internal", "static"];
/// In C++, these and a colon are a statement.
const ACCESS_LABELS: &[&str] = &["public", "private", "protected"];
/// Words that join the lines of a class's head.
const INHERITING: &[&str] = &["extends", "implements"];
const FUNCTION_KEYWORDS: &[&str] = &["function", "fn", "func", "fun"];
/// Keywords that are the name of their function too.
const UNNAMED_FUNCTIONS: &[&str] = &["init", "constructor", "subscript"];
const ACCESSORS: &[&str] = &["get", "set", "init", "add", "remove"];

pub struct Grammar {
    /// A statement that has one of these words, and then a name, defines something.
    pub keywords: &'static [&'static str],
    /// A statement defines something if it is of the form `name(...) {`.
    pub has_signatures: bool,
    /// A signature counts inside a function too, where in C it would be a macro for a loop.
    pub nests: bool,
    pub ends_at_newline: bool,
    /// `name = function () {` and `name: () => {` define the name.
    pub names_by_assignment: bool,
    pub has_preprocessor: bool,
    /// A keyword after a signature defines nothing, as in C#'s `void A<T>() where T : class {`.
    pub has_constraints: bool,
    /// `delegate (int a) {` starts a function without a name, as in C#.
    pub has_delegates: bool,
    /// `int A(int b) => c;` defines a function, as in C#.
    pub has_arrow_bodies: bool,
    /// `get {` starts the function of a property.
    pub has_accessors: bool,
    /// As in a shell, `function a {` needs no parentheses, and a name may have signs in it.
    pub has_shell_functions: bool,
}

/// Offsets of tokens, and what has been seen.
#[derive(Default)]
struct Statement {
    first: Option<usize>,
    /// The word before the parentheses of a signature.
    name: Option<usize>,
    /// A word since then shows that it was a macro, as in `EXPORT(a) int b(void)`.
    may_rename: bool,
    keyword: Option<usize>,
    /// A `=` or a `:`.
    assignment: Option<usize>,
    /// The word before it.
    assigned_name: Option<usize>,
    /// The value has begun like a function: it is no call, and no type.
    is_bare_value: bool,
    /// What follows the signature has begun: initialisers, or a return type.
    has_colon: bool,
    has_function: bool,
    has_new: bool,
    open_angles: usize,
}

#[derive(Default)]
struct Level {
    opener: u8,
    statement: Statement,
    definition: Option<usize>,
    is_in_function: bool,
    /// The statement around it goes on after it, as around the braces of `x = {...}`.
    is_value: bool,
    /// The line on which it has opened is indented.
    is_indented: bool,
}

struct Scanner<'s> {
    text: &'s [u8],
    code: &'s [u8],
    grammar: &'s Grammar,
    outline: &'s mut Outline,
    level: Level,
    outer: Vec<Level>,
    /// The last token, where it starts, and the one before it.
    last: &'s [u8],
    last_at: usize,
    earlier: &'s [u8],
    /// The word before the latest `<`, which may be a name with type parameters.
    generic_at: usize,
    known_end: usize,
    /// The current line is indented.
    is_indented: bool,
    /// How many brackets are open beyond `MAX_DEPTH`.
    too_deep: usize,
}

pub fn scan(text: &[u8], code: &[u8], grammar: &Grammar, outline: &mut Outline) {
    let level = Level {
        opener: b'{',
        ..Level::default()
    };
    let mut scanner = Scanner {
        text,
        code,
        grammar,
        outline,
        level,
        outer: Vec::new(),
        last: b";",
        last_at: 0,
        earlier: b";",
        generic_at: 0,
        known_end: 0,
        is_indented: false,
        too_deep: 0,
    };
    let mut at = 0;
    let mut newlines = 0;
    while let Some(&byte) = code.get(at) {
        let len = match &code[at..] {
            _ if byte.is_ascii_whitespace() => {
                newlines += usize::from(byte == b'\n');
                at += 1;
                continue;
            }
            [b'=' | b'-', b'>', ..] | [b':', b':', ..] | [b'=' | b'!' | b'<', b'=', ..] => 2,
            rest if is_word(byte) => rest.iter().take_while(|&&byte| is_word(byte)).count(),
            rest if byte == b'"' => rest.iter().take_while(|&&byte| byte == b'"').count(),
            _ => 1,
        };
        let token = &code[at..at + len];
        if newlines > 0 {
            scanner.is_indented = code[at - 1] != b'\n';
        }
        let newlines_before = std::mem::take(&mut newlines);
        match token {
            b"(" | b"[" | b"{" if scanner.outer.len() >= MAX_DEPTH => scanner.too_deep += 1,
            b")" | b"]" | b"}" if scanner.too_deep > 0 => scanner.too_deep -= 1,
            _ => scanner.take(token, at, newlines_before),
        }
        scanner.earlier = scanner.last;
        scanner.last = token;
        scanner.last_at = at;
        at += len;
    }
}

impl Scanner<'_> {
    /// `newlines` is how many there are between the last token and this one.
    fn take(&mut self, token: &[u8], at: usize, newlines: usize) {
        if self.level.opener == b'{' && self.starts_statement(token, newlines) {
            // A decorator belongs to the statement on the next line.
            let first = self.level.statement.first;
            self.level.statement = Statement {
                first: first.filter(|&first| self.code[first] == b'@'),
                ..Statement::default()
            };
        }
        self.level.statement.first.get_or_insert(at);
        if self.follows_keyword(token) {
            self.note_keyword(token);
        }
        let last = self.last;
        let is_after_type = last == b"*"
            || is_word(last[0]) && !is_one_of(TRAILERS, last) && !last.starts_with(b"__");
        self.level.statement.may_rename |= is_after_type && token != b"(";
        match token {
            b"(" | b"[" => {
                if token == b"(" {
                    self.note_name();
                }
                self.open(Level {
                    opener: token[0],
                    is_value: true,
                    is_in_function: self.level.is_in_function,
                    ..Level::default()
                });
            }
            b"{" => self.open_brace(),
            // One alone ends a pattern in a shell's `case`.
            b")" | b"]" if self.level.opener != b'{' => self.close(at),
            b"}" => self.close_brace(at, newlines > 0),
            b"=>" => self.note_arrow(),
            _ => self.note_in_statement(token, at),
        }
    }

    /// Whether a statement that has no semicolon has ended before `token`.
    fn starts_statement(&self, token: &[u8], newlines: usize) -> bool {
        let Self { grammar, last, .. } = *self;
        let is_name = is_word(token[0]);
        if !grammar.ends_at_newline {
            // A macro that needs no semicolon, with an empty line after it.
            return newlines > 1 && last == b")" && is_name && !grammar.nests;
        }
        let could_end = is_word(last[0])
            || b")]}\">".contains(&last[0])
            || !grammar.names_by_assignment && last != b",";
        newlines > 0
            && (is_name || token == b"*")
            && could_end
            && !is_one_of(INHERITING, token)
            && !is_one_of(INHERITING, last)
    }

    /// Whether the last token is a keyword that defines something, as far as `token` shows.
    fn follows_keyword(&self, token: &[u8]) -> bool {
        let is_constraint = self.grammar.has_constraints && self.level.statement.has_colon;
        is_word(self.last[0])
            && self.earlier != b"."
            && !is_constraint
            && is_one_of(self.grammar.keywords, self.last)
            && (is_word(token[0]) || b"{<(!*&".contains(&token[0]))
    }

    /// At the `token` after a keyword.
    fn note_keyword(&mut self, token: &[u8]) {
        let keyword = self.last;
        let statement = &mut self.level.statement;
        let is_own_name = is_one_of(UNNAMED_FUNCTIONS, keyword);
        statement.has_function |= is_own_name || is_one_of(FUNCTION_KEYWORDS, keyword);
        let is_go_method =
            keyword == b"func" && statement.first == Some(self.last_at) && self.outer.is_empty();
        // Any other keyword before a parenthesis starts a type or a literal.
        let is_named = token != b"(" || is_own_name || is_go_method;
        if is_named && (statement.keyword.is_none() || !self.grammar.nests) {
            statement.keyword = Some(self.last_at);
        }
    }

    /// At a token that is no bracket and no arrow.
    fn note_in_statement(&mut self, token: &[u8], at: usize) {
        let Self { grammar, last, .. } = *self;
        let statement = &mut self.level.statement;
        match token {
            // In C#'s `public new static int A() {` it is a modifier too.
            b"new" if is_one_of(MODIFIERS, last) => {}
            b"new" => statement.has_new = statement.name.is_none() || !statement.has_colon,
            b"operator" if !statement.has_colon => statement.name = Some(at),
            b":" if is_one_of(ACCESS_LABELS, last) => *statement = Statement::default(),
            b"=" | b":" | b"->" => {
                statement.has_colon |= statement.name.is_some() && token != b"=";
                if statement.assignment.is_none() && is_word(last[0]) {
                    statement.assigned_name = Some(self.last_at);
                }
                // In a class, an interface or a type, `a: () => b` only gives a type.
                if token == b"=" || statement.assignment.is_none() {
                    statement.is_bare_value = token == b"=" || self.level.is_value;
                }
                statement.assignment.get_or_insert(self.last_at);
            }
            b"<" if is_word(last[0]) && self.last_at + last.len() == at => {
                if statement.open_angles == 0 {
                    self.generic_at = self.last_at;
                }
                statement.open_angles += 1;
            }
            b">" => statement.open_angles = statement.open_angles.saturating_sub(1),
            // In `a = b ? () => c : d` the function is not what `a` names.
            b"?" if grammar.names_by_assignment
                && statement.is_bare_value
                && !matches!(self.code.get(at + 1), Some(b':' | b'.')) =>
            {
                statement.assigned_name = None;
            }
            // A comma ends a statement only between the members of an object, or of a declaration.
            b"," if !grammar.names_by_assignment
                || statement.open_angles > 0
                || statement.keyword.is_some() => {}
            b";" | b"," => *statement = Statement::default(),
            _ => {}
        }
    }

    fn close_brace(&mut self, at: usize, starts_line: bool) {
        while self.level.opener != b'{' {
            self.close(at);
        }
        // Branches of `#if` may have opened more braces than this function closes.
        let ends_function = !self.grammar.nests && starts_line && !self.is_indented;
        while ends_function
            && self.level.is_indented
            && self.outer.last().is_some_and(|outer| outer.is_in_function)
        {
            self.close(at);
        }
        self.close(at);
    }

    /// At a `(`.
    fn note_name(&mut self) {
        let is_in_function = self.level.is_in_function;
        let statement = &mut self.level.statement;
        let at = if self.last == b">" && statement.first <= Some(self.generic_at) {
            self.generic_at
        } else {
            self.last_at
        };
        let word = self.code[at..]
            .split(|&byte| !is_word(byte))
            .next()
            .unwrap_or_default();
        let is_attribute = |at: usize| self.code[at..].starts_with(b"__");
        let is_better = statement.name.is_none_or(|old| {
            statement.may_rename && !is_attribute(at)
                || is_attribute(old) && !is_attribute(at)
                || statement.may_rename && self.earlier != b")"
        });
        // Outside a function, `lock` in `void lock(void)` is a name.
        let starts_statement = statement.first == Some(at) || self.earlier == b"else";
        let is_control = is_one_of(CONTROL, word)
            && (is_in_function
                || self.grammar.ends_at_newline
                || (starts_statement && self.grammar.nests))
            || self.grammar.has_delegates && word == b"delegate";
        if is_control {
            statement.name = None;
            statement.has_colon = false;
        } else if (!word.is_empty() || self.last == b"]" && self.grammar.names_by_assignment)
            && is_better
            && !statement.has_colon
            && self.earlier != b"@"
            && (self.earlier != b"." || !is_in_function)
            && !is_one_of(TRAILERS, word)
        {
            statement.name = Some(at);
            statement.may_rename = false;
        }
    }

    /// At a `=>`: `a = (b) => c` defines `a`, and so does C#'s `int a(int b) => c`.
    fn note_arrow(&mut self) {
        let Level {
            statement,
            opener,
            is_in_function,
            ..
        } = &self.level;
        let name = if self.grammar.names_by_assignment {
            statement.assigned_name.filter(|_| {
                *opener == b'{'
                    && statement.keyword.is_none()
                    && statement.open_angles == 0
                    && statement.is_bare_value
            })
        } else {
            statement.name.filter(|_| {
                self.grammar.has_arrow_bodies
                    && statement.assignment.is_none()
                    && !is_in_function
                    && *opener == b'{'
            })
        };
        self.outline.names.extend(name.map(|at| self.name_at(at)));
    }

    /// The name of a function, around the word at `at`.
    fn name_at(&self, at: usize) -> Span {
        if !self.grammar.has_shell_functions {
            return at..at + word_len(&self.code[at..]);
        }
        let is_part = |byte: &&u8| is_word(**byte) || b"-:.+/@".contains(byte);
        let before = self.code[..at].iter().rev().take_while(is_part).count();
        at - before..at + self.code[at..].iter().take_while(is_part).count()
    }

    /// Whether the brace after the last token starts a value or a type, and so no body.
    fn opens_value(&self) -> bool {
        let Self { grammar, last, .. } = *self;
        let statement = &self.level.statement;
        // C++'s `A() : b{1} {`.
        let is_initialiser = !grammar.nests
            && statement.has_colon
            && is_word(last[0])
            && self.code[self.last_at + last.len()] == b'{';
        // Go's `func a() interface {`.
        let is_in_type = statement.has_function && is_one_of(&["interface", "struct"], last);
        is_initialiser
            || is_in_type
            || b"=(:|&<?[".contains(&last[0]) && last != b"=>"
            || last == b"," && grammar.has_signatures
            || last.ends_with(b"$")
            || last == b"return"
            // An object in an attribute of JSX.
            || last == b"{" && self.earlier == b"=" && grammar.names_by_assignment
    }

    fn open_brace(&mut self) {
        let Self { grammar, last, .. } = *self;
        let Level {
            statement,
            opener,
            is_in_function,
            ..
        } = &self.level;
        let is_value = self.opens_value();
        let is_lambda = is_one_of(&["=>", "->"], last);
        let signature = statement.name.filter(|_| {
            grammar.has_signatures
                && !statement.has_new
                && !is_lambda
                && (grammar.nests || !is_in_function)
        });
        let assigned = statement.assignment.filter(|_| {
            grammar.names_by_assignment && *opener == b'{' && (is_lambda || statement.has_function)
        });
        let keyword = statement.keyword.filter(|_| {
            (grammar.nests || !is_in_function) && (*opener == b'{' || grammar.has_signatures)
        });
        let is_accessor = grammar.has_accessors && is_one_of(ACCESSORS, last);
        let is_function = signature.is_some() || statement.has_function || is_lambda || is_accessor;
        let named_at = if grammar.nests {
            keyword.or(assigned).or(signature)
        } else {
            signature.or(keyword)
        };
        // The name, unless `names` finds it after a keyword.
        let name = match keyword {
            Some(at) if grammar.has_shell_functions => {
                Some(self.code.len() - self.code[at + "function".len()..].trim_ascii_start().len())
            }
            Some(_) if grammar.nests => None,
            _ if assigned.is_some() => statement.assigned_name.filter(|_| !is_lambda),
            _ => signature,
        };
        self.outline
            .names
            .extend(name.filter(|_| !is_value).map(|at| self.name_at(at)));
        let definition = named_at.filter(|_| !is_value).map(|at| {
            self.outline
                .open(self.text, statement.first.unwrap_or(at), at)
        });
        let is_in_function = is_function && !statement.has_new
            || *is_in_function && keyword.is_none() && !statement.has_new;
        self.open(Level {
            opener: b'{',
            definition,
            is_in_function,
            is_value,
            ..Level::default()
        });
    }

    fn open(&mut self, mut level: Level) {
        level.is_indented = self.is_indented;
        self.outer.push(std::mem::replace(&mut self.level, level));
    }

    fn close(&mut self, at: usize) {
        let outer = self.outer.pop().unwrap_or(Level {
            opener: b'{',
            ..Level::default()
        });
        let closed = std::mem::replace(&mut self.level, outer);
        if let Some(number) = closed.definition {
            self.outline
                .close(number, self.text, at, &mut self.known_end);
        }
        if !closed.is_value {
            self.level.statement = Statement::default();
        }
    }
}
