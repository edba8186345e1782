//! Turns each entry of the walk into inputs for a worker: a file, standard input, or the texts in
//! an archive.

use std::fs::{File, Metadata};
use std::io;
use std::sync::Arc;

use super::report::Ending;
use super::settings::{Names, Settings};
use super::skipping::Decision;
use super::standard_input;
use super::worker::{Input, Worker};
use crate::input::{Admission, Entry, FoundFile, RawFile, Unpacking, may_be_packed};
use crate::message::{Message, message};
use crate::os::{self, FileId, FileKind, FileStatus};
use crate::output::{self, Format, OpenFile, Writer};

pub fn search_entry(worker: &mut Worker, entry: Entry, writer: &mut Writer) {
    let settings = worker.shared.settings;
    let (name, result) = match &entry {
        Entry::StandardInput => (&settings.label, search_standard_input(worker, writer)),
        Entry::File(found) => (&found.path, search_file(worker, found, writer)),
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
        Entry::Loop(path) if settings.reports_unreadable => writer.message(message!(
            "{name}: warning: recursive directory loop",
            name = path
        )),
        Entry::Skipped(path, reason) => {
            writer.message(output::debug_reason("skipped", &path, &reason))
        }
        Entry::Pause => writer.flush(),
        Entry::Loop(_) | Entry::File(_) | Entry::StandardInput => {}
    }
}

fn search_file(worker: &mut Worker, found: &FoundFile, writer: &mut Writer) -> io::Result<()> {
    let settings = worker.shared.settings;
    if found.kind == FileKind::Special {
        if settings.output.edits_in_place {
            return Err(message!("not edited: it is not a regular file").into());
        }
        // Opening a FIFO may wait.
        writer.flush();
    }
    let is_filtered = found.kind != FileKind::Directory
        && settings.filter.applies_to(&found.path, settings.locale);
    let is_indexed = found.kind == FileKind::Regular && !is_filtered;
    let skipper = worker.shared.skipper.as_ref().filter(|_| is_indexed);
    let is_operand = found.parent.is_none();
    let shows_name = match settings.names {
        Names::Always => true,
        Names::Never => false,
        Names::WhereFound => !is_operand,
    };
    let input = Input {
        name: &found.path,
        shows_name,
        is_operand,
        is_filtered,
        ..Input::new(worker.shared)
    };

    let mut decision = None;
    // If `stat` fails then so will `open`, which reports it.
    if let Some(skipper) = skipper.filter(|skipper| skipper.can_skip())
        && let Ok(status) = found.status()
    {
        decision = Some(skipper.decide(found, &status, writer));
    }
    if let Some(Decision::Skip(len)) = decision {
        worker.skip(
            &input,
            len.filter(|_| found.admission == Admission::Taken),
            writer,
        );
        return Ok(());
    }

    let file = Arc::new(found.open()?);
    let mut metadata = describe(worker, &file)?;
    if settings.output.edits_in_place && os::is_own_output(FileId::of(&metadata)) {
        // What it holds must not depend on how far the output has been buffered.
        writer.flush();
        metadata = file.metadata()?;
    }
    if is_filtered {
        return search_filtered(worker, &file, found.admission, input, writer);
    }
    let raw = RawFile::new(Arc::clone(&file), &metadata);
    if settings.selection.unpacks && may_be_packed(&raw)? {
        let unpacking = Unpacking::of_file(raw, found.admission, admit_member(settings))?;
        search_packed(worker, unpacking, input, writer);
    } else if found.admission == Admission::Taken {
        let open = OpenFile {
            file: &file,
            metadata: &metadata,
            parent: found.parent.as_ref(),
            name: &found.name,
        };
        worker.search_raw(
            raw,
            &Input {
                file: Some(open),
                ..input
            },
            writer,
        );
    } else {
        return Ok(());
    }
    if let Some(skipper) = skipper {
        let decision =
            decision.unwrap_or_else(|| skipper.decide(found, &FileStatus::of(&metadata), writer));
        if matches!(decision, Decision::SearchAndSummarise) {
            skipper.summarise(found, &file, &metadata, writer);
        }
    }
    Ok(())
}

fn search_standard_input(worker: &mut Worker, writer: &mut Writer) -> io::Result<()> {
    let settings = worker.shared.settings;
    if settings.output.edits_in_place {
        return Err(message!("not edited: --in-place cannot edit standard input").into());
    }
    // Reading it has effects, which must come in order.
    writer.flush();
    let file = os::standard_input();
    let metadata = describe(worker, &file)?;
    let mut input = Input {
        name: &settings.label,
        shows_name: settings.names == Names::Always,
        ..Input::new(worker.shared)
    };
    let raw = RawFile::inherited(Arc::clone(&file), &metadata);
    if settings.selection.unpacks && may_be_packed(&raw)? {
        let unpacking = Unpacking::of_file(raw, Admission::Taken, admit_member(settings))?;
        search_packed(worker, unpacking, input, writer);
        return Ok(());
    }
    if matches!(settings.output.format, Format::Names(_) | Format::Quiet) {
        worker.search_raw(raw, &input, writer);
        return Ok(());
    }
    // Others may read on from where `-m` stops, so that place is found even if nothing is printed.
    input.lines_wanted = settings.max_count.unwrap_or(input.lines_wanted);
    let origin = raw.region.map(|region| region.origin);
    let (ending, form) = worker.search_raw(raw, &input, writer);
    standard_input::leave(&file, origin, &form, ending, writer)
}

fn describe(worker: &Worker, file: &File) -> io::Result<Metadata> {
    let metadata = file.metadata()?;
    if worker.shared.settings.output_id == Some(FileId::of(&metadata)) {
        return Err(message!("input file is also the output").into());
    }
    Ok(metadata)
}

fn search_filtered(
    worker: &mut Worker,
    file: &File,
    admission: Admission,
    input: Input,
    writer: &mut Writer,
) -> io::Result<()> {
    let settings = worker.shared.settings;
    let (_run, output) = settings.filter.start(input.name, file)?;

    if settings.selection.unpacks {
        let unpacking = Unpacking::of_stream(output, admission, admit_member(settings))?;
        search_packed(worker, unpacking, input, writer);
    } else {
        worker.search_stream(Box::new(output), &input, writer);
    }
    Ok(())
}

fn admit_member(settings: &'static Settings) -> impl Fn(&[u8]) -> Admission + Send + 'static {
    |name| settings.selection.admit_member(name, settings.locale)
}

fn search_packed(worker: &mut Worker, mut unpacking: Unpacking, outer: Input, writer: &mut Writer) {
    let shared = worker.shared;
    loop {
        if unpacking.is_live() {
            outer.before_wait(writer);
        }
        let Some((suffix, result)) = unpacking.next_text() else {
            return;
        };
        let name = [outer.name, &suffix].concat();
        if let Err(error) = result {
            shared
                .settings
                .report_unreadable(&name, Message::from(&error), writer);
            continue;
        }
        let is_member = !suffix.is_empty();
        let shows_name = outer.shows_name || is_member && shared.settings.names != Names::Never;
        let input = Input {
            name: &name,
            shows_name,
            ..outer
        };
        let ending = worker.search_stream(Box::new(&mut unpacking), &input, writer);
        // Only an archive has more than one text.
        if !is_member {
            return;
        }
        // The search did not get as far as any damage, which would hide the later members.
        if !matches!(ending, Ending::Exhausted(_)) {
            writer.flush_if_in_turn();
            if let Some(reason) = unpacking.finish_text() {
                shared.settings.report_unreadable(&name, reason, writer);
            }
        }
    }
}
