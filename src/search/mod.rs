//! The line-scanning driver. A search is a value: it is made from settings, runs into a sink, can be
//! cancelled from another thread, and frees what it took.
//!
//! `files` shares the inputs among threads, and `input` reads each as blocks. Any thread can `scan`
//! a block, and `report` takes them in order. `binary` and `limit` each have a step in both.
//! `hints` watches, and changes nothing.

mod binary;
mod files;
mod hints;
mod input;
mod limit;
mod plan;
mod regions;
mod report;
mod run;
mod scan;
mod sequencer;
mod settings;
#[cfg(test)]
mod tests;
mod threads;

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

pub use binary::BinaryPolicy;
pub use limit::{LimitPolicy, LimitRule};
pub use regions::{Header, RegionRules};
pub use settings::{Context, Functions, HintClues, Names, Pacing, Settings, Statistics};
pub use threads::has_second_core;

use crate::cancel::Cancel;
use crate::message::Message;
use crate::os::lock;
use crate::output::{Event, Format, Relay, SELECTED, Sink, Writer, json_summary};
use run::{Queries, Run};

pub struct Search<'s> {
    settings: &'s Settings,
    queries: Queries<'s>,
}

impl<'s> Search<'s> {
    /// Compiles the patterns.
    pub fn new(settings: &'s Settings) -> Result<Self, Message> {
        let queries = Queries {
            spec: &settings.query,
            native: settings.query.compile()?,
            for_decoded: OnceLock::new(),
        };
        Ok(Self { settings, queries })
    }

    /// How many warnings about the patterns a run says first.
    pub fn warning_count(&self) -> usize {
        self.queries.native.warnings.len()
    }

    /// Searches all inputs, and returns the exit status. If it is cancelled, or the sink says
    /// "stop", the status is that of what has been reported.
    pub fn run(&self, sink: &dyn Sink, cancel: &Cancel) -> u8 {
        let settings = self.settings;
        // The first look at the clock costs two page faults.
        let is_timed = settings.shows_stats || settings.statistics != Statistics::None;
        let started = is_timed.then(Instant::now);
        let elapsed = || started.map(|started| started.elapsed()).unwrap_or_default();
        let mut relay = Relay::new(
            sink,
            cancel,
            settings.is_interactive
                || settings.output.style.flushes_each_line
                || settings.output.limits.is_set(),
        );
        relay.shape_as(&settings.output);
        relay.counts_only_text = settings.statistics == Statistics::Table
            && !settings.output.style.colors.name.is_plain();
        for warning in &self.queries.native.warnings {
            sink.say(warning);
        }
        let run = Run::new(settings, &self.queries, sink, &relay);
        let mut writer = Writer::new(&relay);
        hints::before_run(&run, &mut writer);
        relay.stop.watch(|| files::search(&run));

        relay.write_merged();
        if let Format::CountBy(key) = settings.output.format {
            lock(&run.key_counts).print(
                key,
                &settings.output.style,
                settings.is_interactive,
                &mut writer,
            );
        }
        let counters = *lock(&run.counters);
        let mut totals = counters.totals();
        if settings.needs_a_file() && !run.walk_evidence.has_given_file() {
            writer.event(Event::Failed);
            if settings.reports_unreadable {
                // Callers of ripgrep look for the opening words.
                writer.message(Message::new("No files were searched; --debug says why"));
            }
        }
        if settings.output.format == Format::Lines {
            totals.bytes_printed = relay.bytes_written.load(Relaxed) as u64;
        }
        match settings.statistics {
            Statistics::None => {}
            Statistics::Table => writer.write(totals.table(elapsed()).as_bytes()),
            Statistics::Json => writer.write(json_summary(&totals, elapsed()).as_bytes()),
        }
        writer.flush();
        relay.finish();
        if let Some(warning) = run.skipper.as_ref().and_then(|skipper| skipper.finish()) {
            sink.say(warning);
        }
        hints::after_run(&run, &mut writer);
        if settings.shows_stats {
            for line in counters.describe(elapsed()) {
                sink.say(&line);
            }
        }
        // Under `-q` a selected line outweighs an error, also where all inputs had to be searched.
        if settings.is_quiet_for_statistics && relay.has_selected() {
            return SELECTED;
        }
        relay.exit_status()
    }
}
