//! What the program says to people: whole sentences with named places.
//!
//! A message is bytes in the end, because a place may hold a file name.

mod catalogue;
mod language;

use std::{fmt, io};

#[cfg(test)]
pub use catalogue::CATALOGUES;
use language::Language;
pub use language::use_english;

/// Makes a [`Message`]: `message!("{name}: binary file matches", name = path)`.
macro_rules! message {
    ($template:literal $(, $place:ident $(= $value:expr)?)* $(,)?) => {
        $crate::message::Message::new($template)
            $(.with(stringify!($place), &$crate::message::filling!($place $($value)?)))*
    };
}

/// As in `format!`, a name without a value stands for the variable.
macro_rules! filling {
    ($place:ident $value:expr) => {
        $value
    };
    ($place:ident) => {
        $place
    };
}
pub(crate) use {filling, message};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    template: &'static str,
    places: Vec<(&'static str, Vec<u8>)>,
}

impl Message {
    pub fn new(template: &'static str) -> Self {
        Self {
            template,
            places: Vec::new(),
        }
    }

    pub fn with(mut self, place: &'static str, value: &(impl Filling + ?Sized)) -> Self {
        self.places.push((place, value.to_bytes()));
        self
    }

    pub fn edit_places(&mut self, edit: impl Fn(&[u8]) -> Vec<u8>) {
        for (_, value) in &mut self.places {
            *value = edit(value);
        }
    }

    /// The message with `subject` and a colon before it, as in `notes.txt: Is a directory`.
    pub fn about(self, subject: &[u8]) -> Self {
        Self::new("{subject}: {text}")
            .with("subject", subject)
            .with("text", &self)
    }

    /// The message with more lines after it.
    pub fn followed_by(self, lines: &(impl Filling + ?Sized)) -> Self {
        Self::new("{text}\n{lines}")
            .with("text", &self)
            .with("lines", lines)
    }

    /// The text in the user's language, or in English if the locale's charset cannot hold that.
    pub fn render(&self) -> Vec<u8> {
        let translated = Language::chosen().and_then(|language| {
            let template = language.catalogue.translate(self.template)?;
            self.fill(template, |piece| language.locale.encode(piece))
        });
        translated
            .or_else(|| self.fill(self.template, |piece| Some(piece.into())))
            .unwrap_or_default()
    }

    /// The text in English, for `--debug`.
    pub fn in_english(&self) -> String {
        let text = self.fill(self.template, |piece| Some(piece.into()));
        String::from_utf8_lossy(&text.unwrap_or_default()).into()
    }

    /// Braces that name no place stand for themselves.
    fn fill(&self, template: &str, encode: impl Fn(&str) -> Option<Vec<u8>>) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        let mut rest = template;
        while let Some((before, after)) = rest.split_once('{') {
            text.extend(encode(before)?);
            let filled = self.places.iter().find_map(|(place, value)| {
                let after_place = after.strip_prefix(place)?.strip_prefix('}')?;
                Some((&value[..], after_place))
            });
            let (value, after_place) = filled.unwrap_or((b"{", after));
            text.extend(value);
            rest = after_place;
        }
        text.extend(encode(rest)?);
        Some(text)
    }
}

/// Gives the translation of a sentence.
pub type Translate<'t> = &'t dyn Fn(&'static str) -> &'static str;

/// A text that is made of many sentences, in the user's language if the locale's charset can hold
/// that.
pub fn compose(text: impl Fn(Translate) -> String) -> Vec<u8> {
    let translated = Language::chosen().and_then(|language| {
        language.locale.encode(&text(&|english| {
            language.catalogue.translate(english).unwrap_or(english)
        }))
    });
    translated.unwrap_or_else(|| text(&|english| english).into())
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&String::from_utf8_lossy(&self.render()))
    }
}

impl std::error::Error for Message {}

impl From<Message> for io::Error {
    fn from(message: Message) -> Self {
        Self::other(message)
    }
}

impl From<&io::Error> for Message {
    /// The C library's wording of an error, without Rust's "(os error 2)".
    fn from(error: &io::Error) -> Self {
        if let Some(message) = error
            .get_ref()
            .and_then(|inner| inner.downcast_ref::<Self>())
        {
            return message.clone();
        }
        let translated = error
            .raw_os_error()
            .and_then(|number| Language::chosen()?.locale.describe_error(number));
        let english = error.to_string();
        let english = english.split(" (os error ").next().unwrap_or_default();
        Self::new("{text}").with("text", &translated.unwrap_or_else(|| english.into()))
    }
}

/// What can fill a place.
pub trait Filling {
    fn to_bytes(&self) -> Vec<u8>;
}

impl Filling for [u8] {
    fn to_bytes(&self) -> Vec<u8> {
        self.to_vec()
    }
}

impl Filling for Vec<u8> {
    fn to_bytes(&self) -> Vec<u8> {
        self.clone()
    }
}

impl Filling for Message {
    fn to_bytes(&self) -> Vec<u8> {
        self.render()
    }
}

impl Filling for io::Error {
    fn to_bytes(&self) -> Vec<u8> {
        Message::from(self).render()
    }
}

impl<T: Filling + ?Sized> Filling for &T {
    fn to_bytes(&self) -> Vec<u8> {
        (**self).to_bytes()
    }
}

macro_rules! fill_by_display {
    ($($type:ty),*) => {$(
        impl Filling for $type {
            fn to_bytes(&self) -> Vec<u8> {
                self.to_string().into_bytes()
            }
        }
    )*};
}
fill_by_display!(str, String, char, u32, u64, i64, usize);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_filled_once_and_other_braces_stay() {
        let message = Message::new(r"{name} in \p{Lu}: {count} {")
            .with("name", &b"{count}\xFF"[..])
            .with("count", &3_u32);
        assert_eq!(message.render(), b"{count}\xFF in \\p{Lu}: 3 {");
    }
}
