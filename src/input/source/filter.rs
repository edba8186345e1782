//! `--pre`: the text is what another program prints for a file.

use std::ffi::{CString, OsStr};
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::process::{ChildStderr, Command};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use super::bytes::Bytes;
use crate::locale::Locale;
use crate::message::{Message, message};
use crate::os::{self, ChildGroup};

/// How much of what a filter says on standard error is kept for a message.
const MAX_SAID_BYTES: u64 = 4 << 10;
/// How long that is awaited once the filter has ended. A daemon that it left may keep the pipe
/// open.
const SAID_PATIENCE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Filter {
    /// Empty if there is no filter.
    pub program: Vec<u8>,
    pub globs: Vec<CString>,
}

/// A filter that is at work on a file. Dropping this stops it, wherever its output is being read.
pub struct FilterRun(Arc<ChildGroup>);

/// What a filter prints. It ends in an error if the filter fails.
pub struct FilterOutput {
    pipe: File,
    group: Arc<ChildGroup>,
    said: Receiver<Vec<u8>>,
    program: &'static [u8],
}

impl Filter {
    /// A glob must match the base name, or if it has a slash, the path from any directory on. The
    /// last that matches decides, and one that starts with `!` says no.
    pub fn applies_to(&self, path: &[u8], locale: &Locale) -> bool {
        if self.program.is_empty() {
            return false;
        }
        let path = CString::new(path).unwrap_or_default();
        let path = path.as_c_str();
        let slashes = memchr::memchr_iter(b'/', path.to_bytes());
        let starts: Vec<usize> = [0].into_iter().chain(slashes.map(|at| at + 1)).collect();
        let is_negated = |glob: &CString| glob.as_bytes().starts_with(b"!");
        let matches = |glob: &&CString| {
            let count = if glob.as_bytes().contains(&b'/') {
                starts.len()
            } else {
                1
            };
            let glob = &glob.as_c_str()[usize::from(is_negated(glob))..];
            starts
                .iter()
                .rev()
                .take(count)
                .any(|&start| locale.glob_matches(glob, &path[start..]))
        };
        match self.globs.iter().rfind(matches) {
            Some(glob) => !is_negated(glob),
            None => self.globs.iter().all(is_negated),
        }
    }

    pub fn start(&'static self, path: &[u8], file: &File) -> io::Result<(FilterRun, FilterOutput)> {
        let program = &self.program[..];
        let guard: &[u8] = if path.starts_with(b"-") { b"./" } else { b"" };
        let mut command = Command::new(OsStr::from_bytes(program));
        command
            .arg(OsStr::from_bytes(&[guard, path].concat()))
            .stdin(file.try_clone()?);
        let (group, output, errors) = ChildGroup::spawn(&mut command).map_err(|error| {
            message!(
                "cannot run {program}: {reason}",
                program = program,
                reason = error
            )
        })?;
        let group = Arc::new(group);
        let output = FilterOutput {
            pipe: OwnedFd::from(output).into(),
            group: Arc::clone(&group),
            said: listen(errors)?,
            program,
        };
        // It can then get far ahead while earlier files are still being printed.
        os::widen_pipe(&output.pipe);
        Ok((FilterRun(group), output))
    }
}

/// Reads all of `errors` on another thread, so that the filter never waits to write there.
fn listen(mut errors: ChildStderr) -> io::Result<Receiver<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    os::spawn_beside(move || {
        let mut said = Vec::new();
        let _ = errors.by_ref().take(MAX_SAID_BYTES).read_to_end(&mut said);
        let _ = sender.send(said);
        let _ = io::copy(&mut errors, &mut io::sink());
    })?;
    Ok(receiver)
}

impl Drop for FilterRun {
    fn drop(&mut self) {
        self.0.kill();
    }
}

impl Read for FilterOutput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = os::read(&self.pipe, buffer)?;
        if len > 0 || buffer.is_empty() {
            return Ok(len);
        }
        let status = self.group.wait()?;
        if status.success() {
            return Ok(0);
        }
        let failure = match status.code() {
            Some(code) => message!(
                "{program} failed with status {code}",
                program = self.program,
                code = i64::from(code)
            ),
            None => message!("{program} was killed by a signal", program = self.program),
        };
        let said = self.said.recv_timeout(SAID_PATIENCE).unwrap_or_default();
        Err(match said.trim_ascii() {
            [] => failure,
            said => Message::new("{text}")
                .with("text", said)
                .about(&failure.render()),
        }
        .into())
    }
}

impl Bytes for FilterOutput {
    fn is_ready(&mut self, patience: Duration) -> bool {
        os::is_readable(&self.pipe, patience)
    }
}
