//! The model of output: what is printed for an input, and what an edit makes of it.

use std::ops::Range;

use super::command::{Command, TemplatePiece};
use super::regex::Match;
use super::select::{Passage, Text};

/// With these, only matches have a colour.
pub const GREP_COLORS: &str = "mt=1:fn=:ln=:bn=:se=:ne";
/// In the model's text these stand before and after each match.
const ON: u8 = b'<';
const OFF: u8 = b'>';
/// Under `-z`, where the model's newline stands for NUL, this stands for a template's newline.
pub const OTHER_NEWLINE: u8 = b'$';

#[derive(Clone, Copy)]
struct Prefix {
    sign: char,
    line: usize,
    offset: usize,
}

pub struct Printer<'p> {
    pub command: &'p Command,
    pub text: &'p Text<'p>,
    /// If it goes before lines.
    pub name: Option<&'p str>,
    pub out: &'p mut Vec<u8>,
    /// Some group of lines, or some heading, has been printed in this run.
    pub has_group: &'p mut bool,
    pub owes_heading: bool,
}

fn bare(marked: &[u8]) -> Vec<u8> {
    marked
        .iter()
        .copied()
        .filter(|byte| ![ON, OFF].contains(byte))
        .collect()
}

/// Turns the model's line ends into the command's.
pub fn with_real_ends(command: &Command, text: &[u8]) -> Vec<u8> {
    let real = |&byte: &u8| match byte {
        b'\n' if command.has("--null-data") => 0,
        OTHER_NEWLINE => b'\n',
        _ => byte,
    };
    text.iter().map(real).collect()
}

fn replacement(command: &Command, text: &Text, found: &Match) -> Vec<u8> {
    let number = text.line_at(found.span.start);
    let mut line = &text.bytes[text.lines[number].clone()];
    if !line.ends_with(b"\n") && !line.ends_with(b"\r") && number > 0 {
        line = &text.bytes[text.lines[number - 1].clone()];
    }
    let spell = |piece: &TemplatePiece| match piece {
        TemplatePiece::Letter => b"X",
        TemplatePiece::Match => &text.bytes[found.span.clone()],
        TemplatePiece::Group => &text.bytes[found.group.clone()],
        TemplatePiece::Newline if command.has("--null-data") => &[OTHER_NEWLINE],
        TemplatePiece::Newline if command.has("--crlf") && line.ends_with(b"\r\n") => b"\r\n",
        TemplatePiece::Newline => b"\n",
    };
    let template = command
        .template
        .as_deref()
        .unwrap_or(&[TemplatePiece::Match]);
    template.iter().flat_map(spell).copied().collect()
}

/// The text of `span`, with what `show` makes of each match between `ON` and `OFF`.
fn marked(
    text: &Text,
    span: Range<usize>,
    matches: &[Match],
    show: impl Fn(&Match) -> Vec<u8>,
) -> Vec<u8> {
    let mut out = text.bytes[span.clone()].to_vec();
    for found in matches.iter().rev() {
        let place = found.span.start - span.start..found.span.end - span.start;
        out.splice(place, [&[ON][..], &show(found), &[OFF]].concat());
    }
    out
}

pub fn edited(command: &Command, text: &Text) -> Vec<u8> {
    let matches: Vec<Match> = text
        .selected()
        .into_iter()
        .flat_map(|own| own.matches)
        .collect();
    let all = 0..text.bytes.len();
    bare(&marked(text, all, &matches, |found| {
        replacement(command, text, found)
    }))
}

/// Cuts marked text after each newline. A match that goes on is closed, and opened again.
fn split_lines(marked: &[u8]) -> Vec<Vec<u8>> {
    let mut lines = vec![Vec::new()];
    let mut is_on = false;
    let mut bytes = marked.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        let line = lines.last_mut().unwrap();
        if byte == b'\n' {
            line.extend(is_on.then_some(OFF));
            line.push(byte);
            is_on &= bytes.next_if_eq(&OFF).is_none();
            lines.push(Vec::from_iter(is_on.then_some(ON)));
        } else {
            is_on = byte == ON || is_on && byte != OFF;
            line.push(byte);
        }
    }
    lines.retain(|line| !bare(line).is_empty());
    lines
}

impl Printer<'_> {
    /// Every passage that is shown, and whether it is selected. A line of context has the parts of
    /// matches that lie in it.
    fn shown(&self) -> Vec<(Passage, bool)> {
        let Self { command, text, .. } = self;
        let selected = text.selected();
        let reach = |own: &str| {
            command
                .number(own)
                .or(command.number("--context"))
                .unwrap_or(0)
        };
        let is_near = |line: usize| {
            selected.iter().any(|Passage { lines, .. }| {
                line + reach("--before-context") >= lines.start
                    && line < lines.end + reach("--after-context")
            })
        };
        let mut hidden = Vec::new();
        if command.has("--invert-match") {
            hidden.extend(text.matching().into_iter().flat_map(|own| own.matches));
        }
        let mut shown = Vec::new();
        for (line, span) in text.lines.iter().enumerate() {
            if let Some(own) = selected.iter().find(|own| own.lines.contains(&line)) {
                shown.extend((own.lines.start == line).then(|| (own.clone(), true)));
            } else if command.has("--passthru") || is_near(line) {
                let part = |found: &Match| {
                    let part = found.span.start.max(span.start)..found.span.end.min(span.end);
                    (part.start < part.end || text.line_at(found.span.start) == line).then(|| {
                        Match {
                            span: part,
                            ..found.clone()
                        }
                    })
                };
                let matches = hidden.iter().filter_map(part).collect();
                shown.push((
                    Passage {
                        lines: line..line + 1,
                        matches,
                    },
                    false,
                ));
            }
        }
        shown
    }

    pub fn print_text(&mut self) {
        let Self { command, text, .. } = *self;
        let mut last_line = None;
        let mut open: Option<(Prefix, Vec<u8>)> = None;
        for (Passage { lines, matches }, is_selected) in self.shown() {
            if last_line.replace(lines.end) != Some(lines.start) {
                self.separate();
            }
            let sign = if is_selected { ':' } else { '-' };
            let show = |found: &Match| match is_selected {
                true => replacement(command, text, found),
                false => text.bytes[found.span.clone()].to_vec(),
            };
            if command.has("--only-matching") && (is_selected || !command.has("--passthru")) {
                for found in matches.iter().filter(|found| !found.span.is_empty()) {
                    self.print_match(sign, found, show(found));
                }
                continue;
            }
            let span = text.span_of(&lines);
            let mut new = marked(text, span.clone(), &matches, show);
            let is_cut = !bare(&new).is_empty() && !bare(&new).ends_with(b"\n");
            if text.bytes[span.end - 1] != b'\n' || is_cut && !command.has("--passthru") {
                new.push(b'\n');
            }
            let mut prefix = Prefix {
                sign,
                line: lines.start,
                offset: span.start,
            };
            let mut pieces = if command.is_multiline() {
                split_lines(&new)
            } else {
                vec![new.clone()]
            };
            if pieces.is_empty() && open.is_some() {
                pieces.push(new);
            }
            for piece in pieces {
                let (own, mut line) = open.take().unwrap_or((prefix, Vec::new()));
                line.extend(&piece);
                prefix.line += 1;
                prefix.offset += bare(&piece).len();
                match line.ends_with(b"\n") {
                    true => self.print_line(own, &line),
                    false => open = Some((own, line)),
                }
            }
        }
        if let Some((prefix, line)) = open {
            self.print_line(prefix, &line);
        }
    }

    pub fn has_context(&self) -> bool {
        let options = ["--after-context", "--before-context", "--context"];
        !self.command.has("--passthru") && options.iter().any(|name| self.command.has(name))
    }

    fn separate(&mut self) {
        if self.has_context() && !self.owes_heading && std::mem::replace(self.has_group, true) {
            match () {
                () if self.command.has("--no-group-separator") => {}
                () if self.command.has("--group-separator") => self.out.extend(b"==\n"),
                () => self.out.extend(b"--\n"),
            }
        }
    }

    fn print_match(&mut self, sign: char, found: &Match, mut new: Vec<u8>) {
        let is_multiline = self.command.is_multiline();
        if new.is_empty() && self.text.bytes[found.span.end - 1] == b'\n' {
            return;
        }
        new.pop_if(|last| is_multiline && *last == b'\n');
        let line = self.text.line_at(found.span.start);
        let mut prefix = Prefix {
            sign,
            line,
            offset: found.span.start,
        };
        let mut column = found.span.start - self.text.lines[line].start + 1;
        for piece in new.split(|&byte| is_multiline && byte == b'\n') {
            self.print_prefix(prefix, Some(column));
            let width = self.command.number("--max-columns").unwrap_or(usize::MAX);
            let cut: &[u8] = if piece.len() > width { b"[...]" } else { b"" };
            self.paint(&[&[ON], &piece[..piece.len().min(width)], cut, &[OFF, b'\n']].concat());
            column = 1;
            prefix.line += 1;
            prefix.offset += piece.len() + 1;
        }
    }

    fn print_line(&mut self, prefix: Prefix, line: &[u8]) {
        let first = line.iter().position(|&byte| byte == ON);
        let is_replaced = prefix.sign == ':' && !self.command.has("--invert-match");
        self.print_prefix(prefix, first.or(is_replaced.then_some(0)).map(|at| at + 1));
        let mut line = match self.command.number("--max-columns") {
            Some(width) => shorten(line, width),
            None => line.to_vec(),
        };
        while let Some(at) = line.windows(2).position(|pair| pair == [ON, OFF]) {
            line.drain(at..at + 2);
        }
        self.paint(&line);
    }

    fn paint(&mut self, marked: &[u8]) {
        for byte in with_real_ends(self.command, marked) {
            match byte {
                ON | OFF if !self.command.has("--color") => {}
                ON => self.out.extend(b"\x1B[1m"),
                OFF => self.out.extend(b"\x1B[m"),
                _ => self.out.push(byte),
            }
        }
    }

    fn print_prefix(&mut self, Prefix { sign, line, offset }: Prefix, column: Option<usize>) {
        let command = self.command;
        let after_name = |sign: char| if command.has("--null") { '\0' } else { sign };
        let mut prefix = String::new();
        match self.name {
            Some(name) if std::mem::take(&mut self.owes_heading) => {
                prefix.extend(std::mem::replace(self.has_group, true).then_some('\n'));
                prefix += &format!("{name}{}", after_name('\n'));
            }
            Some(name) if !command.has("--heading") => {
                prefix += &format!("{name}{}", after_name(sign))
            }
            _ => {}
        }
        let counts_bytes =
            command.has("--byte-offset") || command.has("-b") && command.has("--only-matching");
        let numbers = [
            (command.has("--line-number") || command.has("--column")).then_some(line + 1),
            column.filter(|_| command.has("--column")),
            counts_bytes
                .then_some(offset)
                .or(command.has("-b").then_some(offset / 512)),
        ];
        prefix.extend(
            numbers
                .iter()
                .flatten()
                .map(|number| format!("{number}{sign}")),
        );
        self.out.extend(prefix.bytes());
    }

    /// The `match` and `context` messages, from their `lines` on.
    pub fn print_json(&mut self) {
        let Self { command, text, .. } = *self;
        let crosses =
            command.is_multiline() && command.all_patterns().any(|own| own.takes_line_end());
        let mut shown = self.shown();
        shown.dedup_by(|(next, is_next_selected), (last, is_selected)| {
            let is_joined = crosses
                && *is_selected
                && *is_next_selected
                && last.lines.end == next.lines.start
                && !command.has("--invert-match");
            if is_joined {
                last.lines.end = next.lines.end;
                last.matches.append(&mut next.matches);
            }
            is_joined
        });
        let quote = |bytes: &[u8]| {
            let escaped = with_real_ends(command, bytes).escape_ascii().to_string();
            format!(r#"{{"text":"{}"}}"#, escaped.replace(r"\x00", r"\u0000"))
        };
        for (Passage { lines, matches }, is_selected) in shown {
            let span = text.span_of(&lines);
            let submatch = |found: &Match| {
                let mut fields = format!(r#""match":{}"#, quote(&text.bytes[found.span.clone()]));
                if command.has("--replace") && (is_selected || !crosses) {
                    fields += &format!(
                        r#","replacement":{}"#,
                        quote(&replacement(command, text, found))
                    );
                }
                let (start, end) = (found.span.start - span.start, found.span.end - span.start);
                fields += &format!(r#","start":{start},"end":{end}"#);
                if command.has("--fuzzy") {
                    fields += &format!(r#","edits":{}"#, found.edits);
                }
                format!("{{{fields}}}")
            };
            let message = format!(
                r#"{} "lines":{},"line_number":{},"absolute_offset":{},"submatches":[{}]}}}}"#,
                if is_selected { "match" } else { "context" },
                quote(&text.bytes[span.clone()]),
                lines.start + 1,
                span.start,
                Vec::from_iter(matches.iter().map(submatch)).join(",")
            );
            self.out.extend(message.bytes().chain([b'\n']));
        }
    }
}

/// Keeps `width` bytes of a marked line, with its first match in the middle.
fn shorten(line: &[u8], width: usize) -> Vec<u8> {
    let body = line.strip_suffix(b"\n").unwrap_or(line);
    let (body, line_end) = line.split_at(body.strip_suffix(b"\r").unwrap_or(body).len());
    let len = bare(body).len();
    let place_of = |mark: u8| {
        body.iter()
            .position(|&byte| byte == mark)
            .map_or(0, |at| bare(&body[..at]).len())
    };
    let margin = width.saturating_sub(place_of(OFF) - place_of(ON)) / 2;
    let first = place_of(ON)
        .saturating_sub(margin)
        .min(len.saturating_sub(width));
    let mut out = Vec::from(if first > 0 { "[...]" } else { "" });
    let mut at = 0;
    for &byte in body {
        let is_mark = [ON, OFF].contains(&byte);
        out.extend((is_mark || (first..first + width).contains(&at)).then_some(byte));
        at += usize::from(!is_mark);
    }
    out.extend(if first + width < len { "[...]" } else { "" }.bytes());
    [&out, line_end].concat()
}
