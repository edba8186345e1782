//! The work on a block that needs nothing from the blocks before it, and so can be done by any thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use memchr::memchr;

use super::hints::{self, Suspicions};
use super::{Binary, Context, Report, Run};
use crate::bytes::{Census, Span, count_lines, each_line, line_end, line_start};
use crate::input::{Block, Slices};
use crate::matcher::{Failure, Goal, Lines, Searcher};
use crate::output::Marks;

/// What the head of an input settled for all its blocks.
#[derive(Default)]
pub struct InputForm {
    pub is_binary: bool,
    /// How much was examined for that.
    pub head_len: u64,
    /// The length of the UTF-8 mark that the text starts with.
    pub mark_len: usize,
    /// Some block has had a match, so no hint about the lack of one will be due.
    pub has_match: AtomicBool,
}

/// A block, and what was found in it.
#[derive(Default)]
pub struct Scanned {
    pub block: Block,
    pub found: Findings,
}

#[derive(Default)]
pub struct Findings {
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
    census: Census,
    /// Under `-v`, the lines that match.
    rejected: Lines,
    /// The parts of a mapped block that will be needed after its scan.
    parts: Vec<Span>,
    /// The first line matched only with its mark.
    needed_mark: bool,
}

impl<'r> Scanner<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self {
            run,
            searcher: Searcher::new(run.matcher),
            census: Census::default(),
            rejected: Lines::default(),
            parts: Vec::new(),
            needed_mark: false,
        }
    }

    pub fn scan(&mut self, Scanned { block, found }: &mut Scanned, form: &InputForm) {
        let (plan, ends) = (self.run.plan, self.run.framing.ends);
        let known_clean = if form.is_binary {
            0
        } else {
            form.head_len
                .saturating_sub(block.offset)
                .min(block.len() as u64) as usize
        };
        let nul = self
            .find_nul(&block.text()[known_clean..], false)
            .map(|nul| known_clean + nul);
        found.binary_from = if form.is_binary {
            Some(0)
        } else {
            nul.map(|nul| line_start(block.text(), nul, ends.terminator))
        };
        // Binary lines are never printed, so their NULs can simply become terminators.
        if let Some(nul) = nul.filter(|_| ends.nul) {
            block.text_mut()[nul..]
                .iter_mut()
                .for_each(|byte| *byte = if *byte == 0 { ends.terminator } else { *byte });
        }
        let text = block.text();
        let text = if plan.binary == Binary::Skip {
            &text[..found.binary_from.unwrap_or(text.len())]
        } else {
            text
        };
        let mark_len = if block.offset == 0 {
            form.mark_len.min(text.len())
        } else {
            0
        };
        self.find_matching(text, mark_len, form, found);
        // The lines of an input's last block need counting only if some are printed.
        if plan.is_inverted || self.run.counts_lines && (found.has_match || !block.is_last) {
            self.census.take(text, ends.terminator);
        }
        self.settle(text, found);
        self.find_marks(text, mark_len, found);
    }

    /// Scans a block that is mapped, and copies out only what the report will read. That way a file that
    /// shrinks can spoil nothing but this call. Returns false if the block must be read instead.
    pub fn scan_mapped(
        &mut self,
        slices: &Slices,
        index: u64,
        Scanned { block, found }: &mut Scanned,
        form: &InputForm,
    ) -> bool {
        let terminator = self.run.plan.style.terminator;
        let Some((offset, text)) = slices.map(index) else {
            return false;
        };
        if text.last() != Some(&terminator) {
            return false;
        }
        // Matching comes first, since its work hides the wait for memory.
        found.binary_from = None;
        self.find_matching(text, 0, form, found);
        if self
            .find_nul(text, self.run.counts_lines || self.run.plan.is_inverted)
            .is_some()
        {
            return false;
        }
        self.settle(text, found);
        list_needed_parts(self.run, text, found, &mut self.parts);
        block.mirror(offset, text, &self.parts);
        let is_whole = self
            .parts
            .iter()
            .all(|part| block.text()[part.end - 1] == terminator);
        if !is_whole
            || std::hint::black_box(text).last() != Some(&terminator)
            || !slices.is_mapping_sound()
        {
            return false;
        }
        self.find_marks(block.text(), 0, found);
        true
    }

    /// The first NUL that makes the input binary.
    fn find_nul(&mut self, text: &[u8], takes_census: bool) -> Option<usize> {
        if takes_census {
            self.census.take(text, self.run.plan.style.terminator);
        }
        if self.run.plan.binary == Binary::Text || takes_census && !self.census.has_nul {
            None
        } else {
            memchr(0, text)
        }
    }

    fn find_matching(
        &mut self,
        text: &[u8],
        mark_len: usize,
        form: &InputForm,
        found: &mut Findings,
    ) {
        let plan = self.run.plan;
        let wanted = if form.is_binary && plan.report == Report::Lines {
            1
        } else {
            plan.lines_wanted()
        };
        let goal = if plan.is_inverted {
            Goal::ALL
        } else {
            Goal(usize::try_from(wanted).unwrap_or(usize::MAX))
        };
        let lines = &mut found.selected;
        found.failure = self.select(text, mark_len, goal, plan.crlf, lines).err();
        found.has_match = lines.count > 0;
        if found.has_match && !form.has_match.load(Relaxed) {
            form.has_match.store(true, Relaxed);
        }
        found.suspicions = self.suspect(text, mark_len, goal, lines, form);
    }

    /// Turns matching lines into selected and numbered ones. The census must have been taken if they need it.
    fn settle(&mut self, text: &[u8], found: &mut Findings) {
        let (plan, terminator, lines) = (
            self.run.plan,
            self.run.plan.style.terminator,
            &mut found.selected,
        );
        found.line_count = self.census.lines;
        if plan.is_inverted {
            let (len, count) = found
                .failure
                .map_or((text.len(), self.census.lines), |Failure { at, .. }| {
                    (at, count_lines(&text[..at], terminator))
                });
            std::mem::swap(lines, &mut self.rejected);
            lines.set_to_complement(&self.rejected, len, count);
        }
        found.lines_before.clear();
        if plan.style.line_numbers && plan.report == Report::Lines {
            found.lines_before.extend(self.census.lines_before(
                text,
                terminator,
                lines.runs.iter().map(|run| run.start),
            ));
        }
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
        let select = if crlf {
            Searcher::select_ignoring_returns
        } else {
            Searcher::select
        };
        let result = select(&mut self.searcher, &text[mark_len..], goal, lines);
        if mark_len == 0 {
            return result;
        }
        let shift = |at: usize| if at == 0 { 0 } else { at + mark_len };
        lines
            .runs
            .iter_mut()
            .for_each(|run| *run = shift(run.start)..shift(run.end));
        let result = result.map_err(|failure| Failure {
            at: shift(failure.at),
            ..failure
        });
        self.needed_mark = lines.runs.first().is_none_or(|run| run.start > 0);
        if self.needed_mark && !result.is_err_and(|failure| failure.at == 0) {
            let (terminator, mut first) = (self.run.plan.style.terminator, Lines::default());
            select(
                &mut self.searcher,
                &text[..line_end(text, 0, terminator)],
                goal,
                &mut first,
            )
            .inspect_err(|_| lines.clear())?;
            lines.merge(&first, text, terminator);
        }
        result
    }

    /// Finds the matches in the lines that may be printed.
    fn find_marks(&mut self, text: &[u8], mark_len: usize, found: &mut Findings) {
        let (plan, style) = (self.run.plan, &self.run.plan.style);
        found.marks.clear();
        if !plan.needs_marks() {
            return;
        }
        let (matching, end) = (
            if plan.is_inverted {
                &self.rejected
            } else {
                &found.selected
            },
            found.binary_from.unwrap_or(text.len()),
        );
        let mut spans = matching
            .runs
            .iter()
            .flat_map(|run| each_line(text, run.clone(), style.terminator))
            .take_while(|span| span.start < end);
        let result = spans.try_for_each(|span| {
            let shift = if span.start == 0 && !self.needed_mark {
                mark_len
            } else {
                0
            };
            let line = &text[span.start + shift..span.end - 1];
            let line = line
                .strip_suffix(b"\r")
                .filter(|_| plan.crlf)
                .unwrap_or(line);
            found.marks.start_line(span.start);
            let result = self.searcher.each_match(line, |groups| {
                found
                    .marks
                    .push(line, shift, groups, style.template.as_ref())
            });
            found.marks.end_line();
            result.map_err(|overrun| Failure {
                at: span.start,
                overrun,
            })
        });
        drop(spans);
        if let Err(failure) = result {
            found.selected.truncate(failure.at, text, style.terminator);
            found.failure = Some(failure);
        }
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
        let Run {
            plan,
            matcher,
            console,
            ..
        } = self.run;
        let Some(clues) = plan
            .hints
            .as_ref()
            .filter(|_| !form.is_binary && !console.has_hinted())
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
            let (mut without_returns, needed_mark) = (Lines::default(), self.needed_mark);
            // A failure here only costs the hint.
            let _ = self.select(text, mark_len, goal, true, &mut without_returns);
            suspicions.spoiled_by_return = without_returns.first_outside(lines);
            self.needed_mark = needed_mark;
        }
        suspicions
    }
}

/// Lists the parts of `text` that the report on it reads: the selected lines and all that may be context.
fn list_needed_parts(run: &Run, text: &[u8], found: &Findings, parts: &mut Vec<Span>) {
    /// Closer together than this, parts are not worth telling apart.
    const LINE_GUESS: usize = 128;
    let (plan, may_overrun) = (run.plan, run.matcher.traits.may_overrun);
    let (
        Context {
            before,
            after,
            passes_through,
            ..
        },
        runs,
    ) = (plan.context, &found.selected.runs);
    let is_dense = (runs.len() + 1).saturating_mul(before.saturating_add(after).saturating_add(1))
        > text.len() / LINE_GUESS;
    let needs_all = match plan.report {
        // The line of a failure is numbered by counting up to it.
        _ if found.failure.is_some() => true,
        Report::Lines => {
            is_dense || passes_through || plan.needs_marks() && (plan.is_inverted || may_overrun)
        }
        _ => !runs.is_empty() && plan.lines_wanted() < u64::MAX,
    };
    parts.clear();
    if needs_all {
        parts.push(0..text.len());
    } else if plan.report == Report::Lines {
        let terminator = plan.style.terminator;
        let widen = |run: &Span| {
            let start = (0..before).fold(run.start, |start, _| {
                line_start(text, start.saturating_sub(1), terminator)
            });
            // The terminator before a line is what shows where it starts.
            start.saturating_sub(1)
                ..(0..after).fold(run.end, |end, _| line_end(text, end, terminator))
        };
        parts.extend(
            [&(0..0)]
                .into_iter()
                .chain(runs)
                .chain([&(text.len()..text.len())])
                .map(widen)
                .filter(|part| !part.is_empty()),
        );
    }
}
