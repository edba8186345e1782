//! What must stay the same for a summary of a file to be trusted.

use std::time::{Duration, UNIX_EPOCH};

use crate::bytes::hash_bytes;
use crate::os::FileStatus;

/// Clocks of file systems tick this slowly at worst. A file that changed more lately could change
/// again and keep its times, which is git's problem of racy timestamps.
const SETTLING_TIME: Duration = Duration::from_secs(2);

/// The inode, the change time, and a hash of the device, the size and the modification time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stamp(pub [[u8; 8]; 3]);

impl Stamp {
    pub fn of(status: &FileStatus) -> Self {
        let (device, inode) = status.id.parts();
        let others = [device, status.len, status.modified as u64].map(u64::to_le_bytes);
        let hash = hash_bytes(others.as_flattened());
        Self([inode, status.changed as u64, hash].map(u64::to_le_bytes))
    }
}

pub fn has_settled(status: &FileStatus) -> bool {
    let now = UNIX_EPOCH.elapsed().unwrap_or_default();
    status.changed < now.saturating_sub(SETTLING_TIME).as_nanos() as i128
}
