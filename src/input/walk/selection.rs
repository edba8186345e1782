//! Which files are searched: the settings, and the one filter that the walk asks.

use std::ffi::{CStr, CString, OsStr};
use std::os::unix::ffi::OsStrExt;

use super::names::{Judgement, NameFilter};
use super::operands::NameList;
use crate::input::unpack::Admission;
use crate::locale::Locale;
use crate::os::{self, FileId, FileKind};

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
    pub lists: Vec<NameList>,
    pub directories: Directories,
    pub devices: Devices,
    pub follows_links: bool,
    pub files: NameFilter,
    pub subdirectories: NameFilter,
    /// The types to take, and those to skip.
    pub types: NameFilter,
    pub other_types: NameFilter,
    pub obeys_ignore_files: bool,
    /// The files are to be edited, so each is given once, and none of version control's.
    pub is_for_edits: bool,
    /// It is never searched.
    pub index_directory: Option<FileId>,
    pub max_depth: Option<usize>,
    pub sorts: bool,
    /// Compressed files and archives are searched inside.
    pub unpacks: bool,
    /// The walk also gives what it skips, and why.
    pub explains: bool,
}

/// An operand, or an entry of a directory.
pub struct Candidate<'c> {
    /// An operand as it was given, or an entry's own name.
    pub name: &'c CStr,
    /// An entry's path from the operand that it is under. Empty for an operand.
    pub relative_path: &'c [u8],
    /// 0 for an operand, and 1 for its own entries.
    pub depth: usize,
    pub kind: FileKind,
}

impl Selection {
    /// How the candidate is taken, or else why it is not, in words for `--debug`.
    pub fn admit(&self, candidate: &Candidate, locale: &Locale) -> Result<Admission, &'static str> {
        let is_operand = candidate.relative_path.is_empty();
        let reads_devices = match self.devices {
            Devices::ReadOperands => is_operand || self.follows_links,
            Devices::Read => true,
            Devices::Skip => false,
        };
        let is_too_deep = self.directories == Directories::Recurse
            && self.max_depth.is_some_and(|depth| candidate.depth >= depth);
        match candidate.kind {
            FileKind::Link => Err("it is a symbolic link, which only -R follows"),
            FileKind::Special if !reads_devices => Err("it is a device, FIFO or socket"),
            FileKind::Directory if self.directories == Directories::Skip => {
                Err("it is a directory")
            }
            FileKind::Directory if is_too_deep => Err("of --max-depth"),
            FileKind::Directory
                if self.subdirectories.judge(candidate.name, locale) != Judgement::Taken =>
            {
                Err("of --exclude-dir")
            }
            FileKind::Directory => Ok(Admission::Taken),
            FileKind::Regular | FileKind::Special => {
                let by_glob = self.files.judge(candidate.name, locale);
                let by_type = if is_operand {
                    Judgement::Taken
                } else {
                    self.judge_type(candidate.name, locale)
                };
                match self.admission(by_glob.max(by_type)) {
                    Admission::Refused if by_glob == Judgement::Taken => {
                        Err("of --type or --type-not")
                    }
                    Admission::Refused => Err("of --include or --exclude"),
                    admission => Ok(admission),
                }
            }
        }
    }

    pub fn admit_member(&self, name: &[u8], locale: &Locale) -> Admission {
        let name = CString::new(name.split(|&byte| byte == 0).next().unwrap_or_default())
            .unwrap_or_default();
        self.admission(
            self.files
                .judge(&name, locale)
                .max(self.judge_type(&name, locale)),
        )
    }

    fn judge_type(&self, name: &CStr, locale: &Locale) -> Judgement {
        self.types
            .judge(name, locale)
            .max(self.other_types.judge(name, locale))
    }

    fn admission(&self, judgement: Judgement) -> Admission {
        match judgement {
            Judgement::Taken => Admission::Taken,
            Judgement::NotIncluded if self.unpacks => Admission::IfArchive,
            Judgement::NotIncluded | Judgement::Excluded => Admission::Refused,
        }
    }

    /// How many bytes will be searched, if the operands alone say.
    pub fn total_bytes(&self) -> Option<u64> {
        let size = |operand: &CString| {
            let metadata = std::fs::metadata(OsStr::from_bytes(operand.as_bytes())).ok()?;
            metadata.is_file().then_some(metadata.len())
        };
        if !self.lists.is_empty() {
            None
        } else if self.operands.is_empty() && self.directories != Directories::Recurse {
            os::standard_input()
                .metadata()
                .ok()
                .filter(|metadata| metadata.is_file())
                .map(|metadata| metadata.len())
        } else {
            self.operands
                .iter()
                .map(size)
                .sum::<Option<u64>>()
                .filter(|&total| total > 0)
        }
    }
}
