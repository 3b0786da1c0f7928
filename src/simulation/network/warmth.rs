//! Whether the stores filled and settled, and enough was asked of them. It needs no plan, so it
//! serves a user's script too. `docs/metrics.md` gives the rules.

use super::{Network, Warning};
use crate::node::Agent;

const LEAST_FULL: f64 = 0.1;
const MOST_CLIMB: f64 = 0.1;
const STANDARD_ERRORS: f64 = 4.0;
const FEWEST_REQUESTS: u64 = 1000;

#[derive(Clone, Copy, Default)]
pub struct Share {
    part: f64,
    whole: f64,
}

impl Share {
    pub fn add(&mut self, is_part: bool, weight: f64) {
        self.part += if is_part { weight } else { 0.0 };
        self.whole += weight;
    }

    pub fn value(self) -> Option<f64> {
        (self.whole > 0.0).then(|| self.part / self.whole)
    }

    fn since(self, earlier: Self) -> Self {
        Self { part: self.part - earlier.part, whole: self.whole - earlier.whole }
    }
}

/// The stores that were looked at, and what the user can change for each warning.
pub struct Advice {
    pub stores: &'static str,
    pub never_full: &'static str,
    pub warming: &'static str,
    pub few_requests: &'static str,
}

#[derive(Default)]
pub struct Warmth {
    /// Hits among lookups so far, at equal steps of the counted time.
    hits: Vec<Share>,
    /// Among the stores that hold anything.
    full: Share,
}

impl Warmth {
    pub fn steps(&self) -> usize {
        self.hits.len()
    }

    /// Ends a step of the counted time.
    pub fn step(&mut self, network: &Network) {
        let (hits, lookups) = network.hits_and_lookups();
        self.hits.push(Share { part: hits as f64, whole: lookups as f64 });
    }

    pub fn look_at<'a>(&mut self, agents: impl Iterator<Item = &'a mut Agent>) {
        for agent in agents.filter(|agent| !agent.store().is_empty()) {
            self.full.add(agent.store().is_full(), 1.0);
        }
    }

    /// The hit ratios of the first tenth and of the second half, if the second is clearly higher.
    fn climb(&self) -> Option<(f64, f64)> {
        let at = |share: usize| Some(self.hits[(self.steps() / share).checked_sub(1)?]);
        let (early, late) = (at(10)?, at(1)?.since(at(2)?));
        let (from, to) = (early.value()?, late.value()?);
        let error = (to * (1.0 - to) * (1.0 / early.whole + 1.0 / late.whole)).sqrt();
        (to - from > (MOST_CLIMB * to).max(STANDARD_ERRORS * error)).then_some((from, to))
    }

    /// `others` are the caller's own, of the network.
    pub fn warnings(&self, requests: u64, advice: &Advice, others: Vec<Warning>) -> Vec<Warning> {
        let never_full = self.full.value().filter(|it| *it < LEAST_FULL).map(|full| Warning {
            code: "caches_never_full",
            text: format!(
                "{} were full {:.0}% of the time, so declining a Data gains nothing and no \
                 replacement acts: {}",
                advice.stores,
                100.0 * full,
                advice.never_full
            ),
        });
        let warming = self.climb().map(|(from, to)| Warning {
            code: "still_warming",
            text: format!(
                "the hit ratio rose from {from:.3} in the first tenth of the counted time to {to:.3} \
                 in the second half, which favours what fills a cache first: {}",
                advice.warming
            ),
        });
        let few = (requests < FEWEST_REQUESTS).then(|| Warning {
            code: "few_requests",
            text: format!(
                "only {requests} requests were counted, so the means are noisy: {}",
                advice.few_requests
            ),
        });
        never_full.into_iter().chain(warming).chain(others).chain(few).collect()
    }
}
