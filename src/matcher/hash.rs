//! A quick hash for the engines' tables. The standard one is slower and costs a system call to seed.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub type FastMap<K, V> = HashMap<K, V, BuildHasherDefault<FastHasher>>;

pub const ODD: [u64; 2] = [0x9E37_79B9_7F4A_7C15, 0xD6E8_FEB8_6659_FD93];

#[inline(always)]
fn mix(one: u64, other: u64) -> u64 {
    let product = u128::from(one ^ ODD[0]) * u128::from(other ^ ODD[1]);
    product as u64 ^ (product >> 64) as u64
}

#[inline]
pub fn hash_bytes(bytes: &[u8]) -> u64 {
    let len = bytes.len() as u64;
    if let Some(last) = bytes.last_chunk::<16>() {
        let absorb = |state: u64, chunk: &[u8; 16]| {
            let chunk = u128::from_le_bytes(*chunk);
            mix(chunk as u64 ^ state, (chunk >> 64) as u64)
        };
        absorb(
            bytes[..bytes.len() - 1]
                .as_chunks::<16>()
                .0
                .iter()
                .fold(len, absorb),
            last,
        )
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<8>(), bytes.last_chunk::<8>()) {
        mix(
            u64::from_le_bytes(*first),
            u64::from_le_bytes(*last) ^ len << 59,
        )
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<4>(), bytes.last_chunk::<4>()) {
        mix(
            u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last)),
            len,
        )
    } else {
        mix(
            bytes
                .iter()
                .fold(0, |packed, &byte| packed << 8 | u64::from(byte)),
            len,
        )
    }
}

#[derive(Default)]
pub struct FastHasher(u64);

impl Hasher for FastHasher {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.write_u64(hash_bytes(bytes));
    }

    fn write_u8(&mut self, value: u8) {
        self.write_u64(value.into());
    }

    fn write_u32(&mut self, value: u32) {
        self.write_u64(value.into());
    }

    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }

    fn write_u64(&mut self, value: u64) {
        self.0 = mix(self.0 ^ value, 0);
    }
}
