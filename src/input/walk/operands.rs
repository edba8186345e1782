//! The operands of the command line, and then those of each list, read as they come.

use std::ffi::{CString, OsStr};
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::slice;
use std::sync::Arc;
use std::time::Duration;

use crate::message::message;
use crate::os;

/// `--files-from` or `--files0-from`.
#[derive(Clone)]
pub struct NameList {
    pub file: Vec<u8>,
    pub terminator: u8,
}

pub enum Operand {
    Path(CString),
    StandardInput,
    /// The command line has no operand and no list.
    Absent,
    /// The next one has not come yet. Asking again waits for it.
    Pending,
    /// A list, or a name in one, is of no use.
    Unreadable(Vec<u8>, io::Error),
}

pub struct Operands<'o> {
    /// An operand that comes before all others.
    put_back: Option<Operand>,
    given: slice::Iter<'o, CString>,
    lists: slice::Iter<'o, NameList>,
    reader: Option<ListReader<'o>>,
}

struct ListReader<'l> {
    list: &'l NameList,
    file: Arc<File>,
    /// What has been read, and how much of it is used up.
    bytes: Vec<u8>,
    used: usize,
    is_at_end: bool,
    has_said_pending: bool,
}

impl<'o> Operands<'o> {
    pub fn new(given: &'o [CString], lists: &'o [NameList]) -> Self {
        Self {
            put_back: (given.is_empty() && lists.is_empty()).then_some(Operand::Absent),
            given: given.iter(),
            lists: lists.iter(),
            reader: None,
        }
    }

    pub fn put_back(&mut self, operand: Operand) {
        self.put_back = Some(operand);
    }

    /// Whether it is known that no more will come.
    pub fn is_over(&self) -> bool {
        self.put_back.is_none()
            && self.given.len() == 0
            && self.lists.len() == 0
            && self.reader.is_none()
    }
}

impl Iterator for Operands<'_> {
    type Item = Operand;

    fn next(&mut self) -> Option<Operand> {
        if let Some(operand) = self.put_back.take() {
            return Some(operand);
        }
        if let Some(operand) = self.given.next() {
            let operand = match operand.as_bytes() {
                b"-" => Operand::StandardInput,
                _ => Operand::Path(operand.clone()),
            };
            return Some(operand);
        }
        loop {
            if let Some(operand) = self.reader.as_mut().and_then(ListReader::next) {
                return Some(operand);
            }
            self.reader = None;
            let list = self.lists.next()?;
            let file = match &list.file[..] {
                b"-" => Ok(os::standard_input()),
                name => File::open(OsStr::from_bytes(name)).map(Arc::new),
            };
            match file {
                Ok(file) => {
                    self.reader = Some(ListReader {
                        list,
                        file,
                        bytes: Vec::new(),
                        used: 0,
                        is_at_end: false,
                        has_said_pending: false,
                    })
                }
                Err(error) => return Some(Operand::Unreadable(list.file.clone(), error)),
            }
        }
    }
}

impl ListReader<'_> {
    fn next(&mut self) -> Option<Operand> {
        loop {
            let rest = &self.bytes[self.used..];
            if let Some(len) = memchr::memchr(self.list.terminator, rest) {
                self.used += len + 1;
                match CString::new(&rest[..len]) {
                    Ok(name) if name.is_empty() => continue,
                    Ok(name) if name.as_bytes() == b"-" && self.list.file != b"-" => {
                        return Some(Operand::StandardInput);
                    }
                    Ok(name) => return Some(Operand::Path(name)),
                    Err(_) => {
                        let reason = message!("a name in the list holds a NUL; use --files0-from");
                        return Some(self.give_up(reason.into()));
                    }
                }
            }
            if self.is_at_end {
                return None;
            }
            self.has_said_pending =
                !self.has_said_pending && !os::is_readable(&self.file, Duration::ZERO);
            if self.has_said_pending {
                return Some(Operand::Pending);
            }
            if let Err(error) = self.read_more() {
                return Some(self.give_up(error));
            }
        }
    }

    fn read_more(&mut self) -> io::Result<()> {
        self.bytes.drain(..std::mem::take(&mut self.used));
        let mut piece = [0; 16 << 10];
        os::await_input(&self.file)?;
        let len = os::read(&self.file, &mut piece)?;
        self.is_at_end = len == 0;
        let end = [self.list.terminator];
        let more = if self.is_at_end { &end } else { &piece[..len] };
        self.bytes.extend_from_slice(more);
        Ok(())
    }

    fn give_up(&mut self, error: io::Error) -> Operand {
        self.used = self.bytes.len();
        self.is_at_end = true;
        Operand::Unreadable(self.list.file.clone(), error)
    }
}
