//! Divides words into options and operands, as ripgrep does: with no abbreviations, and with `-A=1`
//! for `-A1`.

use std::env;
use std::os::unix::ffi::OsStrExt;

use super::table::{self, Row};
use crate::cli::command::Spelled;
use crate::cli::nearest;
use crate::cli::options::specs;
use crate::cli::spec::{Action, Spec, Words};
use crate::message::{Message, message};
use crate::output;

pub enum Word {
    Operand(Vec<u8>),

    Option(Use),
    /// A long option that ripgrep lacks.
    Own(&'static Spec, Vec<u8>),
}

/// One use of an option.
pub struct Use {
    pub name: &'static str,
    /// False for the name that undoes it.
    pub is_on: bool,
    pub value: Vec<u8>,
    pub spelled: Spelled,
}

type Rest<'r> = std::slice::Iter<'r, &'r [u8]>;

pub fn read(words: &[&[u8]]) -> Result<Vec<Word>, Message> {
    let mut read = Vec::new();
    let mut rest = words.iter();
    while let Some(&word) = rest.next() {
        match word {
            b"--" => read.extend(rest.by_ref().map(|word| Word::Operand(word.to_vec()))),
            [b'-', b'-', ..] => read.push(long(word, &mut rest)?),
            [b'-', letters @ ..] if !letters.is_empty() => {
                let mut letters = letters;
                while let Some(&letter) = letters.split_off_first() {
                    let spelling = [b'-', letter];
                    let row = table::find(&spelling).ok_or_else(|| unknown(&spelling))?;
                    let has_value =
                        !letters.is_empty() && (row.value_name.is_some() || letters[0] == b'=');
                    let attached = has_value.then(|| std::mem::take(&mut letters));
                    let attached = attached.map(|value| value.strip_prefix(b"=").unwrap_or(value));
                    let value = value(&spelling, row.value_name.is_some(), attached, &mut rest)?;
                    read.push(option(&row, None, value));
                }
            }
            _ => read.push(Word::Operand(word.to_vec())),
        }
    }
    Ok(read)
}

/// `negation` is the spelling that undoes the option, if that was given.
fn option(row: &Row, negation: Option<&[u8]>, value: Vec<u8>) -> Word {
    let is_on = negation.is_none();
    let name = negation.map_or(format!("--{}", row.name), |name| {
        String::from_utf8_lossy(name).into()
    });
    let has_value = is_on && row.value_name.is_some();
    Word::Option(Use {
        spelled: (name, has_value.then(|| value.clone())),
        name: row.name,
        is_on,
        value,
    })
}

fn long(word: &[u8], rest: &mut Rest) -> Result<Word, Message> {
    let mut halves = word.splitn(2, |&byte| byte == b'=');
    let (spelling, attached) = (halves.next().unwrap_or_default(), halves.next());
    let name = &spelling[2..];
    if let Some(row) = table::find(spelling) {
        let is_on = row.name.as_bytes() == name;
        let value = value(spelling, is_on && row.value_name.is_some(), attached, rest)?;
        return Ok(option(&row, (!is_on).then_some(spelling), value));
    }
    let spec = specs()
        .find(|spec| spec.longs().any(|long| long.as_bytes() == name))
        .ok_or_else(|| unknown(spelling))?;
    let value = match spec.action {
        Action::Optional(Words(_, words), _) => attached.unwrap_or(words[0].as_bytes()).to_vec(),
        Action::OptionalBytes(..) => attached.unwrap_or_default().to_vec(),
        _ => value(spelling, spec.requires_value(), attached, rest)?,
    };
    Ok(Word::Own(spec, value))
}

fn value(
    option: &[u8],
    is_needed: bool,
    attached: Option<&[u8]>,
    rest: &mut Rest,
) -> Result<Vec<u8>, Message> {
    match attached {
        Some(_) if !is_needed => Err(message!(
            "option '{option}' doesn't allow an argument",
            option
        )),
        None if !is_needed => Ok(Vec::new()),
        _ => {
            let value = attached.or_else(|| rest.next().copied());
            value
                .map(Vec::from)
                .ok_or_else(|| message!("option '{option}' requires an argument", option))
        }
    }
}

fn unknown(spelling: &[u8]) -> Message {
    let fault = Message::new("unrecognized flag {flag}").with("flag", spelling);
    match spelling.strip_prefix(b"--") {
        Some(name) => {
            let known = table::longs().chain(specs().flat_map(Spec::longs));
            nearest::suggest(fault, &String::from_utf8_lossy(name), known, "--")
        }
        None => fault,
    }
}

/// The words in the file that `RIPGREP_CONFIG_PATH` names: one a line, but for comments.
pub fn configuration() -> Vec<Vec<u8>> {
    let Some(path) = env::var_os("RIPGREP_CONFIG_PATH").filter(|path| !path.is_empty()) else {
        return Vec::new();
    };
    let text = std::fs::read(&path).unwrap_or_else(|error| {
        let fault = Message::from(&error).about(path.as_bytes());
        output::complain(&fault.about(b"RIPGREP_CONFIG_PATH"));
        Vec::new()
    });
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let words = lines.filter(|line| !line.is_empty() && !line.starts_with(b"#"));
    words.map(Vec::from).collect()
}
