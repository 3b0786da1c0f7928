//! One run's record, as it is printed.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;

use super::Metrics;
use crate::policy::registry::Plugin;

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
    /// The files that the policy comes from.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub plugins: Vec<Plugin>,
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
