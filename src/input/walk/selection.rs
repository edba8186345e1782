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
    /// The globs for names that look as if they were meant for paths.
    pub doubtful_globs: Vec<CString>,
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

/// Why the walk leaves something out.
#[derive(Clone, Copy)]
pub enum Refusal {
    /// In words for `--debug`.
    Nature(&'static str),
    Option(&'static str),
}

/// Under `--decompress`, `a.log.gz` counts as `a.log` too.
const COMPRESSED_SUFFIXES: [&str; 9] = [
    ".gz", ".bz2", ".xz", ".lzma", ".lz", ".Z", ".zst", ".zstd", ".lz4",
];

impl Selection {
    /// How the candidate is taken, or else why it is not.
    pub fn admit(&self, candidate: &Candidate, locale: &Locale) -> Result<Admission, Refusal> {
        let is_operand = candidate.relative_path.is_empty();
        let reads_devices = match self.devices {
            Devices::ReadOperands => is_operand || self.follows_links,
            Devices::Read => true,
            Devices::Skip => false,
        };
        let is_too_deep = self.directories == Directories::Recurse
            && self.max_depth.is_some_and(|depth| candidate.depth >= depth);
        match candidate.kind {
            FileKind::Link => Err(Refusal::Nature(
                "it is a symbolic link, which only -R follows",
            )),
            FileKind::Special if !reads_devices => {
                Err(Refusal::Nature("it is a device, FIFO or socket"))
            }
            FileKind::Directory if self.directories == Directories::Skip => {
                Err(Refusal::Nature("it is a directory"))
            }
            FileKind::Directory if is_too_deep => Err(Refusal::Option("--max-depth")),
            FileKind::Directory
                if self.subdirectories.judge(candidate.name, locale) != Judgement::Taken =>
            {
                Err(Refusal::Option("--exclude-dir"))
            }
            FileKind::Directory => Ok(Admission::Taken),
            FileKind::Regular | FileKind::Special => {
                let by_glob = self.judge(&self.files, candidate.name, locale);
                match (by_glob, self.judge_type(candidate.name, locale)) {
                    (Judgement::Taken, Judgement::Taken) => Ok(Admission::Taken),
                    (Judgement::Taken, _) if is_operand => Ok(Admission::AsOperand),
                    (Judgement::Excluded, _) => Err(Refusal::Option("--exclude")),
                    (_, Judgement::Excluded) if !is_operand => Err(Refusal::Option("--type-not")),
                    _ if self.unpacks => Ok(Admission::IfArchive),
                    (Judgement::NotIncluded, _) => Err(Refusal::Option("--include")),
                    _ => Err(Refusal::Option("--type")),
                }
            }
        }
    }

    /// How a member of an archive with this admission is taken.
    pub fn admit_member(&self, name: &[u8], archive: Admission, locale: &Locale) -> Admission {
        let judge = |separator: u8| {
            let name = name.iter().take_while(|&&byte| byte != 0);
            let name: Vec<u8> = name
                .map(|&byte| if byte == separator { b'/' } else { byte })
                .collect();
            let name = CString::new(name).unwrap_or_default();
            self.judge(&self.files, &name, locale)
                .max(self.judge_type(&name, locale))
        };
        // Archivers on Windows write backslashes between directories.
        match [b'/', b'\\'].map(judge) {
            both if both.contains(&Judgement::Excluded) => Admission::Refused,
            both if both.contains(&Judgement::Taken) || archive == Admission::Taken => {
                Admission::Taken
            }
            _ => Admission::IfArchive,
        }
    }

    fn judge(&self, filter: &NameFilter, name: &CStr, locale: &Locale) -> Judgement {
        let judgement = filter.judge(name, locale);
        if !self.unpacks || judgement != Judgement::NotIncluded {
            return judgement;
        }
        let stem = COMPRESSED_SUFFIXES
            .iter()
            .find_map(|suffix| name.to_bytes().strip_suffix(suffix.as_bytes()));
        let stem = stem.and_then(|stem| CString::new(stem).ok());
        stem.map_or(judgement, |stem| filter.judge(&stem, locale).min(judgement))
    }

    fn judge_type(&self, name: &CStr, locale: &Locale) -> Judgement {
        self.judge(&self.types, name, locale)
            .max(self.other_types.judge(name, locale))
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
