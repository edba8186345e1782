//! `--interactive`: searches as you type, and makes the replacements that you take.
//!
//! `state` says what each event does, and `draw` how the state looks. This file has the loop that joins
//! them to the terminal, and `worker` runs the searches on another thread.

mod draw;
mod results;
mod row;
mod state;
#[cfg(test)]
mod tests;
mod worker;

use std::ffi::OsStr;
use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::os::unix::ffi::OsStrExt;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use std::{env, process, thread};

use crossterm::event;

use crate::cancel::Cancel;
use crate::cli::CommandLine;
use crate::message::{Message, message};
use crate::os::{self, Terminal};
use crate::output;
use draw::{FIXED_ROWS, View};
use row::Row;
use state::{Effect, Event, State};
use worker::Job;

/// While a search runs, its results are taken so often, and for at most so long.
const FRAME: Duration = Duration::from_millis(4);
const IDLE: Duration = Duration::from_secs(3600);

struct Screen {
    terminal: &'static Terminal,
    state: State,
    view: View,
    /// What the terminal shows, and at what size.
    shown: (Vec<Row>, (usize, usize)),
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
    let is_piped = !input.is_terminal()
        && command.operands.contains(&b"-".to_vec())
        && !input.metadata().is_ok_and(|metadata| metadata.is_file());
    let ((jobs, job_receiver), (events, event_receiver)) = (mpsc::channel(), mpsc::channel());
    let mut screen = Screen {
        terminal,
        state: State::new(command),
        view: View::default(),
        shown: Default::default(),
        jobs,
        cancel: Cancel::NEVER,
        started: Instant::now(),
        picked: None,
    };
    let start = || -> io::Result<()> {
        if is_piped {
            thread::Builder::new().spawn(worker::keep_standard_input(events.clone())?)?;
        }
        thread::Builder::new()
            .stack_size(os::STACK_BYTES)
            .spawn(move || worker::work(&job_receiver, &events))?;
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
            if !event::poll(Duration::ZERO)? {
                self.paint()?;
            }
            if event::poll(if self.state.is_busy() { patience } else { IDLE })? {
                effect = match event::read()? {
                    event::Event::Key(key) => self.state.update(Event::Key(key)),
                    event::Event::Paste(text) => self.state.update(Event::Paste(text)),
                    _ => None,
                };
            }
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

    fn perform(&mut self, effect: Effect) -> io::Result<()> {
        if let Effect::Open | Effect::Suspend = effect {
            os::give_back_terminal();
            match effect {
                Effect::Open => self.state.answer = self.open_editor().err(),
                _ => os::suspend(),
            }
            self.shown = Default::default();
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
        let (name, number) = (&found.file.name, found.first_line);
        let lines = self.state.lines.get(name);
        let line = lines.and_then(|lines| lines.get(&number));
        let (number, line) = (format!(":{number}:"), line.map_or(&[][..], |line| line));
        self.picked = Some([&name[..], number.as_bytes(), line, b"\n"].concat());
    }

    fn open_editor(&self) -> Result<(), Message> {
        let found = &self.state.matches[self.state.cursor];
        found.file.status.ok_or_else(|| {
            message!("standard input and unpacked or filtered text cannot be edited")
        })?;
        let chosen = |name: &str| env::var_os(name).filter(|value| !value.is_empty());
        let editor = chosen("VISUAL").or(chosen("EDITOR")).unwrap_or("vi".into());
        let words = editor.as_bytes().split(|&byte| byte == b' ');
        let mut words = words.filter(|word| !word.is_empty()).map(OsStr::from_bytes);
        let mut command = process::Command::new(words.next().unwrap_or_default());
        // A name must not pass for an option.
        let is_like_option = b"-+".contains(&found.file.name[0]);
        let start: &[u8] = if is_like_option { b"./" } else { b"" };
        command.args(words).arg(format!("+{}", found.first_line));
        command.arg(OsStr::from_bytes(&[start, &found.file.name].concat()));
        let input = self.terminal.file.try_clone();
        let result = input.and_then(|input| command.stdin(input).status());
        result
            .map(drop)
            .map_err(|error| Message::from(&error).about(editor.as_bytes()))
    }

    /// Writes the rows that have changed.
    fn paint(&mut self) -> io::Result<()> {
        let size = self.terminal.size();
        (self.view.width, self.view.height) = size;
        self.state.page = size.1.saturating_sub(FIXED_ROWS + 2).max(1);
        let frame = self.view.draw(&self.state);
        let has_colors = env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let mut out = String::from("\x1B[?25l");
        // Writing to memory cannot fail.
        for (index, row) in frame.rows.iter().enumerate() {
            if size != self.shown.1 || self.shown.0.get(index) != Some(row) {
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
        self.shown = (frame.rows, size);
        os::write_all(&self.terminal.file, out.as_bytes())
    }
}
