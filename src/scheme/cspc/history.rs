//! In which of the last seconds something was present, and the two similarities that follow.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::model::Time;

/// The slots of one window are the bits of a word.
pub const LONGEST_WINDOW: u32 = u128::BITS;

pub struct History<K> {
    window: u32,
    /// The last slot marked, and a bit for it and each earlier one.
    marks: FxHashMap<K, (u64, u128)>,
    /// Whatever has left the window is swept out when the table grows to this size.
    sweep_at: usize,
    /// The sum of 1 / age over a whole window.
    pub full_strength: f64,
}

impl<K: Copy + Eq + Hash> History<K> {
    pub fn new(window: u32) -> Self {
        let full_strength = (1..=window).map(|age| 1.0 / f64::from(age)).sum();
        Self { window, marks: FxHashMap::default(), sweep_at: 0, full_strength }
    }

    /// Marks the present slot, and those since the last mark if that is at most `bridge` ago.
    pub fn mark(&mut self, key: K, now: Time, bridge: Time) {
        let slot = now.as_secs();
        if self.marks.len() >= self.sweep_at {
            self.marks.retain(|_, (last, _)| {
                slot - *last < u64::from(self.window).max(bridge.as_secs() + 1)
            });
            self.sweep_at = 2 * self.marks.len() + 16;
        }
        let gap = self
            .marks
            .get(&key)
            .map(|(last, _)| slot - last)
            .filter(|gap| *gap <= bridge.as_secs());
        let bits = self.bits(key, now) | low_bits(gap.unwrap_or(0).max(1));
        self.marks.insert(key, (slot, bits));
    }

    /// Equation 4 in slots. The present slot has age 1.
    pub fn strength(&self, key: K, now: Time) -> f64 {
        let bits = self.bits(key, now);
        let ages =
            (1..=LONGEST_WINDOW - bits.leading_zeros()).filter(|age| bits >> (age - 1) & 1 == 1);
        ages.map(|age| 1.0 / f64::from(age)).sum::<f64>()
    }

    /// Equation 5.
    pub fn share(&self, key: K, now: Time) -> f64 {
        f64::from(self.bits(key, now).count_ones()) / f64::from(self.window)
    }

    fn bits(&self, key: K, now: Time) -> u128 {
        let aged = |(last, bits): &(u64, u128)| {
            bits.checked_shl(u32::try_from(now.as_secs() - last).ok()?)
        };
        self.marks.get(&key).and_then(aged).unwrap_or(0) & low_bits(self.window.into())
    }
}

fn low_bits(count: u64) -> u128 {
    if count >= u64::from(u128::BITS) { u128::MAX } else { (1 << count) - 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn at(seconds: u64) -> Time {
        Time::from_secs(seconds)
    }

    #[test]
    fn a_component_seen_at_ages_1_and_3_of_4() {
        let mut history = History::new(4);
        [5, 8, 10].into_iter().for_each(|second| history.mark('a', at(second), Time::ZERO));
        assert!((history.strength('a', at(10)) / history.full_strength - 0.64).abs() < 1e-12);
        assert_eq!([history.strength('b', at(10)), history.strength('a', at(14))], [0.0, 0.0]);
    }

    #[test]
    fn a_neighbour_is_present_between_beacons_that_are_close_enough() {
        let mut history = History::new(10);
        [1, 3, 8, 9].into_iter().for_each(|second| history.mark(7, at(second), at(2)));
        // Seconds 1, 2, 3, 8 and 9.
        assert_eq!(history.share(7, at(10)), 0.5);
    }

    #[test]
    fn the_table_holds_about_one_window() {
        let mut history = History::new(LONGEST_WINDOW);
        (0..100_000).for_each(|second| history.mark(second, at(second), Time::ZERO));
        assert!(history.marks.len() <= 2 * LONGEST_WINDOW as usize + 16);
    }
}
