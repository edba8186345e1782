//! What the readers make of a block.

use crate::matcher::Regions;
use crate::message::Message;

/// Something to say about the line that holds the byte at `at`.
#[derive(Clone)]
pub struct Complaint {
    pub at: usize,
    pub message: Message,
    /// In the block. The scan counts them, since the report may not read its text.
    pub lines_before: usize,
}

impl Complaint {
    pub fn new(at: usize, message: Message) -> Self {
        Self {
            at,
            message,
            lines_before: 0,
        }
    }
}

/// What the readers have made of a block.
#[derive(Default)]
pub struct Reading {
    pub regions: Regions,
    /// Nothing from this line on has a region, and the input is given up.
    pub error: Option<Complaint>,
    pub warning: Option<Complaint>,
    /// The text ends inside a comment or a string.
    pub is_unclosed: bool,
}
