//! `--interactive`: searches as you type, and makes the replacements that you take.
//!
//! `state` says what each event does, and `draw` how the state looks. This file has the loop that joins
//! them to the terminal, and `worker` runs the searches on another thread.

mod draw;
mod editor;
mod left;
mod pipes;
mod results;
mod row;
mod state;
#[cfg(test)]
mod tests;
mod worker;

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use std::{env, thread};

use crossterm::event::{self, KeyCode, KeyEvent, KeyModifiers};

use crate::cancel::Cancel;
use crate::cli::CommandLine;
use crate::message::{Message, message};
use crate::os::{self, Terminal};
use crate::output;
use draw::{FIXED_ROWS, View};
use pipes::KeptPipes;
use row::Row;
use state::{Effect, Event, State};
use worker::Job;

/// While a search runs, its results are taken so often, and for at most so long.
const FRAME: Duration = Duration::from_millis(4);
/// An idle screen checks so often that its terminal is still there.
const IDLE: Duration = Duration::from_millis(200);
/// crossterm does not look at the terminal in a wait of no time at all, and spins through the part of
/// a wait that is less than a millisecond.
const GLANCE: Duration = Duration::from_micros(100);

struct Screen {
    terminal: &'static Terminal,
    state: State,
    view: View,
    /// What the terminal shows, and at what size.
    shown_rows: Vec<Row>,
    shown_size: (usize, usize),
    shown_cursor: Option<(usize, usize)>,
    /// An event of the terminal that has been read too early.
    unread: Option<event::Event>,
    jobs: Sender<Job>,
    cancel: Cancel,
    started: Instant,
    /// What Enter has picked, for standard output.
    picked: Option<Vec<u8>>,
}

/// Returns the exit status.
#[cold]
pub fn run(mut command: CommandLine) -> Result<u8, Message> {
    let terminal = Terminal::open()
        .map_err(|error| message!("--interactive needs a terminal: {reason}", reason = error))?;
    let input = os::standard_input();
    if command.names_no_file() && !input.is_terminal() {
        command.operands.push(b"-".to_vec());
    }
    let (jobs, job_receiver) = mpsc::channel();
    let (events, event_receiver) = mpsc::channel();
    let pipes = KeptPipes::start(&command, &events).map_err(|error| Message::from(&error))?;
    let mut screen = Screen {
        terminal,
        state: State::new(command),
        view: View::default(),
        shown_rows: Vec::new(),
        shown_size: (0, 0),
        shown_cursor: None,
        unread: None,
        jobs,
        cancel: Cancel::NEVER,
        started: Instant::now(),
        picked: None,
    };
    let start = || -> io::Result<()> {
        thread::Builder::new()
            .stack_size(os::STACK_BYTES)
            .spawn(move || worker::work(&job_receiver, &events, &pipes))?;
        terminal.take()
    };
    let result = start().and_then(|()| screen.interact(&event_receiver));
    screen.cancel.set();
    os::give_back_terminal();
    result.map_err(|error| Message::from(&error))?;
    let state = &screen.state;
    state.failures.iter().for_each(output::complain);
    if let Some(line) = &screen.picked {
        return output::print(line).map(|()| 0);
    } else if state.command.has_patterns() {
        let line = [&state.command.spelled()[..], b"\n"].concat();
        let _ = os::write_all(&terminal.file, &line);
    }
    let status = if state.failures.is_empty() {
        u8::from(!os::standard_output().is_terminal())
    } else {
        os::TROUBLE
    };
    // To free a long list would only delay the end.
    std::mem::forget(screen);
    Ok(status)
}

impl Screen {
    fn interact(&mut self, events: &Receiver<Event>) -> io::Result<()> {
        let mut effect = self.state.search_again();
        let mut patience = Duration::ZERO;
        loop {
            match effect.take() {
                Some(Effect::Quit) => return Ok(()),
                Some(Effect::Open) if !os::standard_output().is_terminal() => {
                    self.pick();
                    return Ok(());
                }
                Some(other) => self.perform(other)?,
                None => {}
            }
            // Keys that have come already are taken before the next frame.
            if self.unread.is_none() && !event::poll(GLANCE)? {
                self.paint()?;
            }
            let wait = if self.state.is_busy() { patience } else { IDLE };
            effect = self
                .next_event(wait)?
                .and_then(|event| self.state.update(event));
            let began = Instant::now();
            if self.state.is_busy() {
                self.view.elapsed = self.started.elapsed();
            }
            while effect.is_none()
                && began.elapsed() < FRAME
                && let Ok(event) = events.try_recv()
            {
                effect = self.state.update(event);
            }
            patience = FRAME.saturating_sub(began.elapsed());
        }
    }

    /// Waits for a key or a paste. Characters that have come together are taken as one paste, since a
    /// terminal need not mark its pastes.
    fn next_event(&mut self, wait: Duration) -> io::Result<Option<Event>> {
        let wait = Duration::from_millis(wait.as_millis() as u64) + GLANCE;
        let first = match self.unread.take() {
            Some(event) => event,
            None if event::poll(wait)? => event::read()?,
            None => return self.terminal.check().map(|()| None),
        };
        let Some(character) = plain_character(&first).filter(|_| self.state.takes_text()) else {
            return Ok(match first {
                event::Event::Key(key) => Some(Event::Key(key)),
                event::Event::Paste(text) => Some(Event::Paste(text)),
                _ => None,
            });
        };
        let mut text = String::from(character);
        while self.unread.is_none() && event::poll(GLANCE)? {
            let event = event::read()?;
            match plain_character(&event) {
                Some(character) => text.push(character),
                None => self.unread = Some(event),
            }
        }
        self.state.answer = None;
        Ok(Some(Event::Paste(text)))
    }

    fn perform(&mut self, effect: Effect) -> io::Result<()> {
        if let Effect::Open | Effect::Suspend = effect {
            os::give_back_terminal();
            match effect {
                Effect::Open => self.state.answer = self.open_editor().err(),
                _ => os::suspend(),
            }
            self.shown_rows.clear();
            self.terminal.take()?;
            self.state.search_again();
        }
        std::mem::replace(&mut self.cancel, Cancel::NEVER.child()).set();
        self.started = Instant::now();
        if self.state.is_busy() {
            let choices = (effect == Effect::Edit).then(|| self.state.choices());
            let job = Job {
                number: self.state.number,
                command: self.state.command.clone(),
                cancel: self.cancel.clone(),
                choices,
            };
            self.jobs.send(job).map_err(io::Error::other)?;
        }
        Ok(())
    }

    fn pick(&mut self) {
        let found = &self.state.matches[self.state.cursor];
        let name = &found.file.name;
        let number = found.first_line;
        let lines = self.state.lines.get(name);
        let line = lines.and_then(|lines| lines.get(&number));
        let number = format!(":{number}:");
        let line = line.map_or(&[][..], |line| line);
        self.picked = Some([&name[..], number.as_bytes(), line, b"\n"].concat());
    }

    fn open_editor(&self) -> Result<(), Message> {
        let found = &self.state.matches[self.state.cursor];
        found.file.status.ok_or_else(|| {
            message!("standard input and unpacked or filtered text cannot be edited")
        })?;
        editor::open(&found.file.name, found.first_line, &self.terminal.file)
    }

    /// Writes the rows that have changed.
    fn paint(&mut self) -> io::Result<()> {
        let size = self.terminal.size();
        (self.view.width, self.view.height) = size;
        self.state.page = size.1.saturating_sub(FIXED_ROWS + 2).max(1);
        let frame = self.view.draw(&self.state);
        if size == self.shown_size
            && frame.rows == self.shown_rows
            && frame.cursor == self.shown_cursor
        {
            return Ok(());
        }
        self.shown_cursor = frame.cursor;
        let has_colors = env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let mut out = String::from("\x1B[?25l");
        // Writing to memory cannot fail.
        for (index, row) in frame.rows.iter().enumerate() {
            if size != self.shown_size || self.shown_rows.get(index) != Some(row) {
                _ = write!(out, "\x1B[{}H", index + 1);
                for ((colored, plain), text) in &row.0 {
                    let code = if has_colors { colored } else { plain };
                    _ = write!(out, "\x1B[0;{code}m{text}");
                }
            }
        }
        if let Some((column, row)) = frame.cursor {
            _ = write!(out, "\x1B[{};{}H\x1B[?25h", row + 1, column + 1);
        }
        self.shown_rows = frame.rows;
        self.shown_size = size;
        os::write_all(&self.terminal.file, out.as_bytes())
    }
}

fn plain_character(event: &event::Event) -> Option<char> {
    match event {
        event::Event::Key(KeyEvent {
            code: KeyCode::Char(character),
            modifiers,
            ..
        }) if !modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) => Some(*character),
        _ => None,
    }
}
