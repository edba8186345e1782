//! What a walk gives.

use std::ffi::{CStr, CString};
use std::fs::File;
use std::io;
use std::sync::Arc;

use crate::input::unpack::Admission;
use crate::message::Message;
use crate::os::{self, Directory, FileKind, FileStatus, Links};

pub enum Entry {
    StandardInput,
    File(FoundFile),
    Unreadable(Vec<u8>, io::Error),
    /// Some other error, with all of its words.
    Failure(Message),
    /// Something that leaves the status alone.
    Warning(Message),
    /// A path that is left out, and why. Only given if the selection asks.
    Skipped(Vec<u8>, String),
    /// The next entry has not been named yet, so the walk will wait.
    Pause,
}

pub struct FoundFile {
    /// The directory in which `name` is looked up, if that is not the working directory.
    pub parent: Option<Arc<Directory>>,
    pub is_operand: bool,
    pub kind: FileKind,
    pub admission: Admission,
    /// Known if a listing says that this is a regular file, and its file system is an ordinary one.
    pub inode: Option<u64>,
    pub(super) links: Links,
    pub(super) path: CString,
    pub(super) name_start: usize,
}

impl FoundFile {
    /// As it is printed.
    pub fn path(&self) -> &[u8] {
        self.path.as_bytes()
    }

    /// The end of the path, which leads to the file from `parent`.
    pub fn name(&self) -> &CStr {
        &self.path.as_c_str()[self.name_start..]
    }

    pub fn open(&self) -> io::Result<File> {
        os::open_at(self.parent.as_deref(), self.name(), self.kind, self.links)
    }

    pub fn status(&self) -> io::Result<FileStatus> {
        os::status_at(self.parent.as_deref(), self.name(), self.links)
    }

    /// Lets go of the file's directory, since a whole tree of them could not be kept open.
    pub fn detach(&mut self) {
        self.parent = None;
        self.name_start = 0;
    }
}
