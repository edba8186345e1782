//! Takes off one layer after another, down to the texts.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};

use super::codec::Decompressed;
use super::container::{Container, foreign_format};
use super::errors::{drain, explain};
use super::lookahead::Lookahead;
use super::member::{ArchiveMember, Interruption};
use super::receiver::{Admission, Stopped, TextReceiver};
use super::{tar, zip};
use crate::input::source::RawFile;
use crate::message::message;
use crate::os;

/// A tar.gz of gzipped logs has three. The limit also stops an archive that holds itself.
const MAX_LAYERS: usize = 4;

/// Where some bytes are, among the layers.
#[derive(Clone, Copy)]
pub struct Nesting<'p> {
    pub suffix: &'p [u8],
    pub layers: usize,
    pub admission: Admission,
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

fn recognise(input: &mut Lookahead, file: Option<&File>) -> Option<Container> {
    let head = Container::head(input);
    let is_foreign = foreign_format(head).is_some();
    Container::recognise(head)
        .or_else(|| (!is_foreign && zip::follows_stub(input, file)).then_some(Container::Zip))
}

/// `file` is given if `bytes` are all of a regular file, which can then be read in any order.
pub fn peel(
    bytes: &mut dyn Read,
    file: Option<&File>,
    place: Nesting,
    receiver: &mut dyn TextReceiver,
) -> Result<(), Stopped> {
    let mut input = Lookahead::new(bytes);
    let inner = Nesting {
        layers: place.layers + 1,
        ..place
    };
    let result = match recognise(&mut input, file) {
        None if place.admission == Admission::Taken => {
            return receiver.text(place.suffix, &mut input);
        }
        // Damage in an outer layer may be why it looks like no archive.
        None if place.layers > 0
            && input.peek(Container::SIGNATURE_BYTES).len() < Container::SIGNATURE_BYTES =>
        {
            drain(input)
        }
        None => Ok(()),
        Some(_) if place.layers == MAX_LAYERS => Err(message!(
            "the data is nested more than {limit} layers deep",
            limit = MAX_LAYERS
        )
        .into()),
        Some(Container::Compressed(codec)) => match Decompressed::new(codec, input) {
            Ok(mut text) => return peel(&mut text, None, inner, receiver),
            Err(error) => Err(error),
        },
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
    let has_last_failed = Cell::new(false);
    let mut peel_member = |member: ArchiveMember| {
        let admission = receiver.admit(member.name);
        let suffix = &[place.suffix, b"{", member.name, b"}"].concat();
        has_last_failed.set(false);
        match member.bytes {
            _ if admission == Admission::Refused => Ok(()),
            Ok(bytes) => {
                let mut bytes = Watched {
                    bytes,
                    has_failed: &has_last_failed,
                };
                peel(
                    &mut bytes,
                    None,
                    Nesting {
                        suffix,
                        admission,
                        ..place
                    },
                    receiver,
                )?;
                // A text reports its own errors. Other members may have met one and left it unsaid.
                has_last_failed.set(has_last_failed.get() && admission == Admission::Taken);
                Ok(())
            }
            Err(error) => receiver.error(suffix, error),
        }
    };
    let (format, result) = match archive {
        Container::Tar => ("tar", tar::each_member(&mut input, &mut peel_member)),
        _ => ("zip", zip::each_member(&mut input, file, &mut peel_member)),
    };
    match result {
        Err(Interruption::Stopped) => Err(Stopped),
        Err(Interruption::Error(_)) if has_last_failed.get() => Ok(Ok(())),
        Err(Interruption::Error(error)) => Ok(Err(explain(error, format))),
        // An outer layer's checksum comes after the archive's end.
        Ok(()) if file.is_none() => Ok(drain(input)),
        Ok(()) => Ok(Ok(())),
    }
}

struct Watched<'w> {
    bytes: &'w mut dyn Read,
    has_failed: &'w Cell<bool>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes
            .read(buffer)
            .inspect_err(|_| self.has_failed.set(true))
    }
}
