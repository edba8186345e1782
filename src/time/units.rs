//! How times are counted.

/// Microseconds since 1970.
pub type Moment = i64;

pub const SECOND: Moment = 1_000_000;
pub const MINUTE: Moment = 60 * SECOND;
pub const HOUR: Moment = 60 * MINUTE;
pub const DAY: Moment = 24 * HOUR;
