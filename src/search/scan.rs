//! The work on a block that needs nothing from the blocks before it, and so can be done by any thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use memchr::memchr;

use super::hints::{self, Suspicions};
use super::{Binary, Report, Run};
use crate::input::Block;
use crate::matcher::{
    Failure, Goal, Lines, Searcher, Span, count_lines, each_line, line_end, line_start,
};
use crate::output::Marks;

/// What the head of an input settled for all its blocks.
#[derive(Default)]
pub struct InputForm {
    pub is_binary: bool,
    /// The length of the UTF-8 mark that the text starts with.
    pub mark_len: usize,
    /// Some block has had a match, so no hint about the lack of one will be due.
    pub has_match: AtomicBool,
}

/// A block, and what was found in it.
#[derive(Default)]
pub struct Scanned {
    pub block: Block,
    pub selected: Lines,
    /// Some line matches, whether or not that selects it.
    pub has_match: bool,
    /// If lines are counted: how many come before each run of `selected`, and how many the block has.
    pub lines_before: Vec<usize>,
    pub line_count: usize,
    pub marks: Marks,
    /// The start of the first line that is binary by itself.
    pub binary_from: Option<usize>,
    /// Nothing from this line on was searched.
    pub failure: Option<Failure>,
    pub suspicions: Suspicions,
}

pub struct Scanner<'r> {
    run: &'r Run<'r>,
    searcher: Searcher<'r>,
    spare: Lines,
    /// The first line matched only with its mark.
    needed_mark: bool,
}

impl<'r> Scanner<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self {
            run,
            searcher: Searcher::new(run.matcher),
            spare: Lines::default(),
            needed_mark: false,
        }
    }

    pub fn scan(&mut self, scanned: &mut Scanned, form: &InputForm) {
        let (plan, terminator) = (self.run.plan, self.run.plan.style.terminator);
        scanned.binary_from = self.find_binary(&mut scanned.block, form);
        let text = scanned.block.text();
        let text = if plan.binary == Binary::Skip {
            &text[..scanned.binary_from.unwrap_or(text.len())]
        } else {
            text
        };
        let printable = if plan.report != Report::Lines || form.is_binary {
            0
        } else {
            scanned.binary_from.unwrap_or(text.len())
        };
        let mark_len = if scanned.block.offset == 0 { form.mark_len.min(text.len()) } else { 0 };

        let wanted =
            if form.is_binary && plan.report == Report::Lines { 1 } else { plan.lines_wanted() };
        let goal = if plan.is_inverted {
            Goal::ALL
        } else {
            Goal(usize::try_from(wanted).unwrap_or(usize::MAX))
        };
        let lines = &mut scanned.selected;
        scanned.failure = self.select(text, mark_len, goal, plan.crlf, lines).err();
        scanned.has_match = lines.count > 0;
        if scanned.has_match && !form.has_match.load(Relaxed) {
            form.has_match.store(true, Relaxed);
        }
        scanned.suspicions = self.suspect(text, mark_len, goal, lines, form);
        scanned.marks.clear();
        if plan.style.needs_marks()
            && let Err(failure) =
                self.mark(text, mark_len, &lines.runs, printable, &mut scanned.marks)
        {
            lines.truncate(failure.at, text, terminator);
            scanned.failure = Some(failure);
        }
        if plan.is_inverted {
            let searched = &text[..scanned.failure.map_or(text.len(), |failure| failure.at)];
            self.spare.set_to_complement(lines, searched, terminator);
            std::mem::swap(lines, &mut self.spare);
        }
        if self.run.counts_lines {
            let (mut counted, mut count) = (0, 0);
            let mut count_until = |end: usize| {
                count += count_lines(&text[std::mem::replace(&mut counted, end)..end], terminator);
                count
            };
            scanned.lines_before.clear();
            scanned.lines_before.extend(
                lines.runs.iter().filter(|_| printable > 0).map(|run| count_until(run.start)),
            );
            scanned.line_count = count_until(text.len());
        }
    }

    /// Finds the first line with a NUL. If NULs end lines, turns them into terminators: binary lines are never printed.
    fn find_binary(&self, block: &mut Block, form: &InputForm) -> Option<usize> {
        let ends = self.run.framing.ends;
        if self.run.plan.binary == Binary::Text {
            return None;
        }
        let nul = memchr(0, block.text());
        let from = if form.is_binary {
            Some(0)
        } else {
            nul.map(|nul| line_start(block.text(), nul, ends.terminator))
        };
        if let Some(nul) = nul.filter(|_| ends.nul) {
            block.text_mut()[nul..]
                .iter_mut()
                .for_each(|byte| *byte = if *byte == 0 { ends.terminator } else { *byte });
        }
        from
    }

    /// Selects the matching lines. The first is tried without its mark, and then with it.
    fn select(
        &mut self,
        text: &[u8],
        mark_len: usize,
        goal: Goal,
        crlf: bool,
        lines: &mut Lines,
    ) -> Result<(), Failure> {
        let select = if crlf { Searcher::select_ignoring_returns } else { Searcher::select };
        let result = select(&mut self.searcher, &text[mark_len..], goal, lines);
        if mark_len == 0 {
            return result;
        }
        let shift = |at: usize| if at == 0 { 0 } else { at + mark_len };
        lines.runs.iter_mut().for_each(|run| *run = shift(run.start)..shift(run.end));
        let result = result.map_err(|failure| Failure { at: shift(failure.at), ..failure });
        self.needed_mark = lines.runs.first().is_none_or(|run| run.start > 0);
        if self.needed_mark && !result.is_err_and(|failure| failure.at == 0) {
            let (terminator, mut first) = (self.run.plan.style.terminator, Lines::default());
            select(&mut self.searcher, &text[..line_end(text, 0, terminator)], goal, &mut first)
                .inspect_err(|_| lines.clear())?;
            lines.merge(&first, text, terminator);
        }
        result
    }

    /// Finds the matches in the lines of `runs` that start before `end`.
    fn mark(
        &mut self,
        text: &[u8],
        mark_len: usize,
        runs: &[Span],
        end: usize,
        marks: &mut Marks,
    ) -> Result<(), Failure> {
        let (plan, style) = (self.run.plan, &self.run.plan.style);
        // Under -v only context lines have matches.
        let end = if plan.is_inverted && !plan.context.is_asked && !plan.context.passes_through {
            0
        } else {
            end
        };
        for span in runs
            .iter()
            .flat_map(|run| each_line(text, run.clone(), style.terminator))
            .take_while(|span| span.start < end)
        {
            let shift = if span.start == 0 && !self.needed_mark { mark_len } else { 0 };
            let line = &text[span.start + shift..span.end - 1];
            let line = line.strip_suffix(b"\r").filter(|_| plan.crlf).unwrap_or(line);
            marks.start_line(span.start);
            let result = self.searcher.each_match(line, |groups| {
                marks.push(line, shift, groups, style.template.as_ref())
            });
            marks.end_line();
            result.map_err(|overrun| Failure { at: span.start, overrun })?;
        }
        Ok(())
    }

    /// Looks for the forms of text that could have hidden a match, if the patterns are of a kind to mind.
    fn suspect(
        &mut self,
        text: &[u8],
        mark_len: usize,
        goal: Goal,
        lines: &Lines,
        form: &InputForm,
    ) -> Suspicions {
        let Run { plan, matcher, console, .. } = self.run;
        let Some(clues) = plan.hints.as_ref().filter(|_| !form.is_binary && !console.has_hinted())
        else {
            return Suspicions::default();
        };
        let mut suspicions = if form.has_match.load(Relaxed) {
            Suspicions::default()
        } else {
            hints::examine(text, clues, plan)
        };
        if !plan.crlf
            && matcher.traits.minds_line_end
            && !matcher.traits.spells_return
            && memchr(b'\r', text).is_some()
        {
            let (mut without_returns, needed_mark) =
                (std::mem::take(&mut self.spare), self.needed_mark);
            // A failure here only costs the hint.
            let _ = self.select(text, mark_len, goal, true, &mut without_returns);
            suspicions.spoiled_by_return = without_returns.first_outside(lines);
            (self.spare, self.needed_mark) = (without_returns, needed_mark);
        }
        suspicions
    }
}
