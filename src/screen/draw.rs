//! Lays the state out as rows.

use std::sync::Arc;
use std::time::Duration;

use super::results::Match;
use super::row::{
    CURRENT, FOUND, Look, NAME, NEW, OLD, PLAIN, QUIET, Row, STRONG, tail, visible, width_of,
};
use super::state::{LIST, MAX_MATCHES, Mode, Progress, State};
use crate::cli::CaseRule;
use crate::message::{Message, message};
use crate::syntax::Dialect;

/// A narrower screen has no preview.
const PREVIEW_COLUMNS: usize = 76;
/// The fields, two rules and the status line.
pub const FIXED_ROWS: usize = 6;

#[derive(Default)]
pub struct View {
    pub width: usize,
    pub height: usize,
    /// How long the latest search took.
    pub elapsed: Duration,
    /// The first match that is listed.
    top: usize,
}

pub struct Frame {
    pub rows: Vec<Row>,
    /// The column and the row, if a field has the focus.
    pub cursor: Option<(usize, usize)>,
}

fn say(message: &Message) -> String {
    let text = message.render();
    let lines = text.split(|&byte| byte == b'\n');
    Vec::from_iter(lines.map(|line| visible(line.trim_ascii()))).join("  ")
}

fn text(look: Look, text: impl Into<String>) -> Row {
    Row::default().with(look, text)
}

impl View {
    pub fn draw(&mut self, state: &State) -> Frame {
        let width = self.width;
        let height = self.height.saturating_sub(FIXED_ROWS);
        let mut frame = self.fields(state);
        let shows_help = state.mode == Mode::Help || !state.command.has_patterns();
        let has_preview = width >= PREVIEW_COLUMNS && !shows_help;
        let left = if has_preview { width / 2 } else { width };
        let rule =
            |joint: &str| text(QUIET, ["─".repeat(left), "─".repeat(width)].join(joint)).fit(width);
        frame.rows.push(rule("┬"));
        let mut list = if shows_help {
            help()
        } else {
            self.list(state, left, height)
        }
        .into_iter();
        let mut preview = preview(state, width.saturating_sub(left + 1), height).into_iter();
        for _ in 0..height {
            let row = list.next().unwrap_or_default().fit(left).with(QUIET, "│");
            frame
                .rows
                .push(row.then(preview.next().unwrap_or_default()).fit(width));
        }
        frame.rows.extend([rule("┴"), self.status(state)]);
        frame.rows.truncate(self.height);
        frame
    }

    fn fields(&self, state: &State) -> Frame {
        let command = &state.command;
        let syntax = match command.dialect {
            Dialect::Basic => "basic",
            Dialect::Extended => "extended",
            Dialect::Fixed => "fixed",
            Dialect::Perl => "perl",
            Dialect::Rust => "regex",
        };
        let case = if command.case == CaseRule::Smart {
            message!("Smart case")
        } else {
            message!("Case")
        };
        let look = |is_on: bool| if is_on { CURRENT } else { QUIET };
        let within = command
            .within
            .map(|parts| format!(" {} ·", parts.names()))
            .unwrap_or_default();
        let switches = text(PLAIN, format!("{within} {syntax} · "))
            .with(look(command.case != CaseRule::Ignored), say(&case))
            .with(PLAIN, " · ");
        let mut switches = switches
            .with(look(command.whole_words), say(&message!("Word")))
            .with(PLAIN, " ");
        let labels =
            [message!("Search"), message!("Replace"), message!("Files")].map(|label| say(&label));
        let widths = labels.iter().map(|label| width_of(label) + 3);
        let indent = widths.max().unwrap_or(0);
        let mut frame = Frame {
            rows: Vec::new(),
            cursor: None,
        };
        for (index, (label, field)) in labels.iter().zip(&state.fields).enumerate() {
            let room = self.width.saturating_sub(switches.width());
            let next = field.value().char_indices().nth(field.cursor());
            let at = next.map_or(field.value().len(), |(at, _)| at);
            let (before, after) = field.value().as_bytes().split_at(at);
            let look = if index == state.focus { STRONG } else { QUIET };
            let row = text(look, format!(" {label}")).fit(indent);
            let before = tail(&visible(before), room.saturating_sub(indent + 1));
            let row = row.with(PLAIN, before);
            if index == state.focus && state.mode == Mode::Browsing {
                frame.cursor = Some((row.width(), index));
            }
            let row = row.with(PLAIN, visible(after)).fit(room);
            let row = row.then(std::mem::take(&mut switches));
            frame.rows.push(row.fit(self.width));
        }
        frame
    }

    fn list(&mut self, state: &State, width: usize, height: usize) -> Vec<Row> {
        let matches = &state.matches[..state.matches.len().min(MAX_MATCHES)];
        let starts_file = |index: usize| {
            index == 0 || !Arc::ptr_eq(&matches[index - 1].file, &matches[index].file)
        };
        let cursor = state.cursor.min(matches.len().saturating_sub(1));
        // The first row names the file of the first match.
        let mut used = 2;
        let fitting = (1..=cursor).rev().take_while(|&index| {
            used += 1 + usize::from(starts_file(index));
            used <= height
        });
        self.top = self.top.clamp(cursor - fitting.count(), cursor);
        let mut rows = Vec::new();
        for (index, found) in matches.iter().enumerate().skip(self.top).take(height) {
            if index == self.top || starts_file(index) {
                let remark = if found.file.status.is_none() {
                    format!("  {}", say(&message!("cannot be edited")))
                } else {
                    String::new()
                };
                let room = width.saturating_sub(1 + width_of(&remark));
                let name = tail(&visible(&found.file.name), room);
                rows.push(text(NAME, format!(" {name}")).with(QUIET, remark));
            }
            let pointer = if index == cursor { '›' } else { ' ' };
            let tick = if found.is_taken { 'x' } else { ' ' };
            let mark = format!("{pointer}[{tick}] {}", found.first_line);
            let look = match index == cursor {
                true if state.focus == LIST => CURRENT,
                true => STRONG,
                false => QUIET,
            };
            let row = text(PLAIN, " ").with(look, mark).with(PLAIN, "  ");
            let marks = if found.is_taken && !state.command.replacement.is_empty() {
                &[(OLD, &*found.text), (NEW, &*found.replacement)][..]
            } else {
                &[(FOUND, &*found.text)]
            };
            let room = width.saturating_sub(row.width());
            let before = found.before.trim_ascii_start();
            rows.push(row.then(around(found, before, marks, room)));
        }
        rows
    }

    fn status(&self, state: &State) -> Row {
        let remark = match state.mode {
            Mode::Asking => {
                let choices = state.choices();
                let count: usize = choices.values().map(|chosen| chosen.offsets.len()).sum();
                let files = choices.len();
                let amount = amount(count, files);
                Some(if state.command.replacement.is_empty() {
                    message!("Delete {amount}? y/n", amount)
                } else {
                    message!("Replace {amount}? y/n", amount)
                })
            }
            Mode::Waiting => Some(message!("waiting for the search to end")),
            Mode::Editing => Some(message!("editing")),
            _ if state.progress == Progress::Refused => {
                state.answer.clone().or(state.notice.clone())
            }
            _ => state.answer.clone(),
        };
        if let Some(remark) = remark {
            let is_refused = state.progress == Progress::Refused;
            let look = if is_refused { FOUND } else { STRONG };
            return text(look, format!(" {}", say(&remark))).fit(self.width);
        }
        let kept = &state.matches[..state.matches.len().min(MAX_MATCHES)];
        let mut amount = amount(kept.len(), state.lines.len());
        if state.matches.len() > MAX_MATCHES {
            amount = message!("more than {amount}", amount);
        }
        let count = kept.iter().filter(|found| found.is_taken).count();
        let taken = say(&message!("{count} taken", count));
        let time = if state.is_busy() {
            "…".into()
        } else {
            format!("{} ms", self.elapsed.as_millis())
        };
        let row = text(PLAIN, format!(" {} · {taken} · {time}  ", say(&amount)));
        if let Some(notice) = &state.notice {
            return text(PLAIN, format!(" {} · ", say(&amount)))
                .with(STRONG, say(notice))
                .fit(self.width);
        }
        let room = self.width.saturating_sub(row.width() + 1);
        let keys = say(&message!("Tab field · Ctrl-S replace · F1 keys"));
        let keys = if width_of(&keys) <= room {
            &keys
        } else {
            keys.rsplit("· ").next().unwrap_or_default()
        };
        row.fit(self.width.saturating_sub(width_of(keys) + 1))
            .with(QUIET, keys)
            .fit(self.width)
    }
}

fn amount(count: usize, files: usize) -> Message {
    let matches = if count == 1 {
        message!("1 match")
    } else {
        message!("{count} matches", count)
    };
    match files {
        1 => message!("{matches} in 1 file", matches),
        _ => message!("{matches} in {count} files", matches, count = files),
    }
}

/// The line of a match with some of its parts marked, scrolled so that they are in view.
fn around(found: &Match, before: &[u8], marks: &[(Look, &[u8])], width: usize) -> Row {
    let marked = marks
        .iter()
        .flat_map(|&(look, part)| [(QUIET, "→".into()), (look, visible(part))]);
    let marked = Row(marked.skip(1).collect());
    let after = visible(found.after.trim_ascii_end());
    let room = width
        .saturating_sub(marked.width() + width_of(&after).min(width / 5))
        .max(width / 5);
    text(PLAIN, tail(&visible(before), room))
        .then(marked)
        .with(PLAIN, after)
}

fn preview(state: &State, width: usize, height: usize) -> Vec<Row> {
    let Some(found) = state.matches.get(state.cursor) else {
        return Vec::new();
    };
    let first = found.first_line;
    let last = found.last_line;
    let digits = (last + height as u64).ilog10() as usize + 1;
    let numbered =
        |look: Look, sign: char, number: u64| text(look, format!(" {sign}{number:digits$}  "));
    let line = |number: u64| {
        let line = state.lines.get(&found.file.name)?.get(&number)?;
        Some(numbered(QUIET, ' ', number).with(PLAIN, visible(line.trim_ascii_end())))
    };
    let earlier = (1..first).rev().take(height.saturating_sub(2) / 2);
    let mut rows = Vec::from_iter(earlier.map_while(line));
    rows.reverse();
    let is_replaced = found.is_taken && !state.command.replacement.is_empty();
    let versions = if is_replaced {
        &[('-', FOUND, &*found.text), ('+', NEW, &*found.replacement)][..]
    } else {
        &[(' ', FOUND, &*found.text)]
    };
    for &(sign, look, part) in versions {
        let room = width.saturating_sub(digits + 4);
        let marked = around(found, &found.before, &[(look, part)], room);
        rows.push(numbered(look, sign, first).then(marked));
    }
    rows.extend((last + 1..).take(height).map_while(line));
    rows
}

fn help() -> Vec<Row> {
    let keys = [
        (
            "Tab Shift-Tab",
            message!("Move between the fields and the list"),
        ),
        ("↑ ↓ PgUp PgDn", message!("Move through the matches")),
        (
            "Space f a",
            message!("In the list: take or leave a match, its file, or all"),
        ),
        ("Enter", message!("Open the match in your editor")),
        ("Ctrl-S", message!("Replace the matches that are taken")),
        (
            "Alt-C Alt-W Alt-R",
            message!("Switch case, whole words and the syntax"),
        ),
        (
            "Alt-K",
            message!("Search only code, comments, strings or definitions"),
        ),
        (
            "Esc Ctrl-C",
            message!("End, and show the command for this search"),
        ),
    ];
    let row = |(keys, meaning): (&str, Message)| {
        text(STRONG, format!(" {keys}"))
            .fit(20)
            .with(PLAIN, say(&meaning))
    };
    keys.into_iter().map(row).collect()
}
