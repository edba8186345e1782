//! The options that search only parts of the inputs, and the settings that follow from them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::values::{invalid_value, unescape};
use crate::fields::{FieldCondition, FieldRules};
use crate::input::{Changes, GitQuestion, Selection};
use crate::message::{Message, message};
use crate::outline::{Part, Parts};
use crate::output::{Format, Key};
use crate::search::{Header, RegionRules};
use crate::time::{Calendar, Moment, Window, parse_time};

#[derive(Clone, Default)]
pub struct PartFlags {
    pub within: Option<Parts>,
    pub since: Option<Vec<u8>>,
    pub until: Option<Vec<u8>>,
    pub modified_since: Option<Vec<u8>>,
    pub time_format: Option<Vec<u8>>,
    pub entries: bool,
    pub merges: bool,
    pub assumes_sorted: bool,
    pub fields: FieldRules,
    pub header: Option<Header>,
    pub git: GitQuestion,
}

impl PartFlags {
    pub fn set_within(&mut self, list: &[u8]) -> Option<()> {
        let part = |name: &[u8]| {
            Part::ALL
                .into_iter()
                .find(|part| part.name().as_bytes() == name)
        };
        let mut names = list.split(|&byte| byte == b',');
        self.within = Some(names.try_fold(Parts::default(), |parts, name| {
            Some(parts.with(part(name)?))
        })?);
        Some(())
    }

    pub fn add_field(&mut self, name: &[u8]) -> Result<(), Message> {
        if matches!(name, b"" | b"0") {
            return Err(invalid_value("field", name));
        }
        self.fields.searched.push(name.to_vec());
        Ok(())
    }

    pub fn add_condition(&mut self, text: &[u8]) -> Result<(), Message> {
        self.fields.conditions.push(FieldCondition::parse(text)?);
        Ok(())
    }

    pub fn set_separator(&mut self, text: &[u8]) -> Result<(), Message> {
        self.fields.separator = match unescape(text)[..] {
            [byte] if !b"\"\n\r".contains(&byte) => Some(byte),
            _ => return Err(invalid_value("separator", text)),
        };
        Ok(())
    }

    pub fn set_header(&mut self, count: &[u8]) -> Result<(), Message> {
        self.header = Some(match str::from_utf8(count).map(str::parse) {
            _ if count.is_empty() => Header::Usual,
            Ok(Ok(lines)) => Header::Lines(lines),
            _ => return Err(invalid_value("header", count)),
        });
        Ok(())
    }

    pub fn set_changed(&mut self, revision: &[u8], needs_lines: bool) -> Result<(), Message> {
        self.git.revision = Some(if revision.is_empty() {
            b"HEAD".to_vec()
        } else {
            revision.to_vec()
        });
        self.git.needs_lines = needs_lines;
        Ok(())
    }

    pub fn has_window(&self) -> bool {
        self.since.is_some() || self.until.is_some()
    }

    fn window(&self, calendar: &Calendar) -> Result<Window, Message> {
        let parse = |option: &str, text: &Option<Vec<u8>>| {
            text.as_ref()
                .map(|text| parse_time(option, text, calendar))
                .transpose()
        };
        let start = parse("--since", &self.since)?.map_or(Moment::MIN, |named| named.start);
        let end = parse("--until", &self.until)?.map_or(Moment::MAX, |named| named.end);
        if end <= start {
            return Err(message!(
                "--until is before --since; give the earlier time first, as in --since=2h --until=1h"
            ));
        }
        Ok(start..end)
    }

    /// Adds to `selection` what only git or the calendar can say.
    pub fn narrow(&self, selection: &mut Selection) -> Result<(), Message> {
        if let Some(text) = &self.modified_since {
            selection.modified_since = Some(
                parse_time("--modified-since", text, &Calendar::from_environment(None)?)?.start,
            );
        }
        if !self.git.is_asked() {
            return Ok(());
        }
        let named = selection
            .operands
            .iter()
            .filter(|name| name.as_bytes() != b"-");
        let mut roots =
            Vec::from_iter(named.map(|name| PathBuf::from(OsStr::from_bytes(name.as_bytes()))));
        if selection.operands.is_empty() || !selection.lists.is_empty() {
            roots.push(".".into());
        }
        // A list may name its files in either way.
        if !selection.lists.is_empty() {
            roots.extend(std::env::current_dir());
        }
        selection.changes = Some(Arc::new(Changes::ask(
            &self.git,
            roots.iter().map(Path::new),
        )?));
        Ok(())
    }
}

pub fn set_text(slot: &mut Option<Vec<u8>>, text: &[u8]) -> Result<(), Message> {
    *slot = Some(text.to_vec());
    Ok(())
}

/// `None` if all of each input is searched, and no time is needed.
pub fn rules(
    own: &PartFlags,
    format: Format,
    is_for_edits: bool,
) -> Result<Option<RegionRules>, Message> {
    let dates_selected =
        own.merges && format == Format::Lines || matches!(format, Format::CountBy(Key::Time(_)));
    let needs_calendar = own.has_window() || own.entries || dates_selected;
    let calendar = needs_calendar
        .then(|| Calendar::from_environment(own.time_format.as_deref()))
        .transpose()?;
    let rules = RegionRules {
        within: own.within,
        window: calendar
            .as_ref()
            .filter(|_| own.has_window())
            .map(|calendar| own.window(calendar))
            .transpose()?,
        calendar: calendar.map(Arc::new),
        assumes_sorted: own.assumes_sorted,
        dates_selected,
        fields: own.fields.clone(),
        header: own.header,
        only_changed_lines: own.git.needs_lines,
        is_for_edits,
    };
    Ok((rules.narrows() || needs_calendar).then_some(rules))
}
