//! The paths of summarised files: how they are made absolute, and how a list of them is packed.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

/// Each path of a block is stored as the length that it shares with the last, and the rest of it.
pub const BLOCK_PATHS: usize = 64;

pub fn real_path(path: &[u8]) -> Option<Vec<u8>> {
    let path = if path.is_empty() { b"." } else { path };
    let real = fs::canonicalize(OsStr::from_bytes(path)).ok()?;
    Some(real.into_os_string().into_vec())
}

/// Makes sorted paths absolute. The directories above the last one are remembered, so that each is
/// looked up once however deep the tree is.
#[derive(Default)]
pub struct Resolver {
    directory: Vec<u8>,
    /// The length of each, and its real path with a last slash.
    ancestors: Vec<(usize, Vec<u8>)>,
}

impl Resolver {
    pub fn resolve(&mut self, path: &[u8]) -> Option<Vec<u8>> {
        let shared = shared_len(&self.directory, path);
        self.ancestors
            .truncate(self.ancestors.partition_point(|&(len, _)| len <= shared));
        self.directory = path.into();
        loop {
            let last = self.ancestors.last();
            let (len, above) = last.map_or((0, &[][..]), |(len, real)| (*len, real));
            let end = memchr::memchr(b'/', &path[len..]).map_or(len, |slash| len + slash + 1);
            if end == len && !above.is_empty() {
                return Some([above, &path[len..]].concat());
            }
            let mut real = [above, &path[len..end]].concat();
            if above.is_empty()
                || path[len] == b'.'
                || fs::read_link(OsStr::from_bytes(&real[..real.len() - 1])).is_ok()
            {
                real = real_path(&real)?;
                real.extend((real != b"/").then_some(b'/'));
            }
            self.ancestors.push((end, real));
        }
    }
}

pub fn shared_len(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}

pub fn pack_block<'p>(paths: impl Iterator<Item = &'p [u8]>, out: &mut Vec<u8>) {
    let mut last: &[u8] = &[];
    for path in paths {
        let shared = shared_len(last, path).min(u16::MAX.into());
        out.extend((shared as u16).to_le_bytes());
        out.extend(&path[shared..]);
        out.push(0);
        last = path;
    }
}

pub fn unpack_block(mut block: &[u8]) -> Option<Vec<Vec<u8>>> {
    let mut paths: Vec<Vec<u8>> = Vec::new();
    while paths.len() < BLOCK_PATHS
        && let Some((&shared, rest)) = block.split_first_chunk()
    {
        let len = memchr::memchr(0, rest)?;
        let last = paths.last().map_or(&[][..], Vec::as_slice);
        paths.push([last.get(..u16::from_le_bytes(shared).into())?, &rest[..len]].concat());
        block = &rest[len + 1..];
    }
    Some(paths)
}
