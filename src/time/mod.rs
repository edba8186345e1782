//! The times of lines in logs. `stamp` recognises one in a line, `reader` turns it into a moment, and
//! `window` reads what the user asked for. Zones and the calendar are jiff's.

mod calendar;
mod reader;
mod stamp;
#[cfg(any(test, fuzzing))]
pub mod tests;
mod window;

pub use calendar::{Calendar, MINUTE, Moment, Period, moment_of};
pub use reader::{LineTimes, StampReader};
pub use window::{Window, parse_time};
