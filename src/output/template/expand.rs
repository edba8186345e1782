//! Fills a template in for one match after another.

use super::pieces::{Piece, Template};
use super::restyle::Restyler;
use crate::bytes::{Span, append_span, line_end};
use crate::locale::LetterCase;
use crate::matcher::{Match, Region};

/// The part of a block in which the groups of some matches lie. Look-around can put a group on
/// a line that is not selected, so under `--multiline` this is all of the input.
#[derive(Clone, Copy, Default)]
pub struct GroupText<'t> {
    pub text: &'t [u8],
    /// Where it starts in the block.
    pub start: usize,
    /// The end of the block, if its last line has no end of its own and follows one in CRLF.
    pub implied_crlf_at: Option<usize>,
    /// The block's regions. A group that lies in one with escapes is given with those read.
    pub regions: &'t [Region],
}

/// A template at work on the matches of one text, in order.
pub struct Expansion<'e> {
    template: &'e Template,
    source: GroupText<'e>,
    /// The end of the last line whose end was asked for, so that a long line is read only once.
    known_line_end: usize,
    /// The offsets in the input of the only matches to replace, and that of the block.
    chosen: Option<(&'e [u64], u64)>,
}

impl<'e> Expansion<'e> {
    pub fn new(template: &'e Template, source: GroupText<'e>) -> Self {
        Self {
            template,
            source,
            known_line_end: 0,
            chosen: None,
        }
    }

    pub fn limit_to(&mut self, offsets: &'e [u64], block_offset: u64) {
        self.chosen = Some((offsets, block_offset));
    }

    /// Appends the replacement for a match.
    #[inline]
    pub fn push(&mut self, found: &Match, out: &mut Vec<u8>) {
        if let Some(((offsets, origin), span)) = self.chosen.zip(found.group(0))
            && offsets
                .binary_search(&(origin + span.start as u64))
                .is_err()
        {
            return self.push_piece(&Piece::Group(0), found, out);
        }
        if self.template.changes_case {
            return self.push_changing_case(found, out);
        }
        for piece in &self.template.pieces {
            self.push_piece(piece, found, out);
        }
    }

    #[inline(always)]
    fn group(&self, found: &Match, number: usize) -> Option<Span> {
        let span = found.group(number)?;
        Some(span.start - self.source.start..span.end - self.source.start)
    }

    #[inline(always)]
    fn push_piece(&mut self, piece: &Piece, found: &Match, out: &mut Vec<u8>) {
        let text = self.source.text;
        match piece {
            Piece::Text(own) => out.extend_from_slice(own),
            Piece::Group(number) => {
                let Some(span) = self.group(found, *number) else {
                    return;
                };
                let regions = self.source.regions;
                match regions.get(
                    regions.partition_point(|region| {
                        region.span.end <= self.source.start + span.start
                    }),
                ) {
                    Some(region) => region.escapes.read(&text[span], out, |_, _| {}),
                    None => append_span(text, span, out),
                }
            }
            Piece::LineEnd => {
                let start = self.group(found, 0).map_or(0, |span| span.start);
                if self.known_line_end <= start {
                    self.known_line_end = line_end(text, start, b'\n');
                }
                let end = self.known_line_end;
                if text[..end].ends_with(b"\r\n")
                    || self.source.implied_crlf_at == Some(self.source.start + end)
                {
                    out.push(b'\r');
                }
                out.push(b'\n');
            }
            Piece::CaseFromHere(_) | Piece::CaseOfNext(_) => {}
        }
    }

    fn push_changing_case(&mut self, found: &Match, out: &mut Vec<u8>) {
        let locale = self.template.locale;
        let is_utf8 = self.template.is_for_decoded;
        let mut case: Option<LetterCase> = None;
        let mut case_of_next: Option<LetterCase> = None;
        let mut plain = Vec::new();
        let start = out.len();
        let mut own_text: Vec<Span> = Vec::new();
        for piece in &self.template.pieces {
            let piece_start = out.len() - start;
            match piece {
                Piece::CaseFromHere(new) => case = *new,
                Piece::CaseOfNext(new) => case_of_next = Some(*new),
                _ => {}
            }
            plain.clear();
            self.push_piece(piece, found, &mut plain);
            let mut rest = &plain[..];
            while !rest.is_empty()
                && let Some(case) = case_of_next.take().or(case)
            {
                rest = &rest[locale.push_in_case(case, rest, is_utf8, out)..];
            }
            out.extend_from_slice(rest);
            if matches!(piece, Piece::Text(text) if !text.is_empty()) {
                own_text.push(piece_start..out.len() - start);
            }
        }
        let preserves_case = self.template.preserves_case;
        if let Some(matched) = self.group(found, 0).filter(|_| preserves_case) {
            let restyler = Restyler { locale, is_utf8 };
            let replacement = out.split_off(start);
            restyler.restyle(&replacement, &own_text, &self.source.text[matched], out);
        }
    }
}
