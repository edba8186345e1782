//! A name that the walk has met, and why it may be left out.

use crate::os::FileKind;
use std::ffi::CStr;

/// An operand, or an entry of a directory.
pub struct Candidate<'c> {
    /// An operand as it was given, or an entry's own name.
    pub name: &'c CStr,
    /// An entry's path from the operand that it is under. Empty for an operand.
    pub relative_path: &'c [u8],
    /// As it is printed.
    pub path: &'c [u8],
    /// 0 for an operand, and 1 for its own entries.
    pub depth: usize,
    pub kind: FileKind,
}

/// Why the walk leaves something out.
pub enum Refusal {
    /// In words for `--debug`.
    Nature(&'static str),
    Option(&'static str),
    /// An ignore rule, in words if `--debug` asks.
    Rule(String),
}
