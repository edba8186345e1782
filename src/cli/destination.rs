//! What standard output is.

use std::io::IsTerminal;
use std::os::unix::fs::{FileTypeExt, MetadataExt};

use crate::os::{self, FileId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Destination {
    File(FileId),
    Terminal,
    Null,
    Other,
}

impl Destination {
    pub fn of_standard_output() -> Self {
        let output = os::standard_output();
        let is_null =
            |device: u64| std::fs::metadata("/dev/null").is_ok_and(|null| null.rdev() == device);
        match output.metadata() {
            Ok(metadata) if metadata.is_file() => Self::File(FileId::of(&metadata)),
            Ok(metadata) if !metadata.file_type().is_char_device() => Self::Other,
            Ok(metadata) if is_null(metadata.rdev()) => Self::Null,
            _ if output.is_terminal() => Self::Terminal,
            _ => Self::Other,
        }
    }

    pub fn file_id(self) -> Option<FileId> {
        match self {
            Self::File(id) => Some(id),
            Self::Terminal | Self::Null | Self::Other => None,
        }
    }
}
