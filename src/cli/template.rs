//! Reads the template of `--replace`, beside the patterns whose groups it names.

use std::cell::LazyCell;

use super::conflicts::incompatible;
use super::flags::Flags;
use super::query::Gathered;
use crate::message::{Message, message};
use crate::output::{GroupRef, Template, TemplateOptions, TemplateSyntax};
use crate::query::Patterns;
use crate::syntax::{self, GroupAlias, Options};

/// The groups that some pattern has.
#[derive(Default)]
pub struct KnownGroups {
    pub count: usize,
    names: Vec<Vec<u8>>,
}

impl KnownGroups {
    pub fn of(patterns: &Patterns, options: &Options) -> Result<Self, Message> {
        let list = patterns.list();
        let mut known = Self::default();
        for span in list.spans() {
            let pattern = syntax::parse(&list.text[span.clone()], options).map_err(|error| {
                let at = span.start + error.at;
                patterns.describe_error(syntax::Error { at, ..error }, options.locale)
            })?;
            known.count = known.count.max(pattern.group_count as usize);
            known.names.extend(pattern.group_names);
        }
        Ok(known)
    }
}

/// Adds to `aliases` one for each name that the template uses.
pub fn parse(
    flags: &Flags,
    gathered: &Gathered,
    aliases: &mut Vec<GroupAlias>,
) -> Result<Option<Template>, Message> {
    // A template gives the text of a field with its escapes read.
    let prints_values = !flags.parts.fields.searched.is_empty()
        && !flags.json
        && (flags.only_matching || flags.count_by.is_some());
    let Some(text) = &flags.template else {
        if prints_values {
            let options = TemplateOptions {
                syntax: TemplateSyntax::Sed,
                follows_line_ends: false,
                preserves_case: false,
                locale: gathered.syntax.locale,
            };
            return Template::parse(b"&", options, &mut |_| Some(0)).map(Some);
        }
        return Ok(None);
    };
    let options = &gathered.syntax;
    let known = LazyCell::new(|| KnownGroups::of(&gathered.required[0], options));
    let mut find_group = |group: GroupRef| {
        let known = known.as_ref().ok()?;
        match group {
            GroupRef::Number(number) => (number <= known.count).then_some(number),
            GroupRef::Name(name) if known.names.iter().any(|own| own == name) => {
                let known_index = aliases.iter().position(|alias| alias.name == name);
                let index = known_index.unwrap_or(aliases.len());
                let number = known.count + 1 + index;
                if index == aliases.len() {
                    let name = name.into();
                    let number = number as u32;
                    aliases.push(GroupAlias { name, number });
                }
                Some(number)
            }
            GroupRef::Name(_) => None,
        }
    };
    let template_options = TemplateOptions {
        syntax: flags.template_syntax.unwrap_or_default(),
        follows_line_ends: flags.crlf && !flags.null_data && !flags.conventions.is_ripgrep(),
        preserves_case: flags.preserves_case,
        locale: options.locale,
    };
    let template = Template::parse(text, template_options, &mut find_group)
        // A fault in the patterns is the cause of any group that seems to be missing.
        .map_err(|fault| known.as_ref().err().cloned().unwrap_or(fault))
        .map_err(|fault| gathered.fault_wording.word(fault))?;
    if template.doubts.unknown_group.is_some()
        && let Err(fault) = &*known
    {
        return Err(gathered.fault_wording.word(fault.clone()));
    }
    if flags.is_approximate() && template.highest_group() > 0 {
        let other = message!("a group in the replacement");
        return Err(incompatible("--fuzzy", &other));
    }
    Ok(Some(template))
}
