//! Chooses the language of messages, by gettext's rules.

use std::env;
use std::sync::OnceLock;

use super::catalogue::Catalogue;
use crate::locale::MessageLocale;

/// A language other than English.
pub struct Language {
    pub catalogue: &'static Catalogue,
    pub locale: MessageLocale,
}

static CHOSEN: OnceLock<Option<Language>> = OnceLock::new();

/// Whatever the locale. It must come before the first message is rendered.
pub fn use_english() {
    CHOSEN.get_or_init(|| None);
}

impl Language {
    pub fn chosen() -> Option<&'static Self> {
        CHOSEN.get_or_init(Self::from_environment).as_ref()
    }

    fn from_environment() -> Option<Self> {
        let variable = |name: &str| env::var(name).ok().filter(|value| !value.is_empty());
        let is_c = |name: &str| name == "C" || name == "POSIX" || name.starts_with("C.");
        let locale_name = ["LC_ALL", "LC_MESSAGES", "LANG"]
            .into_iter()
            .find_map(variable)?;
        if is_c(&locale_name) {
            return None;
        }
        let wishes = variable("LANGUAGE").unwrap_or(locale_name);
        let catalogue = wishes
            .split(':')
            .take_while(|name| !is_c(name))
            .find_map(Catalogue::for_language)?;
        // A locale that is not installed is the C locale.
        let locale = MessageLocale::from_environment()?;
        Some(Self { catalogue, locale })
    }
}
