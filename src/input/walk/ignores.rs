//! The ignore rules in force in one directory. A subdirectory shares them, unless it has its own.

use std::ffi::{CStr, OsStr};
use std::io::{self, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, mem};

use super::candidate::Candidate;
use super::entry::Entry;
use super::git::Repository;
use crate::input::glob::{GlobSet, GlobSyntax, from_working_directory};
use crate::message::Message;
use crate::os::{self, Directory, FileKind, Links, Listing};

/// Which files of rules count.
#[derive(Clone, Default)]
pub enum Ignoring {
    #[default]
    Nothing,
    /// Just what git reads, as git reads it, and `.ignore` files.
    AsGit,
    Chosen(IgnoreSources),
}

/// Files of rules that have braces. One that cannot be read only gets a warning.
#[derive(Clone, Default)]
pub struct IgnoreSources {
    /// `.ignore` and `.rgignore`.
    pub own: bool,
    pub gitignore: bool,
    /// A repository's `info/exclude`, and the user's file.
    pub exclude: bool,
    pub global: bool,
    /// The files of rules above an operand, up to the root of the file system.
    pub parents: bool,
    /// git's count only inside a repository.
    pub needs_repository: bool,
    /// The files of `--ignore-file`. Their rules are relative to the working directory, and have the
    /// least say.
    pub files: Vec<PathBuf>,
    /// As in ripgrep, this does not hold for `files`.
    pub ignores_case: bool,
    pub warns: bool,
}

/// The later have the say, whatever their depth.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Named,
    Global,
    Exclude,
    Git,
    /// `Own` and `Custom` hold in nested repositories too.
    Own,
    Custom,
}

const REPOSITORY_NAMES: [&CStr; 2] = [c".git", c".jj"];
/// Room for most files of rules.
const USUAL_FILE_BYTES: usize = 8 << 10;

const RULE_FILES: [(&CStr, Rank); 3] = [
    (c".gitignore", Rank::Git),
    (c".ignore", Rank::Own),
    (c".rgignore", Rank::Custom),
];

/// The rules of one file.
struct Rules {
    rank: Rank,
    /// The length of the path of the directory that they are relative to, with its slash. `None` for
    /// the working directory.
    base_len: Option<usize>,
    file_name: Vec<u8>,
    globs: GlobSet,
}

/// The root of a repository, into which no rule of git's reaches from above.
#[derive(Clone, Copy)]
struct Root {
    base_len: usize,
    ignores_case: bool,
    is_valid: bool,
}

#[derive(Default)]
pub struct Ignores<'i> {
    /// `None` follows git.
    sources: Option<&'i IgnoreSources>,
    /// By rank, and then the outermost first.
    stack: Vec<Arc<Rules>>,
    roots: Vec<Root>,
    /// The path from the outermost directory that has a say to the operand, with a slash after it.
    above: Vec<u8>,
    troubles: Vec<Entry>,
}

impl Clone for Ignores<'_> {
    /// The troubles are reported once, and so are left out.
    fn clone(&self) -> Self {
        Self {
            sources: self.sources,
            stack: self.stack.clone(),
            roots: self.roots.clone(),
            above: self.above.clone(),
            troubles: Vec::new(),
        }
    }
}

/// What the rules say about a path.
pub enum Ruling<'r> {
    None,
    /// A negated rule takes it back.
    Kept,
    /// By this file and rule.
    Ignored(&'r [u8], &'r [u8]),
}

impl<'i> Ignores<'i> {
    /// The rules that reach a directory operand from above it.
    pub fn above(ignoring: &'i Ignoring, operand: &[u8]) -> Option<Self> {
        let sources = match ignoring {
            Ignoring::Nothing => return None,
            Ignoring::AsGit => None,
            Ignoring::Chosen(sources) => Some(sources),
        };
        let mut ignores = Self {
            sources,
            ..Self::default()
        };
        ignores.add_from_above(operand);
        Some(ignores)
    }

    fn add_from_above(&mut self, operand: &[u8]) {
        if let Some(sources) = self.sources {
            for file in &sources.files {
                self.add_file(file, Rank::Named, None);
            }
            if sources.global
                && let Some(file) = Repository::none().ignore_settings().users_file
            {
                self.add_path(&file, Rank::Global, None);
            }
        }
        let Ok(operand) = fs::canonicalize(OsStr::from_bytes(operand)) else {
            return;
        };
        let repository_at = |root| Some((root, Repository::at(root)?));
        let with_repository = || operand.ancestors().filter_map(repository_at);
        let top = match self.sources {
            Some(_) => Some(Path::new("/")),
            None => {
                let valid = with_repository().find(|(_, repository)| repository.is_valid());
                let nearest = valid.or_else(|| with_repository().next());
                nearest.map(|(root, _)| root)
            }
        };
        let Some(top) = top else { return };
        let reads_parents = self.sources.is_none_or(|sources| sources.parents);
        let mut directory = top.to_owned();
        for component in operand.iter().skip(top.iter().count()) {
            if directory == top || self.sources.is_some() {
                self.add_repository(&directory, self.above.len(), reads_parents);
            }
            for (name, rank) in RULE_FILES {
                let file = directory.join(OsStr::from_bytes(name.to_bytes()));
                let is_allowed = |links: Links| links == Links::Follow || !file.is_symlink();
                if reads_parents && self.links_for(rank).is_some_and(is_allowed) {
                    self.add_path(&file, rank, Some(self.above.len()));
                }
            }
            directory.push(component);
            self.above.extend([component.as_bytes(), b"/"].concat());
        }
    }

    /// `None` if such files are not read. git follows no link to a `.gitignore`.
    fn links_for(&self, rank: Rank) -> Option<Links> {
        match (self.sources, rank) {
            (None, Rank::Git) => Some(Links::Refuse),
            (None, _) => (rank == Rank::Own).then_some(Links::Follow),
            (Some(sources), Rank::Git) => sources.gitignore.then_some(Links::Follow),
            (Some(sources), _) => sources.own.then_some(Links::Follow),
        }
    }

    /// Whether a directory with these entries may have rules of its own.
    pub fn may_change_in(listing: &Listing) -> bool {
        let is_for_rules = |name: &CStr| {
            REPOSITORY_NAMES.contains(&name) || RULE_FILES.iter().any(|&(own, _)| own == name)
        };
        listing
            .iter()
            .any(|entry| entry.name.to_bytes()[0] == b'.' && is_for_rules(entry.name))
    }

    /// Takes in the rules of a directory. `prefix` is its path, and `relative_len` that of its part
    /// below the operand.
    pub fn enter(
        &mut self,
        directory: &Directory,
        listing: &Listing,
        prefix: &[u8],
        relative_len: usize,
    ) {
        let base_len = self.above.len() + relative_len;
        let find = |name: &CStr| listing.iter().find(|entry| entry.name == name);
        if REPOSITORY_NAMES.iter().any(|name| find(name).is_some()) {
            self.add_repository(Path::new(OsStr::from_bytes(prefix)), base_len, true);
        }
        for (name, rank) in RULE_FILES {
            let Some((entry, links)) = find(name).zip(self.links_for(rank)) else {
                continue;
            };
            let is_regular = || {
                os::kind_at(Some(directory), name, links)
                    .is_ok_and(|kind| kind == FileKind::Regular)
            };
            if entry.kind == Some(FileKind::Regular) || is_regular() {
                let mut text = Vec::with_capacity(USUAL_FILE_BYTES);
                // A bare `File` would first ask for its size and its position.
                let result = os::open_at(Some(directory), name, FileKind::Regular, links)
                    .and_then(|file| file.take(u64::MAX).read_to_end(&mut text));
                let path = [prefix, name.to_bytes()].concat();
                self.add(path, result.map(|_| text), rank, Some(base_len));
            }
        }
    }

    pub fn take_troubles(&mut self) -> Vec<Entry> {
        mem::take(&mut self.troubles)
    }

    /// Does nothing unless `directory` is the root of one.
    fn add_repository(&mut self, directory: &Path, base_len: usize, reads_excludes: bool) {
        let repository = Repository::at(directory);
        if let Some(sources) = self.sources {
            if sources.needs_repository && (repository.is_some() || directory.join(".jj").exists())
            {
                self.roots.push(Root {
                    base_len,
                    ignores_case: false,
                    is_valid: true,
                });
            }
            if let Some(repository) = repository.filter(|_| sources.exclude && reads_excludes) {
                self.add_path(&repository.exclude_file(), Rank::Exclude, Some(base_len));
            }
            return;
        }
        let Some(repository) = repository else { return };
        // Inside a true repository git passes over a `.git` that is none. Elsewhere git has no
        // opinion, and such a directory still marks where a project starts.
        let is_valid = repository.is_valid();
        if !is_valid && self.roots.iter().any(|root| root.is_valid) {
            return;
        }
        let settings = repository.ignore_settings();
        self.roots.push(Root {
            base_len,
            ignores_case: settings.ignores_case,
            is_valid,
        });
        let exclude_file = repository.exclude_file();
        for file in settings.users_file.into_iter().chain([exclude_file]) {
            self.add_path(&file, Rank::Exclude, Some(base_len));
        }
    }

    fn add_file(&mut self, file: &Path, rank: Rank, base_len: Option<usize>) {
        let name = file.as_os_str().as_bytes().to_vec();
        self.add(name, fs::read(file), rank, base_len);
    }

    fn add_path(&mut self, file: &Path, rank: Rank, base_len: Option<usize>) {
        match fs::metadata(file) {
            Ok(metadata) if !metadata.is_file() => {}
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
            _ => self.add_file(file, rank, base_len),
        }
    }

    fn add(
        &mut self,
        file_name: Vec<u8>,
        text: io::Result<Vec<u8>>,
        rank: Rank,
        base_len: Option<usize>,
    ) {
        let text = match (text, self.sources) {
            (Ok(text), _) => text,
            (Err(error), None) => return self.troubles.push(Entry::Unreadable(file_name, error)),
            (Err(error), Some(_)) => return self.warn(Message::from(&error).about(&file_name)),
        };
        let (syntax, ignores_case) = match self.sources {
            Some(sources) => (
                GlobSyntax::IgnoreFile,
                sources.ignores_case && rank != Rank::Named,
            ),
            None => (
                GlobSyntax::Git,
                self.roots.last().is_some_and(|root| root.ignores_case),
            ),
        };
        let mut globs = GlobSet::default();
        let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&text);
        for (number, line) in (1..).zip(text.split(|&byte| byte == b'\n')) {
            let line = line.strip_suffix(b"\r").unwrap_or(line);
            if let Err(fault) = globs.add(line, syntax, ignores_case) {
                self.warn(fault.about(&[&file_name[..], format!(":{number}").as_bytes()].concat()));
            }
        }
        if !globs.is_empty() {
            let place = self.stack.partition_point(|rules| rules.rank <= rank);
            let rules = Rules {
                rank,
                base_len,
                file_name,
                globs,
            };
            self.stack.insert(place, Arc::new(rules));
        }
    }

    /// git says nothing about a rule that is malformed.
    fn warn(&mut self, warning: Message) {
        if self.sources.is_some_and(|sources| sources.warns) {
            self.troubles.push(Entry::Warning(warning));
        }
    }

    /// `rule_path` is room for the candidate's path from the outermost directory that has a say.
    pub fn ruling(&self, candidate: &Candidate, rule_path: &mut Vec<u8>) -> Ruling<'_> {
        let path = candidate.path;
        let kind = candidate.kind;
        if self.sources.is_none() && candidate.name == c".git" {
            return Ruling::Ignored(b"git", b".git");
        }
        rule_path.clone_from(&self.above);
        rule_path.extend_from_slice(candidate.relative_path);
        let root_len = self.roots.last().map(|root| root.base_len);
        let is_outside =
            root_len.is_none() && self.sources.is_some_and(|sources| sources.needs_repository);
        let applies = |rules: &&Arc<Rules>| match rules.rank {
            Rank::Named | Rank::Own | Rank::Custom => true,
            Rank::Global => !is_outside,
            Rank::Exclude | Rank::Git => !is_outside && rules.base_len >= root_len,
        };
        for rules in self.stack.iter().rev().filter(applies) {
            let own_path = rules.base_len.map(|len| &rule_path[len..]);
            let path = own_path.unwrap_or_else(|| from_working_directory(path));
            match rules.globs.last_match(path, kind == FileKind::Directory) {
                Some(rule) if rule.is_negated => return Ruling::Kept,
                Some(rule) => return Ruling::Ignored(&rules.file_name, &rule.text),
                None => {}
            }
        }
        Ruling::None
    }
}
