//! How the Interests that a node has seen divide among keys.

use crate::model::{Key, KeyMap};

const MOST_KEYS: usize = 4096;

/// With too many keys it halves every count, which forgets the rarest.
#[derive(Default)]
pub struct Shares {
    counts: KeyMap<u64>,
    total: u64,
}

impl Shares {
    pub fn add(&mut self, key: Key) {
        while self.counts.len() >= MOST_KEYS {
            self.counts.retain(|_, count| {
                *count /= 2;
                *count > 0
            });
            self.total = self.counts.values().sum();
        }
        *self.counts.entry(key).or_default() += 1;
        self.total += 1;
    }

    pub fn share(&self, key: Key) -> f64 {
        self.counts.get(&key).map_or(0.0, |count| *count as f64 / self.total as f64)
    }

    pub fn is_above_mean(&self, key: Key) -> bool {
        self.counts.get(&key).is_some_and(|count| count * self.counts.len() as u64 > self.total)
    }
}
