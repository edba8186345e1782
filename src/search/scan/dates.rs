//! Dates: gives each selected passage its time, and notes whether the input has stamps at all.

use super::findings::{Findings, Stamps};
use crate::input::Block;
use crate::matcher::Haystack;
use crate::output::{Format, Key, Polarity};
use crate::query::QuerySearcher;
use crate::search::regions::Readers;
use crate::search::run::Run;

pub fn look_for_stamps(
    readers: &Readers,
    block: &Block,
    text: Haystack,
    polarity: Polarity,
    searcher: &mut QuerySearcher,
) -> Stamps {
    let Some(mut stamps) = readers.stamps.clone().filter(|_| !text.is_empty()) else {
        return Stamps::Unknown;
    };
    let mut would_select = || !polarity.selects_matches() || searcher.has_match(text);
    // Most files of a tree are one block with no match, and need not be read for stamps.
    if block.offset == 0 && block.is_last && !would_select() {
        Stamps::Unknown
    } else if block.inherited.time.is_some() || stamps.first_in(&text, readers.terminator).is_some()
    {
        Stamps::Seen
    } else if would_select() {
        Stamps::Missed
    } else {
        Stamps::Unknown
    }
}

/// Under `--count-by` each time is the start of a period on the local clock.
pub fn date_selected(
    run: &Run,
    readers: &Readers,
    block: &Block,
    text: &[u8],
    findings: &mut Findings,
) {
    findings.times.clear();
    let times = readers
        .line_times(text, block.inherited)
        .filter(|_| readers.rules.dates_selected);
    let Some((mut times, calendar)) = times.zip(readers.rules.calendar.as_ref()) else {
        return;
    };
    let ends = findings.record_ends.as_deref().unwrap_or_default();
    let period = match run.settings.output.format {
        Format::CountBy(Key::Time(period)) => Some(period),
        _ => None,
    };
    for lines in &findings.selected.runs {
        let mut start = lines.start;
        while start < lines.end {
            let time = times.of_line(start);
            let in_period = |time| period.map_or(time, |period| period.start(calendar.local(time)));
            findings.times.push((start, time.map(in_period)));
            let record_end = ends.get(ends.partition_point(|&end| end <= start)).copied();
            start = record_end
                .unwrap_or_else(|| crate::bytes::line_end(text, start, run.ends.terminator));
        }
    }
}
