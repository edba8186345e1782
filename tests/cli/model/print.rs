//! The model of output: what is printed for an input, and what an edit makes of it.

use std::ops::Range;

use super::command::{Command, TemplatePiece};
use super::regex::{Match, Pattern};
use super::select::{Passage, Text};
use super::whole::Mark;

/// With these, only matches have a colour.
pub const GREP_COLORS: &str = "mt=1:fn=:ln=:bn=:se=:ne";
/// In the model's text these stand before and after each match.
const ON: u8 = b'<';
const OFF: u8 = b'>';
/// Under `-z`, where the model's newline stands for NUL, this stands for a template's newline.
pub const OTHER_NEWLINE: u8 = b'$';

/// Stands for the pattern of a match that none gives alone, on which the model has no view.
pub const UNKNOWN_NAME: &str = "unknown";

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
    pub marks: &'p mut Vec<Mark>,
    /// Some group of lines, or some heading, has been printed in this run.
    pub has_group: &'p mut bool,
    /// The text of the header that this run last came to print.
    pub last_header: &'p mut Vec<u8>,
    pub owes_heading: bool,
    /// Those in the next prefix.
    pub names: Vec<String>,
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

pub fn replacement(command: &Command, text: &Text, found: &Match) -> Vec<u8> {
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
    /// Every passage that is shown, and its sign. Context has the parts of matches that lie in it.
    fn shown(&self) -> Vec<(Passage, char)> {
        let Self { command, text, .. } = self;
        let (selected, units) = (text.selected(), text.units());
        let reach = |own: &str| {
            command
                .number(own)
                .or(command.number("--context"))
                .unwrap_or(0)
        };
        let until = |line: usize| units.iter().filter(|unit| unit.start < line).count();
        let is_near = |index: usize| {
            selected.iter().any(|Passage { lines, .. }| {
                index + reach("--before-context") >= until(lines.start)
                    && index < until(lines.end) + reach("--after-context")
            })
        };
        let mut hidden = Vec::new();
        // A function's head shows its matches only where there is context too.
        let contexts = [
            "--context",
            "--before-context",
            "--after-context",
            "--passthru",
            "--function-context",
        ];
        if command.has("--invert-match") && contexts.iter().any(|option| command.has(option)) {
            hidden.extend(text.matching().into_iter().flat_map(|own| own.matches));
        }
        // The heads that come in their place, those that come again before some line, and the bodies.
        let (mut heads, mut repeats, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        let (mut current, mut passed) = (None, 0);
        for Passage { lines, .. } in &selected {
            let own = Some(lines.start)
                .filter(|&line| text.body_of(line).len() > 1)
                .or(text.head_of(lines.start));
            match text.head_of(lines.start) {
                _ if command.has("--function-context") => {
                    heads.extend(own);
                    bodies.extend(own.into_iter().flat_map(|head| text.body_of(head)));
                }
                head if head == current || !command.has("--show-function") => {}
                Some(head) if head < passed => repeats.push((lines.start, head)),
                head => heads.extend(head),
            }
            (current, passed) = (own, lines.end);
        }
        let mut shown = Vec::new();
        for (index, lines) in units.iter().cloned().enumerate() {
            let line = lines.start;
            let again = repeats.iter().filter(|&&(before, _)| before == line);
            shown.extend(again.map(|&(_, head)| (self.part(head..head + 1, &[]), '=')));
            if let Some(own) = selected.iter().find(|own| own.lines.contains(&line)) {
                shown.extend((own.lines.start == line).then(|| (own.clone(), ':')));
            } else if line == 0 && command.has("--header") && !selected.is_empty() {
                shown.push((self.part(lines, &[]), '-'));
            } else if heads.contains(&line) {
                shown.push((self.part(lines, &hidden), '='));
            } else if command.has("--passthru") || is_near(index) || bodies.contains(&line) {
                shown.push((self.part(lines, &hidden), '-'));
            }
        }
        shown
    }

    /// Some lines, with each one's part of each of `matches`.
    fn part(&self, lines: Range<usize>, matches: &[Match]) -> Passage {
        let parts = lines.clone().flat_map(|line| {
            matches.iter().filter_map(move |found| {
                let span = &self.text.lines[line];
                let part = found.span.start.max(span.start)..found.span.end.min(span.end);
                (part.start < part.end || self.text.line_at(found.span.start) == line).then(|| {
                    Match {
                        span: part,
                        ..found.clone()
                    }
                })
            })
        });
        Passage {
            matches: parts.collect(),
            lines,
        }
    }

    /// The names of the main patterns that match in a selected passage, if they are shown.
    fn names(&self, lines: &Range<usize>) -> Vec<String> {
        let counts = self
            .command
            .names
            .iter()
            .zip(self.text.lines_by_pattern(lines));
        counts
            .filter(|&(_, count)| count > 0 && self.command.has("--show-pattern"))
            .map(|(name, _)| name.clone())
            .collect()
    }

    /// The name of the first pattern that gives a match when it is alone.
    fn pattern_of_match(&self, found: &Match) -> Option<String> {
        let gives = |pattern: &[Pattern]| {
            self.text
                .main_matches(pattern)
                .iter()
                .any(|own| own.span == found.span)
        };
        let name = self
            .command
            .main
            .chunks(1)
            .position(gives)
            .map_or(UNKNOWN_NAME, |index| &self.command.names[index]);
        self.command.has("--show-pattern").then(|| name.to_owned())
    }

    pub fn print_text(&mut self) {
        let Self { command, text, .. } = *self;
        let mut last_line = None;
        let mut open: Option<(Prefix, Vec<u8>)> = None;
        let mut shown = Vec::new();
        for (passage, sign) in self.shown() {
            let names = if sign == ':' {
                self.names(&passage.lines)
            } else {
                Vec::new()
            };
            if command.has_records()
                && !(command.crosses_lines() && sign == ':' && !command.has("--invert-match"))
            {
                shown.extend(passage.lines.map(|line| {
                    (
                        self.part(line..line + 1, &passage.matches),
                        sign,
                        names.clone(),
                    )
                }));
            } else {
                shown.push((passage, sign, names));
            }
        }
        for (index, (Passage { lines, matches }, sign, names)) in shown.iter().cloned().enumerate()
        {
            // A head that comes again belongs to the group of the next line.
            let is_repeat = last_line > Some(lines.start);
            let place = if is_repeat {
                shown[index + 1].0.lines.start..shown[index + 1].0.lines.start
            } else {
                lines.clone()
            };
            let follows_header = last_line == Some(1) && command.has("--header");
            if last_line.replace(place.end) != Some(place.start) && !follows_header {
                self.separate();
            }
            if lines.start == 0 && self.drops_header() {
                continue;
            }
            if command.has("--merge") || command.has("--max-total") {
                self.mark(&lines);
            }
            self.names = names;
            let is_selected = sign == ':';
            let show = |found: &Match| match is_selected {
                true => replacement(command, text, found),
                false => text.bytes[found.span.clone()].to_vec(),
            };
            if command.has("--only-matching")
                && sign != '='
                && (is_selected || !command.has("--passthru"))
            {
                for found in matches.iter().filter(|found| !found.span.is_empty()) {
                    self.names = Vec::from_iter(self.pattern_of_match(found));
                    self.print_match(sign, found, show(found));
                }
                continue;
            }
            let span = text.span_of(&lines);
            // Under -o, a line that is only passed through comes once.
            if command.has("--vimgrep") && !command.has("--only-matching") && !matches.is_empty() {
                // `\K` can leave a match after the last line end, where no line is.
                for found in matches.iter().filter(|found| {
                    found.span.start < text.bytes.len() || !text.bytes.ends_with(b"\n")
                }) {
                    let line = text.line_at(found.span.start);
                    let Passage { matches, .. } =
                        self.part(line..line + 1, std::slice::from_ref(found));
                    let mut own = marked(text, text.lines[line].clone(), &matches, |own| {
                        text.bytes[own.span.clone()].to_vec()
                    });
                    own.extend(
                        text.bytes[text.lines[line].end - 1]
                            .ne(&b'\n')
                            .then_some(b'\n'),
                    );
                    self.print_line(
                        Prefix {
                            sign,
                            line,
                            offset: text.lines[line].start,
                        },
                        &split_lines(&own)[0],
                    );
                }
                continue;
            }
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

    /// Whether the input's header is left out, because it repeats the last and no name tells them apart.
    fn drops_header(&mut self) -> bool {
        let may_drop =
            self.command.has("--header") && !self.command.has("--passthru") && self.name.is_none();
        let header = &self.text.bytes[self.text.lines[0].clone()];
        may_drop && std::mem::replace(self.last_header, header.to_vec()) == header
    }

    /// Notes the place in the output, if a selected passage or record starts with these `lines`.
    fn mark(&mut self, lines: &Range<usize>) {
        let selected = self.text.selected();
        if let Some(own) = selected
            .chunks(1)
            .find(|own| own[0].lines.start == lines.start)
        {
            self.marks.push(Mark {
                at: self.out.len(),
                lines: self.text.count(own),
                time: self.text.time(lines.start),
            });
        }
    }

    pub fn has_context(&self) -> bool {
        let options = [
            "--after-context",
            "--before-context",
            "--context",
            "--function-context",
        ];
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
            Some(name) if !command.has_headings() => {
                prefix += &format!("{name}{}", after_name(sign))
            }
            _ => {}
        }
        let counts_bytes =
            command.has("--byte-offset") || command.has("-b") && command.has("--only-matching");
        let numbers = [
            (command.has("--line-number") || command.has_columns()).then_some(line + 1),
            column.filter(|_| command.has_columns()),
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
        if !self.names.is_empty() {
            prefix += &format!("[{}]{sign}", self.names.join("]["));
        }
        self.out.extend(prefix.bytes());
    }

    /// The `match` and `context` messages, from their `lines` on.
    pub fn print_json(&mut self) {
        let Self { command, text, .. } = *self;
        let crosses = command.crosses_lines();
        let mut shown = self.shown();
        shown.dedup_by(|(next, next_sign), (last, sign)| {
            let is_joined = crosses
                && [*sign, *next_sign] == [':'; 2]
                && !command.has_records()
                && !command.has("--show-pattern")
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
        let quote_name = |name: String| format!("{name:?}");
        for (Passage { lines, matches }, sign) in shown {
            let is_selected = sign == ':';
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
                if let Some(name) = self.pattern_of_match(found).filter(|_| is_selected) {
                    fields += &format!(r#","pattern":{}"#, quote_name(name));
                }
                if command.has("--fuzzy") {
                    fields += &format!(r#","edits":{}"#, found.edits);
                }
                format!("{{{fields}}}")
            };
            let extra = match sign {
                '=' => r#","function":true"#.into(),
                ':' if command.has("--show-pattern") => format!(
                    r#","patterns":[{}]"#,
                    Vec::from_iter(self.names(&lines).into_iter().map(quote_name)).join(",")
                ),
                _ => String::new(),
            };
            let message = format!(
                r#"{} "lines":{},"line_number":{},"absolute_offset":{}{extra},"submatches":[{}]}}}}"#,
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
