//! Reading must give the same lines however the bytes arrive and however they are cut.

use std::io::{self, Read};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::bytes::Region;
use super::slices::{ReadAt, Slices};
use super::*;
use crate::input::Decoding;
use crate::testing::Random;

/// Gives short reads, and may fail at some offset.
struct Flaky {
    bytes: Vec<u8>,
    fails_at: Option<usize>,
    random: Mutex<Random>,
}

impl ReadAt for Flaky {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let start = offset as usize;
        let end = self.fails_at.unwrap_or(self.bytes.len());
        if start >= end {
            return self
                .fails_at
                .map_or(Ok(0), |_| Err(io::Error::from_raw_os_error(libc::EIO)));
        }
        let len = (1 + self.random.lock().unwrap().below(buffer.len())).min(end - start);
        buffer[..len].copy_from_slice(&self.bytes[start..start + len]);
        Ok(len)
    }
}

struct FlakyPipe(Arc<Flaky>, u64);

impl Read for FlakyPipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read_at(buffer, self.1)?;
        self.1 += len as u64;
        Ok(len)
    }
}

impl Bytes for FlakyPipe {
    fn is_ready(&mut self, _patience: Duration) -> bool {
        self.0.random.lock().unwrap().chance(2)
    }
}

/// Joins blocks until the last, checking that each is whole lines in its place. Also says if it had
/// an error.
fn join(source: &dyn Source, mut block: Block, ends: LineEnds) -> (Vec<u8>, bool) {
    let mut text = Vec::new();
    for index in 0.. {
        source.fill(index, &mut block, &mut || true);
        if block.len() > 0 {
            assert_eq!(block.offset, text.len() as u64);
            assert_eq!(ends.last(block.text()), Some(block.len()));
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
            ..Framing::PLAIN
        };
        let fails_at = random.chance(3).then(|| random.below(bytes.len() + 1));
        let mut expected = bytes[..fails_at.unwrap_or(bytes.len())].to_vec();
        match ends.last(&expected).unwrap_or(0) {
            whole if fails_at.is_some() => expected.truncate(whole),
            whole if whole < expected.len() => expected.push(b'\n'),
            _ => {}
        }
        let expected = (expected, fails_at.is_some());
        let region = Region {
            origin: 0,
            len: bytes.len() as u64,
        };
        let flaky = Arc::new(Flaky {
            bytes,
            fails_at,
            random: Mutex::new(random),
        });

        let slices = Slices::new(flaky.clone(), None, region, framing);
        assert_eq!(join(&slices, Block::default(), ends), expected);

        let mut block = Block::default();
        let mut opener = Opener {
            framing,
            decoding: Decoding::default(),
            block: &mut block,
            before_wait: &mut || true,
        };
        let opened = opener.stream(Box::new(FlakyPipe(flaky, 0)));
        assert_eq!(join(&*opened.source, block, ends), expected);
    }
}
