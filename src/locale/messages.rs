//! What messages need from the locale: its charset, and the C library's own translations.

use super::sys::Handle;

pub struct MessageLocale(Handle);

impl MessageLocale {
    /// `None` if the locale that the environment names is not installed.
    pub fn from_environment() -> Option<Self> {
        Handle::load(libc::LC_CTYPE_MASK | libc::LC_MESSAGES_MASK, c"").map(Self)
    }

    /// `None` if the charset lacks one of the characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let mut bytes = Vec::with_capacity(text.len());
        for c in text.chars() {
            if c.is_ascii() {
                bytes.push(c as u8);
            } else {
                bytes.extend(self.0.encode(c.into())?);
            }
        }
        Some(bytes)
    }

    pub fn describe_error(&self, number: i32) -> Option<Vec<u8>> {
        // The C library writes question marks for what the charset lacks.
        self.0
            .describe_error(number)
            .filter(|text| !text.contains(&b'?'))
    }
}
