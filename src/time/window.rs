//! Reads the times that the user gives.

use std::ops::Range;

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

use super::calendar::Calendar;
use super::stamp::{Cursor, Minute};
use super::units::{DAY, HOUR, MINUTE, Moment, SECOND};
use crate::message::{Message, message};

/// From `--since` to just after `--until`.
pub type Window = Range<Moment>;

/// All of the day, minute or second that `text` names.
pub fn parse_time(option: &str, text: &[u8], calendar: &Calendar) -> Result<Window, Message> {
    let today = calendar.date_and_time(calendar.now).map(|now| now.date());
    let window = match text {
        b"today" => today.and_then(|date| whole_day(date, None, calendar)),
        b"yesterday" => today.and_then(|date| whole_day(date.yesterday().ok()?, None, calendar)),
        [b'@', seconds @ ..] => {
            multiple(seconds, SECOND).and_then(|start| Some(start..start.checked_add(SECOND)?))
        }
        [count @ .., unit]
            if let Some(age) = unit_len(*unit).and_then(|unit| multiple(count, unit)) =>
        {
            Some(calendar.now - age..calendar.now - age + 1)
        }
        _ => today.and_then(|today| date_or_time(text, today, calendar)),
    };
    window.ok_or_else(|| message!("invalid time '{text}' for {option}; use a form such as '2026-03-01 10:42', 10:42, yesterday or 30m", text, option))
}

fn unit_len(unit: u8) -> Option<Moment> {
    match unit {
        b's' => Some(SECOND),
        b'm' => Some(MINUTE),
        b'h' => Some(HOUR),
        b'd' => Some(DAY),
        _ => None,
    }
}

fn multiple(digits: &[u8], unit: Moment) -> Option<Moment> {
    let count: u64 = str::from_utf8(digits).ok()?.parse().ok()?;
    Moment::try_from(count).ok()?.checked_mul(unit)
}

fn whole_day(date: Date, offset: Option<i32>, calendar: &Calendar) -> Option<Window> {
    let start = |date: Date| calendar.moment(date.into(), offset);
    // The calendar ends just before 9999-12-31, which people write for "never".
    let end = date.tomorrow().ok().and_then(start);
    Some(start(date).unwrap_or(Moment::MAX - 1)..end.unwrap_or(Moment::MAX))
}

fn date_or_time(text: &[u8], today: Date, calendar: &Calendar) -> Option<Window> {
    // A zone may be given by its name, as in `10:42 Europe/Paris`.
    if let Some((time, name)) = str::from_utf8(text).ok()?.rsplit_once(' ')
        && name.starts_with(char::is_alphabetic)
        && let Ok(zone) = TimeZone::get(name)
    {
        let calendar = Calendar {
            zone,
            now: calendar.now,
            format: None,
        };
        return date_or_time(
            time.as_bytes(),
            calendar.date_and_time(calendar.now)?.date(),
            &calendar,
        );
    }
    let mut cursor = Cursor(text);
    let mut date = today;
    if text.get(2) != Some(&b':') && text.get(1) != Some(&b':') {
        let written = cursor.date()?;
        date = Date::new(written.year?, written.month, written.day).ok()?;
        let mut after_date = cursor;
        let offset = after_date.zone();
        if after_date.0.is_empty() {
            return whole_day(date, offset, calendar);
        }
        cursor.one_of(b"T ")?;
    }
    let clock = cursor.0;
    let (written, rest) = cursor.clock(Minute::default(), false)?;
    let len = match clock.len() - cursor.0.len() {
        ..=5 => MINUTE,
        6..=8 => SECOND,
        // A fraction names all the times that start with its digits.
        clock_len => (SECOND / 10_i64.pow((clock_len as u32 - 9).min(6))).max(1),
    };
    let offset = cursor.zone();
    let time = DateTime::new(
        date.year(),
        date.month(),
        date.day(),
        written.hour,
        written.minute,
        0,
        0,
    );
    let start = calendar.moment(time.ok()?, offset)? + rest;
    cursor.0.is_empty().then_some(start..start + len)
}
