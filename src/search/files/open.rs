//! The one way from an entry of the walk to its inputs: open it, filter it, unpack it, and search
//! each text. A file and standard input differ only in how they are opened and left.

use std::fs::{File, Metadata};
use std::io;
use std::sync::Arc;

use super::skipping::Decision;
use super::standard_input;
use crate::input::{
    self, Admission, Content, Entry, Form, FoundFile, RawFile, Stopped, TextReceiver, UnpackedText,
    Unpacking,
};
use crate::message::{Message, message};
use crate::os::{self, FileId, FileKind, FileStatus};
use crate::output::{self, Event, Format, OpenFile, Writer};
use crate::search::input::Worker;
use crate::search::limit::Ending;
use crate::search::plan::Input;
use crate::search::settings::{Names, Settings};

pub fn search_entry(worker: &mut Worker, entry: Entry, writer: &mut Writer) {
    let settings = worker.run.settings;
    let (name, result) = match &entry {
        _ if worker.run.is_stopped() => return,
        Entry::StandardInput => (&settings.label[..], search_standard_input(worker, writer)),
        Entry::File(found) => (found.path(), search_file(worker, found, writer)),
        _ => return report_entry(settings, entry, writer),
    };
    if let Err(error) = result {
        settings.report_unreadable(name, Message::from(&error), writer);
    }
}

/// Deals with an entry that is no input.
pub fn report_entry(settings: &Settings, entry: Entry, writer: &mut Writer) {
    match entry {
        Entry::Unreadable(path, error) => {
            settings.report_unreadable(&path, Message::from(&error), writer)
        }
        Entry::Failure(message) => {
            writer.event(Event::Failed);
            if settings.reports_unreadable {
                writer.message(message);
            }
        }
        Entry::Warning(warning) if settings.reports_unreadable => writer.message(warning),
        Entry::Skipped(path, reason) => {
            writer.message(output::debug_reason("skipped", &path, &reason))
        }
        Entry::Pause => writer.flush(),
        Entry::Warning(_) | Entry::File(_) | Entry::StandardInput => {}
    }
}

fn search_file(worker: &mut Worker, found: &FoundFile, writer: &mut Writer) -> io::Result<()> {
    let settings = worker.run.settings;
    if found.kind == FileKind::Special {
        if settings.output.edits_in_place {
            return Err(message!("not edited: it is not a regular file").into());
        }
        // Opening a FIFO may wait.
        await_turn(writer)?;
    }
    let is_operand = found.is_operand;
    let mut input = Input {
        name: found.path(),
        shows_name: match settings.names {
            Names::Always => true,
            Names::Never => false,
            Names::WhereFound => !is_operand,
        },
        is_operand,
        is_filtered: found.kind != FileKind::Directory && settings.filter.applies_to(found.path()),
        ..Input::default()
    };
    let is_indexed = found.kind == FileKind::Regular
        && !input.is_filtered
        && !(settings.selection.unpacks_by_name && settings.selection.may_unpack(input.name));
    let skipper = worker.run.skipper.as_ref().filter(|_| is_indexed);

    let mut decision = None;
    // If `stat` fails then so will `open`, which reports it.
    if let Some(skipper) = skipper.filter(|skipper| skipper.can_skip())
        && let Ok(status) = found.status()
    {
        decision = Some(skipper.decide(found, &status, writer));
    }
    if let Some(Decision::Skip(len)) = decision {
        let len = len.filter(|_| found.admission.is_searched());
        worker.skip(&input, len, writer);
        return Ok(());
    }

    let file = Arc::new(found.open()?);
    input.is_named_file = !input.is_filtered;
    // Most files are small, and one read tells all that is needed of those.
    let needs_metadata = settings.needs.file_status
        || settings
            .regions
            .as_ref()
            .is_some_and(|rules| rules.calendar.is_some())
        || skipper.is_some()
        || input.is_filtered
        || settings.selection.unpacks
        || found
            .inode
            .is_none_or(|inode| settings.output_id.is_some_and(|id| id.parts().1 == inode));
    let start = (!needs_metadata).then(|| worker.read_start(&file));
    if let Some(start) = start.filter(|start| start.is_whole()) {
        worker.search(
            Content::File(RawFile::already_read(file, start)),
            &input,
            writer,
        );
        return Ok(());
    }
    let metadata = match describe(settings, &file, writer) {
        Err(_) if settings.conventions.passes_over_own_output() && !is_operand => return Ok(()),
        result => result?,
    };
    input.modified = modified(&metadata);
    if input.is_filtered {
        let mut output = settings.filter.start(input.name, &file)?;
        let content = Content::Stream(&mut output);
        return search_content(worker, content, found.admission, input, writer).map(drop);
    }
    let open = OpenFile {
        file: &file,
        metadata: &metadata,
        parent: found.parent.as_ref(),
        name: found.name(),
    };
    input.file = Some(open);
    let content = Content::File(RawFile::new(Arc::clone(&file), &metadata).after(start));
    let was_read = search_content(worker, content, found.admission, input, writer)?.is_some();
    if let Some(skipper) = skipper.filter(|_| was_read) {
        let decision =
            decision.unwrap_or_else(|| skipper.decide(found, &FileStatus::of(&metadata), writer));
        if matches!(decision, Decision::SearchAndSummarise) {
            skipper.summarise(found, &file, &metadata, writer);
        }
    }
    Ok(())
}

fn search_standard_input(worker: &mut Worker, writer: &mut Writer) -> io::Result<()> {
    let settings = worker.run.settings;
    if settings.output.edits_in_place {
        return Err(message!("not edited: --in-place cannot edit standard input").into());
    }
    // Reading it has effects, which must come in order.
    await_turn(writer)?;
    let file = os::standard_input();
    let metadata = describe(settings, &file, writer)?;
    let raw = RawFile::inherited(Arc::clone(&file), &metadata);
    let origin = raw.region.map(|region| region.origin);
    let input = Input {
        name: &settings.label,
        shows_name: settings.names == Names::Always,
        is_operand: true,
        modified: modified(&metadata),
        is_read_on: !matches!(settings.output.format, Format::Names(_) | Format::Quiet),
        ..Input::default()
    };
    let content = Content::File(raw);
    match search_content(worker, content, Admission::AsOperand, input, writer)? {
        Some((ending, form)) if input.is_read_on && !worker.run.is_stopped() => {
            standard_input::leave(&file, origin, &form, ending, writer)
        }
        _ => Ok(()),
    }
}

fn modified(metadata: &Metadata) -> Option<std::time::SystemTime> {
    metadata.modified().ok().filter(|_| metadata.is_file())
}

/// Fails if an earlier input has ended the search.
fn await_turn(writer: &mut Writer) -> io::Result<()> {
    writer.flush();
    os::check_cancel()
}

fn describe(settings: &Settings, file: &File, writer: &mut Writer) -> io::Result<Metadata> {
    let metadata = file.metadata()?;
    let id = FileId::of(&metadata);
    if settings.output_id == Some(id) {
        return Err(message!("input file is also the output").into());
    }
    if settings.output.edits_in_place && os::is_own_output(id) {
        // What it holds must not depend on how far the output has been buffered.
        writer.flush();
        return file.metadata();
    }
    Ok(metadata)
}

/// Searches `content`, or each text that is packed in it. Returns where and in what form the search
/// left it, or `None` if it was not wanted after all.
fn search_content(
    worker: &mut Worker,
    content: Content,
    admission: Admission,
    input: Input,
    writer: &mut Writer,
) -> io::Result<Option<(Ending, Form)>> {
    let is_packed = worker.run.settings.selection.may_unpack(input.name)
        && match &content {
            Content::File(raw) => input::may_be_packed(raw)?,
            Content::Stream(_) => true,
        };
    if !is_packed {
        let is_taken = admission.is_searched();
        return Ok(is_taken.then(|| worker.search(content, &input, writer)));
    }
    let run = worker.run;
    let settings = worker.run.settings;
    let len = match &content {
        Content::File(raw) => raw.region.map(|region| region.len),
        Content::Stream(_) => None,
    };
    // Threads read ahead, which would keep the lines of a pipe waiting.
    let is_large = len >= Some(settings.pacing.block_size as u64);
    let turn = is_large
        .then(|| run.shared_unpacking.try_lock().ok())
        .flatten();
    let selection = &settings.selection;
    let locale = settings.locale;
    let unpacking = Unpacking {
        is_one_layer: selection.unpacks_by_name,
        admit: &|name, archive| selection.admit_member(name, archive, locale),
        threads: turn.as_ref().map_or(1, |_| run.input_threads()),
    };
    let mut texts = TextSearcher {
        is_live: len.is_none(),
        worker,
        outer: input,
        writer,
        ending: Ending::Settled { is_at_end: false },
    };
    // Unpacking stops early only if the whole search does.
    let _ = input::each_text(content, admission, unpacking, &mut texts);
    let form = Form {
        is_rewritten: true,
        ..Form::default()
    };
    Ok(Some((texts.ending, form)))
}

/// Searches the texts that are packed in one file.
struct TextSearcher<'t, 'r, 'w> {
    worker: &'t mut Worker<'r>,
    outer: Input<'t>,
    writer: &'t mut Writer<'w>,
    /// The file is a pipe.
    is_live: bool,
    ending: Ending,
}

impl TextSearcher<'_, '_, '_> {
    fn go_on(&mut self) -> Result<(), Stopped> {
        if self.is_live {
            self.outer.before_wait(self.writer);
        }
        os::check_cancel().map_err(|_| Stopped)
    }
}

impl TextReceiver for TextSearcher<'_, '_, '_> {
    fn text(&mut self, suffix: &[u8], mut bytes: UnpackedText) -> Result<(), Stopped> {
        let settings = self.worker.run.settings;
        let name = [self.outer.name, suffix].concat();
        let is_member = !suffix.is_empty();
        let input = Input {
            name: &name,
            shows_name: self.outer.shows_name || is_member && settings.names != Names::Never,
            is_named_file: false,
            file: None,
            is_unpacked: true,
            ..self.outer
        };
        let content = Content::Stream(&mut bytes);
        let (ending, _) = self.worker.search(content, &input, self.writer);
        if !is_member {
            // An offset in the text says nothing about the packed file, which is left at its end.
            if self.is_live && matches!(ending, Ending::Limit(_)) {
                self.ending = ending;
            }
            return Ok(());
        }
        // The search did not get as far as any damage, which would hide the later members.
        if !matches!(ending, Ending::Exhausted(_)) {
            self.writer.flush_if_in_turn();
            self.go_on()?;
            if let Some(reason) = bytes.finish() {
                settings.report_unreadable(&name, reason, self.writer);
            }
        }
        self.go_on()
    }

    fn warning(&mut self, suffix: &[u8], warning: Message) -> Result<(), Stopped> {
        if self.worker.run.settings.reports_unreadable {
            self.writer
                .message(warning.about(&[self.outer.name, suffix].concat()));
        }
        Ok(())
    }

    fn error(&mut self, suffix: &[u8], error: io::Error) -> Result<(), Stopped> {
        let name = [self.outer.name, suffix].concat();
        let settings = self.worker.run.settings;
        settings.report_unreadable(&name, Message::from(&error), self.writer);
        self.go_on()
    }
}
