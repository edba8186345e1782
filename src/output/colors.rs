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
    pub offset: Paint,
    pub separator: Paint,
}

const CAPABILITIES: [(&[u8], &[u8]); 8] = [
    (b"ms", b"01;31"),
    (b"mc", b"01;31"),
    (b"sl", b""),
    (b"cx", b""),
    (b"fn", b"35"),
    (b"ln", b"32"),
    (b"bn", b"32"),
    (b"se", b"36"),
];

impl Colors {
    /// From the values of `GREP_COLORS` and the older `GREP_COLOR`. Also says whether the older one has an effect.
    pub fn parse(grep_colors: &[u8], grep_color: &[u8], is_inverted: bool) -> (Self, bool) {
        let is_code = |value: &[u8]| {
            value
                .iter()
                .all(|byte| byte.is_ascii_digit() || *byte == b';')
        };
        let mut codes = CAPABILITIES.map(|(_, code)| code);
        let mut from_older = [!grep_color.is_empty() && is_code(grep_color); 2];
        if from_older[0] {
            codes[..2].fill(grep_color);
        }
        let (mut erases, mut reverses) = (true, false);
        for entry in grep_colors.split(|&byte| byte == b':') {
            let mut halves = entry.splitn(2, |&byte| byte == b'=');
            let (name, value) = (halves.next().unwrap_or_default(), halves.next());
            // What follows a malformed entry is ignored with it.
            if value.is_some_and(|value| name.is_empty() || !is_code(value)) {
                break;
            }
            let index = CAPABILITIES.iter().position(|&(known, _)| known == name);
            match (name, index, value) {
                (b"ne", ..) => erases = false,
                (b"rv", ..) => reverses = true,
                (b"mt", ..) => {
                    (codes[0], codes[1], from_older) = (
                        value.unwrap_or(codes[0]),
                        value.unwrap_or(codes[0]),
                        [from_older[0] && value.is_none(); 2],
                    )
                }
                (_, Some(index), Some(value)) => {
                    codes[index] = value;
                    from_older
                        .iter_mut()
                        .skip(index)
                        .take(1)
                        .for_each(|is_older| *is_older = false);
                }
                _ => {}
            }
        }
        if reverses && is_inverted {
            codes.swap(2, 3);
        }
        let paint = |code: &[u8]| match code {
            [] => Paint::default(),
            _ if erases => Paint {
                on: [b"\x1B[", code, b"m\x1B[K"].concat(),
                off: b"\x1B[m\x1B[K",
            },
            _ => Paint {
                on: [b"\x1B[", code, b"m"].concat(),
                off: b"\x1B[m",
            },
        };
        let [
            selected_match,
            context_match,
            selected_line,
            context_line,
            name,
            line_number,
            offset,
            separator,
        ] = codes.map(paint);
        (
            Self {
                selected_match,
                context_match,
                selected_line,
                context_line,
                name,
                line_number,
                offset,
                separator,
            },
            from_older.contains(&true),
        )
    }
}
