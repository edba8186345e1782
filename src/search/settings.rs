//! What a search is to do, as plain settings.

use std::time::Duration;

use super::binary::BinaryPolicy;
use super::limit::LimitPolicy;
use super::regions::RegionRules;
use super::threads::open_directories;
use crate::conventions::Conventions;
use crate::index::Store;
use crate::input::{Decoding, Filter, Selection};
use crate::locale::Locale;
use crate::message::Message;
use crate::os::FileId;
use crate::output::{Event, Format, Listing, Needs, Output, Polarity, Writer};
use crate::query::{PatternFileForm, QuerySpec};
use crate::syntax::Mistake;

/// What ends the output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Statistics {
    None,
    Table,
    Json,
}

/// When a name goes before each line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Names {
    Always,
    Never,
    /// For what is found in a directory or an archive.
    WhereFound,
}

/// How many lines around the selected ones go to the sink.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Context {
    #[default]
    None,
    /// Groups of lines are separated, even if both numbers are zero.
    Around {
        before: usize,
        after: usize,
    },
    Everything,
}

impl Context {
    pub fn after(self) -> usize {
        match self {
            Self::Around { after, .. } => after,
            Self::None | Self::Everything => 0,
        }
    }

    pub fn before(self) -> usize {
        match self {
            Self::Around { before, .. } => before,
            Self::None | Self::Everything => 0,
        }
    }
}

/// What is shown of the function around a selected line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Functions {
    Heads,
    Bodies,
}

/// What the patterns say about the hints that could apply.
#[derive(Clone, Default)]
pub struct HintClues {
    /// The name of a file of patterns that may have been saved unlike the input, and how.
    pub odd_pattern_file: Option<(Vec<u8>, PatternFileForm)>,
    pub is_utf8_beyond_ascii: bool,
    pub has_accented_letters: bool,
    /// A pattern, as it was typed, has `\|`.
    pub has_typed_bar: bool,
    /// A pattern has an escape from `\x80` to `\xff`, which is read as a character.
    pub may_seek_bytes: bool,
    /// Standard error is a terminal. A script may mean what it says, so most mistakes get a hint
    /// only then.
    pub is_watched: bool,
    /// A hint about the command line, which needs no search.
    pub opening: Option<Message>,
    /// The opening hint gives way to one about a pattern with this mistake, or a likelier one.
    pub opening_yields_to: Option<Mistake>,
    /// `-b` prints block numbers into a pipe or a file.
    pub prints_blocks: bool,
}

/// The sizes and times at which the driver changes its ways. No result depends on them.
#[derive(Clone, Copy)]
pub struct Pacing {
    /// Large enough to spread the cost of a read, and small enough to stay in a core's cache.
    pub block_size: usize,
    pub least_mapped: u64,
    /// Work on one input that is worth starting threads for, alone and while others search other
    /// inputs.
    pub worth_threads: Duration,
    pub worth_more_threads: Duration,
    /// One input may get more threads than there are cores, if they are asked for.
    pub may_crowd_cores: bool,
    /// A stream gets threads only after this much of it.
    pub long_stream: u64,
    /// Threads start on a walk once it has read this many names, and gone on for `worth_threads`.
    pub many_files: usize,
    /// How many files a thread takes at a time.
    pub batch_files: usize,
    /// How many directories a walk keeps open, and how much of its output may await its turn.
    pub open_directories: fn() -> usize,
    pub waiting_bytes: usize,
    /// This many lines of context before a match are not kept, if they can be read again.
    pub far_context: usize,
}

impl Pacing {
    pub const USUAL: Self = Self {
        block_size: 256 << 10,
        least_mapped: 4 << 20,
        worth_threads: Duration::from_micros(600),
        worth_more_threads: Duration::from_millis(20),
        may_crowd_cores: false,
        long_stream: 1 << 20,
        many_files: 8,
        batch_files: 32,
        open_directories,
        waiting_bytes: 3 << 20,
        far_context: 200,
    };

    /// For edits, which keep the groups of every match and have buffers of their own.
    pub const FRUGAL: Self = Self {
        block_size: 128 << 10,
        least_mapped: u64::MAX,
        ..Self::USUAL
    };

    /// Makes the smallest input reach mapping and threads.
    pub fn eager(block_size: usize) -> Self {
        Self {
            block_size,
            least_mapped: 1,
            worth_threads: Duration::ZERO,
            worth_more_threads: Duration::ZERO,
            may_crowd_cores: true,
            long_stream: 0,
            many_files: 1,
            batch_files: 2,
            open_directories: || 1,
            waiting_bytes: block_size.saturating_mul(64),
            far_context: 2,
        }
    }
}

pub struct Settings {
    pub query: QuerySpec,
    pub conventions: Conventions,
    /// The names of the files are printed, and none is opened.
    pub lists_files: bool,
    /// What the sink must be told.
    pub needs: Needs,
    pub locale: &'static Locale,
    pub selection: Selection,
    pub filter: Filter,
    pub index: Option<Store>,
    pub decoding: Decoding,
    pub binary: BinaryPolicy,
    pub crlf: bool,
    pub polarity: Polarity,
    pub limit: LimitPolicy,
    /// The inputs that make the status 0.
    pub successes: Listing,
    pub context: Context,
    pub functions: Option<Functions>,
    pub regions: Option<RegionRules>,
    pub output: Output,
    pub names: Names,
    /// The name of standard input.
    pub label: Vec<u8>,
    pub reports_unreadable: bool,
    /// `None` turns hints off.
    pub hints: Option<HintClues>,
    /// Standard output, if it is a file that could feed a search of itself for ever.
    pub output_id: Option<FileId>,
    /// Standard output is a terminal.
    pub is_interactive: bool,
    pub shows_progress: bool,
    pub statistics: Statistics,
    /// `-q` is given, and only the statistics keep the search from ending at the first selected line.
    pub is_quiet_for_statistics: bool,
    /// On standard error.
    pub shows_stats: bool,
    /// `None` follows the cores available.
    pub threads: Option<usize>,
    pub pacing: Pacing,
}

impl Settings {
    /// Under `-m0` there is nothing to do, not even to read the patterns.
    pub fn is_futile(&self) -> bool {
        let shows_unselected = self.output.format == Format::Names(Listing::Unselected)
            || self.context == Context::Everything;
        let has_no_pattern =
            self.query.required[0].text.is_empty() && self.polarity.selects_matches();
        self.limit.is_futile(shows_unselected, has_no_pattern) && !self.lists_files
    }

    /// Whether lines without a match may be shown, wherever they are.
    pub fn shows_lines_without_match(&self) -> bool {
        !self.polarity.selects_matches() || self.context == Context::Everything
    }

    pub fn reads_fields(&self) -> bool {
        self.regions
            .as_ref()
            .is_some_and(|rules| rules.fields.is_used())
    }

    /// Whether it is an error if the walk finds no file.
    pub fn needs_a_file(&self) -> bool {
        self.conventions.needs_a_file()
            && self.selection.operands.is_empty()
            && self.selection.lists.is_empty()
            && self.selection.changes.is_none()
            && !self.lists_files
    }

    /// How many bytes will be searched, if that can be known at the start.
    pub fn total_bytes(&self) -> Option<u64> {
        (!self.has_costly_files()).then(|| self.selection.total_bytes())?
    }

    pub fn report_unreadable(&self, name: &[u8], reason: Message, writer: &mut Writer) {
        writer.event(Event::Failed);
        if self.reports_unreadable {
            writer.message(reason.about(name));
        }
    }

    /// Whether one file is work enough for a thread, as when it is unpacked or filtered.
    pub fn has_costly_files(&self) -> bool {
        self.selection.unpacks || !self.filter.program.is_empty()
    }
}
