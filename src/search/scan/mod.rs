//! The work on a block that needs nothing from the blocks before it, and so can be done by any
//! thread. `Scanner::scan` calls the steps in order.

mod dates;
mod excerpt;
mod excerpts;
mod findings;
mod functions;
mod invert;
mod number;
mod records;

pub use excerpts::Excerpt;
pub use findings::{Findings, Gaps, Scanned, Stamps};

use super::hints::InputHints;
use super::limit::mark_limits;
use super::plan::InputPlan;
use super::regions::{Readers, Reading};
use super::run::Run;
use crate::bytes::{LineCounts, count_lines};
use crate::input::{Block, Form};
use crate::matcher::{Failure, Found, Goal, Haystack, RegionsFrom};
use crate::query::{Condition, QuerySearcher};
use excerpt::excerpt;
use invert::invert;
use records::records;

pub struct Scanner<'r> {
    run: &'r Run<'r>,
    finder: Finder<'r>,
    line_counts: LineCounts,
    /// A copy of a binary block, in which terminators stand for the NULs.
    split_at_nuls: Vec<u8>,
}

impl<'r> Scanner<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self {
            run,
            finder: Finder {
                run,
                native: QuerySearcher::new(run.queries.native()),
                decoded: None,
                found: Found::default(),
                reading: Reading::default(),
                stamps: Stamps::Unknown,
            },
            line_counts: LineCounts::default(),
            split_at_nuls: Vec::new(),
        }
    }

    pub fn scan(
        &mut self,
        scanned: &mut Scanned,
        plan: &InputPlan,
        readers: Option<&Readers>,
        hints: &InputHints,
    ) {
        let Scanned { block, findings } = scanned;
        let run = self.run;
        let terminator = self.run.ends.terminator;
        let mut text = block.text();

        // Nearly all blocks are text. So finding comes first, where its work hides the wait for
        // memory, and is done again if the block turns out to be binary.
        let may_have_nul =
            !plan.binary.seems_text(text) || self.find_and_count(block, plan, readers, findings);
        if run.is_stopped() {
            return;
        }
        let matching = &self.finder.found.lines;
        let is_selected = |at: usize| {
            run.settings
                .polarity
                .selects(matching.overlaps(&(at..at + 1)))
        };
        let binary = may_have_nul
            .then(|| plan.binary.classify(block, is_selected))
            .flatten();
        findings.first_nul = binary.map(|start| start.nul);
        findings.binary_from = None;
        if let Some(start) = binary {
            text = plan
                .binary
                .searched_text(text, start, &mut self.split_at_nuls);
            findings.failure = self.finder.find(block, text, plan, readers);
            findings.binary_from = Some(self.finder.found.lines.passage_start(start.line_start));
            self.line_counts.take(text, terminator);
        }
        if run.is_stopped() {
            return;
        }
        findings.line_count = self.line_counts.lines;

        let reading = std::mem::take(&mut self.finder.reading);
        let haystack = with_regions(plan.haystack(run, block, text), readers, &reading);
        let (searcher, found) = self.finder.parts(plan);
        findings.record_ends = searcher.record_ends().map(|ends| {
            let mut spare = findings.record_ends.take().unwrap_or_default();
            std::mem::swap(ends, &mut spare);
            spare
        });
        findings.hint_evidence = hints.examine(searcher, plan, block, text, &found.lines);
        invert(
            run,
            text,
            haystack.regions.map(|regions| regions.all),
            found,
            findings,
        );
        let selected = &findings.selected;
        let matches = &findings.matches;
        searcher.name(haystack, selected, matches, &mut findings.naming);
        records(run, text, findings);
        mark_limits(run, plan.quota, text, findings);
        excerpt(run, plan, block, text, &self.line_counts, findings);
        if let Some(readers) = readers {
            findings.reading = reading;
            findings.stamps = self.finder.stamps;
            dates::date_selected(run, readers, block, text, findings);
            note_reading(run, readers, block, findings);
        }
    }

    /// Searches a block as text, and counts its lines if need be. Counting also sees every NUL, so
    /// this returns false if there is known to be none.
    fn find_and_count(
        &mut self,
        block: &Block,
        plan: &InputPlan,
        readers: Option<&Readers>,
        findings: &mut Findings,
    ) -> bool {
        let text = block.text();
        let terminator = self.run.ends.terminator;
        let mut find = || findings.failure = self.finder.find(block, text, plan, readers);
        if number::is_worth_a_helper(self.run, text) {
            self.line_counts = number::count_beside(text, terminator, find);
            return self.line_counts.has_nul;
        }
        find();
        if !number::needs_counts(self.run, block, self.finder.found.lines.count > 0) {
            return true;
        }
        self.line_counts.take(text, terminator);
        self.line_counts.has_nul
    }

    /// Looks in a block for the conditions of `--scope=file` that are still open.
    pub fn judge(
        &mut self,
        scanned: &mut Scanned,
        plan: &InputPlan,
        readers: Option<&Readers>,
        is_open: impl Fn(usize) -> bool,
    ) {
        let Scanned { block, findings } = scanned;
        let run = self.run;
        let mut text = block.text();
        if let Some(start) = plan.binary.classify(block, |_| true) {
            text = plan
                .binary
                .searched_text(text, start, &mut self.split_at_nuls);
        }
        let text = plan.haystack(run, block, text);
        let (searcher, _) = self.finder.parts(plan);
        findings.reading = readers
            .map(|readers| readers.read(text, block.inherited, searcher))
            .unwrap_or_default();
        let text = with_regions(text, readers, &findings.reading);
        let query = run.queries.native();
        let count = query.required.len() + query.forbidden.len();
        findings.conditions = vec![Condition::Unseen; count];
        for number in (0..count).filter(|&number| is_open(number)) {
            findings.conditions[number] = searcher.judge(number, text);
        }
    }

    pub fn selects_empty_lines(&mut self) -> bool {
        let line = [self.run.ends.terminator];
        let matches = self.finder.native.has_match(Haystack::from(&line[..]));
        self.run.settings.polarity.selects(matches)
    }

    /// Whether an input that was decoded has a match in its bytes.
    pub fn matches_undecoded(&mut self, form: &Form) -> bool {
        let lines = form.undecoded.as_ref().map(|bytes| bytes.take_lines());
        lines.is_some_and(|lines| self.finder.native.has_match(Haystack::from(&lines[..])))
    }
}

fn with_regions<'t>(
    text: Haystack<'t>,
    readers: Option<&Readers>,
    reading: &'t Reading,
) -> Haystack<'t> {
    let narrows = readers.is_some_and(|readers| readers.rules.narrows());
    Haystack {
        regions: narrows.then_some(RegionsFrom {
            all: &reading.regions,
            origin: 0,
        }),
        ..text
    }
}

/// Leaves for the report what it cannot take from a block's text: the header, and the lines of complaints.
fn note_reading(run: &Run, readers: &Readers, block: &Block, findings: &mut Findings) {
    let text = block.text();
    for complaint in findings
        .reading
        .error
        .iter_mut()
        .chain(&mut findings.reading.warning)
    {
        complaint.lines_before = count_lines(&text[..complaint.at], run.ends.terminator);
    }
    let offset = |line: u64| readers.line_offset(text, block.inherited, line);
    findings.header_start = offset(readers.header.start);
    findings.lines_before_header =
        readers.header.start.saturating_sub(block.inherited.lines) as usize;
    text[findings.header_start..offset(readers.header.end)].clone_into(&mut findings.header);
}

/// One thread's searchers, and the matching lines that they last found.
struct Finder<'r> {
    run: &'r Run<'r>,
    native: QuerySearcher<'r>,
    decoded: Option<QuerySearcher<'r>>,
    found: Found,
    reading: Reading,
    stamps: Stamps,
}

impl<'r> Finder<'r> {
    fn parts(&mut self, plan: &InputPlan) -> (&mut QuerySearcher<'r>, &mut Found) {
        let decoded = &mut self.decoded;
        let searcher = match plan.is_decoded.then(|| self.run.queries.for_decoded()) {
            Some(Ok(Some(query))) => decoded.get_or_insert_with(|| QuerySearcher::new(query)),
            _ => &mut self.native,
        };
        (searcher, &mut self.found)
    }

    /// Regions, find, and then conditions. `text` is what is searched of `block`.
    fn find(
        &mut self,
        block: &Block,
        text: &[u8],
        plan: &InputPlan,
        readers: Option<&Readers>,
    ) -> Option<Failure> {
        let text = plan.haystack(self.run, block, text);
        let goal = self.goal(plan);
        let polarity = self.run.settings.polarity;
        let (searcher, found) = self.parts(plan);
        let stamps =
            readers.map(|readers| dates::look_for_stamps(readers, block, text, polarity, searcher));
        let reading = readers
            .filter(|readers| readers.rules.narrows())
            .map(|readers| readers.read(text, block.inherited, searcher));
        let reading = reading.unwrap_or_default();
        let text = with_regions(text, readers, &reading);
        let result = if plan.has_failed {
            found.clear();
            searcher.start_text(text)
        } else {
            searcher.search(text, goal, found)
        };
        self.reading = reading;
        self.stamps = stamps.unwrap_or_default();
        result.err()
    }

    /// How many matching lines of one block could be needed.
    fn goal(&self, plan: &InputPlan) -> Goal {
        let settings = self.run.settings;
        if settings.polarity.selects_matches() {
            Goal(
                settings
                    .limit
                    .lines_to_find(plan.quota, settings.context.after()),
            )
        } else {
            Goal::ALL
        }
    }
}
