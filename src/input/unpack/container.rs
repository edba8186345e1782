//! Recognises the formats by their first bytes, and decodes those that only compress.

use std::io::{self, BufRead, BufReader, Read};

/// What a decoder may use for its window, as a power of two.
const WINDOW_BITS: u32 = 28;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Compressed(Codec),
    Tar,
    Zip,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
    Lz4,
}

impl Container {
    /// Enough to recognise any format.
    pub const SIGNATURE_BYTES: usize = 512;

    pub fn recognise(head: &[u8]) -> Option<Self> {
        Some(Self::Compressed(match head {
            // A member's name comes first in a tar archive, and could look like anything.
            _ if is_tar_header(head) => return Some(Self::Tar),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return Some(Self::Zip),
            [0x1F, 0x8B, 8, ..] => Codec::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Codec::Bzip2
            }
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Codec::Xz,
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Codec::Zstd,
            [0x04, 0x22, 0x4D, 0x18, ..] | [0x02, 0x21, 0x4C, 0x18, ..] => Codec::Lz4,
            _ => return None,
        }))
    }

    /// The first bytes of `bytes`. A line of plain text is enough, so that a live pipe is not kept
    /// waiting.
    pub fn read_head(bytes: &mut dyn Read) -> io::Result<Vec<u8>> {
        let mut head = vec![0; Container::SIGNATURE_BYTES];
        let mut len = 0;
        while len < Container::SIGNATURE_BYTES {
            let more = bytes.read(&mut head[len..])?;
            len += more;
            let has_line = head[..len].contains(&b'\n') && !head[..len].contains(&0);
            if more == 0 || has_line || Self::recognise(&head[..len]).is_some() {
                break;
            }
        }
        head.truncate(len);
        Ok(head)
    }
}

/// The oldest archives have no signature, but all have a checksum.
fn is_tar_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..Container::SIGNATURE_BYTES).filter(|block| {
        block[0] != 0 && block[148..156].contains(&0) || block[257..].starts_with(b"ustar")
    }) else {
        return false;
    };
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let actual = sum(block) - sum(&block[148..156]) + sum(&[b' '; 8]);
    tar::Header::from_byte_slice(block)
        .cksum()
        .is_ok_and(|stated| stated == actual)
}

impl Codec {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Lz4 => "lz4",
        }
    }

    /// Decodes every stream in `bytes`, one after another.
    pub fn decoder<'d>(self, bytes: impl Read + 'd) -> io::Result<Box<dyn Read + 'd>> {
        let mut bytes = BufReader::with_capacity(128 << 10, bytes);
        Ok(match self {
            Self::Gzip => Box::new(GzipMembers(Some(flate2::bufread::GzDecoder::new(bytes)))),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(bytes)),
            Self::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(
                bytes,
                true,
                1 << (WINDOW_BITS - 10),
            )),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(bytes)?;
                decoder.window_log_max(WINDOW_BITS)?;
                Box::new(decoder)
            }
            Self::Lz4 => {
                let is_legacy = bytes.fill_buf()?.first() == Some(&0x02);
                let watched = EndWatch {
                    bytes,
                    has_ended: false,
                    is_legacy,
                };
                Box::new(Lz4Frames(lz4_flex::frame::FrameDecoder::new(watched)))
            }
        })
    }
}

/// Like gzip itself, this allows the zeroes that tapes and some archivers pad with.
struct GzipMembers<R>(Option<flate2::bufread::GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.0 {
            let len = decoder.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            let Some(mut rest) = self.0.take().map(flate2::bufread::GzDecoder::into_inner) else {
                break;
            };
            while let padding @ 1.. = rest
                .fill_buf()?
                .iter()
                .take_while(|&&byte| byte == 0)
                .count()
            {
                rest.consume(padding);
            }
            if !rest.fill_buf()?.is_empty() {
                self.0 = Some(flate2::bufread::GzDecoder::new(rest));
            }
        }
        Ok(0)
    }
}

/// The decoder reports the end of each frame as the end, and so it does a frame that is cut between
/// blocks.
struct Lz4Frames<R: BufRead>(lz4_flex::frame::FrameDecoder<EndWatch<R>>);

struct EndWatch<R> {
    bytes: R,
    /// A read has found nothing more.
    has_ended: bool,
    /// The old format has no mark at its end.
    is_legacy: bool,
}

impl<R: Read> Read for EndWatch<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.bytes.read(buffer)?;
        self.has_ended |= len == 0 && !buffer.is_empty();
        Ok(len)
    }
}

impl<R: BufRead> Read for Lz4Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let len = self.0.read(buffer)?;
            let input = self.0.get_mut();
            if len == 0 && input.has_ended && !input.is_legacy {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            if len > 0 || buffer.is_empty() || input.bytes.fill_buf()?.is_empty() {
                return Ok(len);
            }
        }
    }
}
