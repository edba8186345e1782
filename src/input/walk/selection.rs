//! Which files are searched: the settings, and the one filter that the walk asks.

use std::ffi::{CStr, CString};

use super::names::NameFilter;
use crate::locale::Locale;
use crate::os::FileKind;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Directories {
    #[default]
    Read,
    Skip,
    Recurse,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Devices {
    #[default]
    ReadOperands,
    Read,
    Skip,
}

#[derive(Default)]
pub struct Selection {
    /// With none, standard input is searched, or the working directory when recursing.
    pub operands: Vec<CString>,
    pub directories: Directories,
    pub devices: Devices,
    pub follows_links: bool,
    pub files: NameFilter,
    pub subdirectories: NameFilter,
    /// The walk also gives what it skips, and why.
    pub explains: bool,
}

/// An operand, or an entry of a directory.
pub struct Candidate<'c> {
    /// An operand as it was given, or an entry's own name.
    pub name: &'c CStr,
    /// An entry's path from the operand that it is under. Empty for an operand.
    pub relative_path: &'c [u8],
    pub kind: FileKind,
}

impl Selection {
    /// Why the candidate is left out, in words for `--debug`. `None` if it is taken.
    pub fn objection(&self, candidate: &Candidate, locale: &Locale) -> Option<&'static str> {
        let is_operand = candidate.relative_path.is_empty();
        let reads_devices = match self.devices {
            Devices::ReadOperands => is_operand || self.follows_links,
            Devices::Read => true,
            Devices::Skip => false,
        };
        match candidate.kind {
            FileKind::Link => Some("it is a symbolic link, which only -R follows"),
            FileKind::Special if !reads_devices => Some("it is a device, FIFO or socket"),
            FileKind::Directory if self.directories == Directories::Skip => {
                Some("it is a directory")
            }
            FileKind::Directory => {
                (!self.subdirectories.admits(candidate.name, locale)).then_some("of --exclude-dir")
            }
            FileKind::Regular | FileKind::Special => {
                (!self.files.admits(candidate.name, locale)).then_some("of --include or --exclude")
            }
        }
    }
}
