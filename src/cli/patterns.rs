//! Gathers the patterns from arguments and files, and says where in them something is wrong.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use crate::bytes::{Span, count_lines, line_end, line_start};
use crate::input::{self, Decoding, Form, Head};
use crate::locale::{Encoding, Locale};
use crate::matcher::View;
use crate::message::{Message, message};
use crate::os;
use crate::search::{HintClues, PatternFileForm};
use crate::syntax::{self, PatternList};

/// How many characters of a pattern are shown on each side of a fault.
const SHOWN: usize = 36;

pub enum PatternSource {
    Argument(Vec<u8>),
    File(Vec<u8>),
}

#[derive(Default)]
pub struct Patterns {
    /// Each ends in a newline. They are in the locale's `encoding()`.
    pub text: Vec<u8>,
    origins: Vec<Origin>,
    /// Where each pattern ends, if `--one-pattern` has left newlines inside some.
    block_ends: Option<Vec<usize>>,
    odd_file: Option<(Vec<u8>, PatternFileForm)>,
}

/// Where in the text a source starts, and its name if it is a file.
#[derive(Clone)]
struct Origin {
    start: usize,
    file: Option<Vec<u8>>,
    /// What a file held, if it was decoded and then put into a single-byte charset.
    decoded: Option<Vec<u8>>,
}

/// How files of patterns are read.
#[derive(Clone, Copy)]
pub struct PatternForm {
    pub decoding: Decoding,
    pub drops_returns: bool,
    /// Each source is one pattern, whatever newlines it holds.
    pub keeps_blocks: bool,
    pub locale: &'static Locale,
}

/// Appends the lines of the file `name`, or of standard input for `-`.
pub fn read_file(name: &[u8], decoding: Decoding, out: &mut Vec<u8>) -> Result<Form, Message> {
    let file = match name {
        b"-" => Ok(os::standard_input()),
        _ => File::open(OsStr::from_bytes(name)).map(Arc::new),
    };
    file.and_then(|file| input::read_lines(file, decoding, out))
        .map_err(|error| Message::from(&error).about(name))
}

impl Patterns {
    pub fn gather(sources: Vec<PatternSource>, form: PatternForm) -> Result<Self, Message> {
        let mut patterns = Self::default();
        for source in sources {
            let start = patterns.text.len();
            let mut decoded = None;
            let file = match source {
                PatternSource::Argument(mut argument) => {
                    if form.keeps_blocks && form.drops_returns {
                        let mut view = View::default();
                        view.strip_returns(&argument, b'\n');
                        argument = view.text;
                    }
                    patterns.text.extend(argument);
                    patterns.text.push(b'\n');
                    patterns.transcode_from(start, form.locale);
                    None
                }
                PatternSource::File(name) => {
                    decoded = patterns.add_file(&name, form)?;
                    Some(name)
                }
            };
            patterns.origins.push(Origin {
                start,
                file,
                decoded,
            });
        }
        patterns.find_block_ends(form.keeps_blocks);
        Ok(patterns)
    }

    /// Each origin, with where its text is.
    fn sources(&self) -> impl Iterator<Item = (&Origin, Span)> {
        let starts = self.origins.iter().map(|origin| origin.start);
        let ends = starts.skip(1).chain([self.text.len()]);
        (self.origins.iter().zip(ends)).map(|(origin, end)| (origin, origin.start..end))
    }

    fn find_block_ends(&mut self, keeps_blocks: bool) {
        if keeps_blocks {
            // An empty file holds no pattern.
            let filled = self.sources().filter(|(_, span)| !span.is_empty());
            let ends: Vec<usize> = filled.map(|(_, span)| span.end - 1).collect();
            self.block_ends = (ends.len() < count_lines(&self.text, b'\n')).then_some(ends);
        }
    }

    pub fn list(&self) -> PatternList<'_> {
        PatternList {
            text: &self.text,
            ends: self.block_ends.as_deref(),
        }
    }

    /// Whether a newline in an argument has made several patterns of it.
    pub fn has_split_argument(&self) -> bool {
        let is_split = |(origin, span): (&Origin, Span)| {
            origin.file.is_none() && count_lines(&self.text[span], b'\n') > 1
        };
        self.block_ends.is_none() && self.sources().any(is_split)
    }

    /// Several sets of patterns as one.
    pub fn joined(all: &[Self]) -> Self {
        let mut joined = Self::default();
        for patterns in all {
            let shift = joined.text.len();
            joined
                .origins
                .extend(patterns.origins.iter().map(|origin| Origin {
                    start: shift + origin.start,
                    ..origin.clone()
                }));
            joined.text.extend_from_slice(&patterns.text);
        }
        joined.find_block_ends(all.iter().any(|patterns| patterns.block_ends.is_some()));
        joined
    }

    /// The same patterns for text that is UTF-8 although the locale is not.
    pub fn in_utf8(&self, locale: &Locale) -> Self {
        let mut converted = Self::default();
        for (origin, span) in self.sources() {
            converted.origins.push(Origin {
                start: converted.text.len(),
                file: origin.file.clone(),
                decoded: None,
            });
            let own = &self.text[span];
            match &origin.decoded {
                Some(decoded) => converted.text.extend(decoded),
                None if locale.encoding() == Encoding::Utf8 => converted.text.extend(own),
                None => converted.text.extend(locale.to_utf8(own)),
            }
        }
        converted.find_block_ends(self.block_ends.is_some());
        converted
    }

    /// Returns what `Origin::decoded` is to hold.
    fn add_file(&mut self, name: &[u8], form: PatternForm) -> Result<Option<Vec<u8>>, Message> {
        let start = self.text.len();
        let was_decoded = read_file(name, form.decoding, &mut self.text)?
            .decoded_from
            .is_some();
        if form.drops_returns {
            let mut view = View::default();
            view.strip_returns(&self.text[start..], b'\n');
            self.text.splice(start.., view.text);
        }
        if self.odd_file.is_none() {
            self.odd_file =
                oddity(&self.text[start..], form.locale).map(|oddity| (name.to_vec(), oddity));
        }
        if !was_decoded {
            self.transcode_from(start, form.locale);
        } else if form.locale.encoding() == Encoding::SingleByte {
            let decoded = self.text.split_off(start);
            // What the charset lacks stays UTF-8.
            let encode = |c: char| {
                form.locale
                    .encode(c)
                    .unwrap_or_else(|| c.to_string().into_bytes())
            };
            self.text
                .extend(String::from_utf8_lossy(&decoded).chars().flat_map(encode));
            return Ok(Some(decoded));
        }
        Ok(None)
    }

    fn transcode_from(&mut self, start: usize, locale: &Locale) {
        if locale.needs_transcoding() {
            let mut view = View::default();
            view.transcode(&self.text[start..], locale);
            self.text.splice(start.., view.text);
        }
    }

    pub fn hint_clues(&self, locale: &Locale) -> HintClues {
        let is_written_in_utf8 = !locale.needs_transcoding() && !self.text.is_ascii();
        let text = if is_written_in_utf8 {
            simdutf8::basic::from_utf8(&self.text).ok()
        } else {
            None
        };
        let is_accented = |c: char| {
            let mut has_accent = false;
            unicode_normalization::char::decompose_canonical(c, |part| {
                has_accent |= part != c && ('\u{300}'..'\u{370}').contains(&part)
            });
            has_accent
        };
        HintClues {
            odd_pattern_file: self.odd_file.clone(),
            is_utf8_beyond_ascii: text.is_some(),
            has_accented_letters: text
                .is_some_and(|text| text.chars().filter(|c| !c.is_ascii()).any(is_accented)),
            ..HintClues::default()
        }
    }

    /// The hint for an empty line in a file of patterns that has others too.
    pub fn empty_line_hint(&self) -> Option<Message> {
        let mut files = self
            .sources()
            .filter(|(origin, _)| origin.file.is_some() && self.block_ends.is_none());
        let at = files.find_map(|(_, span)| {
            let own = &self.text[span.clone()];
            let at = if own.starts_with(b"\n") {
                0
            } else {
                memchr::memmem::find(own, b"\n\n")? + 1
            };
            Some(span.start + at)
        })?;
        let hint =
            message!("hint: an empty line is a pattern too, and matches everywhere; remove it");
        self.text
            .iter()
            .any(|&byte| byte != b'\n')
            .then(|| self.place(syntax::Error::new(at, hint)))
    }

    /// The message, after `file:line` if it is about a file of patterns.
    pub fn place(&self, fault: syntax::Error) -> Message {
        match self.origins.iter().rfind(|origin| origin.start <= fault.at) {
            Some(Origin {
                start,
                file: Some(name),
                ..
            }) => {
                let number = 1 + count_lines(&self.text[*start..fault.at], b'\n');
                fault
                    .message
                    .about(&[name, format!(":{number}").as_bytes()].concat())
            }
            _ => fault.message,
        }
    }

    /// The placed message, then the part of the pattern around the fault with a caret under it.
    pub fn describe_error(&self, mut error: syntax::Error, locale: &Locale) -> Message {
        let start = line_start(&self.text, error.at, b'\n');
        let end = line_end(&self.text, error.at, b'\n') - 1;
        let before = visible(&self.text[start..error.at], locale);
        let after = visible(&self.text[error.at..end], locale);
        let ellipsis = |chars: &[char]| if chars.len() > SHOWN { "..." } else { "" };
        let left = ellipsis(&before).to_owned()
            + &String::from_iter(&before[before.len().saturating_sub(SHOWN)..]);
        let right = String::from_iter(after.iter().take(SHOWN)) + ellipsis(&after);
        let indent = " ".repeat(left.chars().count());
        // What the message quotes from the pattern must not upset a terminal either.
        error.message.edit_places(|value| {
            String::from_iter(visible(value, locale).into_iter().take(2 * SHOWN)).into_bytes()
        });
        self.place(error)
            .followed_by(&format!("    {left}{right}\n    {indent}^"))
    }
}

fn oddity(lines: &[u8], locale: &Locale) -> Option<PatternFileForm> {
    if Head::of(lines.strip_suffix(b"\n")?).has_only_returns() {
        Some(PatternFileForm::LoneReturns)
    } else if memchr::memmem::find(lines, b"\r\n").is_some() {
        Some(PatternFileForm::Crlf)
    } else {
        (locale.is_utf8() && simdutf8::basic::from_utf8(lines).is_err())
            .then_some(PatternFileForm::NotUtf8)
    }
}

/// The characters of `bytes`, with `?` for those that cannot be shown.
fn visible(bytes: &[u8], locale: &Locale) -> Vec<char> {
    let shows_unicode = locale.encoding() == Encoding::Utf8 && !locale.needs_transcoding();
    let show = |c: char| {
        if !c.is_control() && (c.is_ascii() || shows_unicode) {
            c
        } else {
            '?'
        }
    };
    String::from_utf8_lossy(bytes).chars().map(show).collect()
}
