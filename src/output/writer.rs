//! Buffers one thread's output, and holds it back until its turn.

use super::relay::{Event, Relay, Transcript};
use crate::bytes::{Span, append_span};
use crate::message::Message;

/// The buffer is emptied at this size.
const BUFFER_BYTES: usize = 256 << 10;
/// Between blocks, this much is enough.
const OFFERED_BYTES: usize = 16 << 10;
/// The same beside other writers, since each thread keeps the largest buffer that it has had.
const SHARED_BUFFER_BYTES: usize = 48 << 10;
/// Text this long is written from where it lies.
const DIRECT_BYTES: usize = 64 << 10;

/// A writer's place among others. Its turn has come once all earlier output has been written.
pub trait Turn: Sync {
    fn try_take(&self) -> bool;

    /// Waits for the turn, or for the search to stop.
    fn take(&self);

    /// Keeps `transcript` until the turn comes. Returns whether there is room for more.
    fn hold(&self, transcript: Transcript) -> bool;
}

pub struct Writer<'w> {
    relay: &'w Relay<'w>,
    transcript: Transcript,
    /// `None` once it is this writer's turn.
    turn: Option<&'w dyn Turn>,
    full_len: usize,
    has_selected: bool,
    has_grouped: bool,
}

impl<'w> Writer<'w> {
    /// A writer whose turn it is.
    pub fn new(relay: &'w Relay<'w>) -> Self {
        Self {
            relay,
            transcript: Transcript::default(),
            turn: None,
            full_len: BUFFER_BYTES,
            has_selected: false,
            has_grouped: false,
        }
    }

    /// A writer that must await its `turn`. It adds to `transcript`.
    pub fn for_job(
        relay: &'w Relay<'w>,
        turn: &'w dyn Turn,
        transcript: Transcript,
        has_peers: bool,
    ) -> Self {
        Self {
            transcript,
            turn: Some(turn),
            full_len: if has_peers {
                SHARED_BUFFER_BYTES
            } else {
                BUFFER_BYTES
            },
            ..Self::new(relay)
        }
    }

    /// For short pieces. The caller then calls `relieve`, at least once a line.
    #[inline(always)]
    pub fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.transcript.text
    }

    #[inline]
    pub fn write(&mut self, text: &[u8]) {
        if text.len() < DIRECT_BYTES {
            return self.buffer().extend_from_slice(text);
        }
        self.write_long(text);
    }

    fn write_long(&mut self, text: &[u8]) {
        let mut rest = text;
        while !rest.is_empty() && !self.takes_turn() {
            let (piece, after) = rest.split_at(rest.len().min(DIRECT_BYTES));
            self.buffer().extend_from_slice(piece);
            self.pass_on();
            rest = after;
        }
        self.flush_if_in_turn();
        self.relay.write(rest);
    }

    #[inline(always)]
    pub fn write_span(&mut self, text: &[u8], span: Span) {
        if span.len() < DIRECT_BYTES {
            append_span(text, span, self.buffer())
        } else {
            self.write(&text[span])
        }
    }

    /// Empties a buffer that is full.
    #[inline]
    pub fn relieve(&mut self) {
        if self.transcript.text.len() >= self.full_len {
            self.pass_on();
        }
    }

    /// Empties the buffer. That waits for the turn only if too much output does so already.
    fn pass_on(&mut self) {
        let is_in_turn = self.takes_turn();
        match self.turn {
            Some(turn) if !is_in_turn && turn.hold(self.transcript.take_out()) => {}
            _ => self.flush(),
        }
    }

    /// Whether it is this writer's turn.
    pub fn takes_turn(&mut self) -> bool {
        self.turn.take_if(|turn| turn.try_take());
        self.turn.is_none()
    }

    /// Whether the writer has taken its turn, and so may have waited for a reader.
    pub fn has_written(&self) -> bool {
        self.turn.is_none()
    }

    pub fn event(&mut self, event: Event) {
        if matches!(event, Event::Selected) && std::mem::replace(&mut self.has_selected, true) {
            return;
        }
        let is_urgent = event.is_urgent();
        let at = self.transcript.text.len();
        self.transcript.events.push((at, event));
        if is_urgent {
            self.flush_if_in_turn();
        }
    }

    /// Starts a group of lines, with `separator` unless it is the first of the run.
    pub fn start_group(&mut self, separator: &[u8]) {
        if std::mem::replace(&mut self.has_grouped, true) {
            self.write(separator)
        } else {
            self.event(Event::Group(separator.to_vec()))
        }
    }

    pub fn message(&mut self, message: Message) {
        self.event(Event::Message(message));
    }

    /// Reports an error, which the exit status will show.
    pub fn error(&mut self, message: Message) {
        self.event(Event::Failed);
        self.message(message);
    }

    /// Waits for this writer's turn, and writes all that it holds.
    pub fn flush(&mut self) {
        if let Some(turn) = self.turn.take() {
            turn.take();
        }
        self.relay.play(&mut self.transcript);
    }

    pub fn flush_if_in_turn(&mut self) {
        if self.takes_turn() {
            self.flush();
        }
    }

    /// Between blocks: lets the reader get on, and perhaps end the run early.
    pub fn offer(&mut self) {
        let len = self.transcript.text.len();
        if len >= OFFERED_BYTES || (self.relay.is_interactive && !self.transcript.is_empty()) {
            self.flush_if_in_turn();
        }
    }

    pub fn into_transcript(self) -> Transcript {
        self.transcript
    }
}
