//! All that the screen shows, and how each event changes it. Nothing here touches the outside.

use std::collections::BTreeMap;
use std::sync::Arc;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_input::{Input, InputRequest};

use super::left::LeftMatches;
use super::results::{Match, Report};
use crate::bytes::FastMap;
use crate::cli::{CaseRule, CommandLine};
use crate::message::{Message, message};
use crate::output::{Choices, Chosen};

pub const MAX_MATCHES: usize = 100_000;
pub const MAX_PIPED_BYTES: u64 = 256 << 20;
/// The focus is on a field, of which Search, Replace and Files are 0 to 2, or else here.
pub const LIST: usize = 3;

pub enum Event {
    Key(KeyEvent),
    Paste(String),
    /// With the number of its search.
    Report(u64, Report),
    InputGrew {
        is_cut: bool,
    },
}

/// What the loop around the state is to do.
#[derive(Debug, PartialEq, Eq)]
pub enum Effect {
    Search,
    Edit,
    Open,
    Suspend,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Browsing,
    Help,
    /// Ctrl-S has come, and the search has not ended.
    Waiting,
    Asking,
    Editing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The list is still that of an earlier search.
    Starting,
    Running,
    Done,
    Refused,
}

pub struct State {
    pub command: CommandLine,
    pub fields: [Input; 3],
    pub focus: usize,
    pub mode: Mode,
    pub progress: Progress,
    /// The number of the latest search. Reports of others are late, and dropped.
    pub number: u64,
    pub matches: Vec<Match>,
    /// The lines that are known of each file.
    pub lines: FastMap<Vec<u8>, BTreeMap<u64, Box<[u8]>>>,
    pub cursor: usize,
    /// How many matches PageUp and PageDown move.
    pub page: usize,
    /// About the search, and about what the last key did.
    pub notice: Option<Message>,
    pub answer: Option<Message>,
    /// Every edit that has failed, to be said again at the end.
    pub failures: Vec<Message>,
    /// The matches that were left. They stay so until the pattern changes.
    left: LeftMatches,
    first_case: CaseRule,
    has_new_input: bool,
}

impl State {
    pub fn new(command: CommandLine) -> Self {
        let field = |text: &Vec<u8>| Input::new(String::from_utf8_lossy(text).into());
        Self {
            fields: [&command.pattern, &command.replacement, &command.globs].map(field),
            focus: 0,
            mode: Mode::Browsing,
            progress: Progress::Done,
            number: 0,
            matches: Vec::new(),
            lines: FastMap::default(),
            cursor: 0,
            page: 1,
            notice: None,
            answer: None,
            failures: Vec::new(),
            left: LeftMatches::default(),
            first_case: command.case,
            has_new_input: false,
            command,
        }
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.progress, Progress::Starting | Progress::Running)
            || self.mode == Mode::Editing
    }

    /// Each file that can be edited, with its matches that are taken.
    pub fn choices(&self) -> Choices {
        let mut choices = Choices::default();
        for found in self.matches.iter().filter(|found| found.is_taken) {
            if let Some(status) = found.file.status {
                let entry = choices.entry(found.file.name.clone());
                let offsets = Vec::new();
                let chosen = entry.or_insert(Chosen { status, offsets });
                chosen.offsets.push(found.offset);
            }
        }
        choices
    }

    pub fn search_again(&mut self) -> Option<Effect> {
        self.number += 1;
        self.progress = Progress::Starting;
        self.has_new_input = false;
        // An answer would be about a list that is not the one asked about.
        if self.mode == Mode::Asking {
            self.mode = Mode::Browsing;
        }
        if !self.command.has_patterns() {
            self.take_report(Report::Finished);
        }
        Some(Effect::Search)
    }

    pub fn update(&mut self, event: Event) -> Option<Effect> {
        match event {
            Event::Report(number, report) if number == self.number => self.take_report(report),
            Event::InputGrew { is_cut } => {
                let limit = MAX_PIPED_BYTES >> 20;
                self.answer = is_cut.then(|| {
                    message!(
                        "only the first {limit} MiB of standard input are searched",
                        limit
                    )
                });
                self.has_new_input = true;
                if self.is_busy() {
                    None
                } else {
                    self.search_again()
                }
            }
            Event::Paste(text) if self.mode == Mode::Browsing => {
                let text = text.trim_end_matches(['\r', '\n']);
                let text = text.replace("\r\n", "\n").replace('\r', "\n");
                self.insert(&text)
            }
            Event::Key(key) => self.press(key),
            Event::Report(..) | Event::Paste(_) => None,
        }
    }

    fn take_report(&mut self, report: Report) -> Option<Effect> {
        if self.progress == Progress::Starting && !matches!(report, Report::Refused(_)) {
            self.matches = Vec::new();
            self.lines = FastMap::default();
            self.notice = None;
            self.progress = Progress::Running;
        }
        match report {
            Report::Found(batch) => {
                let known = self.lines.entry(batch.file.name.clone()).or_default();
                known.extend(batch.lines);
                let room = MAX_MATCHES + 1 - self.matches.len();
                for mut found in batch.matches.into_iter().take(room) {
                    found.is_taken = !self.left.contains(&found);
                    self.matches.push(found);
                }
            }
            Report::Said(message) => _ = self.notice.get_or_insert(message),
            Report::Refused(message) if self.mode == Mode::Editing => {
                self.answer = Some(message);
                self.mode = Mode::Browsing;
            }
            Report::Refused(message) => {
                self.notice = Some(message);
                self.progress = Progress::Refused;
            }
            Report::Finished => {
                self.progress = Progress::Done;
                self.left.follow_changes(&mut self.matches);
                self.cursor = self.cursor.min(self.matches.len().saturating_sub(1));
                if self.has_new_input {
                    return self.search_again();
                }
            }
            Report::Edited(count, failures) => {
                let count = count.saturating_sub(failures.len());
                let done = message!("files edited: {count}", count);
                let precede = |said: Message, failure: &Message| failure.clone().followed_by(&said);
                self.answer = Some(failures.iter().rfold(done, precede));
                self.failures.extend(failures);
                self.mode = Mode::Browsing;
                return self.search_again();
            }
        }
        if self.mode == Mode::Waiting && !self.is_busy() {
            self.ask();
        }
        None
    }

    fn ask(&mut self) {
        self.answer = match self.progress {
            Progress::Starting | Progress::Running => return self.mode = Mode::Waiting,
            Progress::Refused => self.notice.clone(),
            _ if self.matches.len() > MAX_MATCHES => Some(message!(
                "the list is cut short; narrow the search before replacing"
            )),
            _ if !self.choices().is_empty() => None,
            _ if self.matches.iter().any(|found| found.is_taken) => Some(message!(
                "standard input and unpacked or filtered text cannot be edited"
            )),
            _ => Some(message!("no match is taken")),
        };
        self.mode = if self.answer.is_none() {
            Mode::Asking
        } else {
            Mode::Browsing
        };
    }

    fn press(&mut self, key: KeyEvent) -> Option<Effect> {
        use KeyCode::{BackTab, Char, Down, Enter, Esc, F, PageDown, PageUp, Tab, Up};
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        let alt = key.modifiers.contains(KeyModifiers::ALT);
        let last = self.matches.len().saturating_sub(1);
        self.answer = None;
        match (self.mode, key.code) {
            (Mode::Editing, _) => {}
            (_, Char('c')) if control => return Some(Effect::Quit),
            (_, Char('z')) if control => return Some(Effect::Suspend),
            (Mode::Asking, Char('y' | 'Y')) => {
                self.mode = Mode::Editing;
                self.left.expect_edit(&self.matches);
                return Some(Effect::Edit);
            }
            (Mode::Asking, Char('n' | 'N') | Esc) | (Mode::Help | Mode::Waiting, _) => {
                self.mode = Mode::Browsing
            }
            (Mode::Asking, _) => {}
            (_, Esc) => return Some(Effect::Quit),
            (_, F(1)) => self.mode = Mode::Help,
            (_, Char('s')) if control => self.ask(),
            (_, Enter) => return self.matches.get(self.cursor).map(|_| Effect::Open),
            (_, Tab) => self.focus = (self.focus + 1) % (LIST + 1),
            (_, BackTab) => self.focus = (self.focus + LIST) % (LIST + 1),
            (_, Up) => self.cursor = self.cursor.saturating_sub(1),
            (_, Down) => self.cursor = last.min(self.cursor + 1),
            (_, PageUp) => self.cursor = self.cursor.saturating_sub(self.page),
            (_, PageDown) => self.cursor = last.min(self.cursor + self.page),
            (_, Char(letter @ ('c' | 'w' | 'r' | 'k'))) if alt => return self.switch(letter),
            (_, Char(letter @ (' ' | 'f' | 'a'))) if self.focus == LIST => {
                self.take_or_leave(letter)
            }
            (_, code) => return self.edit_field(line_editing(code, control, alt)?),
        }
        None
    }

    fn switch(&mut self, letter: char) -> Option<Effect> {
        let command = &mut self.command;
        match (letter, command.case) {
            ('w', _) => command.whole_words ^= true,
            ('r', _) => command.switch_dialect(),
            ('k', _) => command.switch_part(),
            (_, CaseRule::Exact) => command.case = CaseRule::Ignored,
            (_, CaseRule::Ignored) if self.first_case == CaseRule::Smart => {
                command.case = CaseRule::Smart
            }
            _ => command.case = CaseRule::Exact,
        }
        self.search_again()
    }

    /// Whether a plain character would go into a field.
    pub fn takes_text(&self) -> bool {
        self.mode == Mode::Browsing && self.focus != LIST
    }

    /// Puts `text` into the field at its cursor, in time that is linear in their lengths.
    fn insert(&mut self, text: &str) -> Option<Effect> {
        let field = self
            .fields
            .get_mut(self.focus)
            .filter(|_| !text.is_empty())?;
        let cursor = field.cursor();
        let before = field.value().chars().take(cursor);
        let after = field.value().chars().skip(cursor);
        let value = String::from_iter(before.chain(text.chars()).chain(after));
        *field = std::mem::take(field)
            .with_value(value)
            .with_cursor(cursor + text.chars().count());
        self.take_field()
    }

    fn edit_field(&mut self, request: InputRequest) -> Option<Effect> {
        let change = self.fields.get_mut(self.focus)?.handle(request)?;
        change.value.then(|| self.take_field())?
    }

    /// Searches for what the field with the focus now holds.
    fn take_field(&mut self) -> Option<Effect> {
        let value = self.fields[self.focus].value().into();
        match self.focus {
            0 => {
                self.command.pattern = value;
                self.left = LeftMatches::default();
                self.cursor = 0;
            }
            1 => self.command.replacement = value,
            _ => self.command.globs = value,
        }
        self.search_again()
    }

    /// Space is for the current match, `f` for its file and `a` for all.
    fn take_or_leave(&mut self, letter: char) {
        self.left.follow_changes(&mut self.matches);
        let Some(current) = self.matches.get(self.cursor) else {
            return;
        };
        let is_in_file = |found: &&Match| Arc::ptr_eq(&found.file, &current.file);
        let file_start = self.cursor
            - self.matches[..self.cursor]
                .iter()
                .rev()
                .take_while(is_in_file)
                .count();
        let file_end = self.cursor
            + self.matches[self.cursor..]
                .iter()
                .take_while(is_in_file)
                .count();
        let (meant, files) = match letter {
            'a' => (0..self.matches.len(), 0..self.matches.len()),
            'f' => (file_start..file_end, file_start..file_end),
            _ => (self.cursor..self.cursor + 1, file_start..file_end),
        };
        let meant = &mut self.matches[meant];
        let takes = meant.iter().any(|found| !found.is_taken);
        meant.iter_mut().for_each(|found| found.is_taken = takes);
        self.left.record(&self.matches[files]);
    }
}

/// The keys of a shell's line.
fn line_editing(code: KeyCode, control: bool, alt: bool) -> Option<InputRequest> {
    use KeyCode::{Backspace, Char, Delete, End, Home, Left, Right};
    Some(match (code, control, alt) {
        (Char(c), false, false) => InputRequest::InsertChar(c),
        (Backspace, _, false) | (Char('h'), true, _) => InputRequest::DeletePrevChar,
        (Backspace, ..) | (Char('w'), true, _) => InputRequest::DeletePrevWord,
        (Delete, ..) | (Char('d'), true, _) => InputRequest::DeleteNextChar,
        (Char('d'), ..) => InputRequest::DeleteNextWord,
        (Left, false, false) | (Char('b'), true, _) => InputRequest::GoToPrevChar,
        (Right, false, false) | (Char('f'), true, _) => InputRequest::GoToNextChar,
        (Left | Char('b'), ..) => InputRequest::GoToPrevWord,
        (Right | Char('f'), ..) => InputRequest::GoToNextWord,
        (Home, ..) | (Char('a'), true, _) => InputRequest::GoToStart,
        (End, ..) | (Char('e'), true, _) => InputRequest::GoToEnd,
        (Char('u'), true, _) => InputRequest::DeleteFromStart,
        (Char('y'), true, _) => InputRequest::Yank,
        (Char('k'), true, _) => InputRequest::DeleteTillEnd,
        _ => return None,
    })
}
