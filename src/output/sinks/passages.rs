//! What a sink is given of an input's text, and the one place where a template is applied to it.

use crate::bytes::{Span, append_within, line_end};
use crate::matcher::{Lines, MatchReader};
use crate::output::{Expansion, GroupText, Template};
use crate::query::{Hit, Naming};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
    /// The line that names a function.
    Head,
}

/// Neighbouring passages that have one role: whole lines, which hold whole matches. Each line of
/// context is a passage by itself.
pub struct Passages<'p, 'm> {
    /// With a terminator after each line.
    pub text: &'p [u8],
    pub role: Role,
    /// Where the text starts in the input, and in its block.
    pub offset: u64,
    pub start: usize,
    /// The number of the first line.
    pub line_number: u64,
    /// The matches, whose spans are in `text`.
    pub matches: &'p mut MatchReader<'m>,
    /// The selected lines of the block, if some passage of them is more than a line.
    pub selected: Option<&'p Lines>,
    pub groups: GroupText<'p>,
    /// Which patterns match in the block, if the sink names them.
    pub naming: Option<&'p Naming>,
    /// The text is one record.
    pub is_record: bool,
    pub terminator: u8,
    /// The last terminator is not the input's own.
    pub lacks_terminator: bool,
}

impl<'p> Passages<'p, '_> {
    /// The text just as the input has it.
    pub fn own_text(&self) -> &'p [u8] {
        &self.text[..self.text.len() - usize::from(self.lacks_terminator)]
    }

    /// The main patterns that match in the text.
    pub fn hits(&self) -> &'p [Hit] {
        let span = self.start..self.start + self.text.len();
        self.naming.map_or(&[], |naming| naming.hits_in(span))
    }

    /// The pattern that gives the match at `start` in the text.
    pub fn pattern_of_match(&self, start: usize) -> Option<u32> {
        self.naming?.pattern_of_match(self.start + start)
    }

    /// The passage that starts at `start` in the text, unless that is its end.
    #[inline]
    pub fn passage_at(&self, start: usize) -> Option<Span> {
        if start >= self.text.len() {
            return None;
        }
        let in_block = self.start + start;
        let long = self.selected.and_then(|all| all.long_passage_at(in_block));
        Some(match long {
            Some(long) => start..long.end - self.start,
            None => start..line_end(self.text, start, self.terminator),
        })
    }

    /// `None` if there is no template, or these are context, which is never replaced.
    pub fn expansion(&self, template: Option<&'p Template>) -> Option<Expansion<'p>> {
        let template = template.filter(|_| self.role == Role::Selected)?;
        Some(Expansion::new(template, self.groups))
    }

    /// Appends the next `passage` to `out`, with each match replaced if there is an `expansion`.
    /// `on_match` is told where each match, or its replacement, is in `out`.
    #[inline(always)]
    pub fn replace(
        &mut self,
        passage: Span,
        mut expansion: Option<&mut Expansion>,
        out: &mut Vec<u8>,
        mut on_match: impl FnMut(Span),
    ) {
        let mut copied = passage.start;
        while let Some(found) = self.matches.next_before(passage.end) {
            append_within::<32>(self.text, copied..found.span.start, out);
            copied = found.span.end;
            let start = out.len();
            match &mut expansion {
                Some(expansion) => expansion.push(&found, out),
                None => out.extend_from_slice(&self.text[found.span]),
            }
            on_match(start..out.len());
        }
        append_within::<32>(self.text, copied..passage.end, out);
    }
}
