//! What all threads of one run share.

use std::sync::{Mutex, OnceLock};

use super::files::skipping::Skipper;
use super::hints::RunEvidence;
use super::settings::Settings;
use super::threads::ThreadCounts;
use crate::input::{Decoding, LineEnds, WalkEvidence};
use crate::matcher::Summary;
use crate::message::Message;
use crate::output::{Counters, Format, KeyCounts, Layout, Needs, Relay, Sink};
use crate::query::{Query, QuerySpec, Starts};

/// The compiled patterns. Decoded text is UTF-8 in every locale, so it may need its own.
pub struct Queries<'s> {
    pub spec: &'s QuerySpec,
    pub native: Query<'s>,
    pub for_decoded: OnceLock<Option<Result<Query<'s>, Message>>>,
}

/// `Queries` without the lifetime of their patterns, which the lock inside would pin.
pub trait QuerySource: Sync {
    fn native(&self) -> &Query<'_>;

    /// `None` if the native query serves.
    fn for_decoded(&self) -> Result<Option<&Query<'_>>, &Message>;
}

impl QuerySource for Queries<'_> {
    fn native(&self) -> &Query<'_> {
        &self.native
    }

    fn for_decoded(&self) -> Result<Option<&Query<'_>>, &Message> {
        let compile = || self.spec.compile_for_decoded();
        let compiled = self.for_decoded.get_or_init(compile);
        compiled.as_ref().map(Result::as_ref).transpose()
    }
}

pub struct Run<'r> {
    pub settings: &'r Settings,
    pub queries: &'r dyn QuerySource,
    pub summary: Summary,
    pub decoding: Decoding,
    pub needs: Needs,
    pub sink: &'r dyn Sink,
    pub relay: &'r Relay<'r>,
    pub ends: LineEnds,
    pub skipper: Option<Skipper<'r>>,
    /// The sum of the counters of the threads that have finished.
    pub counters: Mutex<Counters>,
    pub key_counts: Mutex<KeyCounts>,
    pub walk_evidence: WalkEvidence,
    pub hint_evidence: RunEvidence,
    /// Held for the one file at a time that several threads unpack, which bounds their memory.
    pub shared_unpacking: Mutex<()>,
    threads: OnceLock<ThreadCounts>,
}

impl<'r> Run<'r> {
    pub fn new(
        settings: &'r Settings,
        queries: &'r dyn QuerySource,
        sink: &'r dyn Sink,
        relay: &'r Relay<'r>,
    ) -> Self {
        let summary = queries.native().summary();
        Self {
            settings,
            queries,
            summary,
            decoding: Decoding {
                leaves_wide_text: settings.decoding.leaves_wide_text || summary.seeks_wide_bytes,
                ..settings.decoding
            },
            needs: settings.needs,
            sink,
            relay,
            ends: LineEnds {
                terminator: settings.output.style.terminator,
                nul: settings.binary.ends_lines_at_nul()
                    && !summary.spells_nul
                    && settings.query.records.is_none(),
            },
            skipper: Skipper::new(settings, queries.native()),
            counters: Mutex::default(),
            key_counts: Mutex::default(),
            walk_evidence: WalkEvidence::new(&settings.selection),
            hint_evidence: RunEvidence::default(),
            shared_unpacking: Mutex::default(),
            threads: OnceLock::new(),
        }
    }

    pub fn has_records(&self) -> bool {
        self.settings.query.records.is_some()
    }

    /// Whether blocks must be cut between records. Rows are the business of `regions`.
    pub fn regroups_records(&self) -> bool {
        self.settings
            .query
            .records
            .as_ref()
            .is_some_and(|rule| !matches!(rule.starts, Starts::AtRow))
    }

    /// Whether a large file is searched in blocks though matches cross lines. It is not if the output
    /// joins neighbouring passages, since two blocks could hold them.
    pub fn cuts_between_matches(&self) -> bool {
        let output = &self.settings.output;
        self.queries.native().cuts.is_some()
            && self.settings.functions.is_none()
            && self.settings.regions.is_none()
            && output.format != Format::Json
            && output.style.layout == Layout::Streamed
    }

    /// Whether a record that has matched is sure to be selected, and can be shown before it ends.
    pub fn gives_previews(&self) -> bool {
        let Settings { query, output, .. } = self.settings;
        matches!(
            output.format,
            Format::Lines | Format::Quiet | Format::Names(_)
        ) && self.settings.polarity.selects_matches()
            && !self.summary.crosses_lines
            && !self.queries.native().judges_inputs()
            && !query.names_patterns()
            && query.forbidden.is_empty()
            && !output.marks_passages()
            && self
                .settings
                .regions
                .as_ref()
                .is_none_or(|rules| !rules.fields.is_used() && rules.header.is_none())
    }

    fn thread_counts(&self) -> ThreadCounts {
        let Settings {
            threads, pacing, ..
        } = self.settings;
        *self
            .threads
            .get_or_init(|| ThreadCounts::new(*threads, pacing.may_crowd_cores))
    }

    /// How many threads may share a walk.
    pub fn threads(&self) -> usize {
        self.thread_counts().for_walk
    }

    /// How many threads may share one input.
    pub fn input_threads(&self) -> usize {
        self.thread_counts().for_input
    }

    /// Whether `-m` counts matches, which the scan then does.
    pub fn limits_matches(&self) -> bool {
        self.settings.limit.counts_matches_across_lines()
            && self.summary.crosses_lines
            && self.settings.polarity.selects_matches()
            && !self.has_records()
    }

    pub fn is_stopped(&self) -> bool {
        self.relay.stop.is_set()
    }
}
