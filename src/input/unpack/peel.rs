//! Takes off one layer after another, down to the texts.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read};

use super::archive::{self, ArchiveMember};
use super::container::Container;
use super::sink::{Admission, Stopped, TextReceiver};
use crate::message::message;

/// A tar.gz of gzipped logs has three. The limit also stops an archive that holds itself.
const MAX_LAYERS: usize = 4;

/// Where some bytes are, among the layers.
#[derive(Clone, Copy)]
pub struct Nesting<'p> {
    pub suffix: &'p [u8],
    pub layers: usize,
    pub admission: Admission,
}

/// `file` is given if `bytes` are all of a regular file, which can then be read in any order.
pub fn peel(
    bytes: &mut dyn Read,
    file: Option<&File>,
    place: Nesting,
    sink: &mut dyn TextReceiver,
) -> Result<(), Stopped> {
    let mut guarded = Guarded { bytes, error: None };
    let head = Container::read_head(&mut guarded).unwrap_or_default();
    let container = Container::recognise(&head);
    let mut bytes = Cursor::new(head).chain(Deferred(guarded));
    let inner = Nesting {
        layers: place.layers + 1,
        ..place
    };
    let has_failed = Cell::new(false);
    let mut peel_member = |member: ArchiveMember| {
        let admission = sink.admit(&member.name);
        let suffix = [place.suffix, b"{", &member.name, b"}"].concat();
        match member.bytes {
            _ if admission == Admission::Refused => Ok(()),
            Ok(bytes) => peel(
                &mut Watched {
                    bytes,
                    has_failed: &has_failed,
                },
                None,
                Nesting {
                    suffix: &suffix,
                    admission,
                    ..inner
                },
                sink,
            ),
            Err(error) => sink.error(&suffix, error),
        }
    };
    let result = match container {
        None if place.admission == Admission::Taken => return sink.text(place.suffix, &mut bytes),
        None => Ok(()),
        Some(_) if place.layers == MAX_LAYERS => Err(message!(
            "the data is nested more than {limit} layers deep",
            limit = MAX_LAYERS
        )
        .into()),
        Some(Container::Tar) => archive::each_tar_member(&mut bytes, &mut peel_member)?,
        Some(Container::Zip) => archive::each_zip_member(&mut bytes, file, &mut peel_member)?,
        Some(Container::Compressed(codec)) => match codec.decoder(bytes) {
            Ok(bytes) => {
                return peel(
                    &mut archive::Explained {
                        bytes,
                        format: codec.name(),
                    },
                    None,
                    inner,
                    sink,
                );
            }
            Err(error) => Err(error),
        },
    };
    match result {
        // Damage that a member has reported need not be reported again.
        Err(error) if !has_failed.get() => sink.error(place.suffix, error),
        _ => Ok(()),
    }
}

/// Ends early in place of failing, and keeps the error.
struct Guarded<'g> {
    bytes: &'g mut dyn Read,
    error: Option<io::Error>,
}

impl Read for Guarded<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.bytes.read(buffer).unwrap_or_else(|error| {
            self.error = Some(error);
            0
        }))
    }
}

/// Goes on from there, with the error first.
struct Deferred<'d>(Guarded<'d>);

impl Read for Deferred<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0
            .error
            .take()
            .map_or_else(|| self.0.bytes.read(buffer), Err)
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
