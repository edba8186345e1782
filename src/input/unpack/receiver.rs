//! What peeling is told, and what it tells.

use std::io;

use super::text::UnpackedText;

/// How a name fares under `--include`, `--exclude` and `--type`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    Taken,
    /// It is not of a wanted kind, but its members may be.
    IfArchive,
    Refused,
}

/// The receiver wants nothing more.
pub struct Stopped;

pub trait TextReceiver {
    fn admit(&self, member_name: &[u8]) -> Admission;

    /// Takes a text. `suffix` follows the name of the outermost file, as in `{logs/a}`.
    fn text(&mut self, suffix: &[u8], bytes: UnpackedText) -> Result<(), Stopped>;

    fn error(&mut self, suffix: &[u8], error: io::Error) -> Result<(), Stopped>;
}
