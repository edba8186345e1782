//! Seeded randomness for tests. `TEST_SEED` picks other cases, and `TEST_SCALE` multiplies their
//! number.

pub struct Random(u64);

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a whole number"))
}

impl Random {
    /// A generator for each of `count` cases.
    pub fn cases(count: u64) -> impl Iterator<Item = Self> {
        let mut seeds = Self(setting("TEST_SEED", 0));
        (0..count * setting("TEST_SCALE", 1)).map(move |_| Self(seeds.next()))
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }

    /// True once in `odds` times.
    pub fn chance(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<'i, T>(&mut self, items: &'i [T]) -> &'i T {
        &items[self.below(items.len())]
    }

    /// One of the words of `words`, in which `␣` stands for a space.
    pub fn word(&mut self, words: &str) -> String {
        self.pick(&Vec::from_iter(words.split(' ')))
            .replace('␣', " ")
    }
}
