//! `--max-total` and `--max-output`: lets the start of the output through, in whole lines.

use super::sinks::JsonEnding;
use crate::message::{Message, message};

/// The limits on a whole run.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub lines: Option<u64>,
    pub bytes: Option<u64>,
}

impl Limits {
    pub fn is_set(self) -> bool {
        self.lines.is_some() || self.bytes.is_some()
    }
}

pub struct Bound {
    /// What is left of the limits.
    room: Limits,
    /// What ends a line of output.
    line_end: u8,
    /// The start of a line whose end has not come.
    open_line: Vec<u8>,
    /// Set if the output is JSON, which is closed properly wherever it is cut.
    json: Option<JsonEnding>,
}

impl Bound {
    pub fn new(limits: Limits, line_end: u8, is_json: bool) -> Self {
        Self {
            room: limits,
            line_end,
            open_line: Vec::new(),
            json: is_json.then(JsonEnding::default),
        }
    }

    /// Counts selected lines that are about to be written. If there is no room, returns what to say.
    pub fn select(&mut self, lines: u64) -> Result<(), Message> {
        if self.room.lines == Some(0) && lines > 0 {
            return Err(stopped_by("--max-total"));
        }
        self.room.lines = self.room.lines.map(|room| room.saturating_sub(lines));
        Ok(())
    }

    /// Appends to `out` the lines that `text` ends, as far as they fit.
    pub fn write(&mut self, text: &[u8], out: &mut Vec<u8>) -> Result<(), Message> {
        for piece in text.split_inclusive(|&byte| byte == self.line_end) {
            let room = self.room.bytes.map(|room| {
                room.checked_sub(piece.len() as u64)
                    .ok_or_else(|| stopped_by("--max-output"))
            });
            self.room.bytes = room.transpose()?;
            self.open_line.extend_from_slice(piece);
            if piece.ends_with(&[self.line_end]) {
                if let Some(json) = &mut self.json {
                    json.note(&self.open_line);
                }
                out.append(&mut self.open_line);
            }
        }
        Ok(())
    }

    /// What ends an output that was cut short.
    pub fn ending(&mut self) -> Vec<u8> {
        self.json
            .take()
            .map(JsonEnding::into_messages)
            .unwrap_or_default()
    }

    /// The last line of an output that was not cut short, if that line has no end.
    pub fn take_open_line(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.open_line)
    }
}

fn stopped_by(option: &str) -> Message {
    message!("stopped by {option}; there is more", option)
}
