//! `--files`: prints the names that the walk gives, and opens no file.

use super::open::report_entry;
use crate::input::Entry;
use crate::os::lock;
use crate::output::{Event, Format, Name, Writer};
use crate::search::run::Run;
use crate::search::settings::Settings;

const BATCH_ENTRIES: usize = 256;

#[inline(never)]
pub fn list(run: &Run) {
    let settings = run.settings;
    let mut writer = Writer::new(run.relay, None);
    let mut walk = run.walk().with_helpers(run.threads() - 1);
    let mut listed = 0;
    let mut shown = Name::default();
    let mut batch = Vec::new();
    loop {
        walk.next_batch(BATCH_ENTRIES, &mut batch);
        if batch.is_empty() {
            break;
        }
        for entry in batch.drain(..) {
            let name = match &entry {
                Entry::StandardInput => &settings.label,
                Entry::File(found) if found.admission.is_searched() => &found.path,
                _ => {
                    report_entry(settings, entry, &mut writer);
                    continue;
                }
            };
            listed += 1;
            print(name, &mut shown, settings, &mut writer);
        }
        writer.offer();
    }
    writer.flush();
    lock(&run.counters).searched.searches = listed;
}

fn print(name: &[u8], shown: &mut Name, settings: &Settings, writer: &mut Writer) {
    if settings.output.format == Format::Quiet {
        return writer.event(Event::Finished);
    }
    let style = &settings.output.style;
    writer.event(Event::Selected);
    style.set_name(shown, name);
    style.push_name(shown, b"\n", writer.buffer());
    if style.flushes_each_line {
        writer.flush();
    }
}
