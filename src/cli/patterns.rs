//! Gathers the patterns from arguments and files, and says where in them something is wrong.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;

use anyhow::Result;

use super::Complaint;
use crate::bytes::{count_lines, line_end, line_start};
use crate::input::{self, Decoding};
use crate::locale::{Encoding, Locale};
use crate::matcher::View;
use crate::search::HintClues;
use crate::{os, syntax};

/// How many characters of a pattern are shown on each side of a fault.
const SHOWN: usize = 36;

pub enum PatternSource {
    Argument(Vec<u8>),
    File(Vec<u8>),
}

pub struct Patterns {
    /// Each ends in a newline. They are in the locale's `encoding()`.
    pub text: Vec<u8>,
    /// The line at which each source starts, and its name if it is a file.
    origins: Vec<(usize, Option<Vec<u8>>)>,
    crlf_file: Option<Vec<u8>>,
}

/// Appends the lines of the file `name`, or of standard input for `-`.
pub fn read_file(name: &[u8], decoding: Decoding, out: &mut Vec<u8>) -> Result<()> {
    let result = match name {
        b"-" => input::read_lines(&os::standard_file(libc::STDIN_FILENO), decoding, out),
        _ => File::open(OsStr::from_bytes(name))
            .and_then(|file| input::read_lines(&file, decoding, out)),
    };
    Ok(result
        .map_err(|error| Complaint([name, b": ", os::describe(&error).as_bytes()].concat()))?)
}

impl Patterns {
    pub fn gather(
        sources: Vec<PatternSource>,
        decoding: Decoding,
        crlf: bool,
        locale: &Locale,
    ) -> Result<Self> {
        let mut patterns = Self {
            text: Vec::new(),
            origins: Vec::new(),
            crlf_file: None,
        };
        let mut view = View::default();
        for source in sources {
            let (start, text) = (patterns.text.len(), &mut patterns.text);
            let name = match source {
                PatternSource::Argument(argument) => {
                    text.extend(argument.into_iter().chain([b'\n']));
                    None
                }
                PatternSource::File(name) => {
                    read_file(&name, decoding, text)?;
                    Some(name)
                }
            };
            if name.is_some()
                && memchr::memchr_iter(b'\r', &text[start..])
                    .any(|at| text[start + at + 1] == b'\n')
            {
                if crlf {
                    view.strip_returns(&text[start..], b'\n');
                    text.splice(start.., view.text.drain(..));
                } else {
                    patterns.crlf_file = patterns.crlf_file.or(name.clone());
                }
            }
            if locale.needs_transcoding() {
                view.transcode(&text[start..], locale);
                text.splice(start.., view.text.drain(..));
            }
            patterns.origins.push((start, name));
        }
        Ok(patterns)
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
            crlf_pattern_file: self.crlf_file.clone(),
            is_utf8_beyond_ascii: text.is_some(),
            has_accented_letters: text
                .is_some_and(|text| text.chars().filter(|c| !c.is_ascii()).any(is_accented)),
        }
    }

    /// `file:line: ` for an offset in a file of patterns.
    fn place(&self, at: usize) -> Vec<u8> {
        match self.origins.iter().rfind(|(start, _)| *start <= at) {
            Some((start, Some(name))) => [
                &name[..],
                format!(":{}: ", 1 + count_lines(&self.text[*start..at], b'\n')).as_bytes(),
            ]
            .concat(),
            _ => Vec::new(),
        }
    }

    pub fn describe_warning(&self, warning: &syntax::Error) -> Vec<u8> {
        [
            &self.place(warning.at)[..],
            b"warning: ",
            warning.message.as_bytes(),
        ]
        .concat()
    }

    /// The message, then the part of the pattern around the fault with a caret under it.
    pub fn describe_error(&self, error: &syntax::Error, locale: &Locale) -> Complaint {
        let (start, end) = (
            line_start(&self.text, error.at, b'\n'),
            line_end(&self.text, error.at, b'\n') - 1,
        );
        let visible = |bytes: &[u8]| -> Vec<char> {
            let is_shown = |c: char| {
                !c.is_control()
                    && (c.is_ascii()
                        || locale.encoding() == Encoding::Utf8 && !locale.needs_transcoding())
            };
            String::from_utf8_lossy(bytes)
                .chars()
                .map(|c| if is_shown(c) { c } else { '?' })
                .collect()
        };
        let (before, after) = (
            visible(&self.text[start..error.at]),
            visible(&self.text[error.at..end]),
        );
        let ellipsis = |chars: &[char]| if chars.len() > SHOWN { "..." } else { "" };
        let left = ellipsis(&before).to_owned()
            + &String::from_iter(&before[before.len().saturating_sub(SHOWN)..]);
        let right = String::from_iter(after.iter().take(SHOWN)) + ellipsis(&after);
        let message: String = visible(error.message.as_bytes())
            .into_iter()
            .take(200)
            .collect();
        let text = format!(
            "{message}\n    {left}{right}\n    {}^",
            " ".repeat(left.chars().count())
        );
        Complaint([self.place(error.at), text.into_bytes()].concat())
    }
}
