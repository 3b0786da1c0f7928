//! The moving average of CCMPCH: Yao, Xu, Deng, Wu and Li, IEEE T-ITS 2022, equation 2 without
//! its factor 1 + β.

use crate::model::Time;

/// One name's average ξ, as ln ξ with the decay of all ended slots added back.
///
/// Levels compare as the averages do. A name that is not requested keeps its level, so the end of
/// a slot touches only the names that were, and no average ever underflows out of order.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Level(f64);

impl Default for Level {
    /// The level of an average of 0.
    fn default() -> Self {
        Self(f64::NEG_INFINITY)
    }
}

impl Level {
    /// The level of `factor` times this average.
    #[must_use]
    pub fn times(self, factor: f64) -> Self {
        Self(self.0 + factor.ln())
    }
}

/// What the averages of one node share: the slots and their totals.
///
/// Slots are counted from time 0. One with no Interest changes nothing.
#[derive(Clone, Copy, Debug)]
pub struct MovingAverage {
    smoothing: f64,
    slot: Time,
    slot_end: Time,
    interests: u64,
    slots_ended: u64,
}

impl MovingAverage {
    /// `smoothing` is λ, strictly between 0 and 1. `slot` is above 0.
    pub fn new(smoothing: f64, slot: Time) -> Self {
        Self { smoothing, slot, slot_end: slot, interests: 0, slots_ended: 0 }
    }

    /// Counts an Interest. A slot that is due has been ended first.
    pub fn add(&mut self, now: Time) {
        if self.interests == 0 {
            let into_slot = Time::from_nanos((now.as_nanos() % self.slot.as_nanos()) as u64);
            self.slot_end = (now - into_slot).saturating_add(self.slot);
        }
        self.interests += 1;
    }

    /// A, the Interests of the running slot.
    pub fn interests(&self) -> u64 {
        self.interests
    }

    /// The A at which a name at `lower`, with `lead` more Interests in the running slot, falls back
    /// to a name at `higher`.
    pub fn lead_lasts(&self, lead: f64, lower: Level, higher: Level) -> f64 {
        self.smoothing * lead / ((1.0 - self.smoothing) * (self.value(higher) - self.value(lower)))
    }

    /// Whether a slot with Interests in it is over and has yet to be ended.
    pub fn is_due(&self, now: Time) -> bool {
        self.interests > 0 && now >= self.slot_end
    }

    /// The level, once the running slot has ended, of a name with `interests` in that slot.
    pub fn fold(&self, level: Level, interests: u64) -> Level {
        if interests == 0 {
            return level;
        }
        let share = interests as f64 / self.interests as f64;
        let average = self.smoothing * share + (1.0 - self.smoothing) * self.value(level);
        Level(average.ln() - self.ended().log_decay())
    }

    /// The state once the running slot has ended.
    #[must_use]
    pub fn ended(&self) -> Self {
        Self { interests: 0, slots_ended: self.slots_ended + 1, ..*self }
    }

    /// The average ξ that `level` stands for.
    pub fn value(&self, level: Level) -> f64 {
        (level.0 + self.log_decay()).exp()
    }

    fn log_decay(&self) -> f64 {
        self.slots_ended as f64 * (1.0 - self.smoothing).ln()
    }
}
