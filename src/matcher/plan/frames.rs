//! Spares the patterns of a long list their trees, where they differ only in one plain string: the core.
//!
//! What stands around a core is its frame. Each frame is parsed once, with a placeholder for the core:
//!
//! ```text
//! (^|\.)one\.com$    frame: (^|\.)QXZJ$    core: one.com
//! (^|\.)two\.net$    frame: the same       core: two.net
//! ```

use super::finder::FinderPlan;
use crate::bytes::{FastMap, Span};
use crate::matcher::analysis::{self, Edges, Summary};
use crate::matcher::literal::LiteralExtractor;
use crate::matcher::literal::keys::{Cores, KEY_LENGTHS, has_key};
use crate::matcher::setup::Setup;
use crate::syntax::{self, Dialect, Node, Options};

const PLACEHOLDER: &[u8; 4] = b"QXZJ";
/// A list with more is not of this kind, and its best keys may be elsewhere than in the cores.
const MAX_FRAMES: usize = 64;
const MAX_FRAME_SIZE: u64 = 1000;

/// The longest stretch of letters, digits and a few signs that stand for themselves in every syntax.
fn core_of(pattern: &[u8]) -> Span {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_/".contains(&byte);
    let mut core = 0..0;
    let mut start = 0;
    let mut at = 0;
    while at < pattern.len() {
        let (len, is_plain) = match pattern[at..] {
            [b'\\', b'.', ..] => (2, true),
            [b'\\', ..] => (2, false),
            _ => (1, is_plain(pattern[at])),
        };
        at += len;
        if !is_plain {
            start = at;
        } else if at - start > core.len() {
            core = start..at;
        }
    }
    core
}

/// The tree of a frame, with what is before and after the placeholder as one item each. `None` unless any
/// core would be read as the placeholder is: as plain characters, outside all groups and repeats.
fn parse_frame(
    before: &[u8],
    after: &[u8],
    options: &Options,
    setup: &Setup,
    summary: &mut Summary,
) -> Option<Node> {
    // After `a{` or `\x`, digits would be read otherwise than letters are.
    let is_open_escape = |pair: &[u8]| {
        pair[0] == b'\\' && pair[1].is_ascii_alphanumeric() && !b"bdsSwW".contains(&pair[1])
    };
    let last_brace = before.iter().rfind(|byte| b"{}".contains(byte));
    let text = [before, PLACEHOLDER, after].concat();
    let is_unique = memchr::memmem::find_iter(&text.to_ascii_uppercase(), PLACEHOLDER).count() == 1;
    if last_brace == Some(&b'{') || before.windows(2).any(is_open_escape) || !is_unique {
        return None;
    }
    let pattern = syntax::parse(&text, options).ok()?;
    let placeholder = analysis::ungroup(syntax::parse(PLACEHOLDER, options).ok()?.tree);
    let mut placeholder = placeholder.items().to_vec();
    placeholder.retain(Node::is_one_char);
    let is_plain = pattern.tree.is_regular() && pattern.warnings.is_empty();
    let is_key = has_key(
        &Node::Concat(placeholder.clone()),
        &mut LiteralExtractor::new(setup),
    );
    if !is_plain || !is_key || pattern.tree.size() > MAX_FRAME_SIZE {
        return None;
    }
    summary.add(&pattern.tree, options);
    summary.mistake = summary.mistake.max(pattern.mistake);
    let tree = analysis::trim(analysis::ungroup(pattern.tree), Edges::BOTH);
    let items = tree.items();
    let mut windows = items.windows(placeholder.len());
    let at = windows.position(|items| items == placeholder)?;
    let side =
        |items: &[Node]| Vec::from_iter((!items.is_empty()).then(|| Node::Concat(items.to_vec())));
    let before = side(&items[..at]);
    let after = side(&items[at + placeholder.len()..]);
    Some(Node::Concat([before, placeholder, after].concat()))
}

/// Takes the patterns that have a frame from `spans`, if they are many. Only their lines can be found.
pub fn extract(
    patterns: &[u8],
    spans: &mut Vec<Span>,
    options: &Options,
    setup: &Setup,
    summary: &mut Summary,
) -> Option<FinderPlan> {
    if spans.len() <= setup.tuning.few_framed || options.dialect == Dialect::Fixed {
        return None;
    }
    let mut indexes: FastMap<(&[u8], &[u8]), Option<u8>> = FastMap::default();
    let mut frames = Vec::new();
    let mut cores = Cores::default();
    let mut others = Vec::new();
    for span in spans.iter() {
        let pattern = &patterns[span.clone()];
        let core = core_of(pattern);
        let frame = (&pattern[..core.start], &pattern[core.end..]);
        let string = pattern[core].iter().filter(|&&byte| byte != b'\\');
        if indexes.len() < MAX_FRAMES && !indexes.contains_key(&frame) {
            let tree = parse_frame(frame.0, frame.1, options, setup, summary);
            indexes.insert(frame, tree.as_ref().map(|_| frames.len() as u8));
            frames.extend(tree);
        }
        match indexes.get(&frame) {
            Some(&Some(index)) if KEY_LENGTHS.contains(&string.clone().count()) => {
                cores.strings.extend(string.chain(b"\n"));
                cores.frames.push(index);
            }
            _ => others.push(span.clone()),
        }
    }
    if cores.frames.len() <= setup.tuning.few_framed {
        return None;
    }
    if options.ignore_case {
        cores.strings.make_ascii_uppercase();
    }
    *spans = others;
    Some(FinderPlan::framed(frames, cores, setup))
}
