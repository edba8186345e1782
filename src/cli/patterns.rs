//! Gathers the patterns from arguments and files.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::sync::Arc;

use crate::input::{self, Decoding, Form, Head};
use crate::locale::{Encoding, Locale};
use crate::matcher::View;
use crate::message::Message;
use crate::os;
use crate::output::PatternNames;
use crate::query::{Origin, PatternFileForm, Patterns, Starts};
use crate::syntax;

#[derive(Clone)]
pub enum PatternSource {
    Argument(Vec<u8>),
    File(Vec<u8>),
}

/// How files of patterns are read.
#[derive(Clone, Copy)]
pub struct PatternForm {
    pub decoding: Decoding,
    pub drops_returns: bool,
    /// Each argument, and each file, is one pattern whatever newlines it holds.
    pub keeps_arguments: bool,
    pub keeps_files: bool,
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

pub fn gather(sources: &[PatternSource], form: PatternForm) -> Result<Patterns, Message> {
    let mut patterns = Patterns::default();
    for source in sources.iter().cloned() {
        let start = patterns.text.len();
        let mut decoded = None;
        let file = match source {
            PatternSource::Argument(mut argument) => {
                if form.keeps_files && form.drops_returns {
                    let mut view = View::default();
                    view.strip_returns(&argument, b'\n');
                    argument = view.text;
                }
                patterns.text.extend(argument);
                patterns.text.push(b'\n');
                transcode_from(&mut patterns, start, form.locale);
                None
            }
            PatternSource::File(name) => {
                decoded = add_file(&mut patterns, &name, form)?;
                Some(name)
            }
        };
        let is_one_pattern = file
            .as_ref()
            .map_or(form.keeps_arguments, |_| form.keeps_files);
        patterns.origins.push(Origin {
            start,
            is_one_pattern,
            file,
            decoded,
        });
    }
    patterns.find_block_ends();
    Ok(patterns)
}

/// `pattern` is `None` for paragraphs.
/// Where the records of `--record` start, or without a pattern those of `--paragraph`.
pub fn record_starts(
    pattern: Option<&[u8]>,
    mut form: PatternForm,
) -> Result<Starts<Patterns>, Message> {
    form.keeps_arguments = false;
    pattern.map_or(Ok(Starts::AfterBlanks), |text| {
        of_argument(text, form).map(Starts::AtMatch)
    })
}

pub fn of_argument(text: &[u8], form: PatternForm) -> Result<Patterns, Message> {
    gather(&[PatternSource::Argument(text.into())], form)
}

/// A pattern's name is its text, or what a leading `(?#NAME)` says.
pub fn names(patterns: &Patterns, options: &syntax::Options) -> PatternNames {
    let mut names = PatternNames {
        text: Vec::with_capacity(patterns.text.len()),
        spans: Vec::new(),
    };
    for text in patterns.list().iter() {
        let comment = text
            .strip_prefix(b"(?#")
            .filter(|_| options.dialect == syntax::Dialect::Perl);
        let name = comment
            .and_then(|rest| rest.split(|&byte| byte == b')').next())
            .unwrap_or(text);
        let start = names.text.len();
        match str::from_utf8(name) {
            Ok(name) if options.locale.needs_transcoding() => {
                let encoded = name.chars().flat_map(|c| options.locale.encode(c));
                names.text.extend(encoded.flatten());
            }
            _ => names.text.extend_from_slice(name),
        }
        names.spans.push(start..names.text.len());
    }
    names
}

/// Returns what `Origin::decoded` is to hold.
fn add_file(
    patterns: &mut Patterns,
    name: &[u8],
    form: PatternForm,
) -> Result<Option<Vec<u8>>, Message> {
    let start = patterns.text.len();
    let was_decoded = read_file(name, form.decoding, &mut patterns.text)?
        .decoded_from
        .is_some();
    if form.drops_returns {
        let mut view = View::default();
        view.strip_returns(&patterns.text[start..], b'\n');
        patterns.text.splice(start.., view.text);
    }
    if patterns.odd_file.is_none() {
        patterns.odd_file =
            unusual_form(&patterns.text[start..], form.locale).map(|own| (name.to_vec(), own));
    }
    if !was_decoded {
        transcode_from(patterns, start, form.locale);
    } else if form.locale.encoding() == Encoding::SingleByte {
        let decoded = patterns.text.split_off(start);
        // What the charset lacks stays UTF-8.
        let encode = |c: char| form.locale.encode(c).unwrap_or(c.to_string().into());
        patterns
            .text
            .extend(String::from_utf8_lossy(&decoded).chars().flat_map(encode));
        return Ok(Some(decoded));
    }
    Ok(None)
}

fn transcode_from(patterns: &mut Patterns, start: usize, locale: &Locale) {
    if locale.needs_transcoding() {
        let mut view = View::default();
        view.transcode(&patterns.text[start..], locale);
        patterns.text.splice(start.., view.text);
    }
}

fn unusual_form(lines: &[u8], locale: &Locale) -> Option<PatternFileForm> {
    if Head::of(lines.strip_suffix(b"\n")?).has_only_returns() {
        Some(PatternFileForm::LoneReturns)
    } else if memchr::memmem::find(lines, b"\r\n").is_some() {
        Some(PatternFileForm::Crlf)
    } else {
        (locale.is_utf8() && simdutf8::basic::from_utf8(lines).is_err())
            .then_some(PatternFileForm::NotUtf8)
    }
}
