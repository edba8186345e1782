//! A reading position in a pattern, and what the parsers share: errors and the limits on nesting
//! and counts.

use super::{Error, Mistake, Options};
use crate::locale::{Char, Encoding};
use crate::message::message;

/// Every pass over a tree recurses, so its depth must be bounded.
pub const MAX_NESTING: usize = 1500;
pub const MAX_COUNT: u32 = 32767;

pub struct Cursor<'p> {
    pub text: &'p [u8],
    pub at: usize,
    /// The likeliest so far.
    pub mistake: Option<Mistake>,
    encoding: Encoding,
    depth: usize,
}

impl<'p> Cursor<'p> {
    pub fn new(text: &'p [u8], options: &Options) -> Self {
        Self {
            text,
            at: 0,
            encoding: options.locale.encoding(),
            depth: 0,
            mistake: None,
        }
    }

    pub fn rest(&self) -> &'p [u8] {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.rest().first().copied()
    }

    #[inline]
    pub fn sees(&self, token: &str) -> bool {
        // Tokens are too short to repay a call of `memcmp`.
        let rest = self.rest();
        rest.len() >= token.len() && token.bytes().zip(rest).all(|(one, other)| one == *other)
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let seen = self.sees(token);
        if seen {
            self.at += token.len();
        }
        seen
    }

    pub fn eat_any(&mut self, tokens: &[&str]) -> bool {
        tokens.iter().any(|token| self.eat(token))
    }

    pub fn next_char(&mut self) -> Option<Char> {
        self.peek()?;
        let (c, len) = self.encoding.decode(self.text, self.at);
        self.at += len;
        Some(c)
    }

    /// Reads a character, and returns it if it is ASCII.
    pub fn next_ascii(&mut self) -> Option<u8> {
        u8::try_from(self.next_char()?).ok().filter(u8::is_ascii)
    }

    /// Reads up to `max_digits` digits. A value too large for the type saturates.
    pub fn digits(&mut self, radix: u32, max_digits: usize) -> Option<u32> {
        let mut value = None;
        let next = self.rest().iter().take(max_digits);
        for digit in next.map_while(|&byte| char::from(byte).to_digit(radix)) {
            let shifted = value.unwrap_or(0u32).saturating_mul(radix);
            value = Some(shifted.saturating_add(digit));
            self.at += 1;
        }
        value
    }

    pub fn number(&mut self) -> Option<u32> {
        self.digits(10, usize::MAX)
    }

    /// Reads through `end`, and returns what came before it.
    pub fn until(&mut self, end: &str) -> Option<&'p [u8]> {
        let rest = self.rest();
        let len = rest
            .windows(end.len())
            .position(|window| window == end.as_bytes())?;
        self.at += len + end.len();
        Some(&rest[..len])
    }

    pub fn suspect(&mut self, mistake: Mistake) {
        self.mistake = self.mistake.max(Some(mistake));
    }

    /// Notes that a group opens here.
    pub fn descend(&mut self) -> Result<(), Error> {
        self.depth += 1;
        self.check_nesting(0)
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// Checks that `levels` more levels fit inside the open groups.
    pub fn check_nesting(&self, levels: usize) -> Result<(), Error> {
        if self.depth + levels > MAX_NESTING {
            let limit = MAX_NESTING;
            let fault = message!("pattern is nested more than {limit} levels deep", limit);
            return Err(fault.at(self.at - 1));
        }
        Ok(())
    }
}

/// Checks the counts of an interval that starts at `at`.
pub fn check_counts(at: usize, min: u32, max: Option<u32>) -> Result<(), Error> {
    let limit = MAX_COUNT;
    if min.max(max.unwrap_or(0)) > limit {
        Err(message!("repeat count is too big: the limit is {limit}", limit).at(at))
    } else if max.is_some_and(|max| max < min) {
        Err(message!("invalid interval: the minimum is above the maximum").at(at))
    } else {
        Ok(())
    }
}

/// The error for `[:space:]` outside a bracket.
pub fn bare_class(at: usize, name: &[u8]) -> Error {
    message!(
        "character class syntax is [[:{name}:]], not [:{name}:]",
        name
    )
    .at(at)
}
