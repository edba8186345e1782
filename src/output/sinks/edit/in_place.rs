//! `--in-place`: replaces parts of one file, wholly or not at all.

use std::ffi::CString;
use std::fs::{File, Metadata};
use std::io;
use std::sync::Arc;

use super::rewriter::Rewriter;
use crate::input::Bom;
use crate::message::message;
use crate::os::{self, Directory, FileId, Location, Replacement};
use crate::output::sinks::sink::OpenFile;

pub struct FileEdit {
    file: Arc<File>,
    /// From before it was read.
    metadata: Metadata,
    parent: Option<Arc<Directory>>,
    name: CString,
    decoded_from: Option<Bom>,
    /// `None` until something changes. After an error nothing more is written.
    rewriter: Option<io::Result<Box<Rewriter>>>,
}

impl FileEdit {
    pub fn new(open: OpenFile, decoded_from: Option<Bom>) -> Self {
        Self {
            file: Arc::clone(open.file),
            metadata: open.metadata.clone(),
            parent: open.parent.cloned(),
            name: open.name.into(),
            decoded_from,
            rewriter: None,
        }
    }

    /// Puts `new` in place of the `len` bytes at `offset`, which is after the last ones replaced.
    pub fn replace(&mut self, offset: u64, len: usize, new: &[u8]) {
        let rewriter = self.rewriter.take().unwrap_or_else(|| self.start());
        self.rewriter = Some(rewriter.and_then(|mut rewriter| {
            rewriter.replace(offset, len, new)?;
            Ok(rewriter)
        }));
    }

    fn start(&self) -> io::Result<Box<Rewriter>> {
        if os::is_own_output(FileId::of(&self.metadata)) {
            return Err(message!("input file is also the output").into());
        }
        let target = Location::of(self.parent.as_deref(), &self.name)?;
        let replacement = Replacement::begin(target, &self.metadata)?;
        Rewriter::new(&self.file, self.decoded_from, replacement).map(Box::new)
    }

    pub fn commit(self) -> io::Result<()> {
        match self.rewriter {
            Some(rewriter) => rewriter?.finish()?.commit(&self.file, &self.metadata),
            None => Ok(()),
        }
    }
}
