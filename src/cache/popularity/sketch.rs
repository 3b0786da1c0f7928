//! TinyLFU's estimate of recent frequency: a count-min sketch with minimal increment and halving.

use crate::model::Key;

const ROWS: usize = 4;
/// The most that a counter of four bits holds.
const CEILING: u8 = 15;
const COLUMNS_PER_ENTRY: usize = 4;
/// Counters are halved when they stand for this many requests for each entry.
const SAMPLE_PER_ENTRY: usize = 10;
const FEWEST_ENTRIES: usize = 16;

/// Approximate request counts, sized by the most entries that a store has held.
#[derive(Clone, Debug)]
pub struct Sketch {
    /// Their number is a power of two.
    columns: Vec<[u8; ROWS]>,
    entries: usize,
    sampled: usize,
}

impl Default for Sketch {
    fn default() -> Self {
        let columns = vec![[0; ROWS]; FEWEST_ENTRIES * COLUMNS_PER_ENTRY];
        Self { columns, entries: FEWEST_ENTRIES, sampled: 0 }
    }
}

impl Sketch {
    /// Widens the sketch for a store of `entries`. No estimate changes.
    pub fn grow_to(&mut self, entries: usize) {
        self.entries = self.entries.max(entries);
        while self.columns.len() < self.entries * COLUMNS_PER_ENTRY {
            // One more bit of the hash picks between two copies of the old column.
            self.columns.extend_from_within(..);
        }
    }

    /// Shortens the sample for a store that can no longer hold more than `entries`.
    pub fn limit_to(&mut self, entries: usize) {
        self.entries = self.entries.min(entries).max(FEWEST_ENTRIES);
        while self.columns.len() / 2 >= self.entries * COLUMNS_PER_ENTRY {
            let upper = self.columns.split_off(self.columns.len() / 2);
            for (kept, dropped) in self.columns.iter_mut().zip(upper) {
                *kept = std::array::from_fn(|row| kept[row].max(dropped[row]));
            }
        }
    }

    pub fn add(&mut self, key: Key) {
        let raised = (self.estimate(key) + 1).min(CEILING);
        for (row, column) in self.columns_of(key).into_iter().enumerate() {
            let counter = &mut self.columns[column][row];
            *counter = raised.max(*counter);
        }
        self.sampled += 1;
        if self.sampled >= self.entries * SAMPLE_PER_ENTRY {
            self.columns.as_flattened_mut().iter_mut().for_each(|counter| *counter /= 2);
            self.sampled /= 2;
        }
    }

    pub fn estimate(&self, key: Key) -> u8 {
        let counters = self.columns_of(key).into_iter().enumerate();
        counters.map(|(row, column)| self.columns[column][row]).fold(CEILING, u8::min)
    }

    fn columns_of(&self, key: Key) -> [usize; ROWS] {
        let hash = xxhash_rust::xxh3::xxh3_128(&key.0.to_le_bytes());
        std::array::from_fn(|row| (hash >> (32 * row)) as usize & (self.columns.len() - 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_survive_a_change_of_width_and_halve_after_a_sample() {
        let mut sketch = Sketch::default();
        (0..6).for_each(|_| sketch.add(Key(1)));
        sketch.grow_to(1000);
        assert_eq!((sketch.estimate(Key(1)), sketch.estimate(Key(2))), (6, 0));
        sketch.limit_to(20);
        (6..199).for_each(|_| sketch.add(Key(2)));
        assert_eq!((sketch.estimate(Key(1)), sketch.estimate(Key(2))), (6, 15));
        sketch.add(Key(2));
        assert_eq!((sketch.estimate(Key(1)), sketch.estimate(Key(2))), (3, 7));
    }
}
