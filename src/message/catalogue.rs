//! The translations that are built into the program.

pub struct Catalogue {
    /// The name of its .po file, such as `de` or `pt_BR`.
    pub language: &'static str,
    /// English templates and their translations in turn, each ended by NUL. One string, unlike a
    /// table of them, gives the loader no addresses to fix at each start.
    entries: &'static str,
}

pub static CATALOGUES: &[Catalogue] = include!(concat!(env!("OUT_DIR"), "/catalogues.rs"));

impl Catalogue {
    /// The one for a name such as `de_AT.UTF-8@euro`, or else for the most specific part of it.
    pub fn for_language(name: &str) -> Option<&'static Self> {
        let (name, modifier) = name.split_at(name.find('@').unwrap_or(name.len()));
        let with_territory = name.split('.').next()?;
        let language = with_territory.split('_').next()?;
        let candidates = [
            (with_territory, modifier),
            (language, modifier),
            (with_territory, ""),
            (language, ""),
        ];
        candidates.into_iter().find_map(|(start, end)| {
            CATALOGUES
                .iter()
                .find(|catalogue| catalogue.language.strip_prefix(start) == Some(end))
        })
    }

    fn pairs(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let mut texts = self.entries.split('\0');
        std::iter::from_fn(move || Some((texts.next()?, texts.next()?)))
    }

    pub fn translate(&self, template: &str) -> Option<&'static str> {
        self.pairs()
            .find_map(|(english, translation)| (english == template).then_some(translation))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::fs;
    use std::path::Path;

    use super::*;

    /// Adds the template of every use of the macro in the sources below `path`.
    fn gather_templates(path: &Path, templates: &mut BTreeSet<String>) {
        if path.is_dir() {
            for entry in fs::read_dir(path).unwrap() {
                gather_templates(&entry.unwrap().path(), templates);
            }
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = fs::read_to_string(path).unwrap();
            for call in source.split(concat!("message", "!(")).skip(1) {
                let mut pieces = call.trim_start().split('"');
                let is_raw = pieces.next() == Some("r");
                let literal = pieces.next().unwrap();
                assert!(
                    is_raw || !literal.contains('\\'),
                    "make {literal} a raw string"
                );
                templates.insert(literal.to_owned());
            }
        }
    }

    fn places(template: &str) -> BTreeSet<&str> {
        let braced = template.split('{').skip(1);
        braced
            .filter_map(|rest| Some(rest.split_once('}')?.0))
            .collect()
    }

    #[test]
    fn every_catalogue_has_every_message_and_place() {
        let mut templates = BTreeSet::new();
        gather_templates(Path::new("src"), &mut templates);
        assert!(templates.contains("(standard input)") && CATALOGUES.len() >= 3);
        let help = ["src/cli/options.rs", "src/cli/texts.rs"]
            .map(|file| fs::read_to_string(file).unwrap())
            .concat();
        for catalogue in CATALOGUES {
            let language = catalogue.language;
            for template in &templates {
                let translation = catalogue.translate(template);
                assert_eq!(
                    translation.map(places),
                    Some(places(template)),
                    "{language}.po: {template}"
                );
            }
            for (english, _) in catalogue.pairs() {
                let is_in_help = || help.contains(&format!("\"{english}\""));
                assert!(
                    templates.contains(english) || is_in_help(),
                    "{language}.po: nothing says {english}"
                );
            }
        }
    }
}
