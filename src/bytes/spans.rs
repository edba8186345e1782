//! Sets of bytes, as spans that are in order and do not overlap.

use super::lines::Span;

pub fn intersect(left: &[Span], right: &[Span]) -> Vec<Span> {
    let mut shared = Vec::new();
    let mut rest = right;
    for span in left {
        rest = &rest[rest
            .iter()
            .take_while(|other| other.end <= span.start)
            .count()..];
        let meeting = rest.iter().take_while(|other| other.start < span.end);
        shared.extend(meeting.map(|other| span.start.max(other.start)..span.end.min(other.end)));
    }
    shared.retain(|span| !span.is_empty());
    shared
}

/// The pieces of a text from `start` on, each of which is ended by one byte. `ends` says where.
#[inline]
pub fn ended_at(mut start: usize, ends: impl Iterator<Item = usize>) -> impl Iterator<Item = Span> {
    ends.map(move |end| std::mem::replace(&mut start, end + 1)..end)
}

/// Adds a span that does not start before the last, and joins the two if they meet.
#[inline]
pub fn push_joined(spans: &mut Vec<Span>, span: Span) {
    match spans.last_mut() {
        Some(last) if last.end >= span.start => last.end = last.end.max(span.end),
        _ => spans.push(span),
    }
}

/// The one of `units` that holds the byte at `at`.
#[inline]
pub fn unit_at(units: &[Span], at: usize) -> Option<&Span> {
    units
        .get(units.partition_point(|unit| unit.end <= at))
        .filter(|unit| unit.start <= at)
}

/// Adds to `spans` the rest of each of `units` that they reach into.
pub fn widen(spans: &[Span], units: &[Span]) -> Vec<Span> {
    let mut widened = Vec::new();
    for span in spans {
        let start = unit_at(units, span.start).map_or(span.start, |unit| unit.start);
        let end = unit_at(units, span.end - 1).map_or(span.end, |unit| unit.end);
        push_joined(&mut widened, start..end);
    }
    widened
}
