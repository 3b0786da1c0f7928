//! What became of the consumers' requests.

use std::collections::BTreeMap;

use super::delays::Delays;
use crate::model::{Answerer, Field, Header, Kind, Time};

/// How one Data reached a consumer.
#[derive(Clone, Copy, Debug)]
pub struct Answer {
    pub hops: u64,
    /// `None` where the Data came from a node with no Agent.
    pub answerer: Option<Answerer>,
}

impl From<&Header> for Answer {
    fn from(header: &Header) -> Self {
        Self { hops: header.get(Field::Hops).unwrap_or(0), answerer: header.answerer() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Ledger {
    pub requests: u64,
    pub failed: u64,
    pub offloaded: u64,
    pub local: u64,
    /// Of the satisfied requests.
    pub delays: Delays,
    pub hops_sum: f64,
    /// Data of satisfied requests, by the kind of node that answered and then by hops.
    pub answers: BTreeMap<Kind, BTreeMap<u64, u64>>,
}

impl Ledger {
    pub fn unsettled(&self) -> u64 {
        self.requests - self.failed - self.delays.count()
    }

    /// `answers` has one item for each segment. A request counts as answered by a cache only if
    /// every segment was.
    pub fn satisfy(&mut self, delay: Time, answers: &[Answer]) {
        let cached = answers.iter().all(|it| it.answerer.is_some_and(|who| who.from_cache));
        let hops: u64 = answers.iter().map(|answer| answer.hops).sum();
        self.delays.push(delay);
        self.hops_sum += hops as f64 / answers.len() as f64;
        self.offloaded += u64::from(cached);
        self.local += u64::from(cached && hops == 0);
        for (hops, answerer) in answers.iter().filter_map(|it| Some((it.hops, it.answerer?))) {
            *self.answers.entry(answerer.kind).or_default().entry(hops).or_default() += 1;
        }
    }
}
