//! Unicode properties, for `\p{...}`, `(*UCP)` and script runs.

use icu_properties::props::{
    self, BidiClass, BinaryProperty, GeneralCategory, GeneralCategoryGroup, Script,
};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, CodePointSetData, PropertyParser};

use crate::locale::{Char, Locale};

/// A binary property's two names, and its test.
type BinaryEntry = (&'static [u8], &'static [u8], fn(char) -> bool);

const fn binary<P: BinaryProperty>() -> BinaryEntry {
    (P::NAME, P::SHORT_NAME, |c| {
        CodePointSetData::new::<P>().contains(c)
    })
}

macro_rules! binaries {
    ($($property:ident)*) => { &[$(binary::<props::$property>()),*] };
}

/// The binary properties that PCRE2 knows.
static BINARIES: &[BinaryEntry] = binaries! {
    Alphabetic AsciiHexDigit BidiControl BidiMirrored CaseIgnorable Cased ChangesWhenCasefolded
    ChangesWhenCasemapped ChangesWhenLowercased ChangesWhenTitlecased ChangesWhenUppercased Dash
    DefaultIgnorableCodePoint Deprecated Diacritic Emoji EmojiComponent EmojiModifier
    EmojiModifierBase EmojiPresentation ExtendedPictographic Extender GraphemeBase GraphemeExtend
    GraphemeLink HexDigit IdContinue IdStart Ideographic IdCompatMathContinue IdCompatMathStart IdsUnaryOperator ModifierCombiningMark
    IdsBinaryOperator IdsTrinaryOperator
    JoinControl LogicalOrderException Lowercase Math NoncharacterCodePoint PatternSyntax
    PatternWhiteSpace PrependedConcatenationMark QuotationMark Radical RegionalIndicator
    SentenceTerminal SoftDotted TerminalPunctuation UnifiedIdeograph Uppercase VariationSelector
    WhiteSpace XidContinue XidStart
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    /// A bit for each general category.
    Categories(u32),
    Script(Script),
    /// The characters that a script uses, even if another owns them.
    ScriptExtension(Script),
    Bidi(BidiClass),
    /// An index into `BINARIES`.
    Binary(usize),
    Word,
    Space,
    Ascii,
    /// Unicode has given this one up, and PCRE2 lacks it.
    Hyphen,
    /// What C can write as a universal character name.
    Universal,
}

fn category_bits(short_name: &str) -> Option<u32> {
    let group = PropertyParser::<GeneralCategoryGroup>::new().get_loose(short_name);
    group.filter(|_| short_name.len() <= 2).map(u32::from)
}

fn category(c: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(c)
}

impl Property {
    /// The general categories that have these short names.
    pub fn categories(names: &[&str]) -> Self {
        let bits = names.iter().filter_map(|name| category_bits(name));
        Self::Categories(bits.fold(0, |all, bits| all | bits))
    }

    /// Under `-i`, each of the three cased categories stands for all of them.
    pub fn ignoring_case(self) -> Self {
        let is_cased = ["lu", "ll", "lt"]
            .iter()
            .any(|name| self == Self::categories(&[name]));
        if is_cased {
            Self::categories(&["lc"])
        } else {
            self
        }
    }

    /// Looks a name up, ignoring case, spaces, hyphens and underscores.
    pub fn named(name: &str) -> Option<Self> {
        let name = loosen(name.as_bytes());
        let script = |name: &str| PropertyParser::<Script>::new().get_loose(name);
        let bidi_classes = PropertyParser::<BidiClass>::new();
        let bidi = |name: &str| bidi_classes.get_loose(name).map(Self::Bidi);
        match name.split_once([':', '=']) {
            Some(("sc" | "script", value)) => return script(value).map(Self::Script),
            Some(("scx" | "scriptextensions", value)) => {
                return script(value).map(Self::ScriptExtension);
            }
            Some(("bc" | "bidiclass", value)) => return bidi(value),
            Some(_) => return None,
            None => {}
        }
        let is_called =
            |(long, short, _): &BinaryEntry| loosen(long) == name || loosen(short) == name;
        match name.as_str() {
            "any" => Some(Self::Categories(u32::MAX)),
            "l&" => Some(Self::categories(&["lc"])),
            "xan" => Some(Self::categories(&["l", "n"])),
            "xsp" | "xps" => Some(Self::Space),
            "xwd" => Some(Self::Word),
            "xuc" => Some(Self::Universal),
            "ascii" => Some(Self::Ascii),
            "space" | "wspace" => Self::named("whitespace"),
            name => category_bits(name)
                .map(Self::Categories)
                .or_else(|| BINARIES.iter().position(is_called).map(Self::Binary))
                .or_else(|| script(name).map(Self::ScriptExtension))
                .or_else(|| bidi(name.strip_prefix("bidi")?)),
        }
    }

    /// Like `named`, but with Unicode's own names in place of PCRE2's: `Letter` is one, and `Greek` is
    /// the script without its extensions.
    pub fn by_standard_name(name: &str) -> Option<Self> {
        let name = loosen(name.as_bytes());
        let groups = PropertyParser::<GeneralCategoryGroup>::new();
        let category = |name: &str| match name {
            "assigned" => Some(Self::Categories(!category_bits("cn")?)),
            _ => groups
                .get_loose(name)
                .map(|group| Self::Categories(group.into())),
        };
        match name.split_once([':', '=']) {
            Some(("gc" | "generalcategory", value)) => category(value),
            Some(_) => Self::named(&name).filter(|found| !matches!(found, Self::Bidi(_))),
            None if name == "hyphen" => Some(Self::Hyphen),
            None => {
                let name = name.strip_prefix("is").unwrap_or(&name);
                category(name).or_else(|| match Self::named(name)? {
                    Self::ScriptExtension(script) => Some(Self::Script(script)),
                    found @ (Self::Binary(_) | Self::Ascii) => Some(found),
                    found => (name == "any").then_some(found),
                })
            }
        }
    }

    pub fn contains(self, c: Char, locale: &Locale) -> bool {
        // A byte that the locale gives no meaning is read as Latin-1, as PCRE2 reads it.
        let Some(c) = char::from_u32(locale.wide(c).unwrap_or(c)) else {
            return false;
        };
        let scripts = ScriptWithExtensions::new();
        match self {
            Self::Categories(bits) => bits >> category(c) as u32 & 1 == 1,
            Self::Script(script) => scripts.get_script_val(c) == script,
            Self::ScriptExtension(script) => {
                scripts.get_script_val(c) == script || scripts.has_script(c, script)
            }
            Self::Bidi(class) => CodePointMapData::<BidiClass>::new().get(c) == class,
            Self::Binary(index) => BINARIES[index].2(c),
            Self::Word => {
                use GeneralCategoryGroup as Group;
                let others = Group::NonspacingMark.union(Group::ConnectorPunctuation);
                let word = Group::Letter.union(Group::Number).union(others);
                word.contains(category(c))
            }
            Self::Space => c.is_whitespace() || c == '\u{180E}',
            Self::Ascii => c.is_ascii(),
            Self::Hyphen => CodePointSetData::new::<props::Hyphen>().contains(c),
            Self::Universal => c >= '\u{A0}' || "$@`".contains(c),
        }
    }
}

fn loosen(name: &[u8]) -> String {
    let kept = name
        .iter()
        .filter(|byte| !b"-_".contains(byte) && !byte.is_ascii_whitespace());
    kept.map(|byte| char::from(byte.to_ascii_lowercase()))
        .collect()
}

/// Whether one way of writing could have all of `chars`, with its digits from one set of ten.
pub fn is_script_run(chars: &[char]) -> bool {
    use Script as S;
    // Scripts that are written together count as one, by the name of the first.
    const TOGETHER: [&[Script]; 3] = [
        &[S::Hiragana, S::Katakana, S::Han],
        &[S::Hangul, S::Han],
        &[S::Bopomofo, S::Han],
    ];
    let scripts = ScriptWithExtensions::new();
    let is_digit = |c: char| category(c) == GeneralCategory::DecimalNumber;
    let mut possible: Option<Vec<Script>> = None;
    let mut zero = None;
    for &c in chars {
        let mut own: Vec<Script> = scripts.get_script_extensions_val(c).iter().collect();
        if own == [S::Unknown] {
            return chars.len() == 1;
        }
        if own != [S::Common] && own != [S::Inherited] {
            let has_own = |set: &&[Script]| own.iter().any(|script| set.contains(script));
            let shared = Vec::from_iter(TOGETHER.into_iter().filter(has_own).map(|set| set[0]));
            own.extend(shared);
            possible
                .get_or_insert_with(|| own.clone())
                .retain(|script| own.contains(script));
        }
        if is_digit(c) {
            let digits_below = ('\0'..c).rev().take_while(|&lower| is_digit(lower)).count() as u32;
            let own_zero = u32::from(c) - digits_below % 10;
            if *zero.get_or_insert(own_zero) != own_zero {
                return false;
            }
        }
    }
    possible.is_none_or(|possible| !possible.is_empty())
}
