//! Verbs such as `(*SKIP)`, callouts, and the test of PCRE2's version.

use super::parser::{Parser, unsupported};
use crate::message::message;
use crate::syntax::{Error, Node, Verb};

/// The release of PCRE2 whose patterns are read.
const VERSION: (u32, u32) = (10, 47);

impl Parser<'_> {
    /// Parses what follows the `(` at `start`.
    pub(super) fn verb(&mut self, start: usize) -> Result<Node, Error> {
        let text = self
            .cursor
            .until(")")
            .ok_or_else(|| message!("unmatched (").at(start))?;
        let mut halves = text.splitn(2, |&byte| byte == b':');
        let word = halves.next().unwrap_or_default();
        let name = halves.next().filter(|name| !name.is_empty());
        // Only a name that `(*MARK)` sets can be skipped to, and grep has no other use for names.
        Ok(Node::Verb(match (word, name) {
            (b"*F" | b"*FAIL", _) => return Ok(Node::fail()),
            (b"*ACCEPT", _) => Verb::Accept,
            (b"*COMMIT", _) => Verb::Commit,
            (b"*PRUNE", _) => Verb::Prune,
            (b"*THEN", _) => Verb::Then,
            (b"*SKIP", None) => Verb::Skip,
            (b"*SKIP", Some(name)) => Verb::SkipTo(self.mark_number(name)),
            (b"*MARK" | b"*", Some(name)) => Verb::Mark(Some(self.mark_number(name))),
            (b"*MARK" | b"*", None) => {
                return Err(message!("(*MARK) needs a name").at(start));
            }
            _ => {
                let verb = format!("({})", String::from_utf8_lossy(text));
                return Err(unsupported(start, &verb));
            }
        }))
    }

    fn mark_number(&mut self, name: &[u8]) -> u32 {
        let next = self.marks.len() as u32;
        *self.marks.entry(name.to_vec()).or_insert(next)
    }

    /// Skips what follows `(?C`. There is no function to call out to.
    pub(super) fn callout(&mut self, start: usize) -> Result<(), Error> {
        let delimiters = ["``", "''", "\"\"", "^^", "%%", "##", "$$", "{}"];
        let is_valid = match delimiters
            .into_iter()
            .find(|pair| self.cursor.eat(&pair[..1]))
        {
            // A doubled delimiter stands for itself.
            Some(pair) => loop {
                let is_closed = self.cursor.until(&pair[1..]).is_some();
                if !is_closed || !self.cursor.eat(&pair[1..]) {
                    break is_closed;
                }
            },
            None => self.cursor.number().is_none_or(|number| number <= 255),
        };
        if is_valid && self.cursor.eat(")") {
            Ok(())
        } else {
            Err(message!("invalid callout").at(start))
        }
    }

    /// Reads what follows `(?(VERSION`, and returns whether it holds.
    pub(super) fn version_holds(&mut self, start: usize) -> Result<bool, Error> {
        let or_later = self.cursor.eat(">");
        let major = self.cursor.eat("=").then(|| self.cursor.number()).flatten();
        let has_minor = self.cursor.eat(".");
        let minor = if has_minor {
            self.cursor.number()
        } else {
            Some(0)
        };
        match major.zip(minor) {
            Some(asked) if self.cursor.eat(")") => {
                Ok(asked == VERSION || or_later && asked < VERSION)
            }
            _ => Err(message!("expected a version, as in (?(VERSION>=10.4)").at(start)),
        }
    }
}
