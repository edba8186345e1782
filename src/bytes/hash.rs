//! Quick hashing. The standard hasher is slower, and costs a system call to seed.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;

pub type FastMap<K, V> = HashMap<K, V, FixedState>;
pub type FastSet<T> = HashSet<T, FixedState>;

#[inline(always)]
pub fn hash_bytes(bytes: &[u8]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    hasher.write(bytes);
    hasher.finish()
}
