//! Errors that name the format whose data is at fault.

use std::io::{self, Read};

use crate::message::{Message, message};

pub fn cut_short(format: &str) -> io::Error {
    message!("the {format} data is cut short", format).into()
}

pub fn damaged(format: &str) -> io::Error {
    message!("the {format} data is damaged", format).into()
}

/// Words a decoder's own error. One from the system or from an outer layer is left as it is.
pub fn explain(error: io::Error, format: &str) -> io::Error {
    let is_explained = error.raw_os_error().is_some()
        || error.get_ref().is_some_and(|inner| inner.is::<Message>());
    match error.kind() {
        _ if is_explained => error,
        io::ErrorKind::UnexpectedEof => cut_short(format),
        _ => {
            let text = error.to_string().replace(char::is_control, "?");
            let reason: String = text.chars().take(120).collect();
            message!("cannot decode the {format} data: {reason}", format, reason).into()
        }
    }
}

/// The next `left` bytes. Unlike `Read::take`, it fails if there are fewer.
pub struct Exactly<R> {
    pub bytes: R,
    pub left: u64,
    pub format: &'static str,
}

impl<R> Exactly<R> {
    pub fn new(bytes: R, left: u64, format: &'static str) -> Self {
        Self {
            bytes,
            left,
            format,
        }
    }
}

impl<R: Read> Read for Exactly<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = self.left.min(buffer.len() as u64) as usize;
        if room == 0 {
            return Ok(0);
        }
        match self.bytes.read(&mut buffer[..room])? {
            0 => Err(cut_short(self.format)),
            len => {
                self.left -= len as u64;
                Ok(len)
            }
        }
    }
}

/// Reads to the end and keeps nothing.
pub fn drain(mut bytes: impl Read) -> io::Result<()> {
    io::copy(&mut bytes, &mut io::sink()).map(drop)
}
