//! `--diff` and `--in-place`: replacements as edits of files.
//!
//! An edit has three phases. While the input is searched, the diff and the new file are prepared
//! out of sight. At its end, the edit is committed unless anything refuses it. Only then is it
//! reported, so what is printed is what happened.

mod diff;
mod hunks;
mod in_place;
mod rewriter;
mod spool;

use std::io;

use super::passages::Passages;
use super::sink::{Beginning, Completion, InputSink, Needs, Outcome};
use super::tally::TallySink;
use crate::message::message;
use crate::os::FileStatus;
use crate::output::{Output, Template, Writer};
use diff::Diff;
use in_place::FileEdit;

pub struct EditSink<'s> {
    output: &'s Output,
    /// The file is not the one of which matches were chosen.
    is_stale: bool,
    template: &'s Template,
    /// How many unchanged lines go around each change, if a diff is wanted.
    diff_context: Option<usize>,
    /// Reports for `-l`, `-L` and `-c`.
    tally: TallySink<'s>,

    name: Vec<u8>,
    is_decoded: bool,
    diff: Option<Diff>,
    edit: Option<FileEdit>,
    new_text: Vec<u8>,
}

impl<'s> EditSink<'s> {
    pub fn new(
        output: &'s Output,
        template: &'s Template,
        diff_context: Option<usize>,

        tally: TallySink<'s>,
    ) -> Self {
        Self {
            template,
            diff_context,
            output,
            is_stale: false,
            tally,
            name: Vec::new(),
            is_decoded: false,
            diff: None,
            edit: None,
            new_text: Vec::new(),
        }
    }

    fn commit(&self, edit: Option<FileEdit>, diff: Option<&mut Diff>) -> io::Result<()> {
        let has_diff = diff.is_some_and(Diff::finish);
        if has_diff && self.is_decoded {
            return Err(message!("a diff cannot describe an edit of decoded text").into());
        }
        edit.map_or(Ok(()), FileEdit::commit)
    }
}

impl InputSink for EditSink<'_> {
    fn needs(&self) -> Needs {
        Needs {
            count: true,
            text: true,
            matches: true,
            groups: self.template.highest_group(),
            line_numbers: self.diff_context.is_some(),
            any_nul: true,
            file_status: true,
            ..self.tally.needs()
        }
    }

    fn begin(&mut self, input: &Beginning) {
        input.name.clone_into(&mut self.name);
        self.is_decoded = input.decoded_from.is_some();
        let is_of_file = input.file.is_some();
        let is_painted = self.output.style.paints_diffs;
        let diff = |context: usize| Diff::new(context, is_of_file, is_painted);
        self.diff = self.diff_context.map(diff);
        self.is_stale = self.output.choices.as_ref().is_some_and(|choices| {
            choices.get(input.name).map(|chosen| chosen.status)
                != input.file.map(|open| FileStatus::of(open.metadata))
        });
        let is_edited = self.output.edits_in_place && !self.is_stale;
        let file = input.file.filter(|_| is_edited);
        self.edit = file.map(|file| FileEdit::new(file, input.decoded_from));
        self.tally.begin(input);
    }

    fn passages(&mut self, mut passages: Passages, _writer: &mut Writer) {
        let mut expansion = passages.expansion(Some(self.template.for_text(self.is_decoded)));
        if let Some((expansion, choices)) = expansion.as_mut().zip(self.output.choices.as_ref()) {
            let offsets = choices
                .get(&self.name)
                .map_or(&[][..], |chosen| &chosen.offsets);
            expansion.limit_to(offsets, passages.offset - passages.start as u64);
        }
        let text = passages.own_text();
        let new = &mut self.new_text;
        if let Some(diff) = &mut self.diff {
            diff.go_to(passages.line_number);
        }
        let mut start = 0;
        while let Some(passage) = passages.passage_at(start) {
            let old = &text[start..passage.end.min(text.len())];
            let offset = passages.offset + start as u64;
            start = passage.end;
            new.clear();
            passages.replace(passage, expansion.as_mut(), new, |_| {});
            if start > text.len() {
                // The input has no last line end, and its new text gets none.
                new.pop();
            }
            if let Some(diff) = &mut self.diff {
                diff.add(old, new);
            }
            if let Some(edit) = self.edit.as_mut().filter(|_| new != old) {
                edit.replace(offset, old.len(), new);
            }
        }
    }

    fn gap(&mut self, _writer: &mut Writer) {
        if let Some(diff) = &mut self.diff {
            diff.gap();
        }
    }

    fn end(&mut self, outcome: &Outcome, writer: &mut Writer) {
        let edit = self.edit.take();
        let mut diff = self.diff.take();
        let name = &self.name;
        // Whatever kept it from being searched has been reported.
        if outcome.completion != Completion::Complete {
            return;
        }
        if self.is_stale {
            return writer.error(message!(
                "{name}: not edited: it has changed since it was shown",
                name
            ));
        }
        if outcome.selected_lines == 0 {
            return self.tally.end(outcome, writer);
        }
        if outcome.first_nul.is_some() {
            return writer.message(message!(
                "{name}: binary file matches, and is not edited; use -a",
                name
            ));
        }
        match self.commit(edit, diff.as_mut()) {
            Ok(()) => {
                if let Some(diff) = diff {
                    diff.print(name, writer);
                }
                self.tally.end(outcome, writer);
            }
            Err(reason) => writer.error(message!("{name}: not edited: {reason}", name, reason)),
        }
    }
}
