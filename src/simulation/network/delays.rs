//! The delays of a run's requests, kept whole for an exact percentile, in little memory.

use crate::model::Time;

#[derive(Clone, Debug, Default)]
pub struct Delays {
    /// Up to 4.29 s.
    short_ns: Vec<u32>,
    long: Vec<Time>,
}

impl Delays {
    pub fn push(&mut self, delay: Time) {
        match u32::try_from(delay.as_nanos()) {
            Ok(ns) => self.short_ns.push(ns),
            Err(_) => self.long.push(delay),
        }
    }

    pub fn count(&self) -> u64 {
        (self.short_ns.len() + self.long.len()) as u64
    }

    /// The short ones first, and otherwise in order.
    pub fn iter(&self) -> impl Iterator<Item = Time> {
        self.short_ns
            .iter()
            .map(|ns| Time::from_nanos((*ns).into()))
            .chain(self.long.iter().copied())
    }

    /// By nearest rank.
    pub fn percentile_95(&mut self) -> Option<Time> {
        let rank = (self.count() as usize * 95).div_ceil(100).checked_sub(1)?;
        Some(match rank.checked_sub(self.short_ns.len()) {
            None => Time::from_nanos((*self.short_ns.select_nth_unstable(rank).1).into()),
            Some(rank) => *self.long.select_nth_unstable(rank).1,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(delays: impl Iterator<Item = Time>) -> Delays {
        let mut all = Delays::default();
        delays.for_each(|delay| all.push(delay));
        all
    }

    #[test]
    fn the_95th_percentile_is_by_nearest_rank() {
        let p95 =
            |n| of((1..=n).rev().map(Time::from_secs)).percentile_95().map(|it| it.as_secs_f64());
        assert_eq!(
            [p95(0), p95(1), p95(20), p95(21), p95(100)],
            [None, Some(1.0), Some(19.0), Some(20.0), Some(95.0)]
        );
    }

    #[test]
    fn short_and_long_delays_rank_together() {
        for (short, expected_s) in [(19, 4), (18, 5)] {
            let seconds = (0..20).rev().map(|n| if n < short { 4 } else { 5 });
            let mut delays = of(seconds.clone().map(Time::from_secs));
            assert_eq!(delays.percentile_95(), Some(Time::from_secs(expected_s)));
            assert_eq!(delays.iter().sum::<Time>(), Time::from_secs(seconds.sum()));
        }
    }
}
