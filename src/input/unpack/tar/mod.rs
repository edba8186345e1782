//! Reads the regular members of tar archives that follow one another.
//!
//! The `tar` crate reads the fields of a header. Its own loop over members cannot pass a volume
//! label, and knows sparse members only in GNU's old form.

mod extended;
mod sparse;

use std::io::{self, BufRead};

use tar::Header;

use super::codec::Codec;
use super::errors::{Exactly, damaged, drain};
use super::lookahead::Lookahead;
use super::member::{Interruption, Visit};
use extended::{BLOCK, Extended, MAX_HEADER_BYTES, NAME};
use sparse::SparseMap;

/// Whether `head` starts with a header, or with what is plainly a cut or damaged one.
pub fn is_header(head: &[u8]) -> bool {
    let magic = head.get(257..).unwrap_or_default();
    magic.starts_with(b"ustar\0") || magic.starts_with(b"ustar  \0") || is_valid_header(head)
}

/// The oldest archives have no signature, but all have a checksum.
fn is_valid_header(head: &[u8]) -> bool {
    let Some(block) = head.get(..BLOCK).filter(|block| block.contains(&0)) else {
        return false;
    };
    let Ok(stated) = Header::from_byte_slice(block).cksum() else {
        return false;
    };
    // The checksum's own field counts as spaces. Some old systems added signed bytes.
    let bytes = || block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]);
    let unsigned: i64 = bytes().map(|&byte| i64::from(byte)).sum();
    let signed: i64 = bytes().map(|&byte| i64::from(byte as i8)).sum();
    [unsigned, signed].contains(&stated.into())
}

pub fn each_member(input: &mut Lookahead, visit: Visit) -> Result<(), Interruption> {
    let mut extended = Extended::default();
    while let Some(header) = next_header(input)? {
        // A volume label leaves the field empty.
        let has_size = header.as_old().size != [0; 12];
        let size = has_size.then(|| header.entry_size()).transpose();
        let size = size.map_err(|_| damaged(NAME))?.unwrap_or(0);
        let size = match header.entry_type().as_byte() {
            kind @ (b'L' | b'x' | b'X') => {
                if size > MAX_HEADER_BYTES {
                    return Err(damaged(NAME).into());
                }
                let bytes = input.take_vec(size as usize, NAME)?;
                match kind {
                    b'L' => extended.set_long_name(&bytes),
                    _ => extended.add_records(&bytes)?,
                }
                size
            }
            // A link's long target, global records, and Solaris's access lists and attributes.
            b'K' | b'g' | b'A' | b'E' => input.skip(size, NAME).map(|()| size)?,
            _ => {
                let extended = std::mem::take(&mut extended);
                let size = extended.size.unwrap_or(size);
                read_member(input, &header, size, extended, visit)?
            }
        };
        input.skip(size.wrapping_neg() % BLOCK as u64, NAME)?;
    }
    Ok(())
}

/// `None` after the last archive. Zero blocks end an archive, and another may follow them.
fn next_header(input: &mut Lookahead) -> io::Result<Option<Header>> {
    let mut has_ended = false;
    loop {
        let block = input.peek(BLOCK);
        let len = block.len();
        if is_valid_header(block) {
            let header = Header::from_byte_slice(block).clone();
            input.consume(BLOCK);
            return Ok(Some(header));
        }
        let is_zero = block.iter().all(|&byte| byte == 0);
        has_ended |= is_zero && len > 0;
        // tar ignores what follows the end, but that must not hide a damaged archive.
        let may_hold_text = is_header(block)
            || Codec::recognise(block).is_some()
            || len < BLOCK && !is_zero && block.contains(&0);
        match len {
            _ if has_ended && !may_hold_text => input.consume(len),
            BLOCK => return Err(damaged(NAME)),
            _ => return Err(input.shortage(NAME)),
        }
        if len == 0 {
            return input.fill_buf().map(|_| None);
        }
    }
}

/// Takes the `size` bytes that are stored after `header`, and returns how many there really were.
fn read_member(
    input: &mut Lookahead,
    header: &Header,
    size: u64,
    extended: Extended,
    visit: Visit,
) -> Result<u64, Interruption> {
    let kind = header.entry_type().as_byte();
    let name = extended.name().map_or(header.path_bytes(), Into::into);
    let old_map = (kind == b'S').then(|| SparseMap::of_old_header(header, input));
    let old_map = old_map.transpose()?;
    // The size of a directory is only advice. That of a link is too, unless data follows it.
    let mut is_header_next = || {
        let block = input.peek(BLOCK);
        is_valid_header(block) || block.iter().all(|&byte| byte == 0)
    };
    let has_no_data = kind == b'5' || size > 0 && matches!(kind, b'1'..=b'6') && is_header_next();
    let size = if has_no_data { 0 } else { size };
    let mut stored = Exactly::new(input, size, NAME);
    // Links, devices, directories and their listings, and labels. POSIX makes all others regular.
    let is_special = matches!(kind, b'1'..=b'6' | b'D' | b'I' | b'N' | b'V');
    if !is_special && !name.ends_with(b"/") {
        let map = match old_map {
            Some(map) => Some(map),
            None => SparseMap::of_records(&extended, &mut stored)?,
        };

        match map {
            Some(map) => visit(&name, Ok(&mut map.expand(&mut stored)?))?,
            None => visit(&name, Ok(&mut stored))?,
        }
    }
    drain(stored)?;
    Ok(size)
}
