//! One run's record, as it is printed.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use super::Metrics;

#[derive(Debug, Serialize)]
pub struct Record {
    pub format: u32,
    pub policy: String,
    pub seed: u64,
    pub host: &'static str,
    #[serde(flatten)]
    pub metrics: Metrics,
    pub wall_s: f64,
    /// The policy with every default spelt out.
    pub policy_resolved: String,
    pub scenario: Value,
    pub notes: Vec<String>,
    pub versions: BTreeMap<&'static str, String>,
}

impl Record {
    pub const FORMAT: u32 = 1;

    pub fn versions(ns3_minor: u32) -> BTreeMap<&'static str, String> {
        [("roadcache", env!("CARGO_PKG_VERSION").into()), ("ns3", format!("3.{ns3_minor}"))].into()
    }
}
