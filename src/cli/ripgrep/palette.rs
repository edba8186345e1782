//! `--colors`.

use crate::output::{Colors, Paint};

const RESET: &str = "\x1B[0m";
const USUAL: [&str; 4] = [
    "path:fg:magenta",
    "line:fg:green",
    "match:fg:red",
    "match:style:bold",
];
const PARTS: [&str; 5] = ["path", "line", "column", "match", "highlight"];
const NAMES: [&str; 8] = [
    "black", "red", "green", "yellow", "blue", "magenta", "cyan", "white",
];
/// With their codes. The last has none: it makes named colours bright.
const STYLES: [(&str, u8); 4] = [("bold", 1), ("italic", 3), ("underline", 4), ("intense", 0)];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Color {
    Named(usize),
    Indexed(u8),
    Rgb(u8, u8, u8),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Look {
    /// The foreground and the background.
    colors: [Option<Color>; 2],
    styles: [bool; STYLES.len()],
}

/// A look for each of the `PARTS`.
#[derive(Clone)]
pub struct Palette([Look; PARTS.len()]);

impl Default for Palette {
    fn default() -> Self {
        let mut palette = Self(Default::default());
        for spec in USUAL {
            palette.set(spec);
        }
        palette
    }
}

impl Palette {
    /// Takes a spec such as `match:fg:blue`. `None` if it is malformed.
    pub fn set(&mut self, spec: &str) -> Option<()> {
        let spec = spec.to_lowercase();
        let fields: Vec<&str> = spec.split(':').collect();
        let look = &mut self.0[PARTS.iter().position(|part| *part == fields[0])?];
        match fields[1..] {
            ["none"] | ["none", _] => *look = Look::default(),
            ["fg", color] => look.colors[0] = Some(parse_color(color)?),
            ["bg", color] => look.colors[1] = Some(parse_color(color)?),
            ["style", style] => {
                let name = style.strip_prefix("no").unwrap_or(style);
                look.styles[STYLES.iter().position(|(known, _)| *known == name)?] = name == style;
            }
            _ => return None,
        }
        Some(())
    }

    pub fn colors(&self) -> Colors {
        let [path, line, column, matched, highlight] = self.0;
        let if_any = |look: Look| {
            if look == Look::default() {
                Paint::default()
            } else {
                look.paint()
            }
        };
        Colors {
            selected_match: if_any(matched),
            context_match: if_any(matched),
            selected_line: if_any(highlight),
            name: path.paint(),
            line_number: line.paint(),
            column: column.paint(),
            offset: column.paint(),
            ..Colors::default()
        }
    }
}

fn parse_color(text: &str) -> Option<Color> {
    let number = |text: &str| match text.strip_prefix("0x") {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => text.parse().ok(),
    };
    match text
        .split(',')
        .map(number)
        .collect::<Option<Vec<u8>>>()
        .as_deref()
    {
        Some(&[index]) => Some(Color::Indexed(index)),
        Some(&[red, green, blue]) => Some(Color::Rgb(red, green, blue)),
        _ => Some(Color::Named(NAMES.iter().position(|name| *name == text)?)),
    }
}

impl Look {
    fn paint(self) -> Paint {
        let [.., is_intense] = self.styles;
        let styles = STYLES.iter().zip(self.styles);
        let styles = styles.filter(|&(&(_, code), is_on)| is_on && code > 0);
        let colors = [3, 4]
            .into_iter()
            .zip(self.colors)
            .filter_map(|(layer, color)| {
                Some(match color? {
                    Color::Named(index) if is_intense => format!("{layer}8;5;{}", index + 8),
                    Color::Named(index) => format!("{layer}{index}"),
                    Color::Indexed(index) => format!("{layer}8;5;{index}"),
                    Color::Rgb(red, green, blue) => format!("{layer}8;2;{red};{green};{blue}"),
                })
            });
        let codes = styles.map(|((_, code), _)| code.to_string()).chain(colors);
        let on = codes.fold(RESET.to_owned(), |on, code| format!("{on}\x1B[{code}m"));
        Paint {
            on: on.into(),
            off: RESET.as_bytes(),
        }
    }
}
