//! The colours of the output, and `GREP_COLORS`.

/// The escape sequences around one kind of text. Both are empty if it has no colour.
#[derive(Clone, Default)]
pub struct Paint {
    pub on: Vec<u8>,
    pub off: &'static [u8],
}

impl Paint {
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.on.is_empty()
    }

    /// Paints what `write` adds to `out`.
    #[inline(always)]
    pub fn around(&self, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
        if self.is_plain() {
            return write(out);
        }
        out.extend_from_slice(&self.on);
        write(out);
        out.extend_from_slice(self.off);
    }

    /// Like `write`, but leaves no escape sequences around an empty text.
    #[inline(always)]
    pub fn write_any(&self, text: &[u8], out: &mut Vec<u8>) {
        if !text.is_empty() {
            self.write(text, out);
        }
    }

    #[inline(always)]
    pub fn write(&self, text: &[u8], out: &mut Vec<u8>) {
        self.around(out, |out| out.extend_from_slice(text));
    }
}

/// The default has no colours.
#[derive(Default)]
pub struct Colors {
    pub selected_match: Paint,
    pub context_match: Paint,
    pub selected_line: Paint,
    pub context_line: Paint,
    pub name: Paint,
    pub line_number: Paint,
    pub column: Paint,
    pub offset: Paint,
    pub separator: Paint,
}

/// What `GREP_COLORS` and the older `GREP_COLOR` say, as the codes inside escape sequences.
pub struct ColorCodes<'c> {
    selected_match: &'c [u8],
    context_match: &'c [u8],
    selected_line: &'c [u8],
    context_line: &'c [u8],
    name: &'c [u8],
    line_number: &'c [u8],
    offset: &'c [u8],
    separator: &'c [u8],
    erases_to_line_end: bool,
    /// Under `-v`, the colours of selected and context lines change places.
    follows_inversion: bool,
    older: &'c [u8],
}

fn is_code(value: &[u8]) -> bool {
    value.iter().all(|byte| b"0123456789;".contains(byte))
}

impl<'c> ColorCodes<'c> {
    pub fn parse(grep_colors: &'c [u8], grep_color: &'c [u8]) -> Self {
        let has_older = !grep_color.is_empty() && is_code(grep_color);
        let match_code: &[u8] = if has_older { grep_color } else { b"01;31" };
        let mut codes = Self {
            selected_match: match_code,
            context_match: match_code,
            selected_line: b"",
            context_line: b"",
            name: b"35",
            line_number: b"32",
            offset: b"32",
            separator: b"36",
            erases_to_line_end: true,
            follows_inversion: false,
            older: grep_color,
        };
        for entry in grep_colors.split(|&byte| byte == b':') {
            let mut halves = entry.splitn(2, |&byte| byte == b'=');
            let name = halves.next().unwrap_or_default();
            let value = halves.next();
            // What follows a malformed entry is ignored with it.
            if value.is_some_and(|value| name.is_empty() || !is_code(value)) {
                break;
            }
            codes.set(name, value);
        }
        codes
    }

    fn set(&mut self, name: &[u8], value: Option<&'c [u8]>) {
        match (name, value) {
            (b"ne", _) => self.erases_to_line_end = false,
            (b"rv", _) => self.follows_inversion = true,
            (b"mt", _) => {
                self.selected_match = value.unwrap_or(self.selected_match);
                self.context_match = self.selected_match;
            }
            (b"ms", Some(code)) => self.selected_match = code,
            (b"mc", Some(code)) => self.context_match = code,
            (b"sl", Some(code)) => self.selected_line = code,
            (b"cx", Some(code)) => self.context_line = code,
            (b"fn", Some(code)) => self.name = code,
            (b"ln", Some(code)) => self.line_number = code,
            (b"bn", Some(code)) => self.offset = code,
            (b"se", Some(code)) => self.separator = code,
            _ => {}
        }
    }

    /// Whether some colour still comes from `GREP_COLOR`.
    pub fn uses_older(&self) -> bool {
        std::ptr::eq(self.selected_match, self.older)
            || std::ptr::eq(self.context_match, self.older)
    }

    /// Adjusts the codes for `-v`.
    pub fn invert(&mut self) {
        if self.follows_inversion {
            std::mem::swap(&mut self.selected_line, &mut self.context_line);
        }
    }

    pub fn colors(&self) -> Colors {
        Colors {
            selected_match: self.paint(self.selected_match),
            context_match: self.paint(self.context_match),
            selected_line: self.paint(self.selected_line),
            context_line: self.paint(self.context_line),
            name: self.paint(self.name),
            line_number: self.paint(self.line_number),
            column: self.paint(self.line_number),
            offset: self.paint(self.offset),
            separator: self.paint(self.separator),
        }
    }

    fn paint(&self, code: &[u8]) -> Paint {
        let (end, off): (&[u8], &[u8]) = match code {
            [] => return Paint::default(),
            _ if self.erases_to_line_end => (b"m\x1B[K", b"\x1B[m\x1B[K"),
            _ => (b"m", b"\x1B[m"),
        };
        let on = [b"\x1B[", code, end].concat();
        Paint { on, off }
    }
}
