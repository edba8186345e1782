//! Decides from the head of an input how its lines divide into fields, and then divides them.

use super::condition::{FieldCondition, has_same_text};
use super::json::{self, Fault};
use super::pairs::pairs;
use super::table::{Separator, cells, words};
use crate::bytes::{Span, find_near};
use crate::input::without_compressed_suffix;
use crate::matcher::Region;
use crate::message::{Message, message};

/// A header is among so many first lines.
const HEAD_LINES: usize = 10;
const SEPARATORS: &[u8] = b",;\t|";
const MAX_NAMES_IN_HINT: usize = 20;

/// What `--field`, `--where` and `--separator` ask for.
#[derive(Clone, Default)]
pub struct FieldRules {
    pub searched: Vec<Vec<u8>>,
    pub conditions: Vec<FieldCondition>,
    pub separator: Option<u8>,
}

impl FieldRules {
    pub fn is_used(&self) -> bool {
        !self.searched.is_empty() || !self.conditions.is_empty()
    }

    /// The name in each condition, and then the names that are searched.
    fn names(&self) -> impl Iterator<Item = &[u8]> {
        let conditions = self.conditions.iter().map(|condition| &condition.name);
        conditions.chain(&self.searched).map(Vec::as_slice)
    }
}

/// A value of the field that has this index among the names.
pub struct Value {
    pub name: usize,
    pub region: Region,
}

pub struct FieldLayout<'r> {
    /// What divides columns, if blanks do not.
    pub separator: Option<Separator>,
    /// How many lines the header and those above it are. It is 0 without a header.
    pub header_lines: usize,
    /// The number of a column from 0, and the index of a name that it has, in order.
    columns: Vec<(usize, usize)>,
    /// The names that are sought as keys, with their indexes.
    keys: Vec<(usize, &'r [u8])>,
}

impl<'r> FieldLayout<'r> {
    pub fn new(rules: &'r FieldRules, input_name: &[u8], head: &[u8], terminator: u8) -> Self {
        let mut layout = Self {
            separator: rules.separator.map(Separator::from),
            header_lines: 0,
            columns: Vec::new(),
            keys: Vec::new(),
        };
        for (index, name) in rules.names().enumerate() {
            match str::from_utf8(name)
                .ok()
                .and_then(|name| name.parse::<usize>().ok()?.checked_sub(1))
            {
                Some(column) => layout.columns.push((column, index)),
                None => layout.keys.push((index, name)),
            }
        }
        if !layout.keys.is_empty() {
            layout.find_header(head, terminator);
        }
        if !layout.columns.is_empty() {
            layout.separator = layout
                .separator
                .or_else(|| separator_by_name(input_name).map(Separator::from));
        }
        layout.columns.sort_unstable();
        layout
    }

    fn find_header(&mut self, head: &[u8], terminator: u8) {
        for (number, line) in (1..).zip(first_lines(head, terminator)) {
            let is_named = |titles: &[Vec<u8>], key: &[u8]| {
                titles
                    .iter()
                    .any(|title| has_same_text(title, key.trim_ascii(), true))
            };
            let has_all = |(_, titles): &(Separator, Vec<Vec<u8>>)| {
                self.keys.iter().all(|(_, key)| is_named(titles, key))
            };
            let Some((separator, titles)) = self
                .ways_to_cut(line)
                .filter(has_all)
                .max_by_key(|(_, titles)| titles.len())
            else {
                continue;
            };
            for (index, key) in self.keys.drain(..) {
                let own =
                    (0..titles.len()).filter(|&column| is_named(&titles[column..=column], key));
                self.columns.extend(own.map(|column| (column, index)));
            }
            self.separator = Some(separator);
            self.header_lines = number;
            return;
        }
    }

    /// Each possible separator, the likeliest last, with the titles that it makes of `line`.
    fn ways_to_cut(&self, line: &[u8]) -> impl Iterator<Item = (Separator, Vec<Vec<u8>>)> {
        let separators = match &self.separator {
            _ if line.starts_with(b"{") => &[],
            Some(separator) => std::slice::from_ref(&separator.byte),
            None => SEPARATORS,
        };
        separators.iter().rev().map(|&byte| {
            let skips_spaces = byte != b' ' && line.windows(2).any(|pair| pair == [byte, b' ']);
            let separator = Separator { byte, skips_spaces };
            let title = |cell: Region| {
                cell.escapes
                    .text_of(line[cell.span].trim_ascii())
                    .into_owned()
            };
            (separator, cells(line, separator).map(title).collect())
        })
    }

    /// Adds the values in `row` of `text`, which lacks its line end.
    pub fn values(&self, text: &[u8], row: Span, values: &mut Vec<Value>) -> Result<(), Fault> {
        let line = &text[row.clone()];
        let first = values.len();
        let result = self.values_by_key(line, values);
        match self.separator {
            _ if self.columns.is_empty() => {}
            Some(separator) => self.values_by_column(cells(line, separator), values),
            None => self.values_by_column(words(line), values),
        }
        for Value { region, .. } in &mut values[first..] {
            region.span = row.start + region.span.start..row.start + region.span.end;
        }
        result
    }

    fn values_by_column(&self, mut cells: impl Iterator<Item = Region>, values: &mut Vec<Value>) {
        let mut passed = 0;
        let mut cell = None;
        for &(column, name) in &self.columns {
            if column >= passed {
                cell = cells.nth(column - passed);
                passed = column + 1;
            }
            values.extend(cell.clone().map(|region| Value { name, region }));
        }
    }

    fn values_by_key(&self, line: &[u8], values: &mut Vec<Value>) -> Result<(), Fault> {
        if self.keys.is_empty() {
            return Ok(());
        }
        let first = values.len();
        if let Some(start) = find_near(line, b'{') {
            let mut add = |name: usize, value: Span| {
                let (span, escapes) = json::content(line, value);
                values.push(Value {
                    name,
                    region: Region { span, escapes },
                });
            };
            match json::each_value(line, start, &self.keys, &mut add) {
                Err(Fault::Invalid) => values.truncate(first),
                result => return result,
            }
        }
        for (key, region) in pairs(line) {
            let own = self
                .keys
                .iter()
                .filter(|(_, name)| **name == line[key.clone()]);
            values.extend(own.map(|&(name, _)| Value {
                name,
                region: region.clone(),
            }));
        }
        Ok(())
    }

    /// What to say if nothing is selected, because the first lines lack a name.
    pub fn hint(&self, input_name: &[u8], head: &[u8], terminator: u8) -> Option<Message> {
        let mut values = Vec::new();
        for line in first_lines(head, terminator) {
            self.values_by_key(line, &mut values).ok()?;
        }
        let &(_, name) = self
            .keys
            .iter()
            .find(|(index, _)| values.iter().all(|value| value.name != *index))?;
        let first_line = first_lines(head, terminator).next()?.trim_ascii();
        if matches!(first_line, b"{" | b"[" | b"[{") {
            return Some(message!(
                "{input_name}: hint: JSON is read one object to a line; put it through jq -c first",
                input_name
            ));
        }
        let names = self.names_in(head, terminator);
        Some(if names.is_empty() {
            message!(
                "{input_name}: hint: the first lines have no header, JSON object or key=value pair",
                input_name
            )
        } else {
            let names = names.join(&b", "[..]);
            message!(
                "{input_name}: hint: the first lines have no field '{name}'; they have {names}",
                input_name,
                name,
                names
            )
        })
    }

    fn names_in(&self, head: &[u8], terminator: u8) -> Vec<Vec<u8>> {
        let mut names: Vec<Vec<u8>> = Vec::new();
        let mut widest: Vec<Vec<u8>> = Vec::new();
        for line in first_lines(head, terminator) {
            let object = &line[memchr::memchr(b'{', line).unwrap_or(0)..];
            let mut own: Vec<Vec<u8>> = Vec::new();
            if json::each_member(object, |key, _| own.push(key.into())).is_err() {
                own = pairs(line).map(|(key, _)| line[key].to_vec()).collect();
            }
            for name in own.into_iter().filter(|name| !name.is_empty()) {
                if !names.contains(&name) && names.len() < MAX_NAMES_IN_HINT {
                    names.push(name);
                }
            }
            for (_, titles) in self.ways_to_cut(line) {
                if titles.len() > widest.len().max(1) {
                    widest = titles;
                }
            }
        }
        widest.truncate(MAX_NAMES_IN_HINT);
        if names.is_empty() { widest } else { names }
    }
}

/// Without their line ends.
fn first_lines(head: &[u8], terminator: u8) -> impl Iterator<Item = &[u8]> {
    let lines = head
        .split_inclusive(move |&byte| byte == terminator)
        .take(HEAD_LINES);
    lines
        .map(move |line| line.strip_suffix(&[terminator]).unwrap_or(line))
        .map(|line| line.strip_suffix(b"\r").unwrap_or(line))
}

fn separator_by_name(name: &[u8]) -> Option<u8> {
    let name = name.strip_suffix(b"}").unwrap_or(name);
    let name = without_compressed_suffix(name)
        .unwrap_or(name)
        .to_ascii_lowercase();
    match name.rsplit(|&byte| byte == b'.').next()? {
        b"csv" => Some(b','),
        b"tsv" => Some(b'\t'),
        _ => None,
    }
}
