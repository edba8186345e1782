//! The thread that runs the screen's searches and edits, one at a time.

use std::ffi::CString;
use std::io::{self, Seek, SeekFrom};
use std::ops::ControlFlow;
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::results::{ListSink, Report};
use super::state::{Event, MAX_MATCHES};
use crate::cancel::Cancel;
use crate::cli::CommandLine;
use crate::message::Message;
use crate::os::{self, lock};
use crate::output::{Choices, InputSink, Output, Sink};
use crate::search::{Context, Search};

/// The lines on each side of a match in the preview.
const PREVIEW_LINES: usize = 8;
/// A search after the first starts once no key has come for so long.
const TYPING_PAUSE: Duration = Duration::from_millis(25);
pub const MAX_PIPED_BYTES: u64 = 256 << 20;
const PIPE_INTERVAL: Duration = Duration::from_millis(200);

pub struct Job {
    pub number: u64,
    pub command: CommandLine,
    pub cancel: Cancel,
    /// The matches to replace, if it is an edit.
    pub choices: Option<Choices>,
}

pub fn work(jobs: &Receiver<Job>, events: &Sender<Event>) {
    let origin = (&*os::standard_input()).stream_position();
    for (index, job) in jobs.iter().enumerate() {
        if index > 0 && !job.cancel.is_set() {
            std::thread::sleep(TYPING_PAUSE);
        }
        if job.cancel.is_set() {
            continue;
        }
        let _ = origin
            .as_ref()
            .map(|&at| (&*os::standard_input()).seek(SeekFrom::Start(at)));
        let (events, number, cancel) = (events.clone(), job.number, job.cancel.clone());
        let count = AtomicUsize::new(0);
        let report = Arc::new(move |report: Report| {
            if let Report::Found(batch) = &report
                && count.fetch_add(batch.matches.len(), Relaxed) + batch.matches.len() > MAX_MATCHES
            {
                cancel.set();
            }
            let _ = events.send(Event::Report(number, report));
        });
        let result = match job.choices {
            Some(choices) => edit(&job.command, choices),
            None => list(&job, report.clone()),
        };
        report(result.unwrap_or_else(Report::Refused));
    }
}

fn list(job: &Job, report: Arc<dyn Fn(Report) + Send + Sync>) -> Result<Report, Message> {
    let mut settings = job.command.settings(false)?;
    let lines = if settings.query.records.is_none() {
        PREVIEW_LINES
    } else {
        0
    };
    (settings.context, settings.functions) = (
        Context::Around {
            before: lines,
            after: lines,
        },
        None,
    );
    (settings.needs.line_numbers, settings.needs.only_matches) = (true, false);
    let template = settings
        .output
        .style
        .template
        .as_ref()
        .filter(|_| !settings.is_inverted);
    Search::new(&settings)?.run(
        &ListSink {
            template,
            needs: settings.needs,
            report,
        },
        &job.cancel,
    );
    Ok(Report::Finished)
}

/// Keeps what an edit says.
struct EditLog<'e>(&'e Output, Mutex<Vec<Message>>);

impl Sink for EditLog<'_> {
    fn for_thread(&self) -> Box<dyn InputSink + '_> {
        self.0.input_sink()
    }

    fn write(&self, _text: &[u8]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn say(&self, message: &Message) {
        lock(&self.1).push(message.clone());
    }
}

pub(super) fn edit(command: &CommandLine, choices: Choices) -> Result<Report, Message> {
    let mut settings = command.settings(true)?;
    let operand = |(name, chosen)| (if name == b"-" { b"./-".to_vec() } else { name }, chosen);
    let choices = Choices::from_iter(choices.into_iter().map(operand));
    settings.selection.operands = choices.keys().cloned().flat_map(CString::new).collect();
    settings.selection.operands.sort();
    (
        settings.output.choices,
        settings.hints,
        settings.reports_unreadable,
    ) = (Some(choices), None, true);
    os::survive_size_limit();
    let search = Search::new(&settings)?;
    let log = EditLog(&settings.output, Mutex::default());
    search.run(&log, &Cancel::NEVER);
    let messages = lock(&log.1).split_off(search.warning_count());
    Ok(Report::Edited(settings.selection.operands.len(), messages))
}

/// Puts a file in place of a pipe on standard input, so that each search can read all of it. The
/// function that is returned fills the file.
pub fn keep_standard_input(events: Sender<Event>) -> io::Result<impl FnOnce()> {
    let (pipe, copy) = (os::standard_input().try_clone()?, tempfile::tempfile()?);
    rustix::stdio::dup2_stdin(&copy)?;
    Ok(move || {
        let mut buffer = vec![0; 256 << 10];
        let (mut kept, mut announced) = (0, Instant::now());
        loop {
            let len = os::read(&pipe, &mut buffer).unwrap_or(0);
            let is_cut = kept + len as u64 > MAX_PIPED_BYTES
                || copy.write_all_at(&buffer[..len], kept).is_err();
            kept += len as u64;
            if len == 0
                || is_cut
                || announced.elapsed() > PIPE_INTERVAL
                || !os::is_readable(&pipe, PIPE_INTERVAL)
            {
                announced = Instant::now();
                let _ = events.send(Event::InputGrew { is_cut });
                os::wake_terminal_reader();
            }
            if len == 0 || is_cut {
                return;
            }
        }
    })
}
