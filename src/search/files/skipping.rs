//! Asks the index about a file, and decides whether its answer lets this search skip the file.

use std::fs::{File, Metadata};
use std::sync::Arc;

use crate::index::{Answer, GramQuery, Index, Traits};
use crate::input::FoundFile;
use crate::message::Message;
use crate::os::FileStatus;
use crate::output::{self, Format, Listing, Writer, progress};
use crate::query::Query;
use crate::search::settings::{Settings, Statistics};

pub enum Decision {
    /// The file is reported as searched in vain: as one input of so many bytes, or as none at all.
    Skip(Option<u64>),
    Search,
    SearchAndSummarise,
}

pub struct Skipper<'s> {
    index: Index<'s>,
    settings: &'s Settings,
}

impl<'s> Skipper<'s> {
    /// `None` without an index, or if what is searched is not what a summary describes.
    pub fn new(settings: &'s Settings, query: &Query) -> Option<Self> {
        let is_decoded = settings.decoding.encoding.is_some();
        let store = settings.index.as_ref().filter(|_| !is_decoded)?;
        let mut grams = GramQuery::ANY;
        // A field may spell its text with escapes, of which a summary knows nothing.
        if !settings.shows_lines_without_match() && !settings.reads_fields() {
            let literals = query.required_literals(settings.locale.encoding());
            grams = GramQuery::new(&literals, settings.locale);
        }
        let index = Index::open(store, &settings.selection, grams);
        Some(Self { index, settings })
    }

    /// If not, a file can be opened before it is asked about, which spares a `stat`.
    pub fn can_skip(&self) -> bool {
        self.index.can_rule_out()
    }

    pub fn decide(&self, found: &FoundFile, status: &FileStatus, writer: &mut Writer) -> Decision {
        let (decision, reason) = match self.index.ask(status) {
            Answer::Unknown => (
                Decision::SearchAndSummarise,
                "the index has no current summary of it",
            ),
            Answer::MayMatch if !self.can_skip() => {
                (Decision::Search, "the index cannot answer this search")
            }
            Answer::MayMatch => (Decision::Search, "the index says that it may match"),
            Answer::CannotMatch(traits) => match self.objection(found, status, traits) {
                Some(reason) => (Decision::Search, reason),
                None => {
                    let len = (!traits.has(Traits::ARCHIVE)).then_some(status.len);
                    (Decision::Skip(len), "the index says that it cannot match")
                }
            },
        };
        let is_skipped = matches!(decision, Decision::Skip(_));
        let verb = if is_skipped { "skipped" } else { "searched" };
        self.explain(verb, found, reason, writer);
        decision
    }

    /// Why a file whose summary lacks the literals must still be opened, in words for `--debug`.
    fn objection(
        &self,
        found: &FoundFile,
        status: &FileStatus,
        traits: Traits,
    ) -> Option<&'static str> {
        let settings = self.settings;
        let format = settings.output.format;
        let lists_unselected = format == Format::Names(Listing::Unselected);
        let lists_members = lists_unselected || matches!(format, Format::Count(_));
        let counts_bytes = settings.statistics != Statistics::None;
        let is_read_whole = traits.has(Traits::FOR_BYTES)
            && !traits.has(Traits::WIDE)
            && !(traits.has(Traits::HAS_NUL) && settings.binary.skips_binary());
        if settings.output_id == Some(status.id)
            || !status.allows_reading(found.parent.as_deref(), found.name())
        {
            Some("opening it gives an error")
        } else if traits.has(Traits::HAS_ESCAPE) && settings.decoding.drops_escapes {
            Some("it has escape sequences, which --ansi drops")
        } else if traits.has(Traits::WIDE) && !settings.locale.is_utf8() {
            Some("it is decoded into a charset that is not the locale's")
        } else if traits.has(Traits::ARCHIVE) && lists_members {
            Some("each of its members is reported")
        } else if traits.has(Traits::HAS_NUL)
            && settings.binary.reports_first_nul()
            && (lists_members || counts_bytes || settings.successes == Listing::Unselected)
        {
            Some("what is said of it depends on where its first NUL is")
        } else if counts_bytes && !is_read_whole {
            Some("--json counts the bytes of its text")
        } else {
            None
        }
    }

    pub fn summarise(
        &self,
        found: &FoundFile,
        file: &Arc<File>,
        metadata: &Metadata,
        writer: &mut Writer,
    ) {
        // Making the summary may take long, and what has been found may be all that is wanted.
        writer.offer();
        match self.index.summarise(found, file, metadata) {
            Ok(()) => progress::count_summary(),
            Err(reason) => self.explain("did not summarise", found, reason, writer),
        }
    }

    fn explain(&self, verb: &str, found: &FoundFile, reason: &str, writer: &mut Writer) {
        if self.settings.selection.explains {
            writer.message(output::debug_reason(verb, found.path(), reason));
        }
    }

    /// Saves what this search has learnt. Returns a warning if that could not all be done.
    pub fn finish(&self) -> Option<&Message> {
        self.index.finish()
    }
}
