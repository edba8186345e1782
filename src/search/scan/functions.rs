//! Picks all that is shown of a whole input under `--show-function` and `--function-context`.

use super::excerpts::Excerpts;
use crate::bytes::{Span, each_line, line_end, line_start};
use crate::matcher::Lines;
use crate::outline::{Language, Outline};
use crate::output::Role;
use crate::search::settings::{Context, Functions, Settings};

/// The lines to show, before they are put in order.
#[derive(Default)]
struct Picks {
    shown: Vec<Span>,
    /// The starts of the heads among those.
    heads: Vec<usize>,
    /// A selected line, and a head that goes before it though it lies above an earlier one.
    repeats: Vec<(usize, Span)>,
}

/// The `selected` lines count if they are before `counted_end`.
pub fn pick(
    settings: &Settings,
    language: &Language,
    text: &[u8],
    selected: &Lines,
    counted_end: usize,
    excerpts: &mut Excerpts,
) {
    let terminator = settings.output.style.terminator;
    let mut selected = selected.clone();
    selected.truncate(counted_end.min(text.len()), text, terminator);
    let mut picks = Picks::default();
    if settings.context == Context::Everything {
        picks.shown.push(0..text.len());
    }
    picks.add_context(text, &selected.runs, settings.context, terminator);
    if selected.count > 0 {
        let passages = selected.passages(text, terminator);
        picks.add_functions(&Outline::of(text, language), passages, settings.functions);
    }
    picks.shown.sort_by_key(|span| span.start);
    picks.heads.sort_unstable();
    let mut repeats = picks.repeats.into_iter().peekable();
    let mut end = 0;
    for span in picks.shown {
        for line in each_line(text, span.start.max(end)..span.end, terminator) {
            end = line.end;
            let role = if selected.overlaps(&line) {
                Role::Selected
            } else if picks.heads.binary_search(&line.start).is_ok() {
                Role::Head
            } else {
                Role::Context
            };
            if let Some((_, head)) = repeats.next_if(|&(before, _)| before == line.start) {
                excerpts.push(head, Role::Head);
            }
            match excerpts.list.last_mut() {
                Some(last) if last.role == role && last.span.end == line.start => {
                    last.span.end = line.end
                }
                _ => excerpts.push(line, role),
            }
        }
    }
}

impl Picks {
    fn add_context(&mut self, text: &[u8], runs: &[Span], context: Context, terminator: u8) {
        for (index, run) in runs.iter().enumerate() {
            let floor = self.shown.last().map_or(0, |last| last.end).min(run.start);
            let ceiling = runs.get(index + 1).map_or(text.len(), |next| next.start);
            let before = std::iter::successors(Some(run.start), |&at| {
                (at > floor).then(|| line_start(text, at - 1, terminator))
            });
            let after = each_line(text, run.end..ceiling, terminator).take(context.after());
            let start = before.take(context.before().saturating_add(1)).last();
            let last_line = after.last().map(|line| line.end);
            let end = last_line.unwrap_or_else(|| line_end(text, run.end - 1, terminator));
            self.shown.push(start.unwrap_or(run.start)..end);
        }
    }

    fn add_functions(
        &mut self,
        outline: &Outline,
        passages: impl Iterator<Item = Span>,
        functions: Option<Functions>,
    ) {
        let mut cursor = outline.cursor();
        let mut current = None;
        let mut previous_end = 0;
        for passage in passages {
            let (own, enclosing) = cursor.at(passage.start);
            if functions == Some(Functions::Bodies) {
                if let Some(definition) = own.filter(|_| own.map(|own| own.head.start) != current) {
                    self.shown.push(definition.lines.clone());
                    self.heads.push(definition.head.start);
                }
                current = own.map(|own| own.head.start);
                continue;
            }
            match enclosing.map(|definition| definition.head.clone()) {
                Some(head) if Some(head.start) == current => {}
                Some(head) if head.start < previous_end => self.repeats.push((passage.start, head)),
                Some(head) => {
                    self.heads.push(head.start);
                    self.shown.push(head);
                }
                None => {}
            }
            // A head that is selected has just named its own function.
            let named = own
                .filter(|own| own.head.start == passage.start)
                .or(enclosing);
            current = named.map(|definition| definition.head.start);
            previous_end = passage.end;
        }
    }
}
