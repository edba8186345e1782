//! Lists the regular members of tar and zip archives.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::sink::Stopped;
use crate::message::{Message, message};

/// What tar's headers for one member may take, long names included.
const MAX_HEADER_BYTES: u64 = 16 << 20;
/// A zip archive has its index at the end. One that cannot be read in any order is held, if it is
/// this small.
const MAX_HELD_ZIP_BYTES: u64 = 64 << 20;

pub struct ArchiveMember<'m> {
    pub name: Vec<u8>,
    pub bytes: io::Result<&'m mut dyn Read>,
}

type Visit<'v> = &'v mut dyn FnMut(ArchiveMember) -> Result<(), Stopped>;

/// Either the receiver stopped, or else whether the archive was whole.
type ArchiveResult = Result<io::Result<()>, Stopped>;

/// Says in which format the data is damaged.
pub struct Explained<R> {
    pub bytes: R,
    pub format: &'static str,
}

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes
            .read(buffer)
            .map_err(|error| explain(error, self.format))
    }
}

fn explain(error: io::Error, format: &str) -> io::Error {
    let is_explained = error.raw_os_error().is_some()
        || error.get_ref().is_some_and(|inner| inner.is::<Message>());
    match error.kind() {
        _ if is_explained => error,
        io::ErrorKind::UnexpectedEof => {
            message!("the {format} data is cut short", format = format).into()
        }
        _ => message!(
            "cannot decode the {format} data: {reason}",
            format = format,
            reason = error
                .to_string()
                .escape_debug()
                .take(120)
                .collect::<String>()
        )
        .into(),
    }
}

/// Fails once more than the allowance has been read.
struct Rationed<'r> {
    bytes: &'r mut dyn Read,
    allowance: &'r Cell<u64>,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.bytes.read(buffer)?;
        let left = self.allowance.get().checked_sub(len as u64);
        self.allowance.set(left.ok_or(io::ErrorKind::InvalidData)?);
        Ok(len)
    }
}

/// Fails if it ends before `left` more bytes.
struct Sized<R> {
    bytes: R,
    left: u64,
}

impl<R: Read> Read for Sized<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.bytes.read(buffer)?;
        if len == 0 && self.left > 0 && !buffer.is_empty() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.left = self.left.saturating_sub(len as u64);
        Ok(len)
    }
}

pub fn each_tar_member(bytes: &mut dyn Read, visit: Visit) -> ArchiveResult {
    let allowance = Cell::new(MAX_HEADER_BYTES);
    let mut archive = tar::Archive::new(Rationed {
        bytes,
        allowance: &allowance,
    });
    let failure = |error: io::Error| Ok(Err(explain(error, "tar")));
    let entries = match archive.entries() {
        Ok(entries) => entries,
        Err(error) => return failure(error),
    };
    for entry in entries {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => return failure(error),
        };
        allowance.set(u64::MAX);
        let kind = entry.header().entry_type();
        let name = entry.path_bytes().into_owned();
        let mut bytes = Explained {
            bytes: Sized {
                left: entry.size(),
                bytes: entry,
            },
            format: "tar",
        };
        if (kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse()) && !name.ends_with(b"/")
        {
            visit(ArchiveMember {
                name,
                bytes: Ok(&mut bytes),
            })?;
        }
        if let Err(error) = io::copy(&mut bytes, &mut io::sink()) {
            return failure(error);
        }
        allowance.set(MAX_HEADER_BYTES);
    }
    // A compressor's checksum comes after the archive's end, and so may another archive.
    allowance.set(u64::MAX);
    Ok(io::copy(&mut archive.into_inner(), &mut io::sink()).map(drop))
}

pub fn each_zip_member(bytes: &mut dyn Read, file: Option<&File>, visit: Visit) -> ArchiveResult {
    let mut held = Vec::new();
    if let Some(file) = file {
        if let Ok(archive) = ZipArchive::new(BufReader::new(file)) {
            return each_indexed(archive, visit);
        }
        let mut file = BufReader::new(file);
        return file
            .rewind()
            .map_or_else(|error| Ok(Err(error)), |()| each_in_order(&mut file, visit));
    }
    let result = bytes.take(MAX_HELD_ZIP_BYTES).read_to_end(&mut held);
    let is_whole = result
        .as_ref()
        .is_ok_and(|&len| (len as u64) < MAX_HELD_ZIP_BYTES);
    match is_whole.then(|| ZipArchive::new(Cursor::new(&held))) {
        Some(Ok(archive)) => each_indexed(archive, visit),
        _ => Ok(result
            .map(drop)
            .and(each_in_order(&mut Cursor::new(&held).chain(bytes), visit)?)),
    }
}

fn explain_zip(error: ZipError) -> io::Error {
    match error {
        ZipError::Io(error) => explain(error, "zip"),
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            message!("the member is encrypted").into()
        }
        error => explain(io::Error::other(error), "zip"),
    }
}

fn each_indexed(mut archive: ZipArchive<impl Read + Seek>, visit: Visit) -> ArchiveResult {
    for index in 0..archive.len() {
        let name = match archive.by_index_raw(index) {
            Ok(entry) if entry.is_file() => entry.name_raw().to_vec(),
            Ok(_) => continue,
            Err(error) => return Ok(Err(explain_zip(error))),
        };
        match archive.by_index(index) {
            Ok(bytes) => visit(ArchiveMember {
                name,
                bytes: Ok(&mut Explained {
                    bytes,
                    format: "zip",
                }),
            })?,
            Err(error) => visit(ArchiveMember {
                name,
                bytes: Err(explain_zip(error)),
            })?,
        }
    }
    Ok(Ok(()))
}

/// Without the index, which a cut archive lacks.
fn each_in_order(mut bytes: &mut dyn Read, visit: Visit) -> ArchiveResult {
    loop {
        match zip::read::read_zipfile_from_stream(&mut bytes) {
            Ok(Some(entry)) if entry.is_file() => {
                let name = entry.name_raw().to_vec();
                visit(ArchiveMember {
                    name,
                    bytes: Ok(&mut Explained {
                        bytes: entry,
                        format: "zip",
                    }),
                })?;
            }
            Ok(Some(_)) => {}
            Ok(None) => break,
            Err(error) => return Ok(Err(explain_zip(error))),
        }
    }
    // A whole archive ends in a record that has this signature.
    let mut index = Vec::new();
    let result = bytes.take(MAX_HELD_ZIP_BYTES).read_to_end(&mut index);
    let is_whole = index.len() as u64 == MAX_HELD_ZIP_BYTES
        || memchr::memmem::rfind(&index, b"PK\x05\x06").is_some_and(|at| at + 22 <= index.len());
    Ok(result.and_then(|_| {
        if is_whole {
            Ok(())
        } else {
            Err(explain(io::ErrorKind::UnexpectedEof.into(), "zip"))
        }
    }))
}
