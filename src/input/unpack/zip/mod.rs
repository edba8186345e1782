//! Reads the regular members of a zip archive.
//!
//! An archive is its members, each after a local header, and then a central directory that lists
//! them again. The directory has the last word, and is used wherever it can be reached. Without it,
//! as in a cut archive, the members are taken in order. The `zip` crate cannot serve: it keeps one
//! member of each name, and in order it cannot read those that were written to a pipe.

mod data;
mod directory;
mod entry;

pub use directory::Ahead;

use std::fs::File;
use std::io::{self, BufRead};

use super::errors::damaged;
use super::lookahead::Lookahead;
use super::member::{Interruption, Visit, little_endian};
use directory::{CentralDirectory, Seekable};
use entry::{
    CENTRAL_SIGNATURE, DESCRIPTOR_SIGNATURE, END_SIGNATURE, LOCAL_SIGNATURE, NAME, ZipEntry,
};

/// An archive that is no file is held in memory if it is this small, to reach its directory.
const MAX_HELD_BYTES: usize = 64 << 20;
/// How far a stub is searched for the first member of an archive.
const MAX_SCRIPT_BYTES: usize = 64 << 10;

/// `file` is given if `input` is all of a regular file.
pub fn each_member(
    input: &mut Lookahead,
    file: Option<&File>,
    ahead: Ahead,
    visit: Visit,
) -> Result<(), Interruption> {
    let starts_with_member = input.peek(4) == LOCAL_SIGNATURE;
    if let Some(archive) = seekable(input, file)
        && let Some(directory) = CentralDirectory::find(archive)
        // Otherwise it belongs to an archive that is stored in this one, or that follows it.
        && (!starts_with_member || directory.lists_first_member())
    {
        return directory.each_member(ahead, visit);
    }
    let script_len = script_len(input).unwrap_or(0);
    input.consume(script_len);
    each_member_in_order(input, visit)
}

/// Does what `follows_stub` does, for a file of this length that must not be read from.
pub fn file_follows_stub(file: &File, len: u64, head: &[u8]) -> bool {
    let archive = Seekable::File(file, len);
    CentralDirectory::find(archive).is_some()
        || head.starts_with(b"#!") && script_len(&mut archive.section(0..len)).is_some()
}

/// Whether an input that starts with no known signature is a script or a program with an archive
/// behind it. If it `is_live`, its first line must not be kept waiting.
pub fn follows_stub(input: &mut Lookahead, file: Option<&File>, is_live: bool) -> bool {
    let head = input.peek_until(4, |head| head.contains(&b'\n'));
    let is_program = matches!(head, [b'#', b'!', ..] | [b'M', b'Z', ..] | b"\x7FELF");
    // A stream must be held to see its end, which is not done for just any.
    let mut has_member = || {
        let start = input.peek_until(MAX_SCRIPT_BYTES, |_| is_live);
        memchr::memmem::find(start, LOCAL_SIGNATURE).is_some()
    };
    let has_directory = |input: &mut Lookahead| {
        seekable(input, file)
            .and_then(CentralDirectory::find)
            .is_some()
    };
    (file.is_some() || is_program || has_member())
        && (has_directory(input) || script_len(input).is_some())
}

fn seekable<'i>(input: &'i mut Lookahead, file: Option<&'i File>) -> Option<Seekable<'i>> {
    match file {
        Some(file) => Seekable::of_file(file),
        None => Some(input.peek(MAX_HELD_BYTES + 1))
            .filter(|bytes| bytes.len() <= MAX_HELD_BYTES)
            .map(Seekable::Held),
    }
}

/// The length of a script that is text up to a local header.
fn script_len(input: &mut Lookahead) -> Option<usize> {
    if input.peek(2) != b"#!" {
        return None;
    }
    let start = input.peek(MAX_SCRIPT_BYTES);
    // A header's version has a zero for its second byte.
    let len = memchr::memchr(0, start)?.checked_sub(5)?;
    start[len..].starts_with(LOCAL_SIGNATURE).then_some(len)
}

fn each_member_in_order(input: &mut Lookahead, visit: Visit) -> Result<(), Interruption> {
    // A directory has ended, and no member has come since.
    let mut is_whole = false;
    loop {
        if is_whole && !input.skip_zeroes()? {
            return Ok(());
        }
        let signature = <[u8; 4]>::try_from(input.peek(4));
        match &signature.map_err(|_| input.shortage(NAME))? {
            LOCAL_SIGNATURE => {
                is_whole = false;
                let entry = ZipEntry::read_local(input)?;
                data::visit_member(input, &entry, visit)?;
            }
            CENTRAL_SIGNATURE => _ = ZipEntry::read_central(input)?,
            END_SIGNATURE => {
                skip_record::<22>(input, 2)?;
                is_whole = true;
            }
            // The two records that zip64 adds to the end, and a signature of the directory.
            b"PK\x06\x06" => skip_record::<12>(input, 8)?,
            b"PK\x06\x07" => skip_record::<20>(input, 0)?,
            b"PK\x05\x05" => skip_record::<6>(input, 2)?,
            // The marks of an archive that was to be split.
            DESCRIPTOR_SIGNATURE | b"PK00" => input.consume(4),
            _ if is_whole => return Ok(()),
            _ => return Err(damaged(NAME).into()),
        }
    }
}

/// Passes over `LEN` bytes, and as many more as the last `len_bytes` of those say.
fn skip_record<const LEN: usize>(input: &mut Lookahead, len_bytes: usize) -> io::Result<()> {
    let fixed = input.take_array::<LEN>(NAME)?;
    input.skip(little_endian(&fixed[LEN - len_bytes..]), NAME)
}
