//! `--files`: prints the names that the walk gives, and opens no file.

use super::opening::report_entry;
use super::settings::Settings;
use crate::input::{Admission, Entry, Walk};
use crate::output::{Console, Event, Format, Writer};

const BATCH_ENTRIES: usize = 256;

/// Returns the exit status.
pub fn list_files(settings: &Settings) -> u8 {
    let console = Console::new(settings.is_interactive, settings.shows_stats);
    let mut writer = Writer::new(&console, None);
    let mut walk =
        Walk::new(&settings.selection, settings.locale).with_helpers(settings.thread_count() - 1);
    let mut batch = Vec::new();
    loop {
        walk.next_batch(BATCH_ENTRIES, &mut batch);
        if batch.is_empty() {
            break;
        }
        for entry in batch.drain(..) {
            match entry {
                Entry::StandardInput => print(&settings.label, settings, &mut writer),
                Entry::File(found) if found.admission == Admission::Taken => {
                    print(&found.path, settings, &mut writer)
                }
                other => report_entry(settings, other, &mut writer),
            }
        }
        writer.offer();
    }
    writer.flush();
    console.finish();
    console.exit_status()
}

fn print(name: &[u8], settings: &Settings, writer: &mut Writer) {
    if settings.output.format == Format::Quiet {
        return writer.event(Event::Finished);
    }
    let style = &settings.output.style;
    writer.event(Event::Selected);
    style.push_name(name, b'\n', writer.buffer());
    if style.flushes_each_line {
        writer.flush();
    }
}
