//! What the screen keeps of a search, and the sink that gathers it.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::bytes::{Span, count_lines, each_line, line_end, line_start};
use crate::message::Message;
use crate::os::FileStatus;
use crate::output::{
    Beginning, Event, InputSink, Needs, Outlet, Passages, Role, Sink, Template, Writer,
};

/// This much is kept of a line, and of the text on each side of a match.
const LINE_BYTES: usize = 4096;
const SIDE_BYTES: usize = 240;
/// A thread that is ahead of its turn waits once it has so many passages.
const MAX_WAITING: usize = 1024;

pub struct InputFile {
    pub name: Vec<u8>,
    /// From before it was read. `None` for what cannot be edited.
    pub status: Option<FileStatus>,
}

pub struct Match {
    pub file: Arc<InputFile>,
    pub offset: u64,
    pub first_line: u64,
    pub last_line: u64,
    pub text: Box<[u8]>,
    pub replacement: Box<[u8]>,
    /// How much longer the replacement is than the match. The two texts above may be cut short.
    pub growth: i64,
    /// What is beside the match on its lines.
    pub before: Box<[u8]>,
    pub after: Box<[u8]>,
    /// The match is to be replaced.
    pub is_taken: bool,
}

/// Some more of one input.
pub struct Batch {
    pub file: Arc<InputFile>,
    pub lines: Vec<(u64, Box<[u8]>)>,
    pub matches: Vec<Match>,
}

pub enum Report {
    Found(Batch),
    Said(Message),
    /// The command line cannot be run.
    Refused(Message),
    Finished,
    /// This many files were to be edited, and these were the messages.
    Edited(usize, Vec<Message>),
}

pub struct ListSink<'s> {
    pub template: Option<&'s Template>,
    pub needs: Needs,
    /// The name of the pipe that an input is a copy of.
    pub original_name: &'s (dyn Fn(&[u8]) -> Option<Vec<u8>> + Sync),
    pub report: Arc<dyn Fn(Report) + Send + Sync>,
}

impl Sink for ListSink<'_> {
    fn for_thread(&self) -> Box<dyn InputSink + '_> {
        Box::new(Collector {
            sink: self,
            name: Vec::new(),
            status: None,
            file: None,
            is_decoded: false,
            waiting: 0,
        })
    }
}

impl Outlet for ListSink<'_> {
    fn write(&self, _text: &[u8]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn say(&self, message: &Message) {
        (self.report)(Report::Said(message.clone()));
    }
}

struct Collector<'s> {
    sink: &'s ListSink<'s>,
    name: Vec<u8>,
    status: Option<FileStatus>,
    /// Made for the first passage.
    file: Option<Arc<InputFile>>,
    is_decoded: bool,
    waiting: usize,
}

impl Collector<'_> {
    fn send(&mut self, batch: Batch, writer: &mut Writer) {
        self.waiting += batch.matches.len() + 1;
        let report = Arc::clone(&self.sink.report);
        writer.event(Event::Call(Box::new(move || report(Report::Found(batch)))));
        if self.waiting > MAX_WAITING {
            self.waiting = 0;
            writer.flush();
        }
    }
}

impl InputSink for Collector<'_> {
    fn needs(&self) -> Needs {
        self.sink.needs
    }

    fn begin(&mut self, input: &Beginning) {
        let pipe = (self.sink.original_name)(input.name);
        let file = input
            .file
            .filter(|open| open.metadata.is_file() && pipe.is_none());
        self.name = pipe.unwrap_or_else(|| input.name.to_vec());
        self.status = file.map(|open| FileStatus::of(open.metadata));
        self.file = None;
        self.is_decoded = input.decoded_from.is_some();
    }

    fn passages(&mut self, passages: Passages, writer: &mut Writer) {
        let Passages {
            text, terminator, ..
        } = passages;
        let name = self.name.clone();
        let status = self.status;
        let new_file = || Arc::new(InputFile { name, status });
        let file = Arc::clone(self.file.get_or_insert_with(new_file));
        let new_batch = || Batch {
            file: Arc::clone(&file),
            lines: Vec::new(),
            matches: Vec::new(),
        };
        let mut batch = new_batch();
        let template = self.sink.template.map(|all| all.for_text(self.is_decoded));
        let mut expansion = passages.expansion(template);
        for (number, line) in
            (passages.line_number..).zip(each_line(text, 0..text.len(), terminator))
        {
            let kept = line.start..(line.end - 1).min(line.start + LINE_BYTES);
            batch.lines.push((number, text[kept].into()));
            // Under `-v`, a selected line is listed as an empty match at its start.
            let mut bare = (passages.role == Role::Selected && expansion.is_none())
                .then_some(line.start..line.start);
            while !crate::cancel::is_requested() {
                let mut replacement = Vec::new();
                let found = expansion.as_mut().and_then(|expansion| {
                    let found = passages.matches.next_before(line.end)?;
                    expansion.push(&found, &mut replacement);
                    Some(found.span)
                });
                let Some(span) = found.or(bare.take()) else {
                    break;
                };
                let cut = |span: Span| {
                    Box::from(&text[span.start..span.end.min(span.start + SIDE_BYTES)])
                };
                let near = span.start.saturating_sub(SIDE_BYTES);
                let start = near + line_start(&text[near..], span.start - near, terminator);
                let far = text.len().min(span.end + SIDE_BYTES);
                let end = line_end(&text[..far], span.end, terminator);
                let growth = replacement.len() as i64 - span.len() as i64;
                replacement.truncate(SIDE_BYTES);
                batch.matches.push(Match {
                    file: Arc::clone(&file),
                    offset: passages.offset + span.start as u64,
                    first_line: number,
                    last_line: number + count_lines(&text[span.clone()], terminator) as u64,
                    text: cut(span.clone()),
                    replacement: replacement.into(),
                    growth,
                    before: cut(start..span.start),
                    after: cut(span.end..end.saturating_sub(1).max(span.end)),
                    is_taken: true,
                });
                if batch.matches.len() >= MAX_WAITING {
                    self.send(std::mem::replace(&mut batch, new_batch()), writer);
                }
            }
        }
        self.send(batch, writer);
    }

    fn binary_match(&mut self, writer: &mut Writer) {
        writer.message(crate::message::message!(
            "{name}: binary file matches",
            name = self.name
        ));
    }
}
