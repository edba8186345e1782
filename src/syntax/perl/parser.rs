//! The state of the parser. The files beside this one each add the methods for a part of the
//! syntax.

use super::settings::StartOptions;
use super::width::Width;
use crate::bytes::FastMap;
use crate::locale::{Case, Char, Encoding};
use crate::message::message;
use crate::syntax::cursor::Cursor;
use crate::syntax::{Error, Node, Options, Word};

/// The capturing groups that a pass has met.
#[derive(Default)]
pub struct GroupTable {
    pub count: u32,
    pub names: FastMap<Vec<u8>, Vec<u32>>,
    /// How many characters each group can match.
    pub widths: FastMap<u32, Width>,
}

/// The modifiers that `(?imsx)` and its kin switch.
#[derive(Clone, Copy, Default)]
pub struct Modifiers {
    pub ignore_case: bool,
    pub multi_line: bool,
    pub dot_all: bool,
    pub free_spacing: bool,
    pub free_spacing_in_classes: bool,
    pub no_auto_capture: bool,
    pub duplicate_names: bool,
    pub ungreedy: bool,
    /// No ASCII letter has a case beyond ASCII.
    pub restricts_case: bool,
    /// What stays ASCII under `(*UCP)`: `\d`, `\s`, `\w`, the named classes, and those for digits.
    pub ascii_digit: bool,
    pub ascii_space: bool,
    pub ascii_word: bool,
    pub ascii_classes: bool,
    pub ascii_digit_classes: bool,
}

pub struct Parser<'p> {
    pub cursor: Cursor<'p>,
    pub options: &'p Options<'p>,
    pub modifiers: Modifiers,
    pub settings: StartOptions,
    /// A number for the name of each mark.
    pub marks: FastMap<Vec<u8>, u32>,
    /// Between `\Q` and `\E`.
    pub quoting: bool,
    pub open_looks: usize,
    pub last_group: u32,
    pub groups: GroupTable,
    /// What the first pass found; `None` during that pass.
    pub known: Option<GroupTable>,
    pub needs_second_pass: bool,
}

pub fn unsupported(at: usize, construct: &str) -> Error {
    message!("{construct} is not supported", construct).at(at)
}

impl<'p> Parser<'p> {
    pub(super) fn new(text: &'p [u8], options: &'p Options<'p>, known: Option<GroupTable>) -> Self {
        Self {
            cursor: Cursor::new(text, options),
            options,
            modifiers: Modifiers {
                ignore_case: options.ignore_case,
                multi_line: options.anchors_at_newlines(),
                dot_all: options.presets.dot_all,
                ..Modifiers::default()
            },
            settings: StartOptions::default(),
            marks: FastMap::default(),
            quoting: false,
            open_looks: 0,
            last_group: 0,
            groups: GroupTable::default(),
            known,
            needs_second_pass: false,
        }
    }

    pub(super) fn is_utf(&self) -> bool {
        self.options.locale.encoding() == Encoding::Utf8
    }

    pub(super) fn word(&self) -> Word {
        if self.settings.unicode_classes && !self.modifiers.ascii_word {
            Word::Unicode
        } else {
            Word::Ascii
        }
    }

    pub(super) fn case(&self) -> Case {
        match (self.modifiers.ignore_case, self.is_utf()) {
            (false, _) => Case::Exact,
            (true, true) if self.modifiers.restricts_case => Case::Restricted,
            (true, true) if self.settings.turkish_case => Case::Turkish,
            (true, true) => Case::Unicode,
            (true, false) => Case::Locale,
        }
    }

    pub(super) fn skip_blanks(&mut self) {
        while self.cursor.eat_any(&[" ", "\t"]) {}
    }

    pub(super) fn literal(&self, c: Char) -> Node {
        Node::literal(c, self.case(), self.options.locale)
    }
}
