//! Finds the functions, classes and sections of a text from its layout, with no parser.
//!
//! `mask` blanks out comments and strings. `braces` and `indents` then read what is left, as the row
//! of `languages` says. Each takes linear time on any text, and at worst gives a wrong outline.

mod braces;
mod definitions;
mod indents;
mod languages;
mod mask;
mod words;

pub use definitions::Outline;
pub use languages::Language;

use languages::Layout;

impl Outline {
    pub fn of(text: &[u8], language: &Language) -> Self {
        let mut outline = Self::default();
        let code = mask::mask(text, &language.lexis);
        match &language.layout {
            Layout::Braces(grammar) => braces::scan(text, &code, grammar, &mut outline),
            Layout::Indents(blocks) => indents::scan(text, &code, *blocks, &mut outline),
        }
        outline
    }
}
