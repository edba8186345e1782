//! What the readers of archives give.

use std::io::{self, Read};

use super::receiver::Stopped;

pub type MemberBytes<'m> = io::Result<&'m mut (dyn Read + Send)>;

/// Takes the name and the bytes of each regular member. It need not read one to its end.
pub type Visit<'v> = &'v mut dyn FnMut(&[u8], MemberBytes) -> Result<(), Stopped>;

/// Why an archive was not read to its end.
pub enum Interruption {
    Stopped,
    Error(io::Error),
}

impl From<Stopped> for Interruption {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<io::Error> for Interruption {
    fn from(error: io::Error) -> Self {
        Self::Error(error)
    }
}

/// A number of up to eight bytes, the lowest first.
pub fn little_endian(bytes: &[u8]) -> u64 {
    let add = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    bytes.iter().rfold(0, add)
}
