//! Finds the stamp of a line, and the time of any line in a text.

use jiff::civil::DateTime;

use super::calendar::{Calendar, formatted_stamp};
use super::stamp::{self, Minute, Stamp};
use super::units::{DAY, Moment};
use crate::bytes::{each_line, line_end, line_start};
use crate::fields::{content, each_member};
use crate::input::{ESCAPE, UTF8_BOM};

/// A stamp starts within so many bytes of its line.
const REACH: usize = 80;
const JSON_KEYS: [&[u8]; 4] = [b"time", b"timestamp", b"@timestamp", b"ts"];
/// The longest wait for a 29 February.
const YEARS_TO_A_LEAP_YEAR: i16 = 8;

#[derive(Clone)]
pub struct StampReader<'c> {
    calendar: &'c Calendar,
    /// No stamp without a year is later.
    latest: Moment,
    /// Neighbouring lines share their minute, which spares the calendar.
    last_minute: Option<(Minute, Option<Moment>)>,
}

impl<'c> StampReader<'c> {
    /// For an input that was last written at `modified`.
    pub fn new(calendar: &'c Calendar, modified: Option<Moment>) -> Self {
        Self {
            calendar,
            latest: modified.unwrap_or(calendar.now) + DAY,
            last_minute: None,
        }
    }

    pub fn stamp_of(&mut self, line: &[u8]) -> Option<Moment> {
        let line = line.strip_prefix(UTF8_BOM).unwrap_or(line);
        match *line.first()? {
            b' ' | b'\t' => None,
            b'{' if let Some(time) = self.of_json(line) => time,
            _ => self.leftmost(line),
        }
    }

    /// The time that the last stamp in `text` gives.
    pub fn last_in(&mut self, text: &[u8], terminator: u8) -> Option<Moment> {
        let mut end = text.len();
        while end > 0 {
            let start = line_start(text, end - 1, terminator);
            if let Some(time) = self.stamp_of(&text[start..end]) {
                return Some(time);
            }
            end = start;
        }
        None
    }

    /// Where the first line with a stamp starts, and its time.
    pub fn first_in(&mut self, text: &[u8], terminator: u8) -> Option<(usize, Moment)> {
        each_line(text, 0..text.len(), terminator)
            .find_map(|line| Some((line.start, self.stamp_of(&text[line])?)))
    }

    /// `None` if the line is no JSON object.
    fn of_json(&mut self, line: &[u8]) -> Option<Option<Moment>> {
        let mut time = None;
        let object = line.strip_suffix(b"\0").unwrap_or(line);
        let read = each_member(object, |key, value| {
            if time.is_some() || !JSON_KEYS.contains(&key) {
                return;
            }
            let (span, escapes) = content(object, value);
            let text = escapes.text_of(&object[span]);
            let stamp = match &self.calendar.format {
                Some(format) => formatted_stamp(format, &text),
                None => stamp::number_as_time(&text),
            };
            time = stamp
                .and_then(|stamp| self.moment(stamp))
                .or_else(|| self.leftmost(&text));
        });
        read.is_ok().then_some(time)
    }

    fn leftmost(&mut self, line: &[u8]) -> Option<Moment> {
        let mut at = 0;
        let mut is_first = true;
        while at < line.len().min(REACH) {
            let rest = &line[at..];
            if let [ESCAPE, b'[', codes @ ..] = rest {
                at += 3 + codes
                    .iter()
                    .take_while(|byte| (0x20..0x40).contains(*byte))
                    .count();
                continue;
            }
            let stamp = match &self.calendar.format {
                Some(format) => formatted_stamp(format, rest),
                None => {
                    stamp::stamp_at(rest).or_else(|| is_first.then(|| stamp::since_1970(rest))?)
                }
            };
            if let Some(time) = stamp.and_then(|stamp| self.moment(stamp)) {
                return Some(time);
            }
            is_first = false;
            at += token_len(rest);
        }
        None
    }

    fn moment(&mut self, stamp: Stamp) -> Option<Moment> {
        let (minute, rest) = match stamp {
            Stamp::Absolute(moment) => return Some(moment),
            Stamp::Civil(minute, rest) => (minute, rest),
        };
        let start = match self.last_minute {
            Some((known, start)) if known == minute => start,
            _ => self.last_minute.insert((minute, self.start_of(minute))).1,
        };
        Some(start? + rest)
    }

    fn start_of(&self, written: Minute) -> Option<Moment> {
        let in_year = |year: i16| {
            let time = DateTime::new(
                year,
                written.month,
                written.day,
                written.hour,
                written.minute,
                0,
                0,
            );
            self.calendar.moment(time.ok()?, written.offset)
        };
        if let Some(year) = written.year {
            return in_year(year);
        }
        let year = self.calendar.date_and_time(self.latest)?.year();
        let mut starts = (year - YEARS_TO_A_LEAP_YEAR..=year)
            .rev()
            .filter_map(in_year);
        starts.find(|&start| start <= self.latest)
    }
}

/// How much of `text` holds no start of a stamp but at its first byte. The `03-01` of an impossible
/// `2026-03-01` is none, and neither is the end of `1.2.03-01`.
fn token_len(text: &[u8]) -> usize {
    let run = |is_own: fn(&u8) -> bool| text.iter().take_while(|byte| is_own(byte)).count();
    match text[0] {
        b'0'..=b'9' => {
            let digits = run(u8::is_ascii_digit);
            let goes_on = matches!(text[digits..], [b'-', _, _, b'-', ..]) && digits == 4;
            if goes_on { digits + 3 } else { digits }
        }
        _ => run(u8::is_ascii_alphabetic).max(1),
    }
}

/// Gives the times of some lines of a text, which must be asked for in order.
pub struct LineTimes<'t> {
    stamps: StampReader<'t>,
    text: &'t [u8],
    terminator: u8,
    /// The end of the last line that was asked for, and its time.
    known_end: usize,
    known: Option<Moment>,
}

impl<'t> LineTimes<'t> {
    /// `inherited` is the time of the line before the text.
    pub fn new(
        stamps: StampReader<'t>,
        text: &'t [u8],
        terminator: u8,
        inherited: Option<Moment>,
    ) -> Self {
        Self {
            stamps,
            text,
            terminator,
            known_end: 0,
            known: inherited,
        }
    }

    /// The time of the line at `start`: that of its stamp, or else of the last stamp before it.
    pub fn of_line(&mut self, start: usize) -> Option<Moment> {
        let end = line_end(self.text, start, self.terminator);
        let own = self.stamps.stamp_of(&self.text[start..end]);
        let between = &self.text[self.known_end.min(start)..start];
        self.known = own
            .or_else(|| self.stamps.last_in(between, self.terminator))
            .or(self.known);
        self.known_end = end;
        self.known
    }
}
