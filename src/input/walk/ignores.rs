//! `--gitignore`: the rules in force in the directory that the walk is in.

use std::ffi::{CStr, OsStr};
use std::io::{self, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::{fs, mem};

use gix_ignore::glob::pattern::Case;
use gix_ignore::glob::{Pattern, wildmatch};

use super::git::Repository;
use crate::os::{self, Directory, FileKind, Links, Listed};

#[derive(Clone, Copy, PartialEq, Eq)]
enum RuleSource {
    /// From `.ignore`. These beat git's, and hold in nested repositories too.
    Own,
    Git,
    /// Marks the root of a repository, into which no rule of git's reaches from above.
    Root {
        case: Case,
        is_valid: bool,
    },
}

impl RuleSource {
    /// git follows no link to a `.gitignore`.
    fn links(self) -> Links {
        if self == Self::Git {
            Links::Refuse
        } else {
            Links::Follow
        }
    }
}

/// The rules of one file.
struct Rules {
    kind: RuleSource,
    /// The length of the path of the directory that they are relative to, with its slash.
    base_len: usize,
    file_name: Vec<u8>,
    patterns: Vec<Pattern>,
}

/// A file of rules that could not be read.
pub type Trouble = (Vec<u8>, io::Error);

#[derive(Default)]
pub struct Ignores {
    /// The outermost first.
    stack: Vec<Rules>,
    /// The path from the outermost directory that has a say to the operand, with a slash after it.
    above: Vec<u8>,
    path: Vec<u8>,
    troubles: Vec<Trouble>,
}

const RULE_FILES: [(&CStr, RuleSource); 2] = [
    (c".gitignore", RuleSource::Git),
    (c".ignore", RuleSource::Own),
];

impl Ignores {
    /// Starts on a directory operand, with the rules from above it if it is inside a repository.
    pub fn start(&mut self, operand: &[u8]) {
        self.stack.clear();
        self.above.clear();
        let Ok(operand) = fs::canonicalize(OsStr::from_bytes(operand)) else {
            return;
        };
        let find_repository = |root| Some((root, Repository::at(root)?));
        let repositories = || operand.ancestors().filter_map(find_repository);
        let valid = repositories().find(|(_, repository)| repository.is_valid());
        let Some((root, repository)) = valid.or_else(|| repositories().next()) else {
            return;
        };
        let mut directory = root.to_owned();
        for component in operand.iter().skip(root.iter().count()) {
            if directory == root {
                self.add_repository(&repository, 0);
            }
            for (name, kind) in RULE_FILES {
                let file = directory.join(OsStr::from_bytes(name.to_bytes()));
                if kind.links() == Links::Follow || !file.is_symlink() {
                    self.add_path(&file, kind, self.above.len());
                }
            }
            directory.push(component);
            self.above.extend([component.as_bytes(), b"/"].concat());
        }
    }

    /// Takes in the rules of a directory. `prefix` is its path, and `relative_len` that of its part
    /// below the operand.
    pub fn enter(
        &mut self,
        directory: &Directory,
        entries: &[Listed],
        prefix: &[u8],
        relative_len: usize,
    ) {
        let base_len = self.above.len() + relative_len;
        let has = |name: &CStr| entries.iter().any(|entry| *entry.name == *name);
        if has(c".git")
            && let Some(repository) = Repository::at(Path::new(OsStr::from_bytes(prefix)))
        {
            self.add_repository(&repository, base_len);
        }
        for (name, kind) in RULE_FILES.into_iter().filter(|(name, _)| has(name)) {
            let links = kind.links();
            if os::kind_at(Some(directory), name, links).is_ok_and(|kind| kind == FileKind::Regular)
            {
                let mut text = Vec::new();
                let result = os::open_at(Some(directory), name, FileKind::Regular, links)
                    .and_then(|mut file| file.read_to_end(&mut text));
                self.add(
                    [prefix, name.to_bytes()].concat(),
                    result.map(|_| text),
                    kind,
                    base_len,
                );
            }
        }
    }

    /// Drops the rules of the directory that `enter` was given this length for.
    pub fn leave(&mut self, relative_len: usize) {
        let base_len = self.above.len() + relative_len;
        self.stack.retain(|rules| rules.base_len < base_len);
    }

    pub fn take_troubles(&mut self) -> Vec<Trouble> {
        mem::take(&mut self.troubles)
    }

    fn add_repository(&mut self, repository: &Repository, base_len: usize) {
        // Inside a true repository git passes over a `.git` that is none. Elsewhere git has no
        // opinion, and such a directory still marks where a project starts.
        let is_valid = repository.is_valid();
        let is_true_root =
            |rules: &Rules| matches!(rules.kind, RuleSource::Root { is_valid: true, .. });
        if !is_valid && self.stack.iter().any(is_true_root) {
            return;
        }
        let settings = repository.ignore_settings();
        let case = if settings.ignores_case {
            Case::Fold
        } else {
            Case::Sensitive
        };
        self.stack.push(Rules {
            kind: RuleSource::Root { case, is_valid },
            base_len,
            file_name: Vec::new(),
            patterns: Vec::new(),
        });
        for file in settings.exclude_files {
            self.add_path(&file, RuleSource::Git, base_len);
        }
    }

    fn add_path(&mut self, file: &Path, kind: RuleSource, base_len: usize) {
        let is_absent = |error: &io::Error| {
            matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
        };
        match fs::metadata(file) {
            Ok(metadata) if !metadata.is_file() => {}
            Err(error) if is_absent(&error) => {}
            _ => self.add(
                file.as_os_str().as_bytes().to_vec(),
                fs::read(file),
                kind,
                base_len,
            ),
        }
    }

    fn add(
        &mut self,
        file_name: Vec<u8>,
        text: io::Result<Vec<u8>>,
        kind: RuleSource,
        base_len: usize,
    ) {
        match text {
            Ok(mut text) => {
                // git ends the last line, so a carriage return there is dropped like any other.
                text.push(b'\n');
                // git gives a leading `$` no meaning.
                let has_precious_files = false;
                let patterns = gix_ignore::parse(&text, has_precious_files)
                    .map(|(pattern, ..)| pattern)
                    .collect();
                self.stack.push(Rules {
                    kind,
                    base_len,
                    file_name,
                    patterns,
                });
            }
            Err(error) => self.troubles.push((file_name, error)),
        }
    }

    /// The rule that ignores a path below the operand, in words for `--debug`.
    pub fn objection(&mut self, relative_path: &[u8], kind: FileKind) -> Option<String> {
        self.path.clone_from(&self.above);
        self.path.extend_from_slice(relative_path);
        let name_start = memchr::memrchr(b'/', &self.path).map_or(0, |slash| slash + 1);
        if self.path[name_start..] == *b".git" {
            return Some("it is git's own".into());
        }
        let root = self
            .stack
            .iter()
            .rposition(|rules| matches!(rules.kind, RuleSource::Root { .. }));
        let case = match root.map(|root| self.stack[root].kind) {
            Some(RuleSource::Root { case, .. }) => case,
            _ => Case::Sensitive,
        };
        let own = self
            .stack
            .iter()
            .rev()
            .filter(|rules| rules.kind == RuleSource::Own);
        let gits = self.stack[root.unwrap_or(0)..]
            .iter()
            .rev()
            .filter(|rules| rules.kind == RuleSource::Git);
        let (rules, pattern) = own.chain(gits).find_map(|rules| {
            let path = &self.path[rules.base_len..];
            let name_start = Some(name_start - rules.base_len).filter(|&start| start > 0);
            let is_directory = Some(kind == FileKind::Directory);
            let matches = |pattern: &&Pattern| {
                pattern.matches_repo_relative_path(
                    path.into(),
                    name_start,
                    is_directory,
                    case,
                    wildmatch::Mode::NO_MATCH_SLASH_LITERAL,
                )
            };
            Some((rules, rules.patterns.iter().rfind(matches)?))
        })?;
        (!pattern.is_negative()).then(|| {
            format!(
                "{} has '{pattern}'",
                String::from_utf8_lossy(&rules.file_name)
            )
        })
    }
}
