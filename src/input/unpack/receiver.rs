//! What peeling is told, and what it tells.

use std::io;

use super::text::UnpackedText;
use crate::message::Message;

/// How a name fares under `--include`, `--exclude` and `--type`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    /// If it is an archive, so is each member that is not excluded.
    Taken,
    /// An operand of another type. It is searched, but its members must be of a wanted kind.
    AsOperand,
    /// The file is not of a wanted kind, but its members may be.
    IfArchive,
    Refused,
}

impl Admission {
    pub fn is_searched(self) -> bool {
        matches!(self, Self::Taken | Self::AsOperand)
    }
}

/// How far to unpack, and with what means.
#[derive(Clone, Copy)]
pub struct Unpacking<'u> {
    /// Only one layer of compression is to come off, and no archive is to be opened.
    pub is_one_layer: bool,
    /// How a member of this name fares, in an archive that has this admission.
    pub admit: &'u dyn Fn(&[u8], Admission) -> Admission,
    pub threads: usize,
}

impl Unpacking<'static> {
    pub const EVERYTHING: Self = Self {
        is_one_layer: false,
        admit: &|_, _| Admission::Taken,
        threads: 1,
    };
}

/// The receiver wants nothing more.
pub struct Stopped;

pub trait TextReceiver {
    /// Takes a text. `suffix` follows the name of the outermost file, as in `{logs/a}`.
    fn text(&mut self, suffix: &[u8], bytes: UnpackedText) -> Result<(), Stopped>;

    fn warning(&mut self, suffix: &[u8], warning: Message) -> Result<(), Stopped>;

    fn error(&mut self, suffix: &[u8], error: io::Error) -> Result<(), Stopped>;
}
