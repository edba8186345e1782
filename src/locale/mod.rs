//! Characters, classes, case and collation, as the C library's locale defines them.

mod case;
mod encoding;
mod sys;

use std::env;
use std::ffi::{CStr, CString};
use std::os::unix::ffi::OsStringExt;
use std::sync::OnceLock;

pub use case::Case;
pub use encoding::{Char, Encoding, INVALID, LAST_CHAR, is_continuation};
pub use sys::Class;
use sys::{Decoded, Handle};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Charset {
    SingleByte,
    Utf8,
    /// Multibyte but not UTF-8, such as Shift JIS.
    Legacy,
}

pub struct Locale {
    /// Empty for the environment's locale.
    name: &'static CStr,
    ctype: Handle,
    charset: Charset,
    alnum: Option<Class>,
    /// Loaded on first use, since most patterns never ask. `None` orders by code point.
    collation: OnceLock<Option<Handle>>,
    /// For a single-byte charset, each byte's wide character and upper case.
    bytes: OnceLock<Vec<(Option<u32>, u8)>>,
}

impl Locale {
    /// The locale that the environment names, or C if it is not installed.
    pub fn from_environment() -> Option<&'static Self> {
        Self::named(c"").or_else(|| Self::named(c"C"))
    }

    pub fn named(name: &'static CStr) -> Option<&'static Self> {
        let ctype = Handle::load(libc::LC_CTYPE_MASK, name)?;
        let starts_a_sequence = |byte: u8| matches!(ctype.decode(&[byte]), Decoded::Incomplete);
        let charset = if ctype.has_codeset(c"UTF-8") {
            Charset::Utf8
        } else if !ctype.has_codeset(c"ANSI_X3.4-1968") && (0x80..=0xFF).any(starts_a_sequence) {
            Charset::Legacy
        } else {
            Charset::SingleByte
        };
        let alnum = ctype.class(c"alnum");
        let (collation, bytes) = (OnceLock::new(), OnceLock::new());
        Some(Box::leak(Box::new(Self {
            name,
            ctype,
            charset,
            alnum,
            collation,
            bytes,
        })))
    }

    #[inline]
    pub fn encoding(&self) -> Encoding {
        match self.charset {
            Charset::SingleByte => Encoding::SingleByte,
            Charset::Utf8 | Charset::Legacy => Encoding::Utf8,
        }
    }

    /// Whether text must go through `transcode_char` before it is in `self.encoding()`.
    pub fn needs_transcoding(&self) -> bool {
        self.charset == Charset::Legacy
    }

    /// Appends the UTF-8 for the non-ASCII character that starts `text`, and returns its length there.
    pub fn transcode_char(&self, text: &[u8], out: &mut Vec<u8>) -> usize {
        match self.ctype.decode(&text[..text.len().min(8)]) {
            Decoded::Char { wide, len } if wide >= 0x80 => {
                Encoding::Utf8.encode(wide, out);
                len
            }
            // Two bytes that are stray in UTF-8 too, whatever stands around them.
            _ => {
                out.extend([0xFE | (text[0] >> 6 & 1), text[0] & 0xBF]);
                1
            }
        }
    }

    /// The code point of `c`, if it has one.
    pub fn wide(&self, c: Char) -> Option<u32> {
        match self.charset {
            Charset::SingleByte if c >= 0x80 => self.bytes().get(c as usize)?.0,
            _ => (c < INVALID).then_some(c),
        }
    }

    fn bytes(&self) -> &[(Option<u32>, u8)] {
        self.bytes.get_or_init(|| {
            let decode = |byte: u8| match self.ctype.decode(&[byte]) {
                Decoded::Char { wide, .. } if char::from_u32(wide).is_some() => Some(wide),
                _ => None,
            };
            let wides: Vec<Option<u32>> = (0..=0xFF).map(decode).collect();
            let upper = |byte: u8| {
                let upper = self.ctype.upper(wides[usize::from(byte)]?);
                wides
                    .iter()
                    .position(|&wide| wide == Some(upper))
                    .map(|byte| byte as u8)
            };
            (0..=0xFF)
                .map(|byte| (wides[usize::from(byte)], upper(byte).unwrap_or(byte)))
                .collect()
        })
    }

    pub fn class(&self, name: &[u8]) -> Option<Class> {
        self.ctype.class(&CString::new(name).ok()?)
    }

    pub fn is_in(&self, c: Char, class: Class) -> bool {
        self.wide(c)
            .is_some_and(|wide| self.ctype.is_in(wide, class))
    }

    /// Letters, digits and the underscore.
    #[inline]
    pub fn is_word(&self, c: Char) -> bool {
        if c < 0x80 {
            is_ascii_word(c)
        } else {
            self.alnum.is_some_and(|alnum| self.is_in(c, alnum))
        }
    }

    fn upper(&self, c: Char) -> Char {
        match self.charset {
            Charset::SingleByte => self
                .bytes()
                .get(c as usize)
                .map_or(c, |&(_, upper)| upper.into()),
            _ => self.wide(c).map_or(c, |wide| self.ctype.upper(wide)),
        }
    }

    fn collation(&self) -> Option<&Handle> {
        let load = || {
            let variable = |name: &str| env::var_os(name).filter(|value| !value.is_empty());
            let name = match self.name.to_bytes() {
                [] => ["LC_ALL", "LC_COLLATE", "LANG"]
                    .into_iter()
                    .find_map(variable)?
                    .into_vec(),
                name => name.to_vec(),
            };
            if name == b"C" || name == b"POSIX" || name.starts_with(b"C.") {
                return None;
            }
            Handle::load(libc::LC_CTYPE_MASK | libc::LC_COLLATE_MASK, self.name)
        };
        self.collation.get_or_init(load).as_ref()
    }

    pub fn orders_by_code_point(&self) -> bool {
        self.collation().is_none()
    }

    /// `chars` in the locale's own charset.
    pub fn spell(&self, chars: &[Char]) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        for &c in chars {
            if c < self.encoding().one_byte_chars() {
                bytes.push(c as u8);
            } else {
                bytes.extend(self.ctype.encode(self.wide(c)?)?);
            }
        }
        Some(bytes)
    }

    /// Whether the collating element `element` is in `bracket`, a bracket expression as `spell` writes text.
    pub fn collates_in(&self, bracket: &CStr, element: &[Char]) -> bool {
        let text = self
            .spell(element)
            .and_then(|bytes| CString::new(bytes).ok());
        self.collation()
            .zip(text)
            .is_some_and(|(handle, text)| handle.glob_matches(bracket, &text))
    }

    /// Whether a file name matches a shell pattern.
    pub fn glob_matches(&self, glob: &CStr, name: &CStr) -> bool {
        let collation = if glob.to_bytes().contains(&b'[') {
            self.collation()
        } else {
            None
        };
        collation.unwrap_or(&self.ctype).glob_matches(glob, name)
    }
}

#[inline]
pub fn is_ascii_word(c: Char) -> bool {
    static WORD: [bool; 128] = {
        let (mut table, mut byte) = ([false; 128], 0u8);
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    WORD.get(c as usize) == Some(&true)
}
