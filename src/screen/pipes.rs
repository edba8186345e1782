//! A pipe can be read only once, and the screen searches again after every key. So each pipe that the
//! command line names is copied into a file, which the searches read in its place.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Seek, SeekFrom};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, FileTypeExt};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant};

use super::state::{Event, MAX_PIPED_BYTES};
use crate::cli::CommandLine;
use crate::os;

/// While a pipe flows, the screen hears of it so often.
const ANNOUNCEMENT_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct KeptPipes {
    copies: Vec<PipeCopy>,
    /// Where the searches start in standard input.
    input_origin: Option<u64>,
}

struct PipeCopy {
    /// The name of the pipe, and a name that leads to the copy.
    name: Vec<u8>,
    stand_in: Vec<u8>,
    file: Arc<File>,
}

impl KeptPipes {
    /// Starts a thread for each pipe that `command` names.
    pub fn start(command: &CommandLine, events: &Sender<Event>) -> io::Result<Self> {
        let mut names: Vec<Vec<u8>> = command
            .clone()
            .input_names()
            .map(|name| name.clone())
            .collect();
        names.sort();
        names.dedup();
        let mut copies = Vec::new();
        for name in names.into_iter().filter(|name| is_pipe(name)) {
            let file = Arc::new(tempfile::tempfile()?);
            let copy = Arc::clone(&file);
            let events = events.clone();
            if name == b"-" {
                let pipe = os::standard_input().try_clone()?;
                rustix::stdio::dup2_stdin(&file)?;
                thread::Builder::new().spawn(move || fill(&pipe, &copy, &events))?;
                continue;
            }
            // Opening a FIFO waits for its writer.
            let path = OsStr::from_bytes(&name).to_owned();
            thread::Builder::new()
                .spawn(move || File::open(path).map(|pipe| fill(&pipe, &copy, &events)))?;
            let stand_in = format!("/dev/fd/{}", file.as_raw_fd()).into_bytes();
            copies.push(PipeCopy {
                name,
                stand_in,
                file,
            });
        }
        Ok(Self {
            copies,
            input_origin: (&*os::standard_input()).stream_position().ok(),
        })
    }

    /// Makes `command` read the copies, from their starts.
    pub fn substitute(&self, command: &mut CommandLine) {
        if let Some(origin) = self.input_origin {
            _ = (&*os::standard_input()).seek(SeekFrom::Start(origin));
        }
        for copy in &self.copies {
            // On the BSDs, opening the stand-in shares this descriptor's offset.
            _ = (&*copy.file).rewind();
            for name in command.input_names().filter(|name| **name == copy.name) {
                name.clone_from(&copy.stand_in);
            }
        }
    }

    /// The name of the pipe that `name` stands in for, if it does.
    pub fn original_name(&self, name: &[u8]) -> Option<&[u8]> {
        let copy = self.copies.iter().find(|copy| copy.stand_in == name)?;
        Some(&copy.name)
    }
}

fn is_pipe(name: &[u8]) -> bool {
    if name == b"-" {
        let input = os::standard_input();
        return !input.is_terminal() && !input.metadata().is_ok_and(|metadata| metadata.is_file());
    }
    fs::metadata(OsStr::from_bytes(name)).is_ok_and(|metadata| metadata.file_type().is_fifo())
}

fn fill(pipe: &File, copy: &File, events: &Sender<Event>) {
    let mut buffer = vec![0; 256 << 10];
    let mut kept = 0;
    let mut announced = Instant::now();
    loop {
        let len = os::read(pipe, &mut buffer).unwrap_or(0);
        let is_cut =
            kept + len as u64 > MAX_PIPED_BYTES || copy.write_all_at(&buffer[..len], kept).is_err();
        kept += len as u64;
        let is_over = len == 0 || is_cut;
        if is_over
            || announced.elapsed() > ANNOUNCEMENT_INTERVAL
            || !os::is_readable(pipe, ANNOUNCEMENT_INTERVAL)
        {
            announced = Instant::now();
            _ = events.send(Event::InputGrew { is_cut });
            os::wake_terminal_reader();
        }
        if is_over {
            return;
        }
    }
}
