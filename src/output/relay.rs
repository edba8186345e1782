//! Passes what the threads of one run have made on to its sink, and keeps what the run's output
//! depends on as a whole: whether a group or a hint has come yet, and the status.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use super::bound::Bound;
use super::merge::Merger;
use super::sinks::{Format, Output};
use crate::cancel::Cancel;
use crate::message::Message;
use crate::os::{TROUBLE, lock};
use crate::time::Moment;

pub const SELECTED: u8 = 0;
pub const NONE_SELECTED: u8 = 1;

/// Short pieces of output are joined up to this length, to spare system calls.
const JOINED_BYTES: usize = 64 << 10;

/// Takes the output and the messages of a run, in order.
pub trait Outlet: Sync {
    /// Breaking stops the search.
    fn write(&self, text: &[u8]) -> ControlFlow<()>;

    fn say(&self, message: &Message);
}

/// Something that happens at a certain point in the output.
pub enum Event {
    /// A line was selected.
    Selected,
    /// A line was selected under `-q`, which ends the run.
    Finished,
    /// The exit status will say that something failed.
    Failed,
    Message(Message),
    /// Shown only if it is the run's first.
    Hint(Message),
    /// The first of these is a hint at the end, if no line was selected.
    HintUnlessSelected(Message),
    /// What stands for so many selected lines is about to be written.
    Passage {
        time: Option<Moment>,
        lines: u64,
    },
    /// The output up to `HeaderEnd` shows a header with this text.
    HeaderStart(Vec<u8>),
    HeaderEnd,
    /// A group of lines starts. These bytes go before it unless it is the run's first.
    Group(Vec<u8>),
    /// The last line has no end. It gets one if more follows, so that the next prefix starts a
    /// line.
    OpenLine,
    /// What a sink does in the order of the output, in place of writing.
    Call(Box<dyn FnOnce() + Send>),
}

/// Output and events that wait for their turn.
#[derive(Default)]
pub struct Transcript {
    pub text: Vec<u8>,
    /// Each with the length that `text` had when it happened.
    pub events: Vec<(usize, Event)>,
}

impl Event {
    /// Whether it is to happen as soon as its turn has come.
    pub fn is_urgent(&self) -> bool {
        matches!(
            self,
            Self::Finished | Self::Message(_) | Self::Hint(_) | Self::OpenLine | Self::Call(_)
        )
    }
}

impl Transcript {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.events.is_empty()
    }

    pub fn is_urgent(&self) -> bool {
        self.events.iter().any(|(_, event)| event.is_urgent())
    }

    /// About how much memory it takes.
    pub fn size(&self) -> usize {
        const EVENT_BYTES: usize = 256;
        self.text.len() + (self.events.len() + 1) * EVENT_BYTES
    }

    /// Moves all into a transcript with no room to spare, since many may await their turn.
    pub fn take_out(&mut self) -> Self {
        let text = self.text.clone();
        self.text.clear();
        Self {
            text,
            events: self.events.drain(..).collect(),
        }
    }

    fn append(&mut self, later: Self) {
        let start = self.text.len();
        self.text.extend_from_slice(&later.text);
        self.events.extend(
            later
                .events
                .into_iter()
                .map(|(at, event)| (start + at, event)),
        );
    }
}

pub struct Relay<'s> {
    outlet: &'s dyn Outlet,
    /// Set by the caller, by a sink that says "stop", and under `-q`. Nothing passes after that.
    pub stop: Cancel,
    /// Someone is watching, so lines go out as soon as they are found.
    pub is_interactive: bool,
    pub bytes_written: AtomicUsize,
    /// Colours and links are not counted among those.
    pub counts_only_text: bool,
    has_selected: AtomicBool,
    has_failed: AtomicBool,
    has_hinted: AtomicBool,
    has_grouped: AtomicBool,
    has_open_line: AtomicBool,
    last_hint: OnceLock<Message>,
    /// The text of the last header, if one that repeats it is left out.
    last_header: Option<Mutex<Vec<u8>>>,
    is_in_repeated_header: AtomicBool,
    /// The output goes through the merger, which is taken out when the search ends, and then the bound.
    merger: Mutex<Option<Merger>>,
    bound: Option<Mutex<Bound>>,
    /// A passage shows that the search has succeeded, even if a limit ends it before its input does.
    passages_succeed: bool,
    /// Any text at all shows success, such as the context before a passage.
    text_succeeds: bool,
}

impl<'s> Relay<'s> {
    pub fn new(outlet: &'s dyn Outlet, cancel: &Cancel, is_interactive: bool) -> Self {
        Self {
            outlet,
            stop: cancel.child(),
            is_interactive,
            bytes_written: AtomicUsize::new(0),
            counts_only_text: false,
            has_selected: AtomicBool::new(false),
            has_failed: AtomicBool::new(false),
            has_hinted: AtomicBool::new(false),
            has_grouped: AtomicBool::new(false),
            has_open_line: AtomicBool::new(false),
            last_hint: OnceLock::new(),
            last_header: None,
            is_in_repeated_header: AtomicBool::new(false),
            merger: Mutex::new(None),
            bound: None,
            passages_succeed: false,
            text_succeeds: false,
        }
    }

    /// Takes on the rules of `output` that concern the run as a whole.
    pub fn shape_as(&mut self, output: &Output) {
        let bound = || {
            Bound::new(
                output.limits,
                output.line_end(),
                output.format == Format::Json,
            )
        };
        self.last_header = output.drops_repeated_headers.then(Mutex::default);
        self.merger = Mutex::new(output.merges.then(Merger::default));
        self.bound = output.limits.is_set().then(bound).map(Mutex::new);
        self.passages_succeed = output.format.prints_text();
        self.text_succeeds = self.passages_succeed && !output.style.passes_through;
    }

    fn start_passage(&self, time: Option<Moment>, lines: u64) {
        self.has_selected.fetch_or(self.passages_succeed, Relaxed);
        if let Some(merger) = &mut *lock(&self.merger) {
            return merger.start_passage(time, lines);
        }
        if let Some(mut bound) = self.bound.as_ref().map(lock)
            && let Err(reason) = bound.select(lines)
        {
            self.cut_short(&mut bound, &reason);
        }
    }

    fn cut_short(&self, bound: &mut Bound, reason: &Message) {
        if !self.stop.is_set() {
            self.pass_on(&bound.ending());
            self.outlet.say(reason);
            self.stop.set();
        }
    }

    /// Writes what `--merge` has kept.
    pub fn write_merged(&self) {
        let Some(mut merger) = lock(&self.merger).take() else {
            return;
        };
        let mut transcript = Transcript::default();
        for (lines, text) in merger.in_order() {
            if self.bound.is_some() {
                transcript
                    .events
                    .push((transcript.text.len(), Event::Passage { time: None, lines }));
            }
            transcript.text.extend_from_slice(text);
            if transcript.text.len() >= JOINED_BYTES {
                self.play(&mut transcript);
            }
        }
        self.play(&mut transcript);
    }

    /// Gives out what waited for the end of the run.
    pub fn finish(&self) {
        if self.stop.is_set() {
            return;
        }
        if let Some(bound) = &self.bound {
            self.pass_on(&lock(bound).take_open_line());
        }
        if let Some(hint) = self.last_hint.get()
            && !self.has_selected()
            && !self.has_hinted.swap(true, Relaxed)
        {
            self.outlet.say(hint);
        }
    }

    /// Writes `transcript` out and empties it. Only one thread at a time has its turn to do so.
    pub fn play(&self, transcript: &mut Transcript) {
        let mut written = 0;
        let mut write_until = |end: usize| {
            self.write(&transcript.text[written..end]);
            written = end;
        };
        for (at, event) in transcript.events.drain(..) {
            match event {
                _ if self.stop.is_set() => break,
                Event::Selected => self.has_selected.store(true, Relaxed),
                Event::Finished => {
                    self.has_selected.store(true, Relaxed);
                    // POSIX gives status 0 even after an error.
                    self.has_failed.store(false, Relaxed);
                    self.stop.set();
                }
                Event::Failed => self.has_failed.store(true, Relaxed),
                Event::Hint(_) if self.has_hinted.swap(true, Relaxed) => {}
                Event::Message(message) | Event::Hint(message) => {
                    write_until(at);
                    self.outlet.say(&message);
                }
                Event::Group(separator) => {
                    if self.has_grouped.swap(true, Relaxed) {
                        write_until(at);
                        self.write(&separator);
                    }
                }
                Event::HintUnlessSelected(hint) => _ = self.last_hint.set(hint),
                Event::Passage { time, lines } => {
                    write_until(at);
                    self.start_passage(time, lines);
                }
                Event::HeaderStart(text) => {
                    write_until(at);
                    let is_repeat = |last: &Mutex<Vec<u8>>| {
                        std::mem::replace(&mut *lock(last), text.clone()) == text
                    };
                    self.is_in_repeated_header
                        .store(self.last_header.as_ref().is_some_and(is_repeat), Relaxed);
                }
                Event::HeaderEnd => {
                    write_until(at);
                    self.is_in_repeated_header.store(false, Relaxed);
                }
                Event::Call(call) => call(),
                Event::OpenLine => {
                    write_until(at);
                    self.has_open_line.store(true, Relaxed);
                }
            }
        }
        write_until(transcript.text.len());
        transcript.text.clear();
    }

    /// Plays several transcripts, and joins the short ones to spare system calls.
    pub fn play_all(&self, transcripts: impl IntoIterator<Item = Transcript>) {
        let mut joined = Transcript::default();
        for transcript in transcripts {
            if joined.is_empty() || joined.text.len() + transcript.text.len() > JOINED_BYTES {
                self.play(&mut joined);
                joined = transcript;
            } else {
                joined.append(transcript);
            }
        }
        self.play(&mut joined);
    }

    pub(super) fn write(&self, text: &[u8]) {
        if text.is_empty() || self.stop.is_set() || self.is_in_repeated_header.load(Relaxed) {
            return;
        }
        if self.has_open_line.swap(false, Relaxed) {
            self.write(b"\n");
        }
        if let Some(merger) = &mut *lock(&self.merger) {
            return merger.write(text);
        }
        let Some(mut bound) = self.bound.as_ref().map(lock) else {
            return self.pass_on(text);
        };
        let mut fitting = Vec::new();
        let result = bound.write(text, &mut fitting);
        self.pass_on(&fitting);
        if let Err(reason) = result {
            self.has_selected.fetch_or(self.text_succeeds, Relaxed);
            self.cut_short(&mut bound, &reason);
        }
    }

    fn pass_on(&self, text: &[u8]) {
        if text.is_empty() {
            return;
        }
        let hidden = if self.counts_only_text {
            markup_len(text)
        } else {
            0
        };
        self.bytes_written.fetch_add(text.len() - hidden, Relaxed);
        if self.outlet.write(text).is_break() {
            self.stop.set();
        }
    }

    pub fn has_selected(&self) -> bool {
        self.has_selected.load(Relaxed)
    }

    pub fn has_hinted(&self) -> bool {
        self.has_hinted.load(Relaxed)
    }

    pub fn exit_status(&self) -> u8 {
        if self.has_failed.load(Relaxed) {
            TROUBLE
        } else if self.has_selected.load(Relaxed) {
            SELECTED
        } else {
            NONE_SELECTED
        }
    }
}

/// How many bytes of `text` set a colour or mark a link.
fn markup_len(text: &[u8]) -> usize {
    let len = |start: usize| match &text[start..] {
        rest @ [_, b'[', ..] => memchr::memchr(b'm', rest).map(|last| last + 1),
        rest @ [_, b']', ..] => memchr::memmem::find(rest, b"\x1B\\").map(|end| end + 2),
        _ => None,
    };
    memchr::memchr_iter(0x1B, text).filter_map(len).sum()
}
