//! Characters, classes, case and collation, as the C library's locale defines them.

mod case;
mod collation;
mod encoding;
mod loaded;
mod messages;
mod sys;
mod unicode_case;

pub use case::Case;
pub use collation::Bracket;
pub use encoding::{Char, Encoding, INVALID, LAST_CHAR, is_continuation};
pub use loaded::{LetterCase, Locale, is_ascii_word};
pub use messages::MessageLocale;
pub use sys::NamedClass;
