//! Which files are searched: the settings, and what they say about a name.

use std::ffi::{CString, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use super::candidate::{Candidate, Refusal};
use super::changes::Changes;
use super::ignores::Ignoring;
use super::names::{Judgement, NameFilter};
use super::operands::NameList;
use super::order::Order;
use crate::conventions::Conventions;
use crate::input::glob::{GlobSet, from_working_directory};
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
    /// Even when links are followed.
    OnlyOperands,
}

#[derive(Clone, Default)]
pub struct Selection {
    /// With none, standard input is searched, or the working directory when recursing.
    pub operands: Vec<CString>,
    pub lists: Vec<NameList>,
    pub directories: Directories,
    pub devices: Devices,
    pub follows_links: bool,
    pub files: NameFilter,
    pub subdirectories: NameFilter,
    /// The globs of the types to take, and negated, of those to skip.
    pub types: GlobSet,
    /// For paths from the working directory.
    pub globs: GlobSet,
    pub ignoring: Ignoring,
    pub skips_hidden: bool,
    pub conventions: Conventions,
    pub max_size: Option<u64>,
    /// In microseconds since 1970.
    pub modified_since: Option<i64>,
    /// If set, only these files are taken, even of the operands.
    pub changes: Option<Arc<Changes>>,
    pub stays_on_file_system: bool,
    /// The files are to be edited, so each is given once, and none of version control's.
    pub is_for_edits: bool,
    /// The directory of `--index`, which is never searched.
    pub index_directory: Option<FileId>,
    pub max_depth: Option<usize>,
    pub order: Order,
    /// Compressed files and archives are searched inside.
    pub unpacks: bool,
    /// But only one layer, of the files whose names say that they are compressed.
    pub unpacks_by_name: bool,
    /// The globs for names that look as if they were meant for paths.
    pub doubtful_globs: Vec<CString>,
    /// The walk also gives what it skips, and why.
    pub explains: bool,
}

/// Under `--decompress`, `a.log.gz` counts as `a.log` too.
const COMPRESSED_SUFFIXES: [&str; 9] = [
    ".gz", ".bz2", ".xz", ".lzma", ".lz", ".Z", ".zst", ".zstd", ".lz4",
];

pub fn without_compressed_suffix(name: &[u8]) -> Option<&[u8]> {
    let stem = |suffix: &&str| name.strip_suffix(suffix.as_bytes());
    COMPRESSED_SUFFIXES.iter().find_map(stem)
}

impl Selection {
    /// How the candidate is taken, or else why it is not.
    pub fn admit(&self, candidate: &Candidate, locale: &Locale) -> Result<Admission, Refusal> {
        let is_operand = candidate.relative_path.is_empty();
        let reads_devices = match self.devices {
            Devices::ReadOperands => is_operand || self.follows_links,
            Devices::OnlyOperands => is_operand,
            Devices::Read => true,
            Devices::Skip => false,
        };
        let is_too_deep = self.directories == Directories::Recurse
            && self.max_depth.is_some_and(|depth| candidate.depth >= depth);
        if let Some(changes) = self
            .changes
            .as_ref()
            .filter(|changes| !changes.has(candidate.path))
        {
            return Err(Refusal::Option(changes.option));
        }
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
            FileKind::Directory if !is_operand && self.glob_choice(candidate) == Some(false) => {
                Err(Refusal::Option("--glob"))
            }
            FileKind::Directory => Ok(Admission::Taken),
            FileKind::Regular | FileKind::Special => {
                let name = candidate.name.to_bytes();
                let by_name = self.judge(name, |name| self.judge_name(name, locale));
                let by_path = if self.globs.is_empty() {
                    Judgement::Taken
                } else {
                    self.judge(from_working_directory(candidate.path), |path| {
                        judge_by(&self.globs, path)
                    })
                };
                let is_chosen = self.conventions.lets_choices_override()
                    && self.glob_choice(candidate) == Some(true);
                let by_type = if is_chosen {
                    Judgement::Taken
                } else {
                    self.judge(name, |name| judge_by(&self.types, name))
                };
                match (by_name, by_path, by_type) {
                    (Judgement::Taken, Judgement::Taken, Judgement::Taken) => Ok(Admission::Taken),
                    (Judgement::Taken, ..) if is_operand => Ok(Admission::AsOperand),
                    (Judgement::Excluded, ..) => Err(Refusal::Option("--exclude")),
                    (_, Judgement::Excluded, _) if !is_operand => Err(Refusal::Option("--glob")),
                    (.., Judgement::Excluded) if !is_operand => Err(Refusal::Option("--type-not")),
                    _ if self.opens_archives() => Ok(Admission::IfArchive),
                    (Judgement::NotIncluded, ..) => Err(Refusal::Option("--include")),
                    (_, Judgement::NotIncluded, _) => Err(Refusal::Option("--glob")),
                    _ => Err(Refusal::Option("--type")),
                }
            }
        }
    }

    /// How a member of an archive with this admission is taken.
    pub fn admit_member(&self, name: &[u8], archive: Admission, locale: &Locale) -> Admission {
        let judge = |separator: u8| {
            let name = name.iter().take_while(|&&byte| byte != 0);
            let name =
                Vec::from_iter(name.map(|&byte| if byte == separator { b'/' } else { byte }));
            let by_name = self.judge(&name, |name| self.judge_name(name, locale));
            let by_set = |set: &GlobSet| self.judge(&name, |name| judge_by(set, name));
            by_name.max(by_set(&self.types)).max(by_set(&self.globs))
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

    pub(super) fn may_meet_files_twice(&self) -> bool {
        self.operands.len() > 1 || !self.lists.is_empty() || self.follows_links
    }

    /// Whether a directory must be asked for its identity before it is listed.
    pub(super) fn checks_directories(&self) -> bool {
        self.follows_links
            || self.stays_on_file_system
            || self.is_for_edits
            || self.index_directory.is_some()
    }

    fn opens_archives(&self) -> bool {
        self.unpacks && !self.unpacks_by_name
    }

    /// Whether the file of this name is to be looked into.
    pub fn may_unpack(&self, name: &[u8]) -> bool {
        let mut suffixes = COMPRESSED_SUFFIXES.iter().chain(&[".tgz", ".tbz2", ".txz"]);
        self.opens_archives()
            || self.unpacks && suffixes.any(|suffix| name.ends_with(suffix.as_bytes()))
    }

    pub(super) fn glob_choice(&self, candidate: &Candidate) -> Option<bool> {
        let path = from_working_directory(candidate.path);
        self.globs
            .chooses(path, candidate.kind == FileKind::Directory)
    }

    fn judge_name(&self, name: &[u8], locale: &Locale) -> Judgement {
        if self.files.is_empty() {
            return Judgement::Taken;
        }
        self.files
            .judge(&CString::new(name).unwrap_or_default(), locale)
    }

    /// Asks `filter` about a name, and then about that of the text inside.
    fn judge(&self, name: &[u8], filter: impl Fn(&[u8]) -> Judgement) -> Judgement {
        let judgement = filter(name);
        if !self.opens_archives() || judgement != Judgement::NotIncluded {
            return judgement;
        }
        without_compressed_suffix(name).map_or(judgement, |stem| filter(stem).min(judgement))
    }

    /// How many bytes will be searched, if the operands alone say.
    pub fn total_bytes(&self) -> Option<u64> {
        let size = |operand: &CString| {
            let metadata = std::fs::metadata(OsStr::from_bytes(operand.as_bytes())).ok()?;
            metadata.is_file().then_some(metadata.len())
        };
        if !self.lists.is_empty() {
            return None;
        } else if self.operands.is_empty() && self.directories != Directories::Recurse {
            let metadata = os::standard_input().metadata().ok()?;
            return metadata.is_file().then_some(metadata.len());
        }
        let total: Option<u64> = self.operands.iter().map(size).sum();
        total.filter(|&total| total > 0)
    }
}

fn judge_by(set: &GlobSet, path: &[u8]) -> Judgement {
    match set.chooses(path, false) {
        None | Some(true) => Judgement::Taken,
        Some(false) if set.last_match(path, false).is_some() => Judgement::Excluded,
        Some(false) => Judgement::NotIncluded,
    }
}
