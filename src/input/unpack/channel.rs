//! The thread that unpacks one file, and the bytes of each text as they arrive from it.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use super::peel::{Nesting, peel};

use super::receiver::{Admission, Stopped, TextReceiver};
use crate::input::source::{Bytes, RawFile};
use crate::message::Message;
use crate::os;

const CHUNK_BYTES: usize = 256 << 10;
const CHUNKS_AHEAD: usize = 4;

enum Delivery {
    /// A text begins, with this suffix to its name.
    Text(Vec<u8>),
    Chunk(Vec<u8>),
    /// The text ends, perhaps too soon.
    End(io::Result<()>),
    /// Something that is no text could not be read.
    Error(Vec<u8>, io::Error),
}

struct Sender<F> {
    events: SyncSender<Delivery>,
    admit: F,
    /// The bytes come from a pipe, so each must be sent on as it comes.
    is_live: bool,
}

impl<F: Fn(&[u8]) -> Admission> TextReceiver for Sender<F> {
    fn admit(&self, member_name: &[u8]) -> Admission {
        (self.admit)(member_name)
    }

    fn text(&mut self, suffix: &[u8], bytes: &mut dyn Read) -> Result<(), Stopped> {
        let send = |event: Delivery| self.events.send(event).map_err(|_| Stopped);
        send(Delivery::Text(suffix.to_vec()))?;
        // Most members of an archive are small.
        let mut room = CHUNK_BYTES / 16;
        loop {
            let mut chunk = vec![0; room];
            room = CHUNK_BYTES;
            let mut len = 0;
            let mut end = None;
            while end.is_none() && len < chunk.len() && (len == 0 || !self.is_live) {
                match bytes.read(&mut chunk[len..]) {
                    Ok(0) => end = Some(Ok(())),
                    Ok(more) => len += more,
                    Err(error) => end = Some(Err(error)),
                }
            }
            chunk.truncate(len);
            send(Delivery::Chunk(chunk))?;
            if let Some(result) = end {
                return send(Delivery::End(result));
            }
        }
    }

    fn error(&mut self, suffix: &[u8], error: io::Error) -> Result<(), Stopped> {
        self.events
            .send(Delivery::Error(suffix.to_vec(), error))
            .map_err(|_| Stopped)
    }
}

/// The texts in one file. It reads as the current one. Dropping it stops the thread.
pub struct Unpacking {
    events: Receiver<Delivery>,
    peeked: Option<Delivery>,
    chunk: Cursor<Vec<u8>>,
    is_in_text: bool,
    /// Why the current text ended too soon.
    failure: Option<Message>,
    is_live: bool,
}

impl Unpacking {
    /// `admission` is that of the file itself, and `admit` judges the names of members.
    pub fn of_file(
        raw: RawFile,
        admission: Admission,
        admit: impl Fn(&[u8]) -> Admission + Send + 'static,
    ) -> io::Result<Self> {
        let is_whole_file = raw.region.is_some_and(|region| region.origin == 0);
        let file = is_whole_file.then(|| Arc::clone(&raw.file));
        let is_live = raw.region.is_none();
        Self::start(raw, file, is_live, admission, admit)
    }

    /// The same for bytes that may come slowly.
    pub fn of_stream(
        bytes: impl Read + Send + 'static,
        admission: Admission,
        admit: impl Fn(&[u8]) -> Admission + Send + 'static,
    ) -> io::Result<Self> {
        Self::start(bytes, None, true, admission, admit)
    }

    fn start(
        mut bytes: impl Read + Send + 'static,
        file: Option<Arc<File>>,
        is_live: bool,
        admission: Admission,
        admit: impl Fn(&[u8]) -> Admission + Send + 'static,
    ) -> io::Result<Self> {
        let (sender, events) = sync_channel(CHUNKS_AHEAD);
        // It is never joined: it may be waiting for a pipe when the search is over.
        os::spawn_beside(move || {
            let place = Nesting {
                suffix: b"",
                layers: 0,
                admission,
            };
            let _ = peel(
                &mut bytes,
                file.as_deref(),
                place,
                &mut Sender {
                    events: sender,
                    admit,
                    is_live,
                },
            );
        })?;
        Ok(Self {
            events,
            peeked: None,
            chunk: Cursor::default(),
            is_in_text: false,
            failure: None,
            is_live,
        })
    }

    /// Moves on to the next text, and returns the suffix to its name. With an error there is no
    /// text.
    pub fn next_text(&mut self) -> Option<(Vec<u8>, io::Result<()>)> {
        self.chunk = Cursor::default();
        loop {
            match self.next_event()? {
                Delivery::Text(suffix) => {
                    self.is_in_text = true;
                    self.failure = None;
                    return Some((suffix, Ok(())));
                }
                Delivery::Error(suffix, error) => return Some((suffix, Err(error))),
                Delivery::Chunk(_) | Delivery::End(_) => {}
            }
        }
    }

    /// Passes over the rest of the current text, and returns why it was cut short if it was.
    pub fn finish_text(&mut self) -> Option<Message> {
        while self.is_in_text {
            self.chunk = Cursor::default();
            let _ = self.read(&mut []);
        }
        self.failure.take()
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    fn next_event(&mut self) -> Option<Delivery> {
        self.peeked.take().or_else(|| self.events.recv().ok())
    }

    fn has_chunk(&self) -> bool {
        self.chunk.position() < self.chunk.get_ref().len() as u64
    }
}

impl Read for Unpacking {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.is_in_text && !self.has_chunk() {
            match self.next_event() {
                Some(Delivery::Chunk(chunk)) => self.chunk = Cursor::new(chunk),
                Some(Delivery::End(result)) => {
                    self.is_in_text = false;
                    result.inspect_err(|error| self.failure = Some(error.into()))?;
                }
                _ => self.is_in_text = false,
            }
        }
        self.chunk.read(buffer)
    }
}

impl Bytes for &mut Unpacking {
    fn is_ready(&mut self, patience: Duration) -> bool {
        if !self.is_live || !self.is_in_text || self.has_chunk() || self.peeked.is_some() {
            return true;
        }
        // The thread may only be a moment behind.
        let event = self
            .events
            .recv_timeout(patience.max(Duration::from_millis(1)));
        let is_ready = !matches!(event, Err(RecvTimeoutError::Timeout));
        self.peeked = event.ok();
        is_ready
    }
}
