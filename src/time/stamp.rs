//! Recognises the forms in which programs write a time at the start of a line.

use super::units::{MINUTE, Moment, SECOND};

const MONTHS: [&[u8; 3]; 12] = [
    b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec",
];

/// A date and a time to the minute, as written. It may not exist.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Minute {
    pub year: Option<i16>,
    pub month: i8,
    pub day: i8,
    pub hour: i8,
    pub minute: i8,
    /// Seconds ahead of UTC, if the stamp has a zone.
    pub offset: Option<i32>,
}

impl Minute {
    /// The first minute of a day.
    fn on(year: Option<i16>, month: i8, day: i8) -> Self {
        Self {
            year,
            month,
            day,
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stamp {
    Absolute(Moment),
    /// With the time since the start of the minute.
    Civil(Minute, Moment),
}

/// The stamp that `text` starts with, of the forms that may stand anywhere.
pub fn stamp_at(text: &[u8]) -> Option<Stamp> {
    let cursor = Cursor(text);
    match text {
        [b'0'..=b'9', _, _, _, b'-' | b'/', ..] if text[1..4].iter().all(u8::is_ascii_digit) => {
            cursor.year_first()
        }
        [b'0'..=b'9', _, b'-', b'0'..=b'9', ..] => cursor.logcat(),
        [b'0'..=b'9', ..] => cursor.day_first(),
        [b'I' | b'W' | b'E' | b'F', b'0'..=b'9', ..] => Cursor(&text[1..]).glog(),
        [b'A'..=b'S', ..] => cursor.month_first(),
        [b'a', ..] => since_1970(text.strip_prefix(b"audit(")?),
        _ => None,
    }
}

/// Seconds since 1970 in ten digits, or milliseconds in thirteen.
pub fn since_1970(text: &[u8]) -> Option<Stamp> {
    let digits = Cursor(text).digits().len();
    let is_apart = text
        .get(digits)
        .is_none_or(|next| !next.is_ascii_alphabetic());
    ([10, 13].contains(&digits) && is_apart).then(|| number_as_time(text))?
}

/// A number of seconds since 1970, or of whichever smaller unit its size suggests.
pub fn number_as_time(text: &[u8]) -> Option<Stamp> {
    let mut cursor = Cursor(text);
    let digits = cursor.digits();
    let whole: Moment = str::from_utf8(digits).ok()?.parse().ok()?;
    let fraction = if cursor.0.starts_with(b".") {
        cursor.fraction()
    } else {
        0
    };
    Some(Stamp::Absolute(match digits.len() {
        // Such a number is a duration.
        ..=8 => return None,
        9..=11 => whole * SECOND + fraction,
        12..=14 => whole * 1000 + fraction / 1000,
        15..=17 => whole,
        _ => whole / 1000,
    }))
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub struct Cursor<'t>(pub &'t [u8]);

impl<'t> Cursor<'t> {
    /// `2026-03-01T10:42:05.120+01:00`, `2026/03/01 10:42:05`
    fn year_first(mut self) -> Option<Stamp> {
        let date = self.date()?;
        self.one_of(b"T _")?;
        self.one_of(b" ");
        let (mut minute, rest) = self.clock(date, false)?;
        minute.offset = self.zone();
        Some(Stamp::Civil(minute, rest))
    }

    /// `03-01 10:42:05.120`
    fn logcat(mut self) -> Option<Stamp> {
        let month = self.two_digits()?;
        self.one_of(b"-")?;
        let day = self.two_digits()?;
        self.one_of(b" ")?;
        let (minute, rest) = self.clock(Minute::on(None, month, day), true)?;
        Some(Stamp::Civil(minute, rest))
    }

    /// `0301 10:42:05.120000` after the letter of the level, with or without a year before it.
    fn glog(mut self) -> Option<Stamp> {
        let has_year = Cursor(self.0).digits().len() == 8;
        let year = if has_year { self.year() } else { None };
        let month = self.two_digits()?;
        let day = self.two_digits()?;
        self.one_of(b" ")?;
        let (minute, rest) = self.clock(Minute::on(year, month, day), true)?;
        Some(Stamp::Civil(minute, rest))
    }

    /// `01 Mar 2026 10:42:05 +0100`, `01/Mar/2026:10:42:05 +0100`, `01-Mar-2026 10:42:05.120`
    fn day_first(mut self) -> Option<Stamp> {
        let day = self.one_or_two_digits()?;
        let divider = self.one_of(b" /-")?;
        let month = self.month()?;
        self.one_of(&[divider])?;
        let year = Some(self.year()?);
        self.one_of(b" :")?;
        let (mut minute, rest) = self.clock(Minute::on(year, month, day), true)?;
        minute.offset = self.zone();
        Some(Stamp::Civil(minute, rest))
    }

    /// `Mar  1 10:42:05`, `Mar 01 10:42:05 UTC 2026`, and Java's `Mar 01, 2026 10:42:05 AM`
    fn month_first(mut self) -> Option<Stamp> {
        let month = self.month()?;
        self.one_of(b" ")?;
        self.one_of(b" ");
        let day = self.one_or_two_digits()?;
        self.one_of(b",");
        let year = self.attempt(Self::year_as_word);
        self.one_of(b",");
        self.one_of(b" ")?;
        let (mut minute, rest) = self.clock(Minute::on(year, month, day), true)?;
        minute.hour = self
            .attempt(|own| own.half_of_day(minute.hour))
            .unwrap_or(minute.hour);
        minute.offset = self.zone();
        minute.year = year
            .or_else(|| self.attempt(Self::year_as_word))
            .or_else(|| self.year_after_zone_name());
        Some(Stamp::Civil(minute, rest))
    }

    /// `2026-03-01`, or with slashes.
    pub fn date(&mut self) -> Option<Minute> {
        let year = Some(self.year()?);
        let divider = self.one_of(b"-/")?;
        let month = self.two_digits()?;
        self.one_of(&[divider])?;
        let day = self.two_digits()?;
        Some(Minute::on(year, month, day))
    }

    /// `10:42:05.120` on this `date`. A leap second is the last moment of its minute.
    pub fn clock(&mut self, date: Minute, needs_seconds: bool) -> Option<(Minute, Moment)> {
        let hour = self.one_or_two_digits()?;
        self.one_of(b":")?;
        let minute = self.two_digits()?;
        let rest = match self.attempt(|own| own.one_of(b":").and_then(|_| own.two_digits())) {
            Some(second @ 0..=60) => {
                (Moment::from(second) * SECOND + self.fraction()).min(MINUTE - 1)
            }
            None if !needs_seconds => 0,
            _ => return None,
        };
        self.digits().is_empty().then_some((
            Minute {
                hour,
                minute,
                ..date
            },
            rest,
        ))
    }

    /// `Z`, `UTC`, `GMT`, `+01:00`, `+0100` or `+01`, in seconds.
    pub fn zone(&mut self) -> Option<i32> {
        self.attempt(|own| {
            let has_space = own.one_of(b" ").is_some();
            let offset = if own.word(b"UTC") || own.word(b"GMT") || !has_space && own.word(b"Z") {
                own.attempt(|own| own.offset(false)).unwrap_or(0)
            } else {
                own.offset(has_space)?
            };
            own.is_at_word_end().then_some(offset)
        })
    }

    fn offset(&mut self, has_space: bool) -> Option<i32> {
        let sign = if self.one_of(b"+-")? == b'-' { -1 } else { 1 };
        let hours = self.two_digits().filter(|&hours| hours <= 14)?;
        let minutes = self.attempt(|own| {
            own.one_of(b":");
            own.two_digits()
                .filter(|minutes| [0, 30, 45].contains(minutes))
        });
        // PostgreSQL writes ` -05 [`, where another program could mean a number.
        let is_zone =
            minutes.is_some() || !has_space || self.0.is_empty() || self.0.starts_with(b" [");
        is_zone.then(|| sign * 60 * (60 * i32::from(hours) + i32::from(minutes.unwrap_or(0))))
    }

    /// The `hour` of a 12-hour clock, by the `AM` or `PM` that follows.
    fn half_of_day(&mut self, hour: i8) -> Option<i8> {
        (self.word(b" ") || self.word("\u{202F}".as_bytes())).then_some(())?;
        let is_afternoon = self.one_of(b"AP")? == b'P';
        (self.word(b"M") && self.is_at_word_end() && (1..=12).contains(&hour))
            .then_some(hour % 12 + 12 * i8::from(is_afternoon))
    }

    /// The end of `10:42:05 CET 2026`, as `date` writes it.
    fn year_after_zone_name(&mut self) -> Option<i16> {
        self.one_of(b" ")?;
        let len = self
            .0
            .iter()
            .take_while(|byte| byte.is_ascii_uppercase())
            .count();
        let name = self.0.split_off(..len)?;
        ((3..=4).contains(&len) && name.ends_with(b"T")).then(|| self.year_as_word())?
    }

    fn year_as_word(&mut self) -> Option<i16> {
        self.one_of(b" ")?;
        let year = self.year().filter(|year| (1970..2100).contains(year))?;
        (self.is_at_word_end() && !self.0.starts_with(b"-")).then_some(year)
    }

    /// In microseconds.
    fn fraction(&mut self) -> Moment {
        let digits = self.attempt(|own| {
            own.one_of(b".,")
                .and_then(|_| Some(own.digits()).filter(|digits| !digits.is_empty()))
        });
        let padded = digits.unwrap_or_default().iter().chain(b"000000").take(6);
        padded.fold(0, |sum, digit| 10 * sum + Moment::from(digit - b'0'))
    }

    fn month(&mut self) -> Option<i8> {
        let name = self.0.split_off(..3)?;
        MONTHS
            .iter()
            .position(|month| month[..] == *name)
            .map(|index| index as i8 + 1)
    }

    fn year(&mut self) -> Option<i16> {
        Some(100 * i16::from(self.two_digits()?) + i16::from(self.two_digits()?))
    }

    fn two_digits(&mut self) -> Option<i8> {
        let [tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] = self.0 else {
            return None;
        };
        self.0 = rest;
        Some((10 * (tens - b'0') + (ones - b'0')) as i8)
    }

    fn one_or_two_digits(&mut self) -> Option<i8> {
        self.two_digits()
            .or_else(|| self.one_of(b"0123456789").map(|digit| (digit - b'0') as i8))
    }

    fn digits(&mut self) -> &'t [u8] {
        let (digits, rest) = self.0.split_at(
            self.0
                .iter()
                .take_while(|byte| byte.is_ascii_digit())
                .count(),
        );
        self.0 = rest;
        digits
    }

    #[inline]
    pub fn one_of(&mut self, choices: &[u8]) -> Option<u8> {
        let first = *self
            .0
            .first()
            .filter(|first| choices.iter().any(|choice| choice == *first))?;
        self.0 = &self.0[1..];
        Some(first)
    }

    fn word(&mut self, word: &[u8]) -> bool {
        self.0
            .strip_prefix(word)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn is_at_word_end(&self) -> bool {
        self.0
            .first()
            .is_none_or(|next| !next.is_ascii_alphanumeric())
    }

    /// Reads with `read`, or if that fails reads nothing.
    #[inline]
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut copy = *self;
        let value = read(&mut copy)?;
        *self = copy;
        Some(value)
    }
}
