//! The measured fields of a run's record. `docs/metrics.md` defines each.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Network;
use crate::model::{Key, KeyMap, Kind, NodeId, Time};
use crate::node::{Agent, Tally};
use crate::scheme;
use crate::scheme::context::Figures;

/// How contents are spread over the caches at one instant.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Spread {
    pub distinct_cached: usize,
    pub diversity: Option<f64>,
    /// The same within each cluster of two or more.
    pub cluster_diversity: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct KindMetrics {
    pub lookups: u64,
    pub hits: u64,
    pub hit_ratio: Option<f64>,
    pub insertions: u64,
    pub evictions: u64,
    pub eviction_ratio: Option<f64>,
    pub answers: u64,
    pub hops_mean: Option<f64>,
    pub answers_by_hops: BTreeMap<u64, u64>,
}

/// Why a run may not show what it seems to.
#[derive(Clone, Debug, Serialize)]
pub struct Warning {
    pub code: &'static str,
    pub text: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Metrics {
    pub requests: u64,
    pub satisfied: u64,
    pub failed: u64,
    pub delivery_ratio: Option<f64>,
    pub delay_mean_s: Option<f64>,
    pub delay_p95_s: Option<f64>,
    pub hops_mean: Option<f64>,
    pub hit_ratio: Option<f64>,
    pub offload_ratio: Option<f64>,
    pub local_ratio: Option<f64>,
    pub eviction_ratio: Option<f64>,
    pub pit_satisfaction: Option<f64>,
    #[serde(flatten)]
    pub spread: Spread,
    /// `distinct_cached` when the warm-up ended, if there was one.
    pub distinct_at_warmup: Option<usize>,
    /// Interests and unasked Data given to the radios, for each Data of a satisfied request.
    pub overhead_ratio: Option<f64>,
    pub frames_sent: u64,
    pub airtime_s: Option<f64>,
    pub interest_bytes: u64,
    pub data_bytes: u64,
    pub control_bytes: u64,
    pub malformed_frames: u64,
    pub by_kind: BTreeMap<Kind, KindMetrics>,
    /// Each scheme's own figures, under its name.
    #[serde(flatten)]
    pub schemes: Map<String, Value>,
    pub warnings: Vec<Warning>,
}

fn mean(sum: f64, count: u64) -> Option<f64> {
    (count > 0).then(|| sum / count as f64)
}

fn ratio(part: u64, whole: u64) -> Option<f64> {
    mean(part as f64, whole)
}

/// The contents of which a store holds every segment.
fn whole_contents(agent: &Agent, segments: u32) -> impl Iterator<Item = Key> {
    let mut held = KeyMap::<u32>::default();
    for (_, cached) in agent.store().iter() {
        *held.entry(cached.data.name.content_key()).or_default() += 1;
    }
    held.into_iter().filter(move |(_, count)| *count >= segments).map(|(content, _)| content)
}

impl Network {
    /// Uses the positions that the Agents were last advanced to.
    pub fn spread(&mut self) -> Spread {
        let mut clusters: BTreeMap<NodeId, Vec<usize>> = BTreeMap::new();
        for agent in self.agents() {
            if let Some(head) = agent.cluster_head() {
                clusters.entry(head).or_default().push(agent.profile().id as usize);
            }
        }
        let held: Vec<FxHashSet<Key>> = (self.agents.iter())
            .map(|it| it.iter().flat_map(|agent| whole_contents(agent, self.segments)).collect())
            .collect();
        let distinct = |nodes: &mut dyn Iterator<Item = usize>| {
            nodes.flat_map(|node| &held[node]).collect::<FxHashSet<_>>().len()
        };
        let mean_diversity = |groups: &mut dyn Iterator<Item = Vec<usize>>| {
            let (mut sum, mut count) = (0.0, 0);
            for group in groups {
                let copies: usize = group.iter().map(|node| held[*node].len()).sum();
                if copies > 0 {
                    sum += distinct(&mut group.into_iter()) as f64 / copies as f64;
                    count += 1;
                }
            }
            mean(sum, count)
        };
        let graph = self.topology.graph(&self.positions());
        let on_air = self.agents.iter().flatten().map(|it| it.profile()).filter(|it| it.radios > 0);
        let mut neighbourhoods = on_air.map(|node| {
            let around = graph.radio[node.id as usize].iter().chain([&node.id]);
            let mut around: Vec<usize> = around.map(|id| *id as usize).collect();
            around.sort_unstable();
            around.dedup();
            around
        });
        Spread {
            distinct_cached: distinct(&mut (0..held.len())),
            diversity: mean_diversity(&mut neighbourhoods),
            cluster_diversity: mean_diversity(
                &mut clusters.into_values().filter(|it| it.len() > 1),
            ),
        }
    }

    pub fn metrics(&mut self, spread: Spread, schemes: &[&scheme::Registration]) -> Metrics {
        let (mut tallies, mut figures) = (self.tallies.clone(), self.figures.clone());
        for agent in self.agents.iter().flatten() {
            *tallies.entry(agent.profile().kind()).or_default() += agent.tally();
            figures.entry(agent.profile().id).or_default().merge(agent.figures());
        }
        let mut total = Tally::default();
        tallies.values().for_each(|tally| total += *tally);
        let ledger = &mut self.ledger;
        let (requests, satisfied) = (ledger.requests, ledger.delays.count());
        Metrics {
            requests,
            satisfied,
            failed: ledger.failed,
            delivery_ratio: ratio(satisfied, requests),
            delay_mean_s: mean(ledger.delays.iter().sum::<Time>().as_secs_f64(), satisfied),
            delay_p95_s: ledger.delays.percentile_95().map(|it| it.as_secs_f64()),
            hops_mean: mean(ledger.hops_sum, satisfied),
            hit_ratio: ratio(total.hits, total.lookups),
            offload_ratio: ratio(ledger.offloaded, requests),
            local_ratio: ratio(ledger.local, requests),
            eviction_ratio: ratio(total.evictions, total.insertions),
            pit_satisfaction: ratio(total.pit_satisfied, total.pit_made),
            spread,
            distinct_at_warmup: self.distinct_at_warmup,
            overhead_ratio: ratio(
                total.overhead_packets,
                ledger.answers.values().flat_map(BTreeMap::values).sum(),
            ),
            frames_sent: self.frames_sent,
            airtime_s: self.airtime.map(|it| it.as_secs_f64()),
            interest_bytes: total.interest_bytes,
            data_bytes: total.data_bytes,
            control_bytes: total.control_bytes,
            malformed_frames: total.malformed_frames,
            by_kind: (tallies.iter())
                .map(|(kind, tally)| (*kind, of_kind(tally, ledger.answers.get(kind))))
                .collect(),
            schemes: (schemes.iter().filter(|scheme| !scheme.figures.is_empty()))
                .map(|scheme| (scheme.about.name.into(), of_scheme(scheme, &figures)))
                .collect(),
            warnings: Vec::new(),
        }
    }
}

fn of_kind(tally: &Tally, answers: Option<&BTreeMap<u64, u64>>) -> KindMetrics {
    let answers_by_hops = answers.cloned().unwrap_or_default();
    let answers = answers_by_hops.values().sum();
    KindMetrics {
        lookups: tally.lookups,
        hits: tally.hits,
        hit_ratio: ratio(tally.hits, tally.lookups),
        insertions: tally.insertions,
        evictions: tally.evictions,
        eviction_ratio: ratio(tally.evictions, tally.insertions),
        answers,
        hops_mean: ratio(answers_by_hops.iter().map(|(hops, count)| hops * count).sum(), answers),
        answers_by_hops,
    }
}

/// A figure whose name ends in `_by_node` lists the figure of the shorter name for each node.
fn of_scheme(scheme: &scheme::Registration, by_node: &BTreeMap<u32, Figures>) -> Value {
    let mut total = Figures::default();
    by_node.values().for_each(|figures| total.merge(figures));
    let value = |name: &str| match name.strip_suffix("_by_node") {
        Some(name) => {
            by_node.iter().map(|(id, it)| (id.to_string(), json!(it.get(name)))).collect()
        }
        None => json!(total.get(name)),
    };
    scheme.figures.iter().map(|name| (*name, value(name))).collect()
}
