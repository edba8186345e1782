//! The reader of segments under any content, which the fuzz target uses too, and round trips.

use super::pages::{self, Pages};
use super::query::GramQuery;
use super::segment::Segment;
use super::signature::Gram;

/// Stores `content` with the right checksums, so that the reader goes beyond those.
fn stored(content: &[u8]) -> Pages {
    let file = tempfile::tempfile().unwrap();
    pages::write(&file, content, 7).unwrap();
    Pages {
        file,
        file_len: pages::stored_len(content.len()),
        salt: 7,
    }
}

/// Reads all of a segment in every way. Returns whether it seemed whole.
pub fn read_all(content: &[u8]) -> bool {
    let Some(segment) = Segment::open(stored(content)) else {
        return false;
    };
    let Some(entries) = segment.entries(0..segment.len()) else {
        return false;
    };
    let query = GramQuery::Or(
        Gram::leading(b"word")
            .into_iter()
            .map(GramQuery::Gram)
            .collect(),
    );
    let has_rows = segment
        .classes
        .iter()
        .all(|class| segment.passing(class, &entries, &query).is_some());
    let has_paths = (0..segment.len()).all(|number| segment.path(number).is_some());
    segment.decode().is_some() && has_rows && has_paths
}

#[cfg(test)]
mod properties {
    use std::os::unix::fs::FileExt;

    use super::*;
    use crate::index::segment::encode;
    use crate::index::signature::{Carry, SignatureBuilder};
    use crate::index::stamp::Stamp;
    use crate::index::summary::{FileSummary, Traits};
    use crate::matcher::RequiredLiterals;
    use crate::testing::{self, Random};

    fn random_text(random: &mut Random, most: usize) -> String {
        (0..random.below(most))
            .map(|_| random.word("a b c d e f g h A B é я ␣ _ 1 2"))
            .collect()
    }

    /// Each has its text for a path.
    fn random_summaries(random: &mut Random) -> Vec<FileSummary> {
        let summary = |_| {
            let text = random_text(random, 80);
            let mut signature =
                SignatureBuilder::within(1 << random.below(12) | random.below(200) as u64);
            let mut carry = Carry::default();
            text.as_bytes()
                .chunks(1 + random.below(9))
                .for_each(|piece| signature.add(piece, &mut carry));
            let mut signature =
                signature.finish(Some(text.as_bytes()).filter(|_| random.chance(2)));
            signature.shrink(1 << random.below(12));
            let stamp = Stamp([[random.below(256) as u8; 8]; 3]);
            FileSummary {
                stamp,
                traits: Traits(random.below(64) as u8),
                signature,
                path: text.into(),
            }
        };
        (0..150).map(summary).collect()
    }

    #[test]
    fn a_segment_gives_back_its_summaries_and_passes_every_text_that_has_the_literal() {
        let Some(locale) = testing::locale(c"C.UTF-8") else {
            return;
        };
        let mut holding = 0;
        let mut lacking = 0;
        let mut ruled_out = 0;
        for mut random in Random::cases(200) {
            let mut summaries = random_summaries(&mut random);
            let segment = Segment::open(stored(&encode(&mut summaries))).unwrap();
            assert_eq!(segment.decode().as_ref(), Some(&summaries));

            let text_of = |summary: &FileSummary| String::from_utf8(summary.path.clone()).unwrap();
            let literal: String = text_of(random.pick(&summaries))
                .chars()
                .take(3 + random.below(20))
                .collect();
            let chars = literal
                .chars()
                .map(|c| vec![c.into(), 'z'.into()][..1 + random.below(4) / 3].to_vec());
            let query = GramQuery::new(&RequiredLiterals::Literal(chars.collect()), locale);
            let entries = segment.entries(0..segment.len()).unwrap();
            for class in &segment.classes {
                let passing = segment.passing(class, &entries, &query).unwrap();
                for (column, summary) in summaries[class.members.clone()].iter().enumerate() {
                    let passes = passing[column / 64] >> (column % 64) & 1 == 1;
                    let holds = text_of(summary).contains(&literal);
                    assert!(passes || !holds, "{literal:?} in {summary:?}");
                    holding += usize::from(holds);
                    lacking += usize::from(!holds);
                    ruled_out += usize::from(!passes);
                }
            }
        }
        assert!(
            holding > 100 && 2 * ruled_out > lacking,
            "{holding} {lacking} {ruled_out}"
        );
    }

    #[test]
    fn any_flipped_bit_is_noticed() {
        for mut random in Random::cases(200) {
            let pages = stored(&encode(&mut random_summaries(&mut random)));
            let at = random.below(pages.file_len) as u64;
            let mut byte = [0];
            pages.file.read_exact_at(&mut byte, at).unwrap();
            pages
                .file
                .write_all_at(&[byte[0] ^ 1 << random.below(8)], at)
                .unwrap();
            assert!(
                Segment::open(pages)
                    .and_then(|segment| segment.decode())
                    .is_none()
            );
        }
    }

    #[test]
    fn wrong_content_under_right_checksums_causes_no_panic() {
        let mut refused = 0;
        for mut random in Random::cases(200) {
            let mut content = encode(&mut random_summaries(&mut random));
            assert!(read_all(&content));
            for _ in 0..20 {
                let at = random.below(content.len().min(6000));
                content[at] = random.below(256) as u8;
            }
            refused += usize::from(!read_all(&content));
        }
        assert!(refused > 0);
    }
}
