//! When each place of a drifting catalogue gets a new content.

use rand::Rng;
use rand_distr::Exp1;

use crate::model::{Time, random_stream};

/// The default has none.
#[derive(Clone, Debug, Default)]
pub struct Births {
    /// In nanoseconds, by place and then in order.
    times: Vec<u64>,
    /// Where each place's times start, and where the last one's end.
    starts: Vec<usize>,
}

impl Births {
    /// Lives are exponential, so the catalogue is as old at time 0 as at any later time. Each
    /// place draws from its own stream, so that a longer run only appends.
    pub fn draw(places: u32, mean_life_s: f64, until: Time, seed: u64) -> Self {
        let mut births = Self { times: Vec::new(), starts: vec![0] };
        for place in 0..places {
            let lives = random_stream(seed, "births", place.into()).sample_iter::<f64, _>(Exp1);
            let times_s = lives.scan(0.0, |time_s, life| {
                *time_s += life * mean_life_s;
                (*time_s < until.as_secs_f64()).then_some(*time_s)
            });
            births.times.extend(times_s.map(|time_s| (time_s * 1e9) as u64));
            births.starts.push(births.times.len());
        }
        births
    }

    /// How many contents have died at `place` by `now`, and when the next one does.
    pub fn at(&self, place: u32, now: Time) -> (u32, Option<Time>) {
        let Some(&[start, end]) = self.starts.get(place as usize..place as usize + 2) else {
            return (0, None);
        };
        let times = &self.times[start..end];
        let past = times.partition_point(|time| Time::from_nanos(*time) <= now);
        (past as u32, times.get(past).copied().map(Time::from_nanos))
    }
}
