//! Reads the head of an input, learns its form from it, and builds the source that suits.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::bytes::{Bytes, Content, RawFile, Replay};
use super::rewritten::Rewritten;
use super::slices::{self, Slices};
use super::stream::{PROBE_BYTES, Stream};
use super::{BeforeWait, Block, Framing, Source};
use crate::input::form::{
    Bom, BomPolicy, Decoder, Decoding, EscapeStripper, HEAD_BYTES, Head, InputEncoding, UTF8_BOM,
    Undecoded,
};
use crate::os;

/// How long the first line from a pipe may be held back for the rest of the head. Without this,
/// whether the input is binary would turn on how its writer happened to be scheduled.
const HEAD_PATIENCE: Duration = Duration::from_millis(25);

/// How an input was saved, as far as its head shows.
#[derive(Clone, Default)]
pub struct Form {
    /// What it is decoded from. The length is that of the BOM that was dropped, if any.
    pub decoded_from: Option<Bom>,
    /// If only its BOM led to decoding it: the text that its bytes hold as they are.
    pub undecoded: Option<Undecoded>,
    /// Offsets in the text are not offsets in the file.
    pub is_rewritten: bool,
    /// The length of a UTF-8 BOM that the text starts with.
    pub bom_len: usize,
}

/// The block that has the head must be the one filled first.
pub struct Opened<'b> {
    pub source: Box<dyn Source + 'b>,
    pub form: Form,
}

/// Opens one input, and leaves its head in `block`.
pub struct Opener<'o> {
    pub framing: Framing,
    pub decoding: Decoding,
    pub block: &'o mut Block,
    pub before_wait: BeforeWait<'o>,
}

impl Opener<'_> {
    pub fn open<'b>(&mut self, content: Content<'b>) -> Opened<'b> {
        match content {
            Content::File(raw) => self.file(raw),
            Content::Stream(bytes) => self.stream(Box::new(bytes)),
        }
    }

    fn file<'b>(&mut self, raw: RawFile) -> Opened<'b> {
        let file = Arc::clone(&raw.file);
        let framing = self.framing;
        let expected_len = raw.expected_len();
        let is_long = expected_len.is_some_and(|len| len > framing.block_size as u64);
        // Holes are found by reading in order, and mapping one can make some file systems fill it.
        let region = raw.region.filter(|_| is_long && !raw.is_sparse);
        let head_room = match expected_len {
            Some(len) if !is_long => len as usize + 1,
            _ => framing.head_len,
        };
        let start_len = raw.start_len();
        let mut bytes = Replay::new(Box::new(raw));
        if start_len == 0 {
            self.read_head(&mut bytes, head_room);
        } else if is_long {
            self.complete_head(&mut bytes, head_room, framing.head_len);
        } else {
            self.complete_head(&mut bytes, head_room, head_room.max(framing.head_len));
        }
        let (bytes, form) = self.add_layers(bytes);
        let framing = self.framing;
        let source: Box<dyn Source> = match region {
            _ if form.is_rewritten => Box::new(Stream::new(bytes, framing, None)),
            Some(region) => {
                let is_mapped =
                    region.len >= framing.least_mapped && !Head::of(self.block.text()).has_nul();
                let mapping = is_mapped.then(|| slices::map_file(&file, region, framing.ends));
                Box::new(Slices::new(file, mapping.flatten(), region, framing))
            }
            None => Box::new(Stream::new(bytes, framing, expected_len)),
        };
        Opened { source, form }
    }

    pub(super) fn stream<'b>(&mut self, bytes: Box<dyn Bytes + 'b>) -> Opened<'b> {
        let mut bytes = Replay::new(bytes);
        self.read_head(&mut bytes, self.framing.head_len);
        let (bytes, form) = self.add_layers(bytes);
        let source = Box::new(Stream::new(bytes, self.framing, None));
        Opened { source, form }
    }

    /// Adds the layers that the head in `block` calls for, and leaves the head of what they give in its
    /// place.
    fn add_layers<'b>(&mut self, mut bytes: Replay<'b>) -> (Replay<'b>, Form) {
        let mut form = Form {
            decoded_from: self.decoding.choose(self.block.text()),
            ..Form::default()
        };
        if let Some(bom) = form.decoded_from {
            bytes.put_back(&self.block.text()[bom.len..]);
            let decoder = Decoder::new(bom.encoding);
            form.undecoded = self.decoding.encoding.is_none().then(Undecoded::default);
            bytes = Replay::new(match &form.undecoded {
                Some(undecoded) => Box::new(Rewritten::new(bytes, undecoded.collector(decoder))),
                None => Box::new(Rewritten::new(bytes, decoder)),
            });
            self.read_head(&mut bytes, self.framing.head_len);
        }
        let drops_bom = self.decoding.boms == BomPolicy::Trust
            && form.decoded_from.is_none()
            && self.block.text().starts_with(UTF8_BOM);
        if drops_bom {
            bytes.put_back(&self.block.text()[UTF8_BOM.len()..]);
            self.read_head(&mut bytes, self.framing.head_len);
        }
        if self.decoding.drops_escapes {
            bytes.put_back(self.block.text());
            let stripper = EscapeStripper::new(self.framing.ends.terminator);
            bytes = Replay::new(Box::new(Rewritten::new(bytes, stripper)));
            self.read_head(&mut bytes, self.framing.head_len);
        }
        form.is_rewritten = form.decoded_from.is_some() || self.decoding.drops_escapes || drops_bom;
        if form.decoded_from.is_none()
            && self.decoding.boms == BomPolicy::Heed
            && self.block.text().starts_with(UTF8_BOM)
        {
            form.bom_len = UTF8_BOM.len();
        }
        self.framing.is_whole |=
            self.framing.is_whole_if_script && self.block.text()[form.bom_len..].starts_with(b"#!");
        (bytes, form)
    }

    /// Fills `block` with the head, in reads of `room` bytes, unless that would keep a line waiting
    /// that has come.
    fn read_head(&mut self, bytes: &mut Replay, room: usize) {
        self.block.reset(0, room + PROBE_BYTES);
        self.complete_head(bytes, room, self.framing.head_len);
    }

    /// Reads on until `block` has `len` bytes.
    fn complete_head(&mut self, bytes: &mut Replay, room: usize, len: usize) {
        let mut first_line_came: Option<Instant> = None;
        while self.block.len() < len && !bytes.is_drained() {
            if !bytes.is_ready(Duration::ZERO) {
                let has_line = self.framing.ends.first(self.block.text()).is_some()
                    && !InputEncoding::may_become_bom(self.block.text());
                let goes_on = if has_line {
                    let waited = first_line_came.get_or_insert_with(Instant::now).elapsed();
                    bytes.is_ready(HEAD_PATIENCE.saturating_sub(waited))
                } else {
                    (self.before_wait)()
                };
                if !goes_on {
                    return;
                }
            }
            let room = room.saturating_sub(self.block.len()).max(PROBE_BYTES);
            if let Err(error) = self.block.append(room, |buffer| bytes.read(buffer)) {
                return bytes.put_back_error(error);
            }
        }
    }
}

/// Appends the text of a file of patterns or names, decoded and without a BOM, with a newline
/// after each line.
pub fn read_lines(file: Arc<File>, decoding: Decoding, out: &mut Vec<u8>) -> io::Result<Form> {
    let metadata = file.metadata()?;
    let raw = RawFile::inherited(file, &metadata);
    out.reserve(raw.expected_len().map_or(0, |len| len as usize + 1));
    os::prefer_huge_pages(out.spare_capacity_mut());

    // The whole head is awaited, so that a pipe reads as a file does.
    let mut bytes = Replay::new(Box::new(raw));
    let mut head = Vec::new();
    Read::take(&mut bytes, HEAD_BYTES as u64).read_to_end(&mut head)?;
    bytes.put_back(&head);
    let mut block = Block::default();
    let mut opener = Opener {
        framing: Framing::PLAIN,
        decoding,
        block: &mut block,
        before_wait: &mut || true,
    };
    let Opened { source, form } = opener.stream(Box::new(bytes));

    // A file that holds only a BOM has no lines.
    if form.bom_len > 0 && head == UTF8_BOM {
        return Ok(form);
    }
    for index in 0.. {
        source.fill(index, &mut block, &mut || true);
        let skipped = if index == 0 { form.bom_len } else { 0 };
        out.extend_from_slice(&block.text()[skipped..]);
        if block.is_last {
            break;
        }
    }
    block.error.map_or(Ok(form), Err)
}
