//! The files that `--tracked` or `--changed` leaves, by the paths under which the walk will meet them.

use std::ffi::OsStr;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use super::repository::{GitQuestion, KnownFile, Repository};
use crate::bytes::FastMap;
use crate::message::Message;

pub struct Changes {
    /// The option that asked, for `--debug`.
    pub option: &'static str,
    /// Each file, and each directory that leads to one. A file has its changed lines, unless all are.
    paths: FastMap<PathBuf, Option<Vec<Range<u64>>>>,
}

impl Changes {
    /// Asks git once for each repository that holds one of `operands`.
    pub fn ask<'o>(
        question: &GitQuestion,
        operands: impl Iterator<Item = &'o Path>,
    ) -> Result<Self, Message> {
        let mut changes = Self {
            option: question.option(),
            paths: FastMap::default(),
        };
        let mut answers: FastMap<PathBuf, Vec<KnownFile>> = FastMap::default();
        for operand in operands {
            let typed = plain(operand);
            let Ok(real) = operand.canonicalize() else {
                // The walk says why it cannot be read.
                changes.paths.insert(typed, None);
                continue;
            };
            if real.is_dir() {
                changes.paths.insert(typed.clone(), None);
            }
            let repository = Repository::around(&real)?;
            if !answers.contains_key(&repository.root) {
                let mut files = repository.files(question)?;
                files.sort_unstable_by(|left, right| left.path.cmp(&right.path));
                answers.insert(repository.root.clone(), files);
            }
            let files = &answers[&repository.root];
            let Ok(prefix) = real.strip_prefix(&repository.root) else {
                continue;
            };
            for file in &files[files.partition_point(|file| file.path < prefix)..] {
                let Ok(below) = file.path.strip_prefix(prefix) else {
                    break;
                };
                changes.add(plain(&typed.join(below)), file.lines.clone());
            }
        }
        Ok(changes)
    }

    fn add(&mut self, path: PathBuf, lines: Option<Vec<Range<u64>>>) {
        for directory in path.ancestors().skip(1) {
            if self.paths.contains_key(directory) {
                break;
            }
            self.paths.insert(directory.into(), None);
        }
        self.paths.insert(path, lines);
    }

    /// Whether this is one of the files, or a directory that leads to one.
    pub fn has(&self, path: &[u8]) -> bool {
        self.paths
            .contains_key(&plain(Path::new(OsStr::from_bytes(path))))
    }

    /// The numbers, from 0, of the lines that are new or changed. `None` stands for all.
    pub fn lines_of(&self, path: &[u8]) -> Option<&[Range<u64>]> {
        self.paths
            .get(&plain(Path::new(OsStr::from_bytes(path))))?
            .as_deref()
    }
}

/// `a/b` for `./a//b/`.
fn plain(path: &Path) -> PathBuf {
    path.components()
        .filter(|part| *part != Component::CurDir)
        .collect()
}
