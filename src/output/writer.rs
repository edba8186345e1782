//! Buffers one thread's output, and holds it back until its turn.

use super::relay::{Event, Relay, Transcript};
use crate::bytes::{Span, append_span};
use crate::message::Message;

/// Output is written once there is this much.
const BUFFER_BYTES: usize = 256 << 10;
/// Between blocks, this much is enough.
const OFFERED_BYTES: usize = 16 << 10;
/// Text this long is written from where it lies.
const DIRECT_BYTES: usize = 64 << 10;

/// Returns when all earlier output has been written.
pub type AwaitTurn<'w> = &'w (dyn Fn() + Sync);

pub struct Writer<'w> {
    relay: &'w Relay<'w>,
    transcript: Transcript,
    /// `None` once it is this writer's turn.
    await_turn: Option<AwaitTurn<'w>>,
    has_selected: bool,
    has_grouped: bool,
}

impl<'w> Writer<'w> {
    pub fn new(relay: &'w Relay<'w>, await_turn: Option<AwaitTurn<'w>>) -> Self {
        Self {
            relay,
            transcript: Transcript::default(),
            await_turn,
            has_selected: false,
            has_grouped: false,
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
        self.flush();
        self.relay.write(text);
    }

    #[inline(always)]
    pub fn write_span(&mut self, text: &[u8], span: Span) {
        if span.len() < DIRECT_BYTES {
            append_span(text, span, self.buffer())
        } else {
            self.write(&text[span])
        }
    }

    /// Flushes a buffer that is full.
    #[inline]
    pub fn relieve(&mut self) {
        if self.transcript.text.len() >= BUFFER_BYTES {
            self.flush();
        }
    }

    pub fn event(&mut self, event: Event) {
        if matches!(event, Event::Selected) && std::mem::replace(&mut self.has_selected, true) {
            return;
        }
        let is_urgent = !matches!(event, Event::Selected | Event::Failed | Event::Group(_));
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
        if let Some(await_turn) = self.await_turn.take() {
            await_turn();
        }
        self.relay.play(&mut self.transcript);
    }

    pub fn flush_if_in_turn(&mut self) {
        if self.await_turn.is_none() {
            self.flush();
        }
    }

    /// Between blocks: lets the reader get on, and perhaps end the run early.
    pub fn offer(&mut self) {
        if self.relay.is_interactive || self.transcript.text.len() >= OFFERED_BYTES {
            self.flush_if_in_turn();
        }
    }

    pub fn into_transcript(mut self) -> Transcript {
        // Many may await their turn.
        self.transcript.text.shrink_to_fit();
        self.transcript
    }
}
