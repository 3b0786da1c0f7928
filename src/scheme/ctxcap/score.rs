//! Algorithm 1: the value P of a content.

use crate::model::Time;

#[derive(Clone, Copy, Debug)]
pub enum Proximity {
    /// The running mean of equation 1, for a content in the store.
    Stored {
        average: f64,
    },
    New {
        mobile_source: bool,
        data_hops: u64,
        interest_hops: u64,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Content {
    pub frequency: u64,
    pub age: Time,
    /// Zero for a content that is always fresh.
    pub freshness: Time,
    pub proximity: Proximity,
}

/// An Interest has crossed no link at its consumer, which counts as one.
pub fn nearness(interest_hops: u64) -> f64 {
    1.0 / interest_hops.max(1) as f64
}

impl Content {
    pub fn score(&self, max_frequency: u64) -> f64 {
        // Equations 2, 3 and 4.
        let popularity = (self.frequency as f64 + 1.0) / (max_frequency as f64 + 1.0);
        let freshness = match self.freshness {
            Time::ZERO => 1.0,
            period => (1.0 - self.age.div_duration_f64(period)).max(0.0),
        };
        let proximity = match self.proximity {
            Proximity::Stored { average } => average,
            Proximity::New { mobile_source: true, data_hops: 1, interest_hops: hops @ 3.. } => {
                1.0 - nearness(hops)
            }
            Proximity::New { interest_hops, .. } => nearness(interest_hops),
        };
        (popularity * freshness * proximity).cbrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn score(age_s: u64, freshness_s: u64, proximity: Proximity) -> f64 {
        let (age, freshness) = (Time::from_secs(age_s), Time::from_secs(freshness_s));
        Content { frequency: 3, age, freshness, proximity }.score(7)
    }

    fn new(mobile_source: bool, data_hops: u64, interest_hops: u64) -> Proximity {
        Proximity::New { mobile_source, data_hops, interest_hops }
    }

    #[test]
    fn each_branch_of_algorithm_1() {
        let cube_root = |product: f64| product.powf(1.0 / 3.0);
        for (actual, expected) in [
            (score(150, 600, new(false, 1, 2)), 0.57236),
            (score(150, 600, new(true, 1, 4)), 0.65519),
            (score(600, 600, new(false, 1, 2)), 0.0),
            (score(601, 600, new(false, 1, 2)), 0.0),
            // With no freshness period, age does not matter.
            (score(9999, 0, new(false, 1, 2)), cube_root(0.25)),
            // Each condition of the mobile branch fails in turn.
            (score(0, 600, new(false, 1, 4)), 0.5),
            (score(0, 600, new(true, 2, 4)), 0.5),
            (score(0, 600, new(true, 1, 1)), cube_root(0.5)),
            (score(0, 600, new(true, 1, 3)), cube_root(1.0 / 3.0)),
            (score(0, 600, new(false, 3, 0)), cube_root(0.5)),
            (score(0, 600, Proximity::Stored { average: 0.25 }), 0.5),
            (score(0, 600, Proximity::Stored { average: 0.0 }), 0.0),
        ] {
            assert!((actual - expected).abs() < 1e-5, "{actual} is not {expected}");
        }
    }
}
