//! What comes of parsing a pattern.

use super::Node;
use crate::message::Message;

/// Something wrong with a pattern, at a byte offset in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub at: usize,
    pub message: Message,
}

impl Error {
    pub fn new(at: usize, message: Message) -> Self {
        Self { at, message }
    }
}

#[derive(Default)]
pub struct Pattern {
    /// Includes the assertions that the coverage calls for.
    pub tree: Node,
    pub warnings: Vec<Error>,
    pub group_count: u32,
    pub group_names: Vec<Vec<u8>>,
}
