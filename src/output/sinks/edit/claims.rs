//! Makes sure that a file which several names lead to is edited once.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::sync::Mutex;
use std::{fs, io};

use crate::os::lock;

pub struct Claims(Mutex<BTreeSet<PathBuf>>);

impl Claims {
    pub const fn new() -> Self {
        Self(Mutex::new(BTreeSet::new()))
    }

    /// The absolute path that `name` leads to, unless that has been claimed before.
    pub fn claim(&self, name: &[u8]) -> io::Result<Option<PathBuf>> {
        let target = fs::canonicalize(OsStr::from_bytes(name))?;
        Ok(lock(&self.0).insert(target.clone()).then_some(target))
    }
}
