//! What no policy can beat on a plan's motion and demand. `docs/bound.md` has the derivation.
//!
//! `reach` finds how near each node can come to a requester, and `ranking` how much of the demand
//! the nearest ones can hold.

mod floor;
mod ranking;
mod reach;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::forwarding::Mode;
use crate::model::{Refusal, Time, random_stream};
use crate::simulation::{Loss, Plan};
pub use floor::Floor;
use ranking::{Cover, Ranking, Rankings};
use reach::{Frames, PROMPT_NS, Reach};

/// Requests are looked at in one instant of each step, within these numbers of instants.
const STEP_S: f64 = 2.0;
const INSTANTS: (f64, f64) = (20.0, 500.0);
/// One request in so many is looked at, within these numbers in all.
const REQUESTS_PER_SAMPLE: f64 = 50.0;
const SAMPLES: (f64, f64) = (4000.0, 40_000.0);

/// Limits on the expected values of a run's record, whatever the policy.
#[derive(Clone, Debug, Default)]
pub struct Bound {
    /// How many requests a run counts, on average.
    pub requests: f64,
    /// The pairs of an instant and a requester that were looked at.
    pub samples: usize,
    pub delivery_ceiling: f64,
    pub offload_ceiling: f64,
    pub local_ceiling: f64,
    pub hops: Floor,
    pub delay_s: Floor,
    /// What a reader must know of hops and offload on this plan.
    pub note: Option<&'static str>,
}

impl Bound {
    /// The error says which of the bound's conditions fails.
    pub fn of(plan: &Plan) -> Result<Self, String> {
        check(plan).map_err(|cause| format!("there is no bound {cause}"))?;
        let (frames, mut rankings) = (Frames::new(plan)?, Rankings::new(plan));
        let mut random = random_stream(plan.seed, "bound", 0);
        let span_s = plan.duration.saturating_sub(plan.warmup).as_secs_f64();
        let instants = (span_s / STEP_S).ceil().clamp(INSTANTS.0, INSTANTS.1);
        let retries = Retries::of(plan);
        let mut bound = Self { requests: requests(plan), note: retries.note(), ..Self::default() };
        let mut total = 0.0;
        let samples = (bound.requests / REQUESTS_PER_SAMPLE).clamp(SAMPLES.0, SAMPLES.1);
        let count = (samples / instants).ceil() as usize;
        for step in 0..instants as u32 {
            let part = (f64::from(step) + random.random::<f64>()) / instants;
            let now_s = plan.warmup.as_secs_f64() + span_s * part;
            let reach = Reach::new(plan, &frames, now_s);
            let consumers = || (0..).zip(&reach.vertices).filter(|(_, it)| it.station.consumes);
            let interests_hz =
                consumers().count() as f64 * plan.demand.rate_hz * f64::from(plan.demand.tries);
            let present: Vec<_> = consumers().filter(|(_, it)| it.from_s <= now_s).collect();
            let weight = present.len() as f64 / count.min(present.len()) as f64;
            for &(requester, vertex) in present.choose_multiple(&mut random, count) {
                let ranking = rankings.at(vertex.trip.track.position(now_s));
                let view = View { plan, reach: &reach, ranking, requester, weight };
                view.add_hops_and_ceilings(retries, &mut bound);
                view.add_delays(interests_hz, &mut bound.delay_s);
                bound.samples += 1;
                total += weight;
            }
        }
        if bound.samples == 0 || bound.requests <= 0.0 {
            let cause = "next to no request is made between `warmup` and `duration`";
            return Err(format!("there is no bound, since {cause}"));
        }
        bound.hops.scale(1.0, total);
        bound.delay_s.scale(1e-9, total);
        for it in
            [&mut bound.delivery_ceiling, &mut bound.offload_ceiling, &mut bound.local_ceiling]
        {
            *it = (*it / total).min(1.0);
        }
        Ok(bound)
    }
}

fn check(plan: &Plan) -> Result<(), &'static str> {
    if plan.listed.is_some() {
        Err("with `demand.file`: a file's requests are not independent, so the past can tell a \
             cache what comes next")
    } else if plan.forwarding == Mode::Spray {
        Err("under `forwarding = \"spray\"`: vehicles carry Interests, and carry Data outside \
             their caches, so capacity does not limit what is near")
    } else if plan.loss == Loss::Nakagami {
        Err("under `radio.loss = \"nakagami\"`: fading lets a frame go beyond its range")
    } else {
        Ok(())
    }
}

/// A try whose Data is lost can leave a copy on its way, which the next try finds. That copy
/// depends on the request, so capacity does not limit it. Delay still counts from the first try.
#[derive(Clone, Copy, PartialEq)]
enum Retries {
    Never,
    ByAccident,
    ByDesign,
}

impl Retries {
    fn of(plan: &Plan) -> Self {
        let mut profiles = plan.stations.iter().map(|it| &it.profile);
        let drops = profiles.any(|it| it.refusal == Refusal::Drop && it.refusal_rate > 0.0);
        match (plan.demand.tries > 1, drops) {
            (false, _) => Self::Never,
            (true, false) => Self::ByAccident,
            (true, true) => Self::ByDesign,
        }
    }

    fn note(self) -> Option<&'static str> {
        match self {
            Self::Never => None,
            Self::ByAccident => Some(
                "a retry can find a copy that its first try left, so where many are needed a run \
                 can pass the limits on hops and offload, but not the others",
            ),
            Self::ByDesign => Some(
                "drivers drop Data, and retries find the copies that it left, so for hops and \
                 offload any content counts as cached one link away",
            ),
        }
    }
}

fn requests(plan: &Plan) -> f64 {
    let trips = plan.stations.iter().filter(|it| it.consumes).flat_map(|it| &it.trips);
    let counted = trips
        .map(|trip| trip.end().min(plan.duration).saturating_sub(trip.start().max(plan.warmup)));
    counted.sum::<Time>().as_secs_f64() * plan.demand.rate_hz
}

/// One requester at one instant, which stands for `weight` of them.
struct View<'a> {
    plan: &'a Plan,
    reach: &'a Reach<'a>,
    ranking: &'a Ranking,
    requester: usize,
    weight: f64,
}

impl View<'_> {
    /// For each distance among `nodes`, which are in its order, the most demand that the nodes so
    /// near can answer. `extra` gives room besides theirs, from the distance that comes next.
    fn covered(&self, nodes: &[(u64, usize)], extra: impl Fn(u64) -> f64) -> Vec<(u64, f64)> {
        let (mut cover, mut room, mut steps) = (Cover::new(self.ranking), 0.0, Vec::new());
        for (index, &(distance, node)) in nodes.iter().enumerate() {
            room += self.reach.room(node);
            if let Some(share) = self.reach.vertices[node].station.share {
                cover.add_source(share);
            }
            let next = nodes.get(index + 1).map_or(u64::MAX, |it| it.0);
            if next > distance {
                steps.push((distance, cover.with_room(room + extra(next))));
            }
        }
        steps
    }

    fn add_hops_and_ceilings(&self, retries: Retries, bound: &mut Bound) {
        let nodes = self.reach.by_hops(self.requester);
        let steps = self.covered(&nodes, |_| 0.0);
        // An answer from a repository is no offload. One from a producer's own store is.
        let cached = |nodes: &[(u64, usize)], with_sources: f64| match self.plan.repositories {
            true => Cover::new(self.ranking)
                .with_room(nodes.iter().map(|it| self.reach.room(it.1)).sum()),
            false => with_sources,
        };
        let (own, all) = (steps[0].1, steps[steps.len() - 1].1);
        bound.delivery_ceiling += self.weight * all;
        bound.local_ceiling += self.weight * cached(&nodes[..1], own);
        let (offload, steps) = match retries {
            Retries::ByDesign => (all, vec![(0, own), (1, all)]),
            _ => (cached(&nodes, all), steps),
        };
        bound.offload_ceiling += self.weight * offload;
        bound.hops.add(&steps, self.weight);
    }

    fn add_delays(&self, interests_hz: f64, floor: &mut Floor) {
        let nodes = self.reach.by_delay(self.requester);
        let mut steps = self.covered(&nodes, |_| 0.0);
        // Data that is on its way to others may come sooner than a round trip, but only from nodes
        // that are within reach.
        let prompt = &nodes[..nodes.partition_point(|it| it.0 <= PROMPT_NS)];
        let passing = self.covered(prompt, |ns| interests_hz * ns.min(PROMPT_NS) as f64 * 1e-9);
        let most = steps[passing.len() - 1].1;
        steps.iter_mut().zip(passing).for_each(|(step, (_, share))| step.1 = share.min(most));
        floor.add(&steps, self.weight);
    }
}
