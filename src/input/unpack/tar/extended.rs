//! What pax records and GNU's long names say about the member that follows them.

use std::io;

use crate::input::unpack::errors::damaged;

pub const NAME: &str = "tar";
pub const BLOCK: usize = 512;
/// The most that one extended header, or the map of a sparse member, may take.
pub const MAX_HEADER_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub struct Extended {
    path: Option<Vec<u8>>,
    /// A sparse member has a made-up path, and this for its real one.
    sparse_name: Option<Vec<u8>>,
    /// How many bytes are stored.
    pub size: Option<u64>,
    /// The length of a sparse member with its holes.
    pub sparse_len: Option<u64>,
    /// The offset and the length of each of its stretches of data, in turn.
    pub sparse_map: Vec<u64>,
    /// A sparse member's map is at the start of its data instead, as in version 1.0.
    pub has_map_in_data: bool,
}

pub fn decimal(digits: &[u8]) -> io::Result<u64> {
    let number = String::from_utf8_lossy(digits).parse();
    number.map_err(|_| damaged(NAME))
}

impl Extended {
    pub fn name(&self) -> Option<&[u8]> {
        self.sparse_name.as_deref().or(self.path.as_deref())
    }

    pub fn set_long_name(&mut self, bytes: &[u8]) {
        self.path = bytes.split(|&byte| byte == 0).next().map(Vec::from);
    }

    /// Each record is `LENGTH KEY=VALUE` and a newline. A value may hold newlines of its own.
    pub fn add_records(&mut self, mut records: &[u8]) -> io::Result<()> {
        self.sparse_map.clear();
        while records.first().is_some_and(|&byte| byte != 0) {
            let space = memchr::memchr(b' ', records).ok_or_else(|| damaged(NAME))?;
            let len = decimal(&records[..space])? as usize;
            let Some([record @ .., b'\n']) = records.get(space + 1..len) else {
                return Err(damaged(NAME));
            };
            let mut halves = record.splitn(2, |&byte| byte == b'=');
            if let (Some(key), Some(value @ [_, ..])) = (halves.next(), halves.next()) {
                self.add(key, value)?;
            }
            records = &records[len..];
        }
        Ok(())
    }

    fn add(&mut self, key: &[u8], value: &[u8]) -> io::Result<()> {
        match key {
            b"path" => self.path = Some(value.into()),
            b"size" => self.size = Some(decimal(value)?),
            b"GNU.sparse.name" => self.sparse_name = Some(value.into()),
            b"GNU.sparse.size" | b"GNU.sparse.realsize" => self.sparse_len = Some(decimal(value)?),
            b"GNU.sparse.major" => self.has_map_in_data = decimal(value)? > 0,
            // Version 0.0 has a record for each number, and 0.1 lists them all in one.
            b"GNU.sparse.offset" | b"GNU.sparse.numbytes" | b"GNU.sparse.map" => {
                for number in value.split(|&byte| byte == b',') {
                    self.sparse_map.push(decimal(number)?);
                }
            }
            _ => {}
        }
        Ok(())
    }
}
