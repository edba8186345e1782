//! Unicode properties, for `\p{...}` and `(*UCP)`.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};
use unicode_script::{Script, UnicodeScript};

use crate::locale::{Char, Locale};

/// The general categories, in the order of their bits in `Property::Categories`.
const CATEGORIES: [(&[u8; 2], GeneralCategory); 30] = {
    use GeneralCategory::*;
    [
        (b"lu", UppercaseLetter),
        (b"ll", LowercaseLetter),
        (b"lt", TitlecaseLetter),
        (b"lm", ModifierLetter),
        (b"lo", OtherLetter),
        (b"mn", NonspacingMark),
        (b"mc", SpacingMark),
        (b"me", EnclosingMark),
        (b"nd", DecimalNumber),
        (b"nl", LetterNumber),
        (b"no", OtherNumber),
        (b"pc", ConnectorPunctuation),
        (b"pd", DashPunctuation),
        (b"ps", OpenPunctuation),
        (b"pe", ClosePunctuation),
        (b"pi", InitialPunctuation),
        (b"pf", FinalPunctuation),
        (b"po", OtherPunctuation),
        (b"sm", MathSymbol),
        (b"sc", CurrencySymbol),
        (b"sk", ModifierSymbol),
        (b"so", OtherSymbol),
        (b"zs", SpaceSeparator),
        (b"zl", LineSeparator),
        (b"zp", ParagraphSeparator),
        (b"cc", Control),
        (b"cf", Format),
        (b"cs", Surrogate),
        (b"co", PrivateUse),
        (b"cn", Unassigned),
    ]
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    /// A bit for each general category.
    Categories(u32),
    Script(Script),
    /// The characters that a script uses, even if another owns them.
    ScriptExtension(Script),
    Word,
    Space,
    Ascii,
    Alphabetic,
    Lowercase,
    Uppercase,
    WhiteSpace,
}

impl Property {
    /// The general categories whose short names start with one of `prefixes`.
    pub fn categories(prefixes: &[&str]) -> Self {
        let wanted = |name: &[u8]| {
            prefixes
                .iter()
                .any(|prefix| name.starts_with(prefix.as_bytes()))
        };
        Self::Categories(
            CATEGORIES
                .iter()
                .filter(|(name, _)| wanted(*name))
                .map(|&(_, category)| 1 << category as u32)
                .sum(),
        )
    }

    /// Looks a name up, ignoring case, spaces, hyphens and underscores.
    pub fn named(name: &str) -> Option<Self> {
        let name = loosen(name);
        if let Some((kind, value)) = name.split_once([':', '=']) {
            return match kind {
                "sc" | "script" => script(value).map(Self::Script),
                "scx" | "scriptextensions" => script(value).map(Self::ScriptExtension),
                _ => None,
            };
        }
        Some(match name.as_str() {
            "" => return None,
            "any" => Self::categories(&[""]),
            "l&" | "lc" => Self::categories(&["lu", "ll", "lt"]),
            "xan" => Self::categories(&["l", "n"]),
            "xsp" | "xps" => Self::Space,
            "xwd" => Self::Word,
            "ascii" => Self::Ascii,
            "alpha" | "alphabetic" => Self::Alphabetic,
            "lower" | "lowercase" => Self::Lowercase,
            "upper" | "uppercase" => Self::Uppercase,
            "space" | "wspace" | "whitespace" => Self::WhiteSpace,
            name => match Self::categories(&[name]) {
                Self::Categories(0) => Self::ScriptExtension(script(name)?),
                categories => categories,
            },
        })
    }

    pub fn contains(self, c: Char, locale: &Locale) -> bool {
        // A byte that the locale gives no meaning is read as Latin-1, as PCRE2 reads it.
        let Some(c) = char::from_u32(locale.wide(c).unwrap_or(c)) else {
            return false;
        };
        match self {
            Self::Categories(bits) => bits >> c.general_category() as u32 & 1 == 1,
            Self::Script(script) => c.script() == script,
            Self::ScriptExtension(script) => {
                let users = c.script_extension();
                c.script() == script
                    || !users.is_common()
                        && !users.is_inherited()
                        && users.iter().any(|user| user == script)
            }
            Self::Word => {
                use unicode_properties::GeneralCategoryGroup::{Letter, Number};
                c == '_' || matches!(c.general_category_group(), Letter | Number)
            }
            Self::Space => c.is_whitespace() || c == '\u{180E}',
            Self::Ascii => c.is_ascii(),
            Self::Alphabetic => c.is_alphabetic(),
            Self::Lowercase => c.is_lowercase(),
            Self::Uppercase => c.is_uppercase(),
            Self::WhiteSpace => c.is_whitespace(),
        }
    }
}

fn loosen(name: &str) -> String {
    name.chars()
        .filter(|c| !" -_".contains(*c))
        .map(|c| c.to_ascii_lowercase())
        .collect()
}

fn script(loose_name: &str) -> Option<Script> {
    let capitalised = loose_name.get(..1)?.to_ascii_uppercase() + &loose_name[1..];
    Script::from_full_name(&capitalised)
        .or_else(|| Script::from_short_name(&capitalised))
        .or_else(|| {
            // The scripts cannot be listed, so a name of several words is sought through their characters.
            let mut scripts = ('\0'..'\u{20000}').step_by(4).map(|c| c.script());
            let mut previous = Script::Unknown;
            scripts.find(|&script| {
                std::mem::replace(&mut previous, script) != script
                    && loosen(script.full_name()) == loose_name
            })
        })
}
