//! Turns each entry of the walk into inputs for a worker: a file, standard input, or the texts in
//! an archive.

use std::fs::{File, Metadata};
use std::io;
use std::sync::Arc;

use super::settings::Names;
use super::standard_input;
use super::worker::{Input, Worker};
use crate::input::{Admission, Container, Entry, FoundFile, RawFile, Unpacking};
use crate::message::{Message, message};
use crate::os::{self, FileId, FileKind};
use crate::output::{self, Format, OpenFile, Writer};

pub fn search_entry(worker: &mut Worker, entry: Entry, writer: &mut Writer) {
    let shared = worker.shared;
    let (name, result) = match entry {
        Entry::StandardInput => (
            shared.settings.label.clone(),
            search_standard_input(worker, writer),
        ),
        Entry::File(found) => {
            let result = search_file(worker, &found, writer);
            (found.path, result)
        }
        Entry::Unreadable(path, error) => (path, Err(error)),
        Entry::Loop(path) if shared.settings.reports_unreadable => {
            return writer.message(message!(
                "{name}: warning: recursive directory loop",
                name = path
            ));
        }
        Entry::Loop(_) => return,
        Entry::Skipped(path, reason) => {
            let note = [b"skipped ", &path[..], b" because ", reason.as_bytes()].concat();
            return writer.message(output::debug_note(&note));
        }
        Entry::Pause => return writer.flush(),
    };
    if let Err(error) = result {
        shared.report_unreadable(&name, Message::from(&error), writer);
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
    let file = Arc::new(found.open()?);
    let mut metadata = describe(worker, &file)?;
    if settings.output.edits_in_place && os::is_own_output(FileId::of(&metadata)) {
        // What it holds must not depend on how far the output has been buffered.
        writer.flush();
        metadata = file.metadata()?;
    }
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
        file: Some(OpenFile {
            file: &file,
            metadata: &metadata,
            parent: found.parent.as_ref(),
            name: &found.name,
        }),
        ..Input::new(worker.shared)
    };
    let raw = RawFile::new(Arc::clone(&file), &metadata);
    if settings.selection.unpacks && may_be_packed(&raw)? {
        return search_packed(worker, raw, found.admission, input, writer);
    }
    if found.admission == Admission::Taken {
        worker.search_raw(raw, &input, writer);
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
        return search_packed(worker, raw, Admission::Taken, input, writer);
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

/// A pipe cannot be looked into without reading it.
fn may_be_packed(raw: &RawFile) -> io::Result<bool> {
    let Some(region) = raw.region else {
        return Ok(true);
    };
    let mut head = [0; Container::SIGNATURE_BYTES];
    let len = os::read_at(&raw.file, &mut head, region.origin)?;
    Ok(Container::recognise(&head[..len]).is_some())
}

fn search_packed(
    worker: &mut Worker,
    raw: RawFile,
    admission: Admission,
    outer: Input,
    writer: &mut Writer,
) -> io::Result<()> {
    let shared = worker.shared;
    let settings = shared.settings;
    let is_live = raw.region.is_none();
    let mut unpacking = Unpacking::start(raw, admission, |name| {
        settings.selection.admit_member(name, settings.locale)
    })?;
    loop {
        if is_live {
            writer.flush();
        }
        let Some((suffix, result)) = unpacking.next_text() else {
            return Ok(());
        };
        let name = [outer.name, &suffix].concat();
        if let Err(error) = result {
            shared.report_unreadable(&name, Message::from(&error), writer);
            continue;
        }
        let is_member = !suffix.is_empty();
        let shows_name = outer.shows_name || is_member && settings.names != Names::Never;
        worker.search_stream(
            Box::new(&mut unpacking),
            &Input {
                name: &name,
                shows_name,
                file: None,
                ..outer
            },
            writer,
        );
        // Only an archive has more than one text.
        if !is_member {
            return Ok(());
        }
    }
}
