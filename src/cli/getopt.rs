//! The few places where GNU grep reads a command line otherwise than clap does.
//!
//! | Written | Given to clap |
//! | --- | --- |
//! | `--inv` | `--invert-match`, by the rule for abbreviations |
//! | `-n12` | `-nC 12` |
//! | `-e=b` | `-e =b`, so that the `=` stays in the value |
//! | The first operand, under `POSIXLY_CORRECT` | `--` and the operand |

use super::options::specs;
use super::spec::Spec;
use crate::message::{Message, message};

/// Where options may stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    Anywhere,
    BeforeOperands,
}

/// A command line that clap will read as GNU grep reads the original.
#[derive(Default)]
pub struct Adapted {
    pub words: Vec<Vec<u8>>,
    /// The options in it. Defining only those keeps start-up short.
    pub used: Vec<&'static Spec>,
    /// The next word is the value of an option, whatever it looks like.
    awaits_value: bool,
}

pub fn adapt(words: &[&[u8]], placement: Placement) -> Result<Adapted, Message> {
    let mut adapted = Adapted::default();
    let mut rest = words.iter();
    for &word in rest.by_ref() {
        match word {
            _ if std::mem::take(&mut adapted.awaits_value) => adapted.words.push(word.to_vec()),
            b"--" => {
                adapted.words.push(word.to_vec());
                break;
            }
            [b'-', b'-', long @ ..] => adapted.add_long(long)?,
            [b'-', letters @ ..] if !letters.is_empty() => adapted.add_letters(letters),
            _ if placement == Placement::BeforeOperands => {
                adapted.words.extend([b"--".to_vec(), word.to_vec()]);
                break;
            }
            _ => adapted.words.push(word.to_vec()),
        }
    }
    adapted.words.extend(rest.map(|word| word.to_vec()));
    Ok(adapted)
}

impl Adapted {
    fn note(&mut self, spec: &'static Spec) {
        if !self.used.iter().any(|used| used.id() == spec.id()) {
            self.used.push(spec);
        }
    }

    fn add_long(&mut self, word: &[u8]) -> Result<(), Message> {
        let name_len = memchr::memchr(b'=', word).unwrap_or(word.len());
        let (mut name, value) = word.split_at(name_len);
        if let Some(spec) = resolve(name)? {
            self.note(spec);
            self.awaits_value = spec.requires_value() && value.is_empty();
            name = spec.id().as_bytes();
        }
        self.words.push([b"--", name, value].concat());
        Ok(())
    }

    fn add_letters(&mut self, mut letters: &[u8]) {
        let mut word = b"-".to_vec();
        while let Some(&first) = letters.first() {
            let digits = letters.iter().take_while(|c| c.is_ascii_digit()).count();
            let letter = if digits > 0 { b'C' } else { first };
            word.push(letter);
            // An unknown letter is left for clap to refuse.
            let Some(spec) = specs().find(|spec| spec.shorts().any(|short| short == letter)) else {
                break;
            };
            self.note(spec);
            if digits > 0 {
                self.words.extend([word, letters[..digits].to_vec()]);
                return self.add_letters(&letters[digits..]);
            }
            letters = &letters[1..];
            if spec.requires_value() && !letters.is_empty() {
                return self.words.extend([word, letters.to_vec()]);
            }
            self.awaits_value = spec.requires_value();
        }
        if word.len() > 1 {
            self.words.push(word);
        }
    }
}

/// The option that `name` spells or abbreviates. A newer option never takes or spoils an older
/// one's abbreviation.
pub fn resolve(name: &[u8]) -> Result<Option<&'static Spec>, Message> {
    let exact = specs().find(|spec| spec.longs().any(|long| long.as_bytes() == name));
    if exact.is_some() {
        return Ok(exact);
    }
    let fits = |spec: &&Spec| spec.longs().any(|long| long.as_bytes().starts_with(name));
    let mut fitting: Vec<&Spec> = specs().filter(fits).collect();
    let earliest = fitting.iter().map(|spec| spec.since).min();
    fitting.retain(|spec| Some(spec.since) == earliest);
    if fitting.len() > 1 {
        let quoted = Vec::from_iter(fitting.iter().map(|spec| format!("'--{}'", spec.id())));
        return Err(message!(
            "option '--{name}' is ambiguous; possibilities: {options}",
            name,
            options = quoted.join(" ")
        ));
    }
    Ok(fitting.pop())
}
