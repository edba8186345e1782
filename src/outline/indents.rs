//! Finds the definitions of a language in which a line lasts until one that is no deeper.

use super::definitions::Outline;
use super::words::{is_one_of, is_word, word_len};
use crate::bytes::{Span, each_line};

/// Which lines start a definition, and how deep a line is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blocks {
    /// Any that a deeper line follows.
    Any,
    Python,
    Ruby,
    Lua,
    /// The keys of YAML and JSON.
    Keys,
    /// Markdown's, whose depth is their number of `#`.
    Headings,
    /// `[name]`.
    Sections,
}

#[derive(PartialEq, Eq)]
enum Kind {
    Plain,
    Head,
    /// The line belongs to the next head.
    Decorator,
    /// The line is the last line of a definition that is as deep.
    Closer,
}

const DEEPEST: usize = usize::MAX;

struct Reader<'r> {
    blocks: Blocks,
    /// Python's open brackets, inside which lines have no depth.
    brackets: usize,
    is_continued: bool,
    /// What opened Markdown's block of code.
    fence: Option<&'r [u8]>,
    /// The depth of the YAML key whose text the deeper lines are.
    scalar_depth: usize,
}

pub fn scan(text: &[u8], code: &[u8], blocks: Blocks, outline: &mut Outline) {
    let mut reader = Reader {
        blocks,
        brackets: 0,
        is_continued: false,
        fence: None,
        scalar_depth: DEEPEST,
    };
    // The depth and the number of each open definition.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut decorated_from = None;
    let mut last: Span = 0..0;
    let mut lines = each_line(code, 0..code.len(), b'\n')
        .filter(|line| !code[line.clone()].trim_ascii().is_empty());
    loop {
        let line = lines.next();
        let next = line.clone().map(|line| {
            let underline = code[line.end..]
                .split(|&byte| byte == b'\n')
                .next()
                .unwrap_or_default();
            reader.read(&code[line], underline)
        });
        let (depth, kind) = next.unwrap_or((0, Kind::Plain));
        while let Some((own_depth, number)) = open.pop_if(|(own, _)| *own >= depth) {
            let end = line
                .as_ref()
                .filter(|_| kind == Kind::Closer && own_depth == depth)
                .unwrap_or(&last)
                .end;
            outline.close(number, text, end - 1, &mut 0);
            // A line with nothing under it is a mere line.
            outline.definitions.pop_if(|own| {
                matches!(blocks, Blocks::Any | Blocks::Keys) && own.lines.end == own.head.end
            });
        }
        let Some(line) = line else { return };
        match kind {
            Kind::Head => open.push((
                depth,
                outline.open(
                    text,
                    decorated_from.take().unwrap_or(line.start),
                    line.start,
                ),
            )),
            Kind::Decorator => _ = decorated_from.get_or_insert(line.start),
            _ if depth != DEEPEST => decorated_from = None,
            _ => {}
        }
        last = line;
    }
}

impl<'r> Reader<'r> {
    /// The depth and the kind of a line that is not blank.
    fn read(&mut self, line: &'r [u8], next_line: &[u8]) -> (usize, Kind) {
        let body = line.trim_ascii();
        let indent = &line[..line.len() - line.trim_ascii_start().len()];
        let depth = indent.iter().fold(0, |depth, &byte| {
            if byte == b'\t' {
                depth / 8 * 8 + 8
            } else {
                depth + 1
            }
        });
        let mut words = body.split(|&byte| !is_word(byte));
        let first = words.next().unwrap_or_default();
        let second = words.next().unwrap_or_default();
        let head_if = |is_head: bool| if is_head { Kind::Head } else { Kind::Plain };
        match self.blocks {
            Blocks::Any => (depth, Kind::Head),
            Blocks::Python => {
                let is_head =
                    is_one_of(&["def", "class"], first) || first == b"async" && second == b"def";
                let is_inside = !is_head && (self.brackets > 0 || self.is_continued);
                let count = |signs: &[u8]| body.iter().filter(|byte| signs.contains(byte)).count();
                self.brackets = (if is_inside { self.brackets } else { 0 } + count(b"([{"))
                    .saturating_sub(count(b")]}"));
                self.is_continued = body.ends_with(b"\\");
                match body[0] {
                    _ if is_inside => (DEEPEST, Kind::Plain),
                    b'@' => (depth, Kind::Decorator),
                    _ => (depth, head_if(is_head)),
                }
            }
            Blocks::Ruby if first == b"end" => (depth, Kind::Closer),
            // The lines below are as deep as the `def` that they belong to.
            Blocks::Ruby
                if is_one_of(&["rescue", "ensure", "else"], first)
                    || !is_word(body[0])
                    || second.is_empty()
                        && is_one_of(&["private", "protected", "public"], first) =>
            {
                (DEEPEST, Kind::Plain)
            }
            Blocks::Ruby => (
                depth,
                head_if(
                    is_one_of(&["def", "class", "module"], first)
                        && body.get(first.len()) == Some(&b' ')
                        || second == b"def",
                ),
            ),
            Blocks::Lua if first == b"end" => (depth, Kind::Closer),
            Blocks::Lua if !is_word(body[0]) => (DEEPEST, Kind::Plain),
            Blocks::Lua => {
                let value = memchr::memchr(b'=', body).map(|at| body[at + 1..].trim_ascii_start());
                let is_assigned =
                    value.is_some_and(|value| &value[..word_len(value)] == b"function");
                (
                    depth,
                    head_if(
                        first == b"function"
                            || (first == b"local" && second == b"function")
                            || is_assigned,
                    ),
                )
            }
            Blocks::Keys => self.read_key(body, depth),
            Blocks::Headings => self.read_markdown(body, depth, next_line.trim_ascii()),
            Blocks::Sections
                if body[0] == b'[' && body.ends_with(b"]") && !body.contains(&b',') =>
            {
                (0, Kind::Head)
            }
            Blocks::Sections => (DEEPEST, Kind::Plain),
        }
    }

    fn read_key(&mut self, mut body: &[u8], mut depth: usize) -> (usize, Kind) {
        if depth > self.scalar_depth || body[0] == b'#' {
            return (DEEPEST, Kind::Plain);
        }
        // A list may be as deep as its key, so its dashes count as indentation.
        while let [b'-', rest @ ..] = body
            && rest.first().is_none_or(|&next| next == b' ')
        {
            depth += body.len() - rest.trim_ascii_start().len();
            body = rest.trim_ascii_start();
        }
        let value = memchr::memmem::find(body, b": ").map(|at| body[at + 1..].trim_ascii());
        let is_scalar = value.is_some_and(|value| matches!(value, [b'|' | b'>', ..]));
        self.scalar_depth = if is_scalar { depth } else { DEEPEST };
        match body {
            [b'}' | b']', ..] => (depth, Kind::Closer),
            _ if value.is_some()
                || body.ends_with(b":")
                || body.ends_with(b":{")
                || body.ends_with(b":[") =>
            {
                (depth, Kind::Head)
            }
            _ => (depth, Kind::Plain),
        }
    }

    fn read_markdown(&mut self, body: &'r [u8], indent: usize, next_line: &[u8]) -> (usize, Kind) {
        // A fence may open in an item of a list, or in a quotation.
        let marker_len = body
            .iter()
            .take_while(|byte| b"-+*>.) ".contains(byte) || byte.is_ascii_digit())
            .count();
        let is_fence =
            body[marker_len..].starts_with(b"```") || body[marker_len..].starts_with(b"~~~");
        let body = if is_fence { &body[marker_len..] } else { body };
        let run = &body[..body.iter().take_while(|&&byte| byte == body[0]).count()];
        let is_underlined = |sign: u8| {
            next_line.len() > 1 && next_line.iter().all(|&byte| byte == sign) && is_word(body[0])
        };
        match (self.fence, run) {
            (Some(fence), _) => {
                self.fence = self
                    .fence
                    .filter(|_| !(body == run && run.starts_with(fence)))
            }
            (None, [b'`' | b'~', _, _, ..]) if !body[run.len()..].contains(&b'`') => {
                self.fence = Some(run)
            }
            _ if indent > 3 => {}
            (None, [b'#', ..])
                if run.len() <= 6 && body.get(run.len()).is_none_or(u8::is_ascii_whitespace) =>
            {
                return (run.len(), Kind::Head);
            }
            _ if is_underlined(b'=') => return (1, Kind::Head),
            _ if is_underlined(b'-') && !body.contains(&b':') => return (2, Kind::Head),
            _ => {}
        }
        (DEEPEST, Kind::Plain)
    }
}
