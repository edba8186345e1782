//! Divides words into options and operands, as ripgrep does: with no abbreviations, and with `-A=1`
//! for `-A1`.

use std::env;
use std::os::unix::ffi::OsStrExt;

use super::options::{self, HELP, NO_CONFIG, REPLACE, SHORT_VERSION, VERSION};
use crate::cli::flags::Flags;
use crate::cli::spec::{Action, Arguments, Given, Spec, Words};
use crate::cli::{self, nearest};
use crate::message::{Message, message};
use crate::output;

type Rest<'r> = std::slice::Iter<'r, &'r [u8]>;

/// Sets `flags` from the configuration file, and then from `words`. Returns all operands, and the
/// options of `words`.
pub fn read(words: &[&[u8]], flags: &mut Flags) -> Result<Arguments, Message> {
    let typed = Reader::read(words)?;
    let needs_no_configuration = |given: &Given| {
        let specs = [NO_CONFIG, SHORT_VERSION, VERSION, HELP];
        specs.iter().any(|spec| spec.id() == given.spec.id())
    };
    let configuration = if typed.arguments.options.iter().any(needs_no_configuration) {
        Vec::new()
    } else {
        configuration()
    };
    let configured = Reader::read(&Vec::from_iter(configuration.iter().map(Vec::as_slice)))?;
    for reader in [&configured, &typed] {
        for given in &reader.arguments.options {
            given.apply(flags)?;
        }
    }
    if flags.ripgrep.unrestrictions > 3 {
        return Err(Message::new("-u can be given at most three times"));
    }
    flags.ripgrep.has_doubtful_template = typed.has_doubtful_template;
    Ok(Arguments {
        options: typed.arguments.options,
        operands: [configured.arguments.operands, typed.arguments.operands].concat(),
    })
}

#[derive(Default)]
struct Reader {
    arguments: Arguments,
    has_doubtful_template: bool,
}

/// Where the value of an option stands.
#[derive(Clone, Copy)]
enum Place<'w> {
    AfterEquals(&'w [u8]),
    AfterLetter(&'w [u8]),
    /// In the next word, if the option takes one.
    Apart,
}

impl Reader {
    fn read(words: &[&[u8]]) -> Result<Self, Message> {
        let mut reader = Self::default();
        let mut rest = words.iter();
        while let Some(&word) = rest.next() {
            let operands = &mut reader.arguments.operands;
            match word {
                b"--" => operands.extend(rest.by_ref().map(|word| word.to_vec())),
                [b'-', b'-', ..] => reader.add_long(word, &mut rest)?,
                [b'-', letters @ ..] if !letters.is_empty() => {
                    reader.add_letters(letters, &mut rest)?
                }
                _ => operands.push(word.to_vec()),
            }
        }
        Ok(reader)
    }

    fn add_long(&mut self, word: &[u8], rest: &mut Rest) -> Result<(), Message> {
        let (spelling, place) = match memchr::memchr(b'=', word) {
            Some(at) => (&word[..at], Place::AfterEquals(&word[at + 1..])),
            None => (word, Place::Apart),
        };
        // The long options that ripgrep lacks work here too.
        let mut specs = options::specs().chain(cli::options::specs());
        let spec = specs.find(|spec| spec.is_spelled(spelling));
        self.add(
            spec.ok_or_else(|| unknown(spelling))?,
            spelling,
            place,
            rest,
        )
    }

    fn add_letters(&mut self, mut letters: &[u8], rest: &mut Rest) -> Result<(), Message> {
        while let Some(&letter) = letters.split_off_first() {
            let spelling = [b'-', letter];
            let spec = options::specs().find(|spec| spec.is_spelled(&spelling));
            let spec = spec.ok_or_else(|| unknown(&spelling))?;
            let place = match letters {
                [b'=', value @ ..] => Place::AfterEquals(value),
                [_, ..] if spec.requires_value() => Place::AfterLetter(letters),
                _ => Place::Apart,
            };
            self.add(spec, &spelling, place, rest)?;
            if !matches!(place, Place::Apart) {
                break;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        spec: &'static Spec,
        option: &[u8],
        place: Place,
        rest: &mut Rest,
    ) -> Result<(), Message> {
        let value: &[u8] = match (place, spec.action) {
            (Place::Apart, Action::Optional(Words(_, words), _)) => words[0].as_bytes(),
            (Place::Apart, _) if !spec.requires_value() => b"",
            (Place::Apart, _) => rest
                .next()
                .ok_or_else(|| message!("option '{option}' requires an argument", option))?,
            (_, Action::Switch(_) | Action::Toggle(..)) => {
                return Err(message!(
                    "option '{option}' doesn't allow an argument",
                    option
                ));
            }
            (Place::AfterEquals(value) | Place::AfterLetter(value), _) => value,
        };
        if spec.id() == REPLACE.id() {
            self.has_doubtful_template = match place {
                Place::AfterEquals(_) => false,
                Place::AfterLetter(_) => value.iter().all(u8::is_ascii_alphabetic),
                Place::Apart => value.starts_with(b"--"),
            };
        }
        self.arguments.options.push(Given {
            spec,
            value: value.to_vec(),
            is_negated: spec
                .negation()
                .is_some_and(|name| name.as_bytes() == option),
        });
        Ok(())
    }
}

fn unknown(spelling: &[u8]) -> Message {
    let fault = Message::new("unrecognized flag {flag}").with("flag", spelling);
    let Some(name) = spelling.strip_prefix(b"--") else {
        return fault;
    };
    let specs = || options::specs().chain(cli::options::specs());
    let negations = specs().filter_map(|spec| spec.negation()?.strip_prefix("--"));
    let known = specs().flat_map(Spec::longs).chain(negations);
    nearest::suggest(fault, &String::from_utf8_lossy(name), known, "--")
}

/// The words in the file that `RIPGREP_CONFIG_PATH` names: one a line, but for comments.
fn configuration() -> Vec<Vec<u8>> {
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
