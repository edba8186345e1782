//! The templates of `--replace`: `parse` reads them, and `expand` fills them in.

mod expand;
mod parse;
mod pieces;
mod restyle;
#[cfg(test)]
mod tests;

pub use expand::{Expansion, GroupText};
pub use parse::{GroupRef, TemplateOptions, TemplateSyntax};
pub use pieces::Template;
