//! Asks the `git` program which files it tracks, and which have changed. Only its plumbing is used, so
//! the user's settings for diffs change nothing.

use std::ffi::OsStr;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use super::patch::{self, Change};
use crate::message::{Message, message};

/// A hook is given these for its own repository, and they would mislead git in a submodule.
const REPOSITORY_VARIABLES: [&str; 4] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
];

#[derive(Clone, Default)]
pub struct GitQuestion {
    pub only_tracked: bool,
    /// Set if only changed files count.
    pub revision: Option<Vec<u8>>,
    pub needs_lines: bool,
}

impl GitQuestion {
    pub fn is_asked(&self) -> bool {
        self.only_tracked || self.revision.is_some()
    }

    pub fn option(&self) -> &'static str {
        match self.revision {
            Some(_) if self.needs_lines => "--changed-lines",
            Some(_) => "--changed",
            None => "--tracked",
        }
    }
}

pub struct KnownFile {
    /// From the root of the repository.
    pub path: PathBuf,
    /// The changed lines, numbered from 0. `None` stands for all.
    pub lines: Option<Vec<Range<u64>>>,
}

pub struct Repository {
    pub root: PathBuf,
    is_nested: bool,
}

impl Repository {
    /// `path` is absolute, and has no links.
    pub fn around(path: &Path) -> Result<Self, Message> {
        let at = |root: &Path| Self {
            root: root.into(),
            is_nested: false,
        };
        let nearest = path
            .ancestors()
            .find(|directory| directory.join(".git").exists());
        let asked_in = match nearest {
            // The variable may be a path from the working directory.
            _ if std::env::var_os("GIT_DIR").is_some() => Path::new("."),
            Some(root) => return Ok(at(root)),
            None => path
                .ancestors()
                .find(|directory| directory.is_dir())
                .unwrap_or(path),
        };
        let root = at(asked_in).git(&["rev-parse", "--show-toplevel"], &[])?;
        Ok(at(Path::new(OsStr::from_bytes(
            root.strip_suffix(b"\n").unwrap_or(&root),
        ))))
    }

    pub fn files(&self, question: &GitQuestion) -> Result<Vec<KnownFile>, Message> {
        match &question.revision {
            Some(revision) => {
                self.changed_files(self.common_commit(revision)?.as_deref(), question)
            }
            None => Ok(self
                .list(&["--recurse-submodules"])?
                .iter()
                .map(|name| whole_file(name))
                .collect()),
        }
    }

    /// `None` if there is no commit yet.
    fn common_commit(&self, revision: &[u8]) -> Result<Option<Vec<u8>>, Message> {
        if revision.starts_with(b"-") {
            return Err(message!(
                "'{revision}' is not the name of a commit",
                revision
            ));
        }
        match self.git(&["merge-base", "HEAD"], revision) {
            Ok(commit) => Ok(Some(commit.trim_ascii().to_vec())),
            Err(_) if revision == b"HEAD" => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn changed_files(
        &self,
        base: Option<&[u8]>,
        question: &GitQuestion,
    ) -> Result<Vec<KnownFile>, Message> {
        let list_new = || {
            if question.only_tracked {
                Ok(Vec::new())
            } else {
                self.list(&["--others", "--exclude-standard"])
            }
        };
        // Each of the two looks at the whole tree, so they run side by side.
        let (changes, new) = thread::scope(|scope| {
            let helper = thread::Builder::new().spawn_scoped(scope, list_new);
            let changes = self.changes_since(base, question.needs_lines);
            (
                changes,
                helper
                    .ok()
                    .and_then(|helper| helper.join().ok())
                    .unwrap_or_else(list_new),
            )
        });
        let mut files = Vec::new();
        for change in changes? {
            match change.submodule_base {
                Some(base) => files.extend(self.in_nested(
                    &change.name,
                    Some(&base[..]).filter(|base| !base.is_empty()),
                    question,
                )?),
                None => files.push(KnownFile {
                    lines: Some(change.lines),
                    ..whole_file(&change.name)
                }),
            }
        }
        for name in new? {
            match name.strip_suffix(b"/") {
                Some(directory) => files.extend(self.in_nested(directory, None, question)?),
                None => files.push(whole_file(&name)),
            }
        }
        Ok(files)
    }

    /// The changed files of a submodule, or of a repository that lies untracked in this one.
    fn in_nested(
        &self,
        name: &[u8],
        base: Option<&[u8]>,
        question: &GitQuestion,
    ) -> Result<Vec<KnownFile>, Message> {
        let directory = whole_file(name).path;
        let nested = Self {
            root: self.root.join(&directory),
            is_nested: true,
        };
        if !nested.root.join(".git").exists() {
            return Ok(Vec::new());
        }
        let files = nested.changed_files(base, question)?.into_iter();
        Ok(files
            .map(|file| KnownFile {
                path: directory.join(file.path),
                ..file
            })
            .collect())
    }

    /// A patch, unlike a list of names, leaves out the files that were only touched.
    fn changes_since(
        &self,
        base: Option<&[u8]>,
        needs_lines: bool,
    ) -> Result<Vec<Change>, Message> {
        let base = match base {
            Some(commit) => commit.to_vec(),
            None => self
                .git(&["hash-object", "-t", "tree", "--stdin"], &[])?
                .trim_ascii()
                .to_vec(),
        };
        let mut arguments = vec![
            "diff-index",
            "--patch",
            "--unified=0",
            "--inter-hunk-context=0",
            "--find-renames",
            "--no-color",
            "--no-ext-diff",
            "--no-textconv",
            "--submodule=short",
            "--ignore-submodules=none",
            "--src-prefix=a/",
            "--dst-prefix=b/",
        ];
        arguments.extend(needs_lines.then_some("--text"));
        Ok(patch::changes(&self.git(&arguments, &base)?))
    }

    fn list(&self, options: &[&str]) -> Result<Vec<Vec<u8>>, Message> {
        let names = self.git(&[&["ls-files", "-z"], options].concat(), &[])?;
        Ok(names
            .split(|&byte| byte == 0)
            .filter(|name| !name.is_empty())
            .map(<[u8]>::to_vec)
            .collect())
    }

    /// What git prints. `revision` is its last argument, unless it is empty.
    fn git(&self, arguments: &[&str], revision: &[u8]) -> Result<Vec<u8>, Message> {
        let mut command = Command::new("git");
        command
            .arg("-C")
            .arg(&self.root)
            .args(arguments)
            .env_remove("GIT_DIFF_OPTS")
            .stdin(Stdio::null());
        if !revision.is_empty() {
            command.arg(OsStr::from_bytes(revision));
        }
        if arguments[0] == "diff-index" {
            // A file may have the name of the commit.
            command.arg("--");
        }
        for name in REPOSITORY_VARIABLES.iter().filter(|_| self.is_nested) {
            command.env_remove(name);
        }
        let output = command
            .output()
            .map_err(|error| Message::from(&error).about(b"git"))?;
        match output.stderr.trim_ascii() {
            _ if output.status.success() => Ok(output.stdout),
            [] if arguments[0] == "merge-base" => Err(message!(
                "'{revision}' and HEAD have no commit in common",
                revision
            )),
            said => Err(Message::new("{text}").with("text", said).about(b"git")),
        }
    }
}

fn whole_file(name: &[u8]) -> KnownFile {
    KnownFile {
        path: OsStr::from_bytes(name).into(),
        lines: None,
    }
}
