//! Reads arguments as getopt does.
//!
//! clap differs on `-e=b`, on `-NUM`, on which abbreviations are ambiguous and on where options end. So
//! each option is first spelled out in the one form that both agree on, and clap then checks the values.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use anyhow::{Result, anyhow, bail};

use super::options::{self, ADDED, Opt, Spec, Value, specs};

/// An option's value, once checked.
pub enum Given {
    Bytes(Vec<u8>),
    Number(i64),
    Word(String),
}

pub struct Arguments {
    /// In the order given.
    pub options: Vec<(Opt, Given)>,
    pub operands: Vec<Vec<u8>>,
}

type Spelled = (&'static Spec, Option<Vec<u8>>);

/// With `stops_at_operand`, the first operand ends the options, as POSIX requires.
pub fn parse(
    mut words: impl Iterator<Item = Vec<u8>>,
    stops_at_operand: bool,
) -> Result<Arguments> {
    let (mut options, mut operands) = (Vec::new(), Vec::new());
    while let Some(word) = words.next() {
        match &word[..] {
            b"--" => break,
            [b'-', b'-', long @ ..] => options.push(long_option(long, &mut words)?),
            [b'-', shorts @ ..] if !shorts.is_empty() => {
                short_options(shorts, &mut words, &mut options)?
            }
            _ => {
                operands.push(word);
                if stops_at_operand {
                    break;
                }
            }
        }
    }
    operands.extend(words);
    Ok(Arguments {
        options: if options.is_empty() {
            Vec::new()
        } else {
            check(options)?
        },
        operands,
    })
}

fn long_option(word: &[u8], words: &mut impl Iterator<Item = Vec<u8>>) -> Result<Spelled> {
    let mut halves = word.splitn(2, |&byte| byte == b'=');
    let (name, value) = (
        String::from_utf8_lossy(halves.next().unwrap_or_default()),
        halves.next().map(<[u8]>::to_vec),
    );
    let mut candidates: Vec<&Spec> = specs()
        .filter(|spec| spec.longs.contains(&&*name))
        .collect();
    if candidates.is_empty() {
        candidates
            .extend(specs().filter(|spec| spec.longs.iter().any(|long| long.starts_with(&*name))));
    }
    if candidates.iter().any(|spec| !ADDED.contains(&spec.opt)) {
        candidates.retain(|spec| !ADDED.contains(&spec.opt));
    }
    let spec = match candidates[..] {
        [spec] => spec,
        [] => bail!("unrecognized option '--{}'", String::from_utf8_lossy(word)),
        _ => bail!(
            "option '--{name}' is ambiguous; possibilities:{}",
            String::from_iter(candidates.iter().map(|spec| format!(" '--{}'", spec.id())))
        ),
    };
    Ok((
        spec,
        match (spec.value, value) {
            (Value::None, Some(_)) => bail!("option '--{}' doesn't allow an argument", spec.id()),
            (Value::None | Value::Optional(..), None) => None,
            (_, value) => Some(
                value
                    .or_else(|| words.next())
                    .ok_or_else(|| anyhow!("option '--{}' requires an argument", spec.id()))?,
            ),
        },
    ))
}

fn short_options(
    mut rest: &[u8],
    words: &mut impl Iterator<Item = Vec<u8>>,
    options: &mut Vec<Spelled>,
) -> Result<()> {
    while let Some(&letter) = rest.first() {
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let wanted = if digits > 0 { b'C' } else { letter };
        let spec = specs().find(|spec| spec.shorts.as_bytes().contains(&wanted));
        let spec = spec.ok_or_else(|| anyhow!("invalid option -- '{}'", letter.escape_ascii()))?;
        let (taken, after) = rest.split_at(digits.max(1));
        rest = after;
        options.push((
            spec,
            match spec.value {
                Value::None => None,
                _ if digits > 0 => Some(taken.to_vec()),
                _ if rest.is_empty() => Some(words.next().ok_or_else(|| {
                    anyhow!("option requires an argument -- '{}'", char::from(letter))
                })?),
                _ => Some(std::mem::take(&mut rest).to_vec()),
            },
        ));
    }
    Ok(())
}

/// The usual form of a value that GNU grep also takes in other forms.
fn usual_form(spec: &Spec, value: Vec<u8>) -> Vec<u8> {
    match (spec.opt, spec.value) {
        (Opt::Color, _) => match &value.to_ascii_lowercase()[..] {
            b"always" | b"yes" | b"force" => b"always".to_vec(),
            b"never" | b"no" | b"none" => b"never".to_vec(),
            b"auto" | b"tty" | b"if-tty" => b"auto".to_vec(),
            _ => value,
        },
        (Opt::Directories, Value::OneOf(_, words)) => {
            match Vec::from_iter(
                words
                    .iter()
                    .filter(|word| word.as_bytes().starts_with(&value)),
            )[..]
            {
                [word] => word.as_bytes().to_vec(),
                _ => value,
            }
        }
        _ => value,
    }
}

fn check(options: Vec<Spelled>) -> Result<Vec<(Opt, Given)>> {
    // Defining only the options in use keeps start-up short.
    let used: Vec<&Spec> = specs()
        .filter(|spec| options.iter().any(|(used, _)| used.opt == spec.opt))
        .collect();
    let spell = |(spec, value): Spelled| {
        let dashes: &[u8] = if spec.longs.is_empty() { b"-" } else { b"--" };
        let value = value
            .map(|value| [b"=", &usual_form(spec, value)[..]].concat())
            .unwrap_or_default();
        OsString::from_vec([dashes, spec.id().as_bytes(), &value].concat())
    };
    let command = options::bare_command().args(used.iter().map(|spec| spec.arg()));
    let matches = command
        .try_get_matches_from(options.into_iter().map(spell))
        .map_err(|error| {
            let text = error.to_string();
            anyhow!(
                "{}",
                text.trim_start_matches("error: ")
                    .split("\n\n")
                    .next()
                    .unwrap_or_default()
                    .trim_end()
                    .replace("\n ", "")
            )
        })?;

    let mut placed = Vec::new();
    for spec in used {
        let id = spec.id();
        let values: Vec<Given> = match spec.value {
            Value::Number => matches
                .get_many(id)
                .into_iter()
                .flatten()
                .copied()
                .map(Given::Number)
                .collect(),
            Value::OneOf(..) | Value::Optional(..) => matches
                .get_many(id)
                .into_iter()
                .flatten()
                .cloned()
                .map(Given::Word)
                .collect(),
            _ => matches
                .get_raw(id)
                .into_iter()
                .flatten()
                .map(|raw| Given::Bytes(raw.as_bytes().to_vec()))
                .collect(),
        };
        placed.extend(
            matches
                .indices_of(id)
                .into_iter()
                .flatten()
                .zip(values)
                .map(|(place, value)| (place, spec.opt, value)),
        );
    }
    placed.sort_unstable_by_key(|&(place, ..)| place);
    Ok(placed
        .into_iter()
        .map(|(_, opt, value)| (opt, value))
        .collect())
}
