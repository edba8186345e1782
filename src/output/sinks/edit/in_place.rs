//! `--in-place`: replaces the matches in the file itself, wholly or not at all.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::Arc;

use rustix::fs::{Access, AtFlags, CWD};

use super::claims::Claims;
use super::rewriter::Rewriter;
use crate::input::Mark;
use crate::message::message;
use crate::os::{FileId, Replacement};
use crate::output::sinks::sink::{Beginning, Needs, Outcome, Passage, Role, Sink};
use crate::output::{Template, Writer};

static CLAIMS: Claims = Claims::new();

enum Progress {
    Unchanged,
    Writing(Box<Rewriter>),
    /// Another name for the file has been edited.
    Duplicate,
    Failed(io::Error),
}

struct Subject {
    name: Vec<u8>,
    file: Arc<File>,
    /// From before it was read.
    metadata: Metadata,
    decoded_from: Option<Mark>,
}

pub struct InPlaceSink<'s> {
    template: &'s Template,
    subject: Option<Subject>,
    progress: Progress,
    new_text: Vec<u8>,
}

impl<'s> InPlaceSink<'s> {
    pub fn new(template: &'s Template) -> Self {
        Self {
            template,
            subject: None,
            progress: Progress::Unchanged,
            new_text: Vec::new(),
        }
    }
}

impl Sink for InPlaceSink<'_> {
    fn needs(&self) -> Needs {
        Needs {
            count: true,
            text: true,
            matches: true,
            groups: self.template.highest_group(),
            ..Needs::default()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        self.progress = Progress::Unchanged;
        self.subject = input.file.map(|(file, metadata)| Subject {
            name: input.name.to_vec(),
            file: Arc::clone(file),
            metadata: metadata.clone(),
            decoded_from: input.decoded_from,
        });
    }

    fn passage(&mut self, passage: Passage, _writer: &mut Writer) {
        let Some(subject) = self
            .subject
            .as_ref()
            .filter(|_| passage.role == Role::Selected)
        else {
            return;
        };
        let template = self.template.for_text(subject.decoded_from.is_some());
        for found in passage.matches {
            self.new_text.clear();
            template.expand(passage.text, &found, &mut self.new_text);
            if self.new_text == passage.text[found.span.clone()] {
                continue;
            }
            if matches!(self.progress, Progress::Unchanged) {
                self.progress = subject.start().unwrap_or_else(Progress::Failed);
            }
            let offset = passage.offset + found.span.start as u64;
            if let Progress::Writing(rewriter) = &mut self.progress
                && let Err(error) = rewriter.replace(offset, found.span.len(), &self.new_text)
            {
                self.progress = Progress::Failed(error);
            }
        }
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        let progress = std::mem::replace(&mut self.progress, Progress::Unchanged);
        let Some(subject) = self.subject.take() else {
            return;
        };
        let result = match progress {
            // Whatever kept it from being searched has been reported.
            _ if !outcome.is_complete || outcome.selected_lines == 0 => Ok(()),
            _ if outcome.first_nul.is_some() => {
                return writer.message(message!(
                    "{name}: binary file matches, and is not edited; use -a",
                    name = subject.name
                ));
            }
            Progress::Unchanged | Progress::Duplicate => Ok(()),
            Progress::Writing(rewriter) => subject.commit(*rewriter),
            Progress::Failed(error) => Err(error),
        };
        if let Err(error) = result {
            writer.error(message!(
                "{name}: not edited: {reason}",
                name = subject.name,
                reason = error
            ));
        }
    }
}

impl Subject {
    fn start(&self) -> io::Result<Progress> {
        let Some(target) = CLAIMS.claim(&self.name)? else {
            return Ok(Progress::Duplicate);
        };
        // A new file could take its name all the same, and root may write anything.
        if self.metadata.permissions().readonly()
            || rustix::fs::accessat(CWD, &target, Access::WRITE_OK, AtFlags::empty()).is_err()
        {
            return Err(message!("the file is read-only").into());
        }
        let rewriter = Rewriter::new(&self.file, self.decoded_from, Replacement::begin(target)?)?;
        Ok(Progress::Writing(Box::new(rewriter)))
    }

    fn commit(&self, rewriter: Rewriter) -> io::Result<()> {
        let mut replacement = rewriter.finish()?;
        replacement.finish_like(&self.file, &self.metadata)?;
        if !self.is_unchanged(replacement.target()) {
            return Err(message!("the file changed while it was being read").into());
        }
        replacement.take_name()
    }

    fn is_unchanged(&self, target: &Path) -> bool {
        let before = &self.metadata;
        // Editing another hard link changes the time of this one's status.
        let status_time = |metadata: &Metadata| {
            (before.nlink() == 1).then(|| (metadata.ctime(), metadata.ctime_nsec()))
        };
        let facts = |metadata: &Metadata| {
            (
                FileId::of(metadata),
                metadata.len(),
                metadata.modified().ok(),
                status_time(metadata),
            )
        };
        fs::symlink_metadata(target).is_ok_and(|now| facts(&now) == facts(before))
    }
}
