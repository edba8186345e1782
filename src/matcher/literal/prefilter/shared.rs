//! Lets a second thread probe half of a huge line. Such a line is one block, which the driver cannot
//! divide.

use std::sync::OnceLock;

use crate::bytes::{Hits, Span, VectorPrefilter, WIDTH};
use crate::os;

/// A helper takes up to so many times its least share at once, which bounds the hits that it holds.
const MAX_SHARES: usize = 16;

/// Does what `vectors.scan` does. A helper is started for no less than `least_share` bytes.
pub fn scan(
    vectors: &VectorPrefilter,
    text: &[u8],
    least_share: usize,
    each: &mut dyn FnMut(Hits) -> Option<usize>,
) {
    // The first share is probed alone, since a search that ends early needs no helper.
    let mut end = least_share.next_multiple_of(WIDTH);
    let mut resume = vectors.scan_within(text, 0..end, &mut *each);
    while let Some(wanted_from) = resume {
        let start = end.max(wanted_from / WIDTH * WIDTH);
        let left = text.len().saturating_sub(start);
        if left < 2 * least_share {
            vectors.scan_within(text, start..text.len(), each);
            return;
        }
        let share = (MAX_SHARES * least_share).min(left / 2);
        let middle = start + share.next_multiple_of(WIDTH);
        end = middle + (middle - start);
        resume = scan_both(vectors, text, start..middle, middle..end, each);
    }
}

/// Probes `near` while a helper probes `far`, and gives `each` all the hits in order. Returns its last
/// answer: the offset before which it wants no more, or `None` if it has ended the search.
fn scan_both(
    vectors: &VectorPrefilter,
    text: &[u8],
    near: Span,
    far: Span,
    each: &mut dyn FnMut(Hits) -> Option<usize>,
) -> Option<usize> {
    let far_hits = OnceLock::new();
    let probe_far = || far_hits.get_or_init(|| all_hits(vectors, text, far.clone()));
    let mut resume = None;
    let probe_near = || resume = vectors.scan_within(text, near, &mut *each);
    os::with_helpers(1, || _ = probe_far(), probe_near);
    let mut wanted_from = resume?;
    // If the helper could not start, this probes its share now.
    for &hits in probe_far() {
        if hits.base + WIDTH > wanted_from {
            wanted_from = each(hits)?;
        }
    }
    Some(wanted_from)
}

fn all_hits(vectors: &VectorPrefilter, text: &[u8], part: Span) -> Vec<Hits> {
    let mut all = Vec::new();
    vectors.scan_within(text, part, |hits| {
        all.push(hits);
        Some(0)
    });
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bytes::ByteSet;
    use crate::testing::Random;

    #[test]
    fn two_threads_give_the_hits_that_one_does() {
        let vectors = VectorPrefilter::for_set(3, ByteSet::of(b'a'));
        for mut random in Random::cases(200) {
            let byte = |random: &mut Random| if random.chance(40) { b'a' } else { b'b' };
            let text = Vec::from_iter((0..random.below(9000)).map(|_| byte(&mut random)));
            let skip = random.below(700);
            let last = random.below(20_000);
            let note = |seen: &mut Vec<(usize, u64)>, hits: Hits| {
                seen.push((hits.base, hits.bits));
                (hits.base < last).then_some(hits.base + skip)
            };
            let mut alone = Vec::new();
            vectors.scan(&text, |hits| note(&mut alone, hits));
            let mut shared = Vec::new();
            let least_share = 1 + random.below(300);
            scan(&vectors, &text, least_share, &mut |hits| {
                note(&mut shared, hits)
            });
            assert_eq!(shared, alone);
        }
    }
}
