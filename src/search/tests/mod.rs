//! Tests of the driver inside one process.

mod lifetime;
mod tables;
mod walks;

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::Settings;
use crate::cli::{self, Destination, Request};
use crate::message::Message;
use crate::os::lock;
use crate::output::{InputSink, Outlet, Sink};

fn settings(arguments: &[&str]) -> Settings {
    let words = ["grep"].iter().chain(arguments).map(|word| word.as_bytes());
    match cli::parse(&Vec::from_iter(words), || Destination::Other) {
        Ok(Request::Search(settings)) => *settings,
        _ => panic!("{arguments:?} is no search"),
    }
}

/// Keeps the output, with a `!` for each message. It says "stop" once it has `room` bytes.
struct Recorder<'s> {
    settings: &'s Settings,
    room: usize,
    text: Mutex<Vec<u8>>,
}

impl<'s> Recorder<'s> {
    fn new(settings: &'s Settings, room: usize) -> Self {
        Self {
            settings,
            room,
            text: Mutex::default(),
        }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&lock(&self.text)).into()
    }
}

impl Sink for Recorder<'_> {
    fn for_thread(&self) -> Box<dyn InputSink + '_> {
        self.settings.output.input_sink()
    }
}

impl Outlet for Recorder<'_> {
    fn write(&self, more: &[u8]) -> ControlFlow<()> {
        let mut text = lock(&self.text);
        text.extend_from_slice(more);
        if text.len() < self.room {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn say(&self, _message: &Message) {
        lock(&self.text).push(b'!');
    }
}
