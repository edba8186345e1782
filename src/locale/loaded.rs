//! A locale of the C library, and the questions that it answers.

use std::env;
use std::ffi::{CStr, CString};
use std::os::unix::ffi::OsStringExt;
use std::sync::{LazyLock, OnceLock};

use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup};

use super::collation::{Bracket, Collation, Element};
use super::encoding::{Char, Encoding, INVALID};
use super::sys::{Decoded, Handle, NamedClass};
use super::unicode_case::{unicode_fold, unicode_lower, unicode_upper};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Codeset {
    SingleByte,
    Utf8,
    /// Multibyte but not UTF-8, such as Shift JIS.
    Legacy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetterCase {
    Upper,
    Lower,
}

pub struct Locale {
    /// Empty for the environment's locale.
    name: &'static CStr,
    pub(super) ctype: Handle,
    codeset: Codeset,
    /// Words and case follow Unicode's tables, and not the C library's.
    pub(super) is_built_in: bool,
    alnum: Option<NamedClass>,
    for_utf8: OnceLock<&'static Self>,
    /// Loaded on first use, since most patterns never ask. `None` orders by code point.
    collation: OnceLock<Option<Collation>>,
    /// For a single-byte charset, each byte's wide character and upper case.
    bytes: OnceLock<Vec<(Option<u32>, u8)>>,
}

impl Locale {
    /// The locale that the environment names, or C if it is not installed.
    pub fn from_environment() -> &'static Self {
        static LOADED: LazyLock<&Locale> =
            LazyLock::new(|| Locale::named(c"").unwrap_or_else(Locale::bytes_only));
        &LOADED
    }

    /// UTF-8, whatever locales are installed.
    pub fn unicode() -> &'static Self {
        static UNICODE: LazyLock<Locale> = LazyLock::new(|| Locale {
            is_built_in: true,
            ..Locale::new(c"C", Locale::bytes_only().ctype, Codeset::Utf8)
        });
        &UNICODE
    }

    /// The C locale.
    pub fn bytes_only() -> &'static Self {
        static C: LazyLock<&Locale> =
            LazyLock::new(|| Locale::named(c"C").expect("every system has the C locale"));
        &C
    }

    pub fn named(name: &'static CStr) -> Option<&'static Self> {
        let ctype = Handle::load(libc::LC_CTYPE_MASK, name)?;
        let starts_a_sequence = |byte: u8| matches!(ctype.decode(&[byte]), Decoded::Incomplete);
        let codeset = if ctype.has_codeset(c"UTF-8") {
            Codeset::Utf8
        } else if !ctype.has_codeset(c"ANSI_X3.4-1968") && (0x80..=0xFF).any(starts_a_sequence) {
            Codeset::Legacy
        } else {
            Codeset::SingleByte
        };
        Some(Box::leak(Box::new(Self::new(name, ctype, codeset))))
    }

    fn new(name: &'static CStr, ctype: Handle, codeset: Codeset) -> Self {
        Self {
            name,
            ctype,
            codeset,
            is_built_in: false,
            alnum: ctype.class(c"alnum"),
            for_utf8: OnceLock::new(),
            collation: OnceLock::new(),
            bytes: OnceLock::new(),
        }
    }

    /// Whether its words and cases are those of Rust's syntax, and its cases those of Perl's.
    pub fn follows_unicode(&self) -> bool {
        self.is_built_in
    }

    pub fn is_utf8(&self) -> bool {
        self.codeset == Codeset::Utf8
    }

    /// The same classes, case and collation, for text in UTF-8.
    pub fn for_utf8(&self) -> &'static Self {
        self.for_utf8.get_or_init(|| {
            // The C locale knows no character beyond ASCII.
            let is_ascii = self.codeset == Codeset::SingleByte
                && (0x80..=0xFF).all(|byte| self.wide(byte).is_none());
            if is_ascii {
                Self::named(c"C.UTF-8").unwrap_or_else(Self::unicode)
            } else {
                Box::leak(Box::new(Self::new(self.name, self.ctype, Codeset::Utf8)))
            }
        })
    }

    /// Text in the locale's charset, as UTF-8. Bytes that are no character stay as they are.
    pub fn to_utf8(&self, mut text: &[u8]) -> Vec<u8> {
        let mut converted = Vec::with_capacity(text.len());
        while let Some(&first) = text.first() {
            let len = match (first >= 0x80).then(|| self.ctype.decode(text)) {
                Some(Decoded::Char { wide, len }) if char::from_u32(wide).is_some() => {
                    Encoding::Utf8.encode(wide, &mut converted);
                    len
                }
                _ => {
                    converted.push(first);
                    1
                }
            };
            text = &text[len..];
        }
        converted
    }

    /// A character in the locale's charset, if that has it.
    pub fn encode(&self, c: char) -> Option<Vec<u8>> {
        if c.is_ascii() || self.is_utf8() {
            Some(c.to_string().into_bytes())
        } else {
            self.ctype.encode(c.into())
        }
    }

    #[inline]
    pub fn encoding(&self) -> Encoding {
        match self.codeset {
            Codeset::SingleByte => Encoding::SingleByte,
            Codeset::Utf8 | Codeset::Legacy => Encoding::Utf8,
        }
    }

    /// Whether text must go through `transcode_char` before it is in `self.encoding()`.
    pub fn needs_transcoding(&self) -> bool {
        self.codeset == Codeset::Legacy
    }

    /// Appends the UTF-8 for the non-ASCII character that starts `text`, and returns its length
    /// there.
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
        match self.codeset {
            Codeset::SingleByte if c >= 0x80 => self.bytes().get(c as usize)?.0,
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

    pub fn class(&self, name: &[u8]) -> Option<NamedClass> {
        self.ctype.class(&CString::new(name).ok()?)
    }

    pub fn is_in(&self, c: Char, class: NamedClass) -> bool {
        self.wide(c)
            .is_some_and(|wide| self.ctype.is_in(wide, class))
    }

    /// Letters, digits and the underscore.
    #[inline]
    pub fn is_word(&self, c: Char) -> bool {
        if c < 0x80 {
            is_ascii_word(c)
        } else if self.is_built_in {
            char::from_u32(c).is_some_and(is_unicode_word)
        } else {
            self.alnum.is_some_and(|alnum| self.is_in(c, alnum))
        }
    }

    pub fn is_capital(&self, c: Char) -> bool {
        if self.is_built_in {
            return char::from_u32(c).is_some_and(char::is_uppercase);
        }
        self.wide(c)
            .is_some_and(|wide| self.ctype.lower(wide) != wide)
    }

    /// The code point of the character that starts `text`, and its length. `is_utf8` says that the
    /// text is UTF-8 whatever the locale's charset.
    pub fn first_wide_char(&self, text: &[u8], is_utf8: bool) -> (u32, usize) {
        if is_utf8 || self.is_utf8() || text[0].is_ascii() {
            return Encoding::Utf8.decode(text, 0);
        }
        match self.ctype.decode(&text[..text.len().min(8)]) {
            Decoded::Char { wide, len } => (wide, len),
            _ => (INVALID, 1),
        }
    }

    fn in_case(&self, case: LetterCase, wide: u32) -> u32 {
        match case {
            _ if wide >= INVALID => wide,
            LetterCase::Upper if self.is_built_in => unicode_upper(wide),
            LetterCase::Lower if self.is_built_in => unicode_lower(wide),
            LetterCase::Upper => self.ctype.upper(wide),
            LetterCase::Lower => self.ctype.lower(wide),
        }
    }

    /// The case of a code point, if it has another.
    pub fn case_of(&self, wide: u32) -> Option<LetterCase> {
        if self.in_case(LetterCase::Lower, wide) != wide {
            Some(LetterCase::Upper)
        } else if self.in_case(LetterCase::Upper, wide) != wide {
            Some(LetterCase::Lower)
        } else {
            None
        }
    }

    /// Appends the character that starts `text` in upper or lower case, and returns its length.
    /// `is_utf8` says that the text is UTF-8 whatever the locale's charset.
    pub fn push_in_case(
        &self,
        case: LetterCase,
        text: &[u8],
        is_utf8: bool,
        out: &mut Vec<u8>,
    ) -> usize {
        let (wide, len) = self.first_wide_char(text, is_utf8);
        let is_utf8 = is_utf8 || self.is_utf8();
        let changed = self.in_case(case, wide);
        match char::from_u32(changed).filter(|_| changed != wide) {
            Some(c) if is_utf8 => Encoding::Utf8.encode(c.into(), out),
            Some(c) if let Some(bytes) = self.encode(c) => out.extend(bytes),
            _ => out.extend_from_slice(&text[..len]),
        }
        len
    }

    pub(super) fn upper(&self, c: Char) -> Char {
        match self.codeset {
            Codeset::SingleByte => self
                .bytes()
                .get(c as usize)
                .map_or(c, |&(_, upper)| upper.into()),
            _ if self.is_built_in => match unicode_fold(c) {
                ascii @ ..0x80 => unicode_upper(ascii),
                folded => folded,
            },
            _ => self.wide(c).map_or(c, |wide| self.ctype.upper(wide)),
        }
    }

    fn collation(&self) -> Option<&Collation> {
        let load = || {
            let variable = |name: &str| env::var_os(name).filter(|value| !value.is_empty());
            let name = match self.name.to_bytes() {
                [] => ["LC_ALL", "LC_COLLATE", "LANG"]
                    .into_iter()
                    .find_map(variable)?
                    .into_vec(),
                name => name.to_vec(),
            };
            // musl has no collation.
            if cfg!(target_env = "musl")
                || name == b"C"
                || name == b"POSIX"
                || name.starts_with(b"C.")
            {
                return None;
            }
            Handle::load(libc::LC_CTYPE_MASK | libc::LC_COLLATE_MASK, self.name).map(Collation::new)
        };
        self.collation.get_or_init(load).as_ref()
    }

    pub fn orders_by_code_point(&self) -> bool {
        self.collation().is_none()
    }

    /// `None` if the locale's charset lacks one of `chars`.
    pub fn element(&self, chars: &[Char]) -> Option<Element> {
        let mut bytes = Vec::new();
        for &c in chars {
            if c < self.encoding().one_byte_chars() {
                bytes.push(c as u8);
            } else {
                bytes.extend(self.ctype.encode(self.wide(c)?)?);
            }
        }
        Some(Element {
            bytes,
            is_one_char: chars.len() == 1,
        })
    }

    /// Whether the collating element that `chars` spell is in `bracket`.
    pub fn collates_in(&self, bracket: &Bracket, chars: &[Char]) -> bool {
        let holds =
            |(collation, element): (&Collation, Element)| collation.holds(bracket, &element);
        self.collation().zip(self.element(chars)).is_some_and(holds)
    }

    /// Whether a file name matches a shell pattern.
    pub fn glob_matches(&self, glob: &CStr, name: &CStr) -> bool {
        let collation = if glob.to_bytes().contains(&b'[') {
            self.collation()
        } else {
            None
        };
        collation
            .map_or(&self.ctype, |collation| &collation.handle)
            .glob_matches(glob, name, 0)
    }
}

/// As Unicode's report on regular expressions (UTS 18) defines it.
fn is_unicode_word(c: char) -> bool {
    use GeneralCategoryGroup as Group;
    let others = Group::Mark
        .union(Group::DecimalNumber)
        .union(Group::ConnectorPunctuation);
    let category = CodePointMapData::<GeneralCategory>::new().get(c);
    Group::Letter.union(others).contains(category)
        || c.is_alphabetic()
        || matches!(c, '\u{200C}' | '\u{200D}')
}

#[inline]
pub fn is_ascii_word(c: Char) -> bool {
    static WORD: [bool; 128] = {
        let mut table = [false; 128];
        let mut byte = 0_u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    WORD.get(c as usize) == Some(&true)
}
