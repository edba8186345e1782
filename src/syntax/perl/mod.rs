//! The parser for Perl-style patterns, as PCRE2 reads them.
//!
//! A reference may come before its group, so a pattern that has references is parsed twice: the
//! first pass only learns the groups.

mod class;
mod escape;
mod extended_class;
mod group;
mod line_ends;
mod measure;
mod newline;
mod parser;
mod reference;
mod sequence;
mod settings;
mod verb;
mod width;

pub use settings::StartOptions;

use super::{Error, Node, Options, Pattern};
use parser::Parser;

pub fn parse(text: &[u8], options: &Options) -> Result<Pattern, Error> {
    let mut parser = Parser::new(text, options, None);
    let mut tree = parser.pattern()?;
    let group_count = parser.groups.count;
    let group_names = parser.groups.names.keys().cloned().collect();
    if parser.needs_second_pass {
        tree = Parser::new(text, options, Some(std::mem::take(&mut parser.groups))).pattern()?;
    }
    if tree.any(&|node| matches!(node, Node::Call(0, _))) {
        tree = Node::Group(0, Box::new(tree));
    }
    Ok(Pattern {
        tree: parser.settings.apply(tree),
        mistake: parser.cursor.mistake,
        group_count,
        group_names,
        ..Pattern::default()
    })
}
