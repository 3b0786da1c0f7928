//! Looks at a run now and then, and says why it may not show what it seems to.
//! `docs/metrics.md` gives the rules.

use super::network::{Network, Warning};
use super::{Plan, Station};
use crate::model::{NodeId, Role, Time, Vec2};

/// Spread evenly over the counted time.
const LOOKS: u32 = 20;
const LEAST_FULL: f64 = 0.1;
const MOST_CLIMB: f64 = 0.1;
const STANDARD_ERRORS: f64 = 4.0;
const MOST_CUT_OFF: f64 = 0.1;
/// 802.11 cannot keep a channel much busier than this.
const BUSY: f64 = 0.7;
const MOST_SENT_WHEN_BUSY: f64 = 0.2;
const FEWEST_REQUESTS: u64 = 1000;

#[derive(Clone, Copy, Default)]
struct Share {
    part: f64,
    whole: f64,
}

impl Share {
    fn add(&mut self, is_part: bool, weight: f64) {
        self.part += if is_part { weight } else { 0.0 };
        self.whole += weight;
    }

    fn value(self) -> Option<f64> {
        (self.whole > 0.0).then(|| self.part / self.whole)
    }

    fn since(self, earlier: Self) -> Self {
        Self { part: self.part - earlier.part, whole: self.whole - earlier.whole }
    }
}

#[derive(Default)]
pub struct Vitals {
    /// By node, since the last tick.
    airtime_s: Vec<f64>,
    last_tick: Time,
    /// Hits among lookups so far, at each look.
    hits: Vec<Share>,
    /// Among the vehicles' stores that hold anything.
    full: Share,
    /// Among the pairs of a consumer and a share of the catalogue.
    cut_off: Share,
    /// Of the airtime.
    when_busy: Share,
}

impl Vitals {
    pub fn count_frame(&mut self, id: NodeId, duration: Time) {
        if let Some(airtime_s) = self.airtime_s.get_mut(id as usize) {
            *airtime_s += duration.as_secs_f64();
        }
    }

    /// Changes nothing in the network. Ticks are at most `tick` apart.
    pub fn tick(&mut self, plan: &Plan, network: &mut Network, now: Time, tick: Time) {
        let due = |looks: usize| {
            let is_left = looks < LOOKS as usize;
            is_left
                .then(|| plan.warmup + (plan.duration - plan.warmup) * (looks as u32 + 1) / LOOKS)
        };
        if due(self.hits.len()).is_some_and(|due| due <= now) {
            self.look(plan, network, now);
            let (hits, lookups) = network.hits_and_lookups();
            while due(self.hits.len()).is_some_and(|due| due <= now) {
                self.hits.push(Share { part: hits as f64, whole: lookups as f64 });
            }
        }
        self.airtime_s.clear();
        if due(self.hits.len()).is_some_and(|due| due <= now + tick) {
            self.airtime_s.resize(plan.stations.len(), 0.0);
        }
        self.last_tick = now;
    }

    fn look(&mut self, plan: &Plan, network: &mut Network, now: Time) {
        let vehicles = network.agents().filter(|agent| agent.profile().role == Role::Vehicle);
        for store in vehicles.map(|agent| agent.store()).filter(|store| !store.is_empty()) {
            self.full.add(store.is_full(), 1.0);
        }
        let place = |station: &Station| {
            let trip = station.trip(now).filter(|trip| trip.start() <= now)?;
            Some(trip.track.position(now.as_secs_f64()))
        };
        let places: Vec<Option<Vec2>> = plan.stations.iter().map(place).collect();
        let graph = network.topology.graph(&places);
        let consumers =
            (0..).zip(&plan.stations).filter(|(id, it)| it.consumes && places[*id].is_some());
        for sources in network.sources() {
            let next_hops = graph.next_hops(sources);
            for (id, _) in consumers.clone() {
                self.cut_off
                    .add(next_hops[id].is_none() && !sources.contains(&(id as NodeId)), 1.0);
            }
        }
        let span_s = (now - self.last_tick).as_secs_f64();
        for (own_s, around) in self.airtime_s.iter().zip(&graph.radio) {
            // Two nodes with two radios each are linked twice.
            let mut around = around.clone();
            around.sort_unstable();
            around.dedup();
            let heard_s: f64 = around.iter().map(|id| self.airtime_s[*id as usize]).sum();
            self.when_busy.add(own_s + heard_s > BUSY * span_s, *own_s);
        }
    }

    /// The hit ratios of the first tenth and of the second half, if the second is clearly higher.
    fn climb(&self) -> Option<(f64, f64)> {
        let at = |share: u32| self.hits.get((LOOKS / share) as usize - 1).copied();
        let (early, late) = (at(10)?, at(1)?.since(at(2)?));
        let (from, to) = (early.value()?, late.value()?);
        let error = (to * (1.0 - to) * (1.0 / early.whole + 1.0 / late.whole)).sqrt();
        (to - from > (MOST_CLIMB * to).max(STANDARD_ERRORS * error)).then_some((from, to))
    }

    pub fn warnings(&self, requests: u64) -> Vec<Warning> {
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
        let never_full = self.full.value().filter(|it| *it < LEAST_FULL).map(|full| {
            format!(
                "the vehicles' caches were full {} of the time, so declining a Data gains nothing \
                 and no replacement acts: lower `cache.vehicle`, or raise `warmup` and `duration`",
                percent(full)
            )
        });
        let warming = self.climb().map(|(from, to)| {
            format!(
                "the hit ratio rose from {from:.3} in the first tenth of the counted time to {to:.3} \
                 in the second half, which favours what fills a cache first: raise `warmup`"
            )
        });
        let partitioned = self.cut_off.value().filter(|it| *it > MOST_CUT_OFF).map(|cut_off| {
            format!(
                "a consumer had no path to a content's source {} of the time, so delay and hops \
                 describe only the requests that got through: raise `radio.vehicle_range`",
                percent(cut_off)
            )
        });
        let saturated = self.when_busy.value().filter(|it| *it > MOST_SENT_WHEN_BUSY).map(|busy| {
            format!(
                "{} of the airtime was sent where the channel was over {} busy, so delay measures \
                 queues and collisions: lower `demand.rate`, or raise `radio.rate`",
                percent(busy),
                percent(BUSY)
            )
        });
        let few = (requests < FEWEST_REQUESTS).then(|| {
            format!(
                "only {requests} requests were counted, so the means are noisy: raise `duration`"
            )
        });
        let all = [
            ("caches_never_full", never_full),
            ("still_warming", warming),
            ("partitioned", partitioned),
            ("channel_saturated", saturated),
            ("few_requests", few),
        ];
        all.into_iter().filter_map(|(code, text)| Some(Warning { code, text: text? })).collect()
    }
}
