//! The times of lines in logs. `stamp` recognises one in a line, `reader` turns it into a moment, and
//! `window` reads what the user asked for. Zones and the calendar are jiff's.

mod calendar;
mod reader;
mod stamp;
#[cfg(any(test, fuzzing))]
pub mod tests;
mod units;
mod window;

pub use calendar::{Calendar, Period, moment_of};
pub use reader::{LineTimes, StampReader};
pub use units::{MINUTE, Moment};
pub use window::{Window, parse_time};
