//! `--pre`: the text is what another program prints for a file.

use std::fs::File;
use std::io::{self, Read};
use std::time::{Duration, Instant};

use super::bytes::Bytes;
use crate::input::glob::{GlobSet, from_working_directory};
use crate::message::{Message, message};
use crate::os::{self, ChildGroup};

/// How much of what a filter says on standard error is kept for a message.
const MAX_SAID_BYTES: usize = 4 << 10;
/// How long that is awaited once the filter has ended. A daemon that it left may keep the pipe
/// open.
const SAID_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub struct Filter {
    /// Empty if there is no filter.
    pub program: Vec<u8>,
    pub globs: GlobSet,
}

/// What a filter prints. It ends in an error if the filter fails. Dropping it stops the filter.
pub struct FilterOutput<'f> {
    pipe: File,
    /// The filter's standard error, until that ends. It is read too, so that the filter never waits
    /// there.
    errors: Option<File>,
    said: Vec<u8>,
    group: ChildGroup,
    program: &'f [u8],
}

impl Filter {
    pub fn applies_to(&self, path: &[u8]) -> bool {
        !self.program.is_empty()
            && self.globs.chooses(from_working_directory(path), false) != Some(false)
    }

    pub fn start(&self, path: &[u8], file: &File) -> io::Result<FilterOutput<'_>> {
        let program = &self.program[..];
        let guard: &[u8] = if path.starts_with(b"-") { b"./" } else { b"" };
        let (group, [pipe, errors]) = ChildGroup::spawn(program, &[guard, path].concat(), file)
            .map_err(|error| message!("cannot run {program}: {reason}", program, reason = error))?;
        let output = FilterOutput {
            pipe,
            errors: Some(errors),
            said: Vec::new(),
            group,
            program,
        };
        // With a wide pipe, the filter can then get far ahead while earlier files are still being
        // printed.
        os::widen_pipe(&output.pipe);
        Ok(output)
    }
}

impl FilterOutput<'_> {
    /// Takes what has come on standard error.
    fn listen(&mut self) {
        let mut piece = [0; MAX_SAID_BYTES];
        match self.errors.as_ref().map(|pipe| os::read(pipe, &mut piece)) {
            Some(Ok(len @ 1..)) => {
                let room = MAX_SAID_BYTES - self.said.len();
                self.said.extend_from_slice(&piece[..len.min(room)]);
            }
            _ => self.errors = None,
        }
    }

    /// Whether the output can be read. It may return before `patience` has run out.
    fn await_output(&mut self, patience: Duration) -> bool {
        let pipes = [Some(&self.pipe), self.errors.as_ref()];
        let [has_output, has_errors] = os::await_either(pipes, patience);
        if has_errors {
            self.listen();
        }
        has_output
    }
}

impl Read for FilterOutput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.await_output(os::CANCEL_INTERVAL) {
            os::check_cancel()?;
        }
        let len = os::read(&self.pipe, buffer)?;
        if len > 0 || buffer.is_empty() {
            return Ok(len);
        }
        // A filter that has closed its output may still have much to say.
        while self.errors.is_some() && !self.group.has_ended() {
            os::check_cancel()?;
            if os::await_either([self.errors.as_ref(), None], os::CANCEL_INTERVAL)[0] {
                self.listen();
            }
        }
        let status = self.group.wait()?;
        if status.success() {
            return Ok(0);
        }
        let program = self.program;
        let failure = match status.code().map(i64::from) {
            Some(code) => message!("{program} failed with status {code}", program, code),
            None => message!("{program} was killed by a signal", program),
        };
        let ended = Instant::now();
        while let Some(patience) = SAID_PATIENCE.checked_sub(ended.elapsed())
            && let Some(errors) = &self.errors
            && os::is_readable(errors, patience)
        {
            self.listen();
        }
        let said = Message::new("{text}").with("text", self.said.trim_ascii());
        match self.said.trim_ascii() {
            [] => Err(failure.into()),
            _ => Err(said.about(&failure.render()).into()),
        }
    }
}

impl Bytes for FilterOutput<'_> {
    fn is_ready(&mut self, patience: Duration) -> bool {
        self.await_output(patience)
    }
}
