//! POSIX bracket expressions.

use super::cursor::{Cursor, bare_class};
use super::{CharSet, Error, Member, Mistake, Multiline, Node, Options};
use crate::locale::{Bracket, Char, INVALID};
use crate::message::message;

/// One entry of the list, or one end of a range.
enum Term {
    /// A collating element: one character, or several as in `[.ch.]`.
    Element(Vec<Char>),
    /// A class or an equivalence class, already added to the set.
    Class,
}

struct List<'b, 'p> {
    cursor: &'b mut Cursor<'p>,
    options: &'b Options<'b>,
    /// The offset of the opening `[`.
    start: usize,
    set: CharSet,
    /// Collating elements of several characters.
    strings: Vec<Vec<Char>>,
}

/// Parses what follows a `[`.
pub fn parse(cursor: &mut Cursor, options: &Options) -> Result<Node, Error> {
    let start = cursor.at - 1;
    let set = CharSet {
        negated: cursor.eat("^"),
        case: options.case(),
        ..CharSet::default()
    };
    let mut bracket = List {
        cursor,
        options,
        start,
        set,
        strings: Vec::new(),
    };
    bracket.list()?;
    let List {
        set, mut strings, ..
    } = bracket;
    if set.negated {
        strings.clear();
    }
    let spell = |string: Vec<Char>| options.spell(string.into_iter());
    let branches = strings.into_iter().map(spell).chain([Node::set(set)]);
    Ok(Node::alt(branches.collect()))
}

impl List<'_, '_> {
    fn list(&mut self) -> Result<(), Error> {
        let first = self.cursor.at;
        let mut only_chars = true;
        while self.cursor.at == first || !self.cursor.eat("]") {
            let at = self.cursor.at;
            only_chars &= !["[:", "[.", "[="]
                .iter()
                .any(|opener| self.cursor.sees(opener));
            let term = self.term()?;
            if self.sees_range_dash() {
                self.cursor.at += 1;
                only_chars = false;
                match (term, self.term()?) {
                    (Term::Element(low), Term::Element(high)) if !self.sees_range_dash() => {
                        self.add_range(at, low, high)?
                    }
                    _ => {
                        return Err(message!(
                            "invalid range: each end must be a character of its own"
                        )
                        .at(at));
                    }
                }
            } else if let Term::Element(element) = term {
                self.add_element(element);
            }
        }
        match &self.cursor.text[first..self.cursor.at - 1] {
            [b':', name @ .., b':']
                if only_chars
                    && !self.options.strictly_posix
                    && name.iter().any(|&byte| byte != b':') =>
            {
                Err(bare_class(self.start, name))
            }
            _ => Ok(()),
        }
    }

    fn sees_range_dash(&self) -> bool {
        self.cursor.sees("-") && !self.cursor.sees("-]")
    }

    fn term(&mut self) -> Result<Term, Error> {
        let at = self.cursor.at;
        if self.cursor.eat("[:") {
            let name = self.name(at, ":]")?;
            self.add_class(at, &name)?;
            Ok(Term::Class)
        } else if self.cursor.eat("[.") {
            Ok(Term::Element(self.element(at, ".]")?))
        } else if self.cursor.eat("[=") {
            let element = self.element(at, "=]")?;
            if !self.options.locale.orders_by_code_point() {
                let spelled = self.options.locale.element(&element);
                let equivalents = spelled.map(|spelled| Bracket::equivalents(&spelled));
                self.set.members.extend(equivalents.map(Member::Collated));
            }
            self.add_element(element);
            Ok(Term::Class)
        } else if self.options.multiline != Multiline::Off && self.cursor.eat(r"\n") {
            Ok(Term::Element(vec![b'\n'.into()]))
        } else if self.options.multiline != Multiline::Off && self.cursor.eat(r"\\") {
            // As in sed, `[\\n]` stays a backslash and an n.
            Ok(Term::Element(vec![b'\\'.into()]))
        } else {
            if self.cursor.sees(r"\d") {
                self.cursor.suspect(Mistake::PerlDigit(r"\d", "[0-9]"));
            } else if self.cursor.sees(r"\D") {
                self.cursor.suspect(Mistake::PerlDigit(r"\D", "[^0-9]"));
            }
            let unmatched = || message!("unmatched [").at(self.start);
            let c = self.cursor.next_char().ok_or_else(unmatched)?;
            Ok(Term::Element(vec![c]))
        }
    }

    fn name(&mut self, at: usize, end: &str) -> Result<Vec<u8>, Error> {
        let unmatched = || message!("unmatched {opening}", opening = format!("[{}", &end[..1]));
        let name = self.cursor.until(end).ok_or_else(|| unmatched().at(at))?;
        Ok(name.to_vec())
    }

    fn element(&mut self, at: usize, end: &str) -> Result<Vec<Char>, Error> {
        let name = self.name(at, end)?;
        let mut cursor = Cursor::new(&name, self.options);
        let element: Vec<Char> = std::iter::from_fn(|| cursor.next_char()).collect();
        let locale = self.options.locale;
        let is_known = || {
            let single = locale.element(&element).map(|one| Bracket::single(&one));
            single.is_some_and(|single| locale.collates_in(&single, &element))
        };
        if element.len() == 1 || element.len() > 1 && is_known() {
            Ok(element)
        } else {
            Err(message!("'{name}' is not a collating element in this locale", name).at(at))
        }
    }

    fn add_element(&mut self, element: Vec<Char>) {
        match element[..] {
            [c] => self.set.ranges.push((c, c)),
            _ => self.strings.push(element),
        }
    }

    fn add_class(&mut self, at: usize, name: &[u8]) -> Result<(), Error> {
        let name: &[u8] = match name {
            b"upper" | b"lower" if self.options.ignore_case => b"alpha",
            // The same in every locale, and the engines do better with a range.
            b"digit" => {
                self.set.ranges.push((b'0'.into(), b'9'.into()));
                return Ok(());
            }
            name => name,
        };
        let unknown = || message!("unknown character class '{name}'", name).at(at);
        self.set.members.push(Member::Class(
            self.options.locale.class(name).ok_or_else(unknown)?,
        ));
        Ok(())
    }

    fn add_range(&mut self, at: usize, low: Vec<Char>, high: Vec<Char>) -> Result<(), Error> {
        let backwards = || message!("invalid range: its end sorts before its start").at(at);
        if let (&[low], &[high]) = (&low[..], &high[..]) {
            let is_digit = |c: Char| (0x30..=0x39).contains(&c);
            if (low >= INVALID) != (high >= INVALID) {
                return Err(
                    message!("invalid range: one end is not a character in this locale").at(at),
                );
            }
            let by_code_point = self.options.locale.orders_by_code_point();
            if is_digit(low) && is_digit(high) || low == 0 || low >= INVALID || by_code_point {
                self.set.ranges.push((low, high));
                return (low <= high).then_some(()).ok_or_else(backwards);
            }
        }
        let locale = self.options.locale;
        let ends = locale.element(&low).zip(locale.element(&high));
        let range = ends
            .map(|(low, high)| Bracket::range(&low, &high))
            .ok_or_else(backwards)?;
        // A range that runs backwards is empty, so it lacks its own ends.
        if !locale.collates_in(&range, &low) && !locale.collates_in(&range, &high) {
            return Err(backwards());
        }
        self.set.members.push(Member::Collated(range));
        self.add_element(low);
        self.add_element(high);
        Ok(())
    }
}
