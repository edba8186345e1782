//! The thread that runs the screen's searches and edits, one at a time.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::pipes::KeptPipes;
use super::results::{ListSink, Report};
use super::state::{Event, MAX_MATCHES};
use crate::cancel::Cancel;
use crate::cli::CommandLine;
use crate::message::Message;
use crate::os::{self, lock};
use crate::output::{Choices, InputSink, Outlet, Output, Sink};
use crate::search::Search;

/// A search after the first starts once no key has come for so long.
const TYPING_PAUSE: Duration = Duration::from_millis(25);

pub struct Job {
    pub number: u64,
    pub command: CommandLine,
    pub cancel: Cancel,
    /// The matches to replace, if it is an edit.
    pub choices: Option<Choices>,
}

pub fn work(jobs: &Receiver<Job>, events: &Sender<Event>, pipes: &KeptPipes) {
    for (index, mut job) in jobs.iter().enumerate() {
        if index > 0 && !job.cancel.is_set() {
            std::thread::sleep(TYPING_PAUSE);
        }
        if job.cancel.is_set() {
            continue;
        }
        pipes.substitute(&mut job.command);
        let events = events.clone();
        let number = job.number;
        let cancel = job.cancel.clone();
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
            None => list(&job, pipes, report.clone()),
        };
        report(result.unwrap_or_else(Report::Refused));
    }
}

fn list(
    job: &Job,
    pipes: &KeptPipes,
    report: Arc<dyn Fn(Report) + Send + Sync>,
) -> Result<Report, Message> {
    let settings = job.command.settings_for_list()?;
    let template = settings.output.style.template.as_ref();
    let sink = ListSink {
        template: template.filter(|_| settings.polarity.selects_matches()),
        needs: settings.needs,
        original_name: &|name| pipes.original_name(name).map(<[u8]>::to_vec),
        report,
    };
    Search::new(&settings)?.run(&sink, &job.cancel);
    Ok(Report::Finished)
}

/// Keeps what an edit says.
struct EditLog<'e> {
    output: &'e Output,
    messages: Mutex<Vec<Message>>,
}

impl Sink for EditLog<'_> {
    fn for_thread(&self) -> Box<dyn InputSink + '_> {
        self.output.input_sink()
    }
}

impl Outlet for EditLog<'_> {
    fn write(&self, _text: &[u8]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn say(&self, message: &Message) {
        lock(&self.messages).push(message.clone());
    }
}

pub(super) fn edit(command: &CommandLine, choices: Choices) -> Result<Report, Message> {
    let settings = command.settings_for_edit(choices)?;
    os::survive_size_limit();
    let search = Search::new(&settings)?;
    let log = EditLog {
        output: &settings.output,
        messages: Mutex::default(),
    };
    search.run(&log, &Cancel::NEVER);
    let messages = lock(&log.messages).split_off(search.warning_count());
    Ok(Report::Edited(settings.selection.operands.len(), messages))
}
