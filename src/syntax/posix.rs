//! The parser for basic and extended expressions, with GNU's additions.

use super::cursor::{Cursor, check_counts};
use super::{
    Assertion, Boundary, CharSet, Dialect, Error, Member, Mistake, Multiline, Node, Options,
    Pattern, UNBOUNDED, Word, bracket,
};
use crate::locale::Char;
use crate::message::message;

const NEWLINE: Char = b'\n' as Char;
/// Room for this many items spares most patterns from growing.
const USUAL_ITEMS: usize = 32;

/// How a dialect spells the operators that the two spell differently.
struct Spelling {
    open: &'static str,
    close: &'static str,
    or: &'static str,
    plus: &'static str,
    optional: &'static str,
    open_interval: &'static str,
    close_interval: &'static str,
}

const BASIC: Spelling = Spelling {
    open: r"\(",
    close: r"\)",
    or: r"\|",
    plus: r"\+",
    optional: r"\?",
    open_interval: r"\{",
    close_interval: r"\}",
};
const EXTENDED: Spelling = Spelling {
    open: "(",
    close: ")",
    or: "|",
    plus: "+",
    optional: "?",
    open_interval: "{",
    close_interval: "}",
};

struct Parser<'p> {
    cursor: Cursor<'p>,
    options: &'p Options<'p>,
    spelling: &'static Spelling,
    extended: bool,
    groups: u32,
    open_groups: usize,
    /// A bit for each of the groups 1 to 9 that a back-reference may name here.
    closed: u16,
    /// The items so far of each branch that is open, outermost first.
    items: Vec<Node>,
    warnings: Vec<Error>,
    false_lazy_repeat: Option<&'static str>,
}

/// A node, and how many levels of groups and stacked repeats it holds.
type Nested = (Node, usize);

pub fn parse(text: &[u8], options: &Options) -> Result<Pattern, Error> {
    let extended = options.dialect == Dialect::Extended;
    let mut parser = Parser {
        cursor: Cursor::new(text, options),
        options,
        spelling: if extended { &EXTENDED } else { &BASIC },
        extended,
        groups: 0,
        open_groups: 0,
        closed: 0,
        items: Vec::with_capacity(USUAL_ITEMS),
        warnings: Vec::new(),
        false_lazy_repeat: None,
    };
    let (tree, _) = parser.alternation()?;
    Ok(Pattern {
        tree: options.confine(tree, Word::Locale),
        warnings: parser.warnings,
        mistake: parser.cursor.mistake,
        false_lazy_repeat: parser.false_lazy_repeat,
        group_count: parser.groups,
        ..Pattern::default()
    })
}

impl Parser<'_> {
    fn alternation(&mut self) -> Result<Nested, Error> {
        let closed_before = self.closed;
        let mut closed_after = 0;
        let mut branches = Vec::new();
        let mut levels = 0;
        loop {
            // A group in one branch can never be set in another.
            self.closed = closed_before;
            let (branch, branch_levels) = self.branch()?;
            closed_after |= self.closed;
            branches.push(branch);
            levels = levels.max(branch_levels);
            if !self.cursor.eat(self.spelling.or) {
                self.closed = closed_after;
                return Ok((Node::alt(branches), levels));
            }
        }
    }

    fn at_branch_end(&self) -> bool {
        self.cursor.peek().is_none()
            || self.cursor.sees(self.spelling.or)
            || self.open_groups > 0 && self.cursor.sees(self.spelling.close)
    }

    fn branch(&mut self) -> Result<Nested, Error> {
        let first_item = self.items.len();
        let mut levels = 0;
        let mut last_levels = 0;
        // Until something is matched there is nothing to repeat.
        let mut leading = true;
        while !self.at_branch_end() {
            if self.letters_and_digits() {
                leading = false;
                last_levels = 0;
                continue;
            }
            let at = self.cursor.at;
            let repeat = if leading && !self.extended {
                None
            } else {
                self.repeat(leading)?
            };
            if let Some((min, max)) = repeat {
                if leading {
                    let operator = &self.cursor.text[at..self.cursor.at];
                    self.warnings.push(
                        message!("warning: {operator} at start of expression", operator).at(at),
                    );
                }
                let has_item = self.items.len() > first_item;
                let body = self.items.pop_if(|_| has_item).unwrap_or(Node::Empty);
                last_levels += usize::from(matches!(body, Node::Repeat(_)));
                self.cursor.check_nesting(last_levels)?;
                self.items.push(Node::repeat(body, min, max));
            } else {
                let (atom, atom_levels) = self.atom(self.items.len() == first_item)?;
                leading &= matches!(atom, Node::Assert(_));
                last_levels = atom_levels;
                self.items.push(atom);
            }
            levels = levels.max(last_levels);
        }
        Ok((Node::concat(self.items.split_off(first_item)), levels))
    }

    /// Takes those that come next, which are most of a long list. Returns whether there were any.
    fn letters_and_digits(&mut self) -> bool {
        let rest = self.cursor.rest();
        let len = rest
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric())
            .count();
        let case = self.options.case();
        let literal = |&byte: &u8| Node::literal(byte.into(), case, self.options.locale);
        self.items.extend(rest[..len].iter().map(literal));
        self.cursor.at += len;
        len > 0
    }

    fn repeat(&mut self, leading: bool) -> Result<Option<(u32, u32)>, Error> {
        let start = self.cursor.at;
        let lazy = ["*?", "+?"].into_iter().find(|lazy| self.cursor.sees(lazy));
        self.false_lazy_repeat = self.false_lazy_repeat.or(lazy.filter(|_| self.extended));
        Ok(if self.cursor.eat("*") {
            if self.cursor.sees("?") {
                self.cursor.suspect(Mistake::PerlSyntax("*?"));
            }
            Some((0, UNBOUNDED))
        } else if self.cursor.eat(self.spelling.plus) {
            Some((1, UNBOUNDED))
        } else if self.cursor.eat(self.spelling.optional) {
            Some((0, 1))
        } else if self.cursor.eat(self.spelling.open_interval) {
            let interval = self.interval(start, leading)?;
            if interval.is_none() {
                self.cursor.at = start;
            }
            interval
        } else {
            None
        })
    }

    /// In an extended expression, a brace that starts no interval is an ordinary character.
    fn interval(&mut self, start: usize, leading: bool) -> Result<Option<(u32, u32)>, Error> {
        let low = self.cursor.number();
        let has_comma = self.cursor.eat(",");
        let max = if has_comma { self.cursor.number() } else { low };
        let min = low.unwrap_or(0);
        let is_closed = self.cursor.eat(self.spelling.close_interval);
        let has_counts = low.is_some() || has_comma;
        if is_closed && has_counts && !(leading && max.is_some_and(|max| max < min)) {
            check_counts(start, min, max)?;
            return Ok(Some((min, max.unwrap_or(UNBOUNDED))));
        }
        if self.extended && (leading || !is_closed && !self.cursor.sees(",")) {
            return Ok(None);
        }
        let open = self.spelling.open_interval;
        let close = self.spelling.close_interval;
        let fault = if is_closed || self.cursor.until(close).is_some() {
            message!(
                "invalid interval: expected {open}m{close}, {open}m,{close} or {open}m,n{close}",
                open,
                close
            )
        } else {
            message!("unmatched {opening}", opening = open)
        };
        Err(fault.at(start))
    }

    fn atom(&mut self, is_first: bool) -> Result<Nested, Error> {
        let start = self.cursor.at;
        if self.cursor.eat(self.spelling.open) {
            return self.group(start);
        }
        if !self.extended && self.cursor.sees(self.spelling.close) {
            return Err(message!(r"unmatched \)").at(start));
        }
        let c = self.cursor.next_char().unwrap_or_default();
        let node = match u8::try_from(c) {
            Ok(b'.') if self.options.is_for_whole_input() => {
                self.options.dot(&[(NEWLINE, NEWLINE)])
            }
            Ok(b'.') => self.options.dot(&[]),
            Ok(b'[') if self.cursor.eat("[:<:]]") => {
                Node::Assert(Assertion::Word(Word::Locale, Boundary::Start))
            }
            Ok(b'[') if self.cursor.eat("[:>:]]") => {
                Node::Assert(Assertion::Word(Word::Locale, Boundary::End))
            }
            Ok(b'[') => bracket::parse(&mut self.cursor, self.options)?,
            Ok(b'^') if self.extended || is_first => Node::Assert(self.options.line_start()),
            Ok(b'$') if self.extended || self.at_branch_end() => {
                Node::Assert(self.options.line_end())
            }
            Ok(b'\\') => self.escape(start)?,
            other => {
                if let (Ok(sign), false) = (other, self.extended) {
                    self.notice_plain_sign(sign, is_first);
                }
                Node::literal(c, self.options.case(), self.options.locale)
            }
        };
        Ok((node, 0))
    }

    /// Notes a character of a basic expression, just read, that another syntax gives a meaning.
    fn notice_plain_sign(&mut self, sign: u8, is_first: bool) {
        let is_interval = || {
            let rest = self.cursor.rest();
            let is_inside = |byte: &&u8| byte.is_ascii_digit() || **byte == b',';
            let len = rest.iter().take_while(is_inside).count();
            let commas = rest[..len].iter().filter(|&&byte| byte == b',').count();
            commas < len.min(2) && rest.get(len) == Some(&b'}')
        };
        // An operator needs something to work on.
        let has_operand = !is_first
            && !matches!(
                self.items.last(),
                Some(Node::Assert(Assertion::LineStart | Assertion::AfterNewline))
            );
        let mistake = match sign {
            b'(' if self.cursor.sees("?") => Mistake::PerlSyntax("(?"),
            b'|' if has_operand && !self.at_branch_end() => Mistake::PlainOperator("|"),
            b'+' if has_operand => Mistake::PlainOperator("+"),
            // After these it is a part of Perl's syntax.
            b'?' if matches!(self.cursor.text[..self.cursor.at], [.., b'(' | b'*', _]) => return,
            b'?' if has_operand => Mistake::PlainOperator("?"),
            b'{' if has_operand && is_interval() => Mistake::PlainOperator("{"),
            _ => return,
        };
        self.cursor.suspect(mistake);
    }

    fn group(&mut self, start: usize) -> Result<Nested, Error> {
        if self.extended && self.cursor.sees("?") {
            self.cursor.suspect(Mistake::PerlSyntax("(?"));
        }
        self.cursor.descend()?;
        self.groups += 1;
        self.open_groups += 1;
        let number = self.groups;
        let (body, levels) = self.alternation()?;
        if !self.cursor.eat(self.spelling.close) {
            return Err(message!("unmatched {opening}", opening = self.spelling.open).at(start));
        }
        self.open_groups -= 1;
        self.cursor.ascend();
        if number <= 9 {
            self.closed |= 1 << number;
        }
        Ok((Node::Group(number, Box::new(body)), levels + 1))
    }

    fn escape(&mut self, start: usize) -> Result<Node, Error> {
        let c = self
            .cursor
            .next_char()
            .ok_or_else(|| message!("trailing backslash").at(start))?;
        match u8::try_from(c) {
            Ok(b'd') => self.cursor.suspect(Mistake::PerlDigit(r"\d", "[0-9]")),
            Ok(b'D') => self.cursor.suspect(Mistake::PerlDigit(r"\D", "[^0-9]")),
            Ok(b't') => self.cursor.suspect(Mistake::PerlSyntax(r"\t")),
            Ok(b'|') => self.cursor.suspect(Mistake::EscapedBar),
            Ok(b'n') if self.options.multiline == Multiline::Off => {
                self.cursor.suspect(Mistake::LineEnd)
            }
            _ => {}
        }
        let word = |boundary: Boundary| Node::Assert(Assertion::Word(Word::Locale, boundary));
        Ok(match u8::try_from(c) {
            Ok(digit @ b'1'..=b'9') => {
                let number = u32::from(digit - b'0');
                if self.closed >> number & 1 == 0 {
                    return Err(message!(
                        "invalid back-reference: no group {number} ends before it",
                        number
                    )
                    .at(start));
                }
                Node::Backref(Box::new([number]), self.options.case())
            }
            Ok(b'n') if self.options.multiline != Multiline::Off => Node::Char(NEWLINE),
            Ok(b'<') => word(Boundary::Start),
            Ok(b'>') => word(Boundary::End),
            Ok(b'b') => word(Boundary::Either),
            Ok(b'B') => word(Boundary::Neither),
            Ok(b'`') => Node::Assert(Assertion::LineStart),
            Ok(b'\'') => Node::Assert(Assertion::LineEnd),
            Ok(letter @ (b'w' | b'W')) => {
                Node::set(CharSet::with(Member::Word(Word::Locale)).negated_if(letter == b'W'))
            }
            Ok(letter @ (b's' | b'S')) => {
                let space = self.options.locale.class(b"space").map(Member::Class);
                let set = space.map(CharSet::with).unwrap_or_default();
                Node::set(set.negated_if(letter == b'S'))
            }
            _ => Node::literal(c, self.options.case(), self.options.locale),
        })
    }
}
