//! One row of the screen, made of pieces of text that cannot upset a terminal.

use unicode_width::UnicodeWidthChar;

/// The codes of an escape sequence: with colour, and under `NO_COLOR`. Only the terminal's own basic
/// colours are used, which suit its background.
pub type Look = (&'static str, &'static str);

pub const PLAIN: Look = ("", "");
pub const QUIET: Look = ("2", "2");
pub const STRONG: Look = ("1", "1");
pub const CURRENT: Look = ("7", "7");
pub const NAME: Look = ("1;35", "1");
pub const FOUND: Look = ("1;31", "1;4");
pub const OLD: Look = ("31;9", "9;4");
pub const NEW: Look = ("1;32", "1;4");

/// Control characters become their pictures, and what reorders text or is not UTF-8 becomes U+FFFD.
pub fn visible(bytes: &[u8]) -> String {
    let show = |c: char| match c {
        '\0'..' ' => char::from_u32(0x2400 + c as u32).unwrap_or(c),
        '\x7F'..'\u{A0}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => c,
    };
    let text = String::from_utf8_lossy(bytes).replace('\t', "    ");
    text.chars().map(show).collect()
}

pub fn width_of(text: &str) -> usize {
    text.chars().filter_map(UnicodeWidthChar::width).sum()
}

/// The end of `text`, after an ellipsis if not all of it fits.
pub fn tail(text: &str, room: usize) -> String {
    if width_of(text) <= room {
        return text.into();
    }
    let mut used = 1;
    let fitting = text.char_indices().rev().take_while(|(_, c)| {
        used += c.width().unwrap_or(0);
        used <= room
    });
    let start = fitting.last().map_or(text.len(), |(start, _)| start);
    format!("…{}", &text[start..])
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Row(pub Vec<(Look, String)>);

impl Row {
    pub fn with(mut self, look: Look, text: impl Into<String>) -> Self {
        self.0.push((look, text.into()));
        self
    }

    pub fn then(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }

    pub fn width(&self) -> usize {
        self.0.iter().map(|(_, text)| width_of(text)).sum()
    }

    /// Cut or padded to just so many columns.
    pub fn fit(mut self, width: usize) -> Self {
        let mut used = 0;
        for (_, text) in &mut self.0 {
            text.retain(|c| {
                used += c.width().unwrap_or(0);
                used <= width
            });
        }
        let padding = " ".repeat(width - self.width());
        self.with(PLAIN, padding)
    }
}
