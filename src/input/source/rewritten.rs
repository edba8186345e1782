//! A layer that rewrites bytes as they pass, to decode them or to drop escape sequences.

use std::io::{self, BufRead, Read};
use std::time::Duration;

use super::bytes::{Bytes, Replay};
use crate::input::form::Rewrite;

const PIECE_BYTES: usize = 64 << 10;

pub struct Rewritten<'b, R> {
    inner: Replay<'b>,
    rewrite: R,
    raw: Vec<u8>,
    ready: io::Cursor<Vec<u8>>,
    is_at_end: bool,
}

impl<'b, R: Rewrite> Rewritten<'b, R> {
    pub fn new(inner: Replay<'b>, rewrite: R) -> Self {
        Self {
            inner,
            rewrite,
            raw: vec![0; PIECE_BYTES],
            ready: io::Cursor::default(),
            is_at_end: false,
        }
    }

    fn needs_more(&mut self) -> bool {
        !self.is_at_end && self.ready.fill_buf().is_ok_and(<[u8]>::is_empty)
    }

    fn take_piece(&mut self) -> io::Result<()> {
        let len = self.inner.read(&mut self.raw)?;
        self.is_at_end = len == 0;
        self.ready.set_position(0);
        self.ready.get_mut().clear();
        self.rewrite.rewrite(&self.raw[..len], self.ready.get_mut())
    }
}

impl<R: Rewrite> Read for Rewritten<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.needs_more() {
            self.take_piece()?;
        }
        self.ready.read(buffer)
    }
}

impl<R: Rewrite> Bytes for Rewritten<'_, R> {
    fn is_ready(&mut self, patience: Duration) -> bool {
        // What has come may all be dropped, and then a read would wait after all.
        while self.needs_more() {
            if !self.inner.is_ready(patience) {
                return false;
            }
            if let Err(error) = self.take_piece() {
                self.inner.put_back_error(error);
                break;
            }
        }
        true
    }
}
