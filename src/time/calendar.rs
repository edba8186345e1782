//! The local zone, the present moment, and the user's own form of stamps.

use std::time::SystemTime;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::strtime::{self, BrokenDownTime};
use jiff::tz::{Offset, TimeZone};

use super::stamp::Stamp;
use super::units::{DAY, HOUR, MINUTE, Moment, SECOND};
use crate::message::{Message, message};

pub fn moment_of(time: SystemTime) -> Option<Moment> {
    Timestamp::try_from(time)
        .ok()
        .map(Timestamp::as_microsecond)
}

/// What `--count-by` counts lines by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Period {
    Minute,
    Hour,
    Day,
}

impl Period {
    /// The start of the period around `local`, which is a time on the local clock.
    pub fn start(self, local: Moment) -> Moment {
        let len = match self {
            Self::Minute => MINUTE,
            Self::Hour => HOUR,
            Self::Day => DAY,
        };
        local - local.rem_euclid(len)
    }

    pub fn name(self, local: Moment) -> String {
        let format = if self == Self::Day {
            "%Y-%m-%d"
        } else {
            "%Y-%m-%d %H:%M"
        };
        let time = Timestamp::from_microsecond(local).unwrap_or_default();
        time.strftime(format).to_string()
    }
}

pub struct Calendar {
    pub(super) zone: TimeZone,
    pub now: Moment,
    /// In `strftime`'s letters.
    pub(super) format: Option<Vec<u8>>,
}

impl Calendar {
    pub fn from_environment(format: Option<&[u8]>) -> Result<Self, Message> {
        let zone = match (TimeZone::try_system(), std::env::var_os("TZ")) {
            (Ok(zone), _) => zone,
            (Err(_), None) => TimeZone::UTC,
            (Err(_), Some(name)) => {
                return Err(message!(
                    "unknown time zone '{name}' in TZ; use a name such as Europe/Paris or UTC",
                    name = name.as_encoded_bytes()
                ));
            }
        };
        format.map(check_format).transpose()?;
        Ok(Self {
            zone,
            now: Timestamp::now().as_microsecond(),
            format: format.map(<[u8]>::to_vec),
        })
    }

    /// What the local clock showed at `moment`.
    pub fn local(&self, moment: Moment) -> Moment {
        let offset =
            Timestamp::from_microsecond(moment).map(|time| self.zone.to_offset(time).seconds());
        moment + SECOND * Moment::from(offset.unwrap_or(0))
    }

    pub(super) fn date_and_time(&self, moment: Moment) -> Option<DateTime> {
        Some(
            self.zone
                .to_datetime(Timestamp::from_microsecond(moment).ok()?),
        )
    }

    /// When a clock showed `time`: the local one, or else one that is `offset` seconds ahead of UTC. An hour
    /// that comes twice is taken for the first, and one that is left out for the next.
    pub(super) fn moment(&self, time: DateTime, offset: Option<i32>) -> Option<Moment> {
        let moment = match offset {
            Some(seconds) => Offset::from_seconds(seconds).ok()?.to_timestamp(time),
            None => self.zone.to_timestamp(time),
        };
        moment.ok().map(Timestamp::as_microsecond)
    }
}

/// The stamp in `format` that `text` starts with.
pub(super) fn formatted_stamp(format: &[u8], text: &[u8]) -> Option<Stamp> {
    let (parsed, _) = BrokenDownTime::parse_prefix(format, text).ok()?;
    if let Some(time) = parsed.timestamp() {
        return Some(Stamp::Absolute(time.as_microsecond()));
    }
    let date = parsed.to_date().ok();
    let time = parsed.to_time().ok()?;
    let minute = super::stamp::Minute {
        year: parsed.year(),
        month: date.map(|date| date.month()).or(parsed.month())?,
        day: date.map(|date| date.day()).or(parsed.day())?,
        hour: time.hour(),
        minute: time.minute(),
        offset: parsed.offset().map(Offset::seconds),
    };
    Some(Stamp::Civil(
        minute,
        Moment::from(time.second()) * SECOND + Moment::from(time.subsec_nanosecond() / 1000),
    ))
}

/// A format is good if what it writes can be read again as a stamp.
fn check_format(format: &[u8]) -> Result<(), Message> {
    let sample = Timestamp::UNIX_EPOCH.to_zoned_datetime(TimeZone::UTC);
    let written = strtime::format(format, &sample).ok();
    match written.and_then(|text| formatted_stamp(format, text.as_bytes())) {
        Some(_) => Ok(()),
        None => Err(message!(
            "invalid time format '{format}'; it must give a day, as '%d/%m/%Y %H:%M:%S' does",
            format
        )),
    }
}
