//! Reads a file to summarise it.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::sync::Arc;

use super::signature::{Carry, Signature, SignatureBuilder};
use super::stamp::{Stamp, has_settled};
use crate::bytes::has_nul_or;
use crate::input::{
    Admission, Bytes, Container, Content, Decoder, ESCAPE, FoundFile, InputEncoding, RawFile,
    Rewrite, Stopped, TextReceiver, UnpackedText, Unpacking, each_text, may_be_packed,
};
use crate::message::Message;
use crate::os::{self, FileStatus};

const PIECE_BYTES: u64 = 64 << 10;
/// The index may take a tenth of the text and 100 bytes a file. A signature gets less, which leaves
/// room for checksums, the path, and summaries that are out of date and not yet shed.
const TEXT_PER_SIGNATURE_BYTE: u64 = 11;
const BYTES_FOR_NAME_AND_SIGNATURE: u64 = 60;
/// A signature is begun for a text this many times the size of the packed file.
const EXPECTED_RATIO: u64 = 64;

/// What a summary says besides its signature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Traits(pub u8);

impl Traits {
    /// The summary holds for a search without `--decompress`, and for one with it.
    pub const FOR_BYTES: Self = Self(1);
    pub const FOR_UNPACKED: Self = Self(2);
    /// Unpacked, the file is any number of inputs with names of their own.
    pub const ARCHIVE: Self = Self(4);
    /// A text has the BOM of UTF-16 or UTF-32. Both its bytes and what they stand for are
    /// summarised.
    pub const WIDE: Self = Self(8);
    pub const HAS_ESCAPE: Self = Self(16);
    pub const HAS_NUL: Self = Self(32);

    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    fn add_if(&mut self, other: Self, holds: bool) {
        self.0 |= if holds { other.0 } else { 0 };
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileSummary {
    pub stamp: Stamp,
    pub traits: Traits,
    pub signature: Signature,
    /// Only for finding out later whether the file is gone.
    pub path: Vec<u8>,
}

impl FileSummary {
    /// About how much memory it takes.
    pub fn weight(&self) -> usize {
        size_of_val(&self.signature.words[..]) + self.path.len() + 2 * size_of::<Self>()
    }

    /// `metadata` is from before the search read `file`. The error says why there is no summary, in
    /// words for `--debug`.
    pub fn of(
        found: &FoundFile,
        file: &Arc<File>,
        metadata: &Metadata,
        unpacks: bool,
    ) -> Result<Self, &'static str> {
        let before = FileStatus::of(metadata);
        if !has_settled(&before) {
            return Err("it has only just changed");
        } else if !metadata.is_file() || !os::has_reliable_times(file, &before) {
            return Err("its file system's times cannot be trusted");
        } else if os::may_change_unnoticed(file) {
            return Err("it is open for writing");
        }
        let room = Room::for_name(found.path(), before.len)
            .ok_or("its name takes more room than its text")?;
        let read = || {
            let raw = RawFile::new(Arc::clone(file), metadata);
            let is_packed = unpacks && may_be_packed(&raw)?;
            (&**file).rewind()?;
            let contents = if is_packed {
                summarise_unpacked(raw, before.len, room)
            } else {
                summarise_bytes(raw, before.len, room)?
            };
            io::Result::Ok((contents, file.metadata()?))
        };
        let ((traits, signature), after) = read().map_err(|_| "it cannot be read")?;
        os::check_cancel().map_err(|_| "the search has ended")?;
        let stamp = Stamp::of(&before);
        if stamp != Stamp::of(&FileStatus::of(&after)) {
            return Err("it changed while it was read");
        }
        Ok(Self {
            stamp,
            traits,
            signature,
            path: found.path().to_vec(),
        })
    }
}

/// How many bytes the signature of one file may take.
#[derive(Clone, Copy)]
struct Room {
    name_len: u64,
}

impl Room {
    /// `None` if the name leaves none.
    fn for_name(path: &[u8], text_len: u64) -> Option<Self> {
        let name_len = path.iter().rev().take_while(|&&byte| byte != b'/').count() as u64;
        Some(Self { name_len }).filter(|room| room.for_text(text_len) > 0)
    }

    fn for_text(self, len: u64) -> u64 {
        let allowed = (len / TEXT_PER_SIGNATURE_BYTE + BYTES_FOR_NAME_AND_SIGNATURE)
            .saturating_sub(self.name_len);
        // A long text repeats its n-grams, and needs less than it may have.
        allowed.min((16 << 10) + len / 64)
    }
}

fn summarise_bytes(mut raw: RawFile, len: u64, room: Room) -> io::Result<(Traits, Signature)> {
    let mut reader = SummaryReader::new(room.for_text(len), PIECE_BYTES.min(len + 8));
    reader.add_text(&mut raw)?;
    // An archive behind a stub has a NUL, as every zip archive does.
    let may_have_layers = reader.starts_with_signature || reader.traits.has(Traits::HAS_NUL);
    let is_packed = may_have_layers && may_be_packed(&raw)?;
    reader.traits.add_if(Traits::FOR_UNPACKED, !is_packed);
    reader.traits.add_if(Traits::FOR_BYTES, true);
    Ok(reader.finish(room))
}

fn summarise_unpacked(raw: RawFile, len: u64, room: Room) -> (Traits, Signature) {
    // A power of two can be halved all the way, once the length of the text is known.
    let first_room = room.for_text(len.saturating_mul(EXPECTED_RATIO));
    let mut reader = SummaryReader::new(first_room.next_power_of_two(), PIECE_BYTES);
    reader.traits.add_if(Traits::FOR_UNPACKED, true);
    // Until a text turns out to be the whole of it.
    reader.traits.add_if(Traits::ARCHIVE, true);
    let content = Content::File(raw);
    let unpacking = Unpacking::EVERYTHING;
    match each_text(content, Admission::Taken, unpacking, &mut reader) {
        Ok(()) => reader.finish(room),
        // Every search must open a damaged file, to report it.
        Err(_) => (reader.traits, Signature::default()),
    }
}

struct SummaryReader {
    signature: SignatureBuilder,
    traits: Traits,
    text_len: u64,
    /// How many pieces of text have been added, and the last that was read.
    pieces: usize,
    piece: Vec<u8>,
    starts_with_signature: bool,
}

impl SummaryReader {
    fn new(signature_bytes: u64, piece_bytes: u64) -> Self {
        Self {
            signature: SignatureBuilder::within(signature_bytes),
            traits: Traits::default(),
            text_len: 0,
            pieces: 0,
            piece: vec![0; piece_bytes as usize],
            starts_with_signature: false,
        }
    }

    fn finish(self, room: Room) -> (Traits, Signature) {
        let is_one_piece = self.pieces <= 1 && !self.traits.has(Traits::ARCHIVE);
        let whole = self.piece.get(..self.text_len as usize);
        let mut signature = self.signature.finish(whole.filter(|_| is_one_piece));
        signature.shrink(room.for_text(self.text_len));
        (self.traits, signature)
    }

    fn add_text(&mut self, bytes: &mut impl Bytes) -> io::Result<()> {
        let mut carry = Carry::default();
        let mut wide: Option<(Decoder, Carry)> = None;
        let mut decoded = Vec::new();
        for index in 0.. {
            os::check_cancel()?;
            let len = read_fully(bytes, &mut self.piece)?;
            let mut piece = &self.piece[..len];
            self.text_len += len as u64;
            self.pieces += usize::from(len > 0);
            self.signature.add(piece, &mut carry);
            if has_nul_or(ESCAPE, piece) {
                let has = |byte: u8| memchr::memchr(byte, piece).is_some();
                self.traits.add_if(Traits::HAS_ESCAPE, has(ESCAPE));
                self.traits.add_if(Traits::HAS_NUL, has(0));
            }
            self.starts_with_signature |= index == 0 && Container::recognise(piece).is_some();
            let bom = InputEncoding::by_bom(piece).filter(|_| index == 0);
            if let Some(bom) = bom.filter(|bom| !bom.encoding.is_utf8()) {
                self.traits.add_if(Traits::WIDE, true);
                wide = Some((Decoder::new(bom.encoding), Carry::default()));
                piece = &piece[bom.len..];
            }
            if let Some((decoder, carry)) = wide.as_mut().filter(|_| len == 0 || !piece.is_empty())
            {
                decoded.clear();
                decoder.rewrite(piece, &mut decoded)?;
                self.pieces += 1;
                self.signature.add(&decoded, carry);
            }
            if len == 0 {
                break;
            } else if piece.ends_with(&[0; 4]) {
                // No query has an n-gram with a NUL, so a hole adds nothing.
                bytes.skip_hole()?;
            }
        }
        Ok(())
    }
}

impl TextReceiver for SummaryReader {
    fn text(&mut self, suffix: &[u8], mut bytes: UnpackedText) -> Result<(), Stopped> {
        if suffix.is_empty() {
            self.traits.0 &= !Traits::ARCHIVE.0;
        }
        self.add_text(&mut bytes).map_err(|_| Stopped)
    }

    fn warning(&mut self, _suffix: &[u8], _warning: Message) -> Result<(), Stopped> {
        Err(Stopped)
    }

    fn error(&mut self, _suffix: &[u8], _error: io::Error) -> Result<(), Stopped> {
        Err(Stopped)
    }
}

fn read_fully(bytes: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut len = 0;
    while len < buffer.len()
        && let more @ 1.. = bytes.read(&mut buffer[len..])?
    {
        len += more;
    }
    Ok(len)
}
