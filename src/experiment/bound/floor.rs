//! The least mean of a cost, for each share of the requests that is delivered.

use std::collections::BTreeMap;

/// How the requests are spread over a cost when each is as cheap as it can be.
#[derive(Clone, Debug, Default)]
pub struct Floor {
    /// The share of all requests, by their cost in `unit`.
    shares: BTreeMap<u64, f64>,
    unit: f64,
}

impl Floor {
    /// The least mean over the satisfied requests, for a policy that satisfies this share of all:
    /// the mean of the cheapest. It never falls as `delivery` grows, and is level beyond what can
    /// be delivered. `None` for a mean over nothing.
    pub fn at(&self, delivery: f64) -> Option<f64> {
        let (mut taken, mut sum) = (0.0, 0.0);
        for (cost, share) in &self.shares {
            let part = share.min((delivery - taken).max(0.0));
            taken += part;
            sum += part * *cost as f64;
        }
        (taken > 0.0).then(|| self.unit * sum / taken)
    }

    /// `steps` are rising costs, each with the share of requests that cost no more.
    pub(super) fn add(&mut self, steps: &[(u64, f64)], weight: f64) {
        let mut before = 0.0;
        for &(cost, share) in steps {
            if share > before {
                *self.shares.entry(cost).or_default() += weight * (share - before);
                before = share;
            }
        }
    }

    /// After the last [`Self::add`], with the sum of the weights.
    pub(super) fn scale(&mut self, unit: f64, total: f64) {
        self.unit = unit;
        self.shares.values_mut().for_each(|share| *share /= total);
    }
}
