//! `--files`: prints the names that the walk gives, and opens no file.

use super::open::report_entry;
use super::share::Handler;
use crate::input::Entry;
use crate::os::lock;
use crate::output::{Event, Format, Name, Writer};
use crate::search::run::Run;

pub struct Lister<'r> {
    run: &'r Run<'r>,
    shown: Name,
    count: u64,
}

impl<'r> Lister<'r> {
    pub fn new(run: &'r Run<'r>) -> Self {
        Self {
            run,
            shown: Name::default(),
            count: 0,
        }
    }

    fn print(&mut self, name: &[u8], writer: &mut Writer) {
        self.count += 1;
        let output = &self.run.settings.output;
        if output.format == Format::Quiet {
            return writer.event(Event::Finished);
        }
        writer.event(Event::Selected);
        output.style.set_name(&mut self.shown, name);
        output.style.push_name(&self.shown, b"\n", writer.buffer());
    }
}

impl Handler for Lister<'_> {
    const SHARES_FILES: bool = false;

    fn handle(&mut self, entry: Entry, _has_peers: bool, writer: &mut Writer) {
        let settings = self.run.settings;
        match &entry {
            Entry::StandardInput => self.print(&settings.label, writer),
            Entry::File(found) if found.admission.is_searched() => self.print(found.path(), writer),
            _ => report_entry(settings, entry, writer),
        }
    }

    fn finish(self) {
        lock(&self.run.counters).searched.searches += self.count;
    }
}
