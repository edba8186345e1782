//! Searches a buffer for required sequences.

use std::fmt;

use super::choices::{Evidence, PrefilterChoice};
use super::class_run::{self, ClassRun};
use super::design::{Bucket, design};
use super::sample::Sample;
use super::sequences::TextKind;
use super::shared;
use super::verifier::{MaskedVerifier, fits};
use crate::bytes::{ByteSet, Hits, Span, VectorPrefilter};
use crate::matcher::setup::Setup;

/// A place that a filter stops at.
#[derive(Clone, Copy)]
pub struct Hit {
    /// Where a sequence starts. `None` for a byte beyond ASCII, which the sequences say nothing
    /// about.
    pub start: Option<usize>,
    /// A byte in or beside the possible match, and in its line. It is never before that of an
    /// earlier hit.
    pub inside: usize,
}

pub struct Prefilter {
    vectors: VectorPrefilter,
    /// Each sequence, with the index in it at which the vector prefilter's offset falls.
    buckets: Vec<Vec<(MaskedVerifier, usize)>>,
    pub evidence: Evidence,
    /// Whatever passes the vector prefilter fits the one sequence.
    is_exact: bool,
    /// If set, the filter seeks so many bytes in a row that pass the vector prefilter, and has no
    /// sequences.
    run_len: Option<usize>,
}

impl Prefilter {
    pub fn new(required: PrefilterChoice, sample: &Sample) -> Self {
        let only_len = (required.sequences.len() == 1).then(|| required.sequences[0].len());
        let design = design(required.sequences, sample);
        let mut vectors = design.vectors;
        let buckets = design.buckets;
        if required.text_kind == TextKind::Ascii {
            vectors.pass_high_bytes();
        }
        let is_exact =
            required.text_kind == TextKind::AllText && only_len == Some(vectors.exact_probes());
        let verifier = |(sequence, lead)| (MaskedVerifier::new(sequence), lead);
        let verifiers = |bucket: Bucket| bucket.into_iter().map(verifier).collect();
        Self {
            vectors,
            buckets: buckets.into_iter().map(verifiers).collect(),
            evidence: required.evidence,
            is_exact,
            run_len: None,
        }
    }

    pub(super) fn for_run(run: ClassRun, barrier: Option<u8>) -> Self {
        let bytes = run.bytes.without(barrier.into_iter().collect());
        Self {
            vectors: VectorPrefilter::for_set(0, bytes),
            buckets: Vec::new(),
            evidence: Evidence::Part,
            is_exact: false,
            run_len: Some(run.len),
        }
    }

    pub fn describe_all(filters: &[Self]) -> String {
        Vec::from_iter(filters.iter().map(Self::to_string)).join(", and then ")
    }

    /// Calls `each` on the hits in the whole `lines` of `text`, in order. It returns an offset
    /// before which it wants no more, or `None` to end the search.
    #[inline]
    pub fn scan(
        &self,
        text: &[u8],
        lines: Span,
        setup: &Setup,
        mut each: impl FnMut(Hit) -> Option<usize>,
    ) {
        let barrier = setup.barrier;
        let origin = lines.start;
        let text = &text[lines];
        let mut report = |start: Option<usize>, inside: usize| {
            let start = start.map(|start| origin + start);
            let inside = origin + inside;
            Some(each(Hit { start, inside })?.saturating_sub(origin))
        };
        if let Some(len) = self.run_len {
            let report_run = |end: usize| report(Some(end + 1 - len), end);
            return class_run::scan(&self.vectors, len, text, report_run);
        }
        let mut resume = 0;
        // The first line has no terminator before it for a sequence to start on.
        let fits_first_line = |(verifier, _): &(MaskedVerifier, usize)| {
            barrier.is_some_and(|barrier| verifier.sets[0].contains(barrier))
                && fits(&verifier.sets[1..], text)
        };
        if self.buckets.iter().flatten().any(fits_first_line) {
            let Some(next) = report(Some(0), 0) else {
                return;
            };
            resume = next;
        }
        let mut verify_window = |Hits { base, mut bits }| {
            while bits != 0 {
                let at = base + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                // A sequence may start on the terminator before its line.
                let inside = at + usize::from(Some(text[at]) == barrier);
                if inside >= resume && inside < text.len() {
                    resume = resume.max(self.verify_at(text, at, inside, &mut report)?);
                    if resume > base + 64 {
                        break;
                    }
                }
            }
            Some(resume.saturating_sub(1))
        };
        match setup.tuning.helper_share(text.len()) {
            None => self.vectors.scan(text, verify_window),
            Some(share) => shared::scan(&self.vectors, text, share, &mut verify_window),
        }
    }

    /// Reports each sequence that the vector prefilter was right to pass at `at`.
    #[inline(always)]
    fn verify_at(
        &self,
        text: &[u8],
        at: usize,
        inside: usize,
        report: &mut impl FnMut(Option<usize>, usize) -> Option<usize>,
    ) -> Option<usize> {
        if self.is_exact && at + self.buckets[0][0].0.sets.len() <= text.len() {
            return report(Some(at), inside);
        }
        let mut buckets = self.vectors.buckets_at(text, at);
        let mut reported_lead = None;
        while buckets != 0 {
            for (verifier, lead) in &self.buckets[buckets.trailing_zeros() as usize] {
                if at >= *lead && reported_lead != Some(*lead) && verifier.fits(&text[at - lead..])
                {
                    reported_lead = Some(*lead);
                    let resume = report(Some(at - lead), inside)?;
                    if resume > inside {
                        return Some(resume);
                    }
                }
            }
            buckets &= buckets - 1;
        }
        let is_high = self.vectors.passes_high_bytes() && text[at] >= 0x80;
        if is_high { report(None, at) } else { Some(0) }
    }
}

impl fmt::Display for Prefilter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a vector search for")?;
        if let Some(len) = self.run_len {
            write!(formatter, " {len} bytes of one class in a row")?;
        }
        let mut sequences = Vec::new();
        let mut has_class = false;
        for (verifier, _) in self.buckets.iter().flatten() {
            has_class |= verifier.sets.iter().any(|set| set.len() > 1);
            let only_byte = |set: &ByteSet| set.bytes().next().filter(|_| set.len() == 1);
            let shown = verifier
                .sets
                .iter()
                .map(|set| only_byte(set).unwrap_or(b'?'));
            sequences.push(format!(" \"{}\"", Vec::from_iter(shown).escape_ascii()));
        }
        sequences.dedup();
        formatter.write_str(&sequences.join(" or"))?;
        if has_class {
            formatter.write_str(" (? is one of several bytes)")?;
        }
        formatter.write_str(match self.evidence {
            Evidence::Match => ", which needs no confirming",
            Evidence::Prefix => ", with a DFA to confirm from each hit onwards",
            Evidence::Part => ", with the text around each hit confirmed",
        })
    }
}
