//! Reading must give the same lines however the bytes arrive and however they are cut.

use std::io;
use std::sync::Mutex;

use super::*;
use crate::testing::Random;

/// Gives short reads, and may fail at some offset.
struct Flaky {
    bytes: Vec<u8>,
    fails_at: Option<usize>,
    state: Mutex<(usize, Random)>,
}

impl Source for Flaky {
    fn read(&self, buffer: &mut [u8], offset: Option<u64>) -> io::Result<usize> {
        let (position, random) = &mut *self.state.lock().unwrap();
        let start = offset.map_or(*position, |offset| offset as usize);
        let end = self.fails_at.unwrap_or(self.bytes.len());
        if start >= end {
            return self
                .fails_at
                .map_or(Ok(0), |_| Err(io::Error::from_raw_os_error(libc::EIO)));
        }
        let len = (1 + random.below(buffer.len())).min(end - start);
        buffer[..len].copy_from_slice(&self.bytes[start..start + len]);
        *position += if offset.is_none() { len } else { 0 };
        Ok(len)
    }

    fn is_ready(&self, _patience: std::time::Duration) -> bool {
        self.state.lock().unwrap().1.chance(2)
    }
}

/// Joins blocks until the last, checking that each is whole lines in its place. Also says if it had an error.
fn join(mut next: impl FnMut(u64, &mut Block), ends: LineEnds) -> (Vec<u8>, bool) {
    let (mut text, mut block) = (Vec::new(), Block::default());
    for index in 0.. {
        next(index, &mut block);
        if block.len() > 0 {
            assert_eq!(
                (block.offset, ends.last(block.text())),
                (text.len() as u64, Some(block.len()))
            );
        }
        text.extend_from_slice(block.text());
        if block.is_last {
            break;
        }
    }
    (text, block.error.is_some())
}

#[test]
fn blocks_hold_every_whole_line_despite_short_reads_and_errors() {
    for mut random in Random::cases(5000) {
        let bytes: Vec<u8> = (0..random.below(200))
            .map(|_| *random.pick(b"aaaaaaaaaa\n\0"))
            .collect();
        let ends = LineEnds {
            terminator: b'\n',
            nul: random.chance(2),
        };
        let framing = Framing {
            ends,
            block_size: *random.pick(&[1, 2, 7, 16, 100, 1 << 16]),
        };
        let fails_at = random.chance(3).then(|| random.below(bytes.len() + 1));
        let mut expected = bytes[..fails_at.unwrap_or(bytes.len())].to_vec();
        match ends.last(&expected).unwrap_or(0) {
            whole if fails_at.is_some() => expected.truncate(whole),
            whole if whole < expected.len() => expected.push(b'\n'),
            _ => {}
        }
        let expected = (expected, fails_at.is_some());
        let source = Flaky {
            bytes,
            fails_at,
            state: Mutex::new((0, random)),
        };

        let slices = Slices {
            source: &source,
            mapping: None,
            framing,
            origin: 0,
            first: 0,
        };
        assert_eq!(
            join(|index, block| slices.read(index, block), ends),
            expected
        );

        let mut stream: Option<Stream> = None;
        let next = |_, block: &mut Block| match &mut stream {
            Some(stream) => stream.next(block, &mut || true),
            None => stream
                .insert(Stream::open(
                    &source,
                    None,
                    framing,
                    Decoding::default(),
                    block,
                    &mut || true,
                ))
                .first(block, &mut || true),
        };
        assert_eq!(join(next, ends), expected);
    }
}
