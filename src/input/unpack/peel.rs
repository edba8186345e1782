//! Takes off one layer after another, down to the texts.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use super::codec::Decompressed;
use super::container::{Container, foreign_format};
use super::errors::{drain, explain};
use super::lookahead::Lookahead;
use super::member::{Interruption, MemberBytes};
use super::receiver::{Admission, Stopped, TextReceiver, Unpacking};
use super::text::UnpackedText;
use super::{tar, zip};
use crate::input::source::{Content, RawFile};
use crate::message::message;
use crate::os;

/// A tar.gz of gzipped logs has three. The limit also stops an archive that holds itself.
const MAX_LAYERS: usize = 4;

/// Where some bytes are, among the layers.
#[derive(Clone, Copy)]
struct Nesting<'p> {
    suffix: &'p [u8],
    layers: usize,
    admission: Admission,
    /// The outermost bytes come from a pipe.
    is_live: bool,
    unpacking: Unpacking<'p>,
}

/// Gives `receiver` each text in `content`, whose own name has this `admission`.
pub fn each_text(
    content: Content,
    admission: Admission,
    unpacking: Unpacking,
    receiver: &mut dyn TextReceiver,
) -> Result<(), Stopped> {
    let top = |is_live: bool| Nesting {
        suffix: b"",
        layers: 0,
        admission,
        is_live,
        unpacking,
    };
    match content {
        Content::File(mut raw) => {
            let is_whole_file = raw.region.is_some_and(|region| region.origin == 0);
            let file = is_whole_file.then(|| Arc::clone(&raw.file));
            let place = top(raw.region.is_none());
            peel(&mut raw, file.as_deref(), place, receiver)
        }
        Content::Stream(bytes) => peel(bytes, None, top(true), receiver),
    }
}

/// False if a look at a file shows that it has no layer. A pipe cannot be looked into.
pub fn may_be_packed(raw: &RawFile) -> io::Result<bool> {
    let Some(region) = raw.region else {
        return Ok(true);
    };
    let mut head = [0; Container::SIGNATURE_BYTES];
    let len = os::read_at(&raw.file, &mut head, region.origin)?;
    Ok(Container::recognise(&head[..len]).is_some()
        || zip::file_follows_stub(&raw.file, region.origin + region.len, &head))
}

fn recognise(input: &mut Lookahead, file: Option<&File>, place: Nesting) -> Option<Container> {
    // A member comes whole, even through a pipe.
    let is_live = place.is_live && place.suffix.is_empty();
    let head = Container::head(input);
    let is_foreign = foreign_format(head).is_some();
    Container::recognise(head).or_else(|| {
        (!is_foreign && zip::follows_stub(input, file, is_live)).then_some(Container::Zip)
    })
}

/// `file` is given if `bytes` are all of a regular file, which can then be read in any order.
fn peel(
    bytes: &mut (dyn Read + Send),
    file: Option<&File>,
    place: Nesting,
    receiver: &mut dyn TextReceiver,
) -> Result<(), Stopped> {
    let mut input = Lookahead::new(bytes);
    let mut inner = place;
    inner.layers += 1;
    let is_one_layer = place.unpacking.is_one_layer;
    let container =
        (!is_one_layer || place.layers == 0).then(|| recognise(&mut input, file, place));
    let is_wanted = |found: &Container| !is_one_layer || matches!(found, Container::Compressed(_));
    let container = container.flatten().filter(is_wanted);
    let result = match container {
        None if place.admission.is_searched() => {
            return receiver.text(place.suffix, UnpackedText::new(&mut input, place.is_live));
        }
        // Damage in an outer layer may be why it looks like no archive.
        None if place.layers > 0
            && input.peek(Container::SIGNATURE_BYTES).len() < Container::SIGNATURE_BYTES =>
        {
            drain(input)
        }
        None => Ok(()),
        Some(_) if place.layers == MAX_LAYERS => {
            let limit = MAX_LAYERS;
            Err(message!("the data is nested more than {limit} layers deep", limit).into())
        }
        Some(Container::Compressed(codec)) => {
            match Decompressed::new(codec, input, place.unpacking.threads) {
                Ok(mut text) => {
                    peel(&mut text, None, inner, receiver)?;
                    let warn = |warning| receiver.warning(place.suffix, warning);
                    return text.warning().map_or(Ok(()), warn);
                }
                Err(error) => Err(error),
            }
        }
        Some(archive) => peel_members(archive, input, file, inner, receiver)?,
    };
    result.or_else(|error| receiver.error(place.suffix, error))
}

/// Returns what is wrong with the archive, unless a member has already said so.
fn peel_members(
    archive: Container,
    mut input: Lookahead,
    file: Option<&File>,
    place: Nesting,
    receiver: &mut dyn TextReceiver,
) -> Result<io::Result<()>, Stopped> {
    let admit = |name: &[u8]| (place.unpacking.admit)(name, place.admission);
    let ahead = zip::Ahead {
        is_wanted: &|name| admit(name) != Admission::Refused,
        threads: place.unpacking.threads,
    };
    let mut has_last_failed = false;
    let mut peel_member = |name: &[u8], bytes: MemberBytes| {
        os::check_cancel().map_err(|_| Stopped)?;
        let admission = admit(name);
        let suffix = &[place.suffix, b"{", name, b"}"].concat();
        has_last_failed = false;
        match bytes {
            _ if admission == Admission::Refused => Ok(()),
            Ok(bytes) => {
                let has_failed = false;
                let mut bytes = Watched { bytes, has_failed };
                let mut own = place;
                own.suffix = suffix;
                own.admission = admission;
                peel(&mut bytes, None, own, receiver)?;
                // A text reports its own errors. Other members may have met one and left it unsaid.
                has_last_failed = bytes.has_failed && admission.is_searched();
                Ok(())
            }
            Err(error) => receiver.error(suffix, error),
        }
    };
    let visit = &mut peel_member;
    let (format, result) = match archive {
        Container::Tar => ("tar", tar::each_member(&mut input, visit)),
        _ => ("zip", zip::each_member(&mut input, file, ahead, visit)),
    };
    match result {
        Err(Interruption::Stopped) => Err(Stopped),
        Err(Interruption::Error(_)) if has_last_failed => Ok(Ok(())),
        Err(Interruption::Error(error)) => Ok(Err(explain(error, format))),
        // An outer layer's checksum comes after the archive's end.
        Ok(()) if file.is_none() => Ok(drain(input)),
        Ok(()) => Ok(Ok(())),
    }
}

struct Watched<'w> {
    bytes: &'w mut (dyn Read + Send),
    has_failed: bool,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let result = self.bytes.read(buffer);
        result.inspect_err(|_| self.has_failed = true)
    }
}
