//! Looks at a run now and then, and says why it may not show what it seems to.
//! `docs/metrics.md` gives the rules.

use super::network::{Advice, Network, Share, Warmth, Warning};
use super::{Plan, Station};
use crate::model::{NodeId, Role, Time, Vec2};

/// Spread evenly over the counted time.
const LOOKS: u32 = 20;
const MOST_CUT_OFF: f64 = 0.1;
/// 802.11 cannot keep a channel much busier than this.
const BUSY: f64 = 0.7;
const MOST_SENT_WHEN_BUSY: f64 = 0.2;

const ADVICE: Advice = Advice {
    stores: "the vehicles' caches",
    never_full: "lower `cache.vehicle`, or raise `warmup` and `duration`",
    warming: "raise `warmup`",
    few_requests: "raise `duration`",
};

#[derive(Default)]
pub struct Vitals {
    /// By node, since the last tick.
    airtime_s: Vec<f64>,
    last_tick: Time,
    warmth: Warmth,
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
        if due(self.warmth.steps()).is_some_and(|due| due <= now) {
            self.look(plan, network, now);
            while due(self.warmth.steps()).is_some_and(|due| due <= now) {
                self.warmth.step(network);
            }
        }
        self.airtime_s.clear();
        if due(self.warmth.steps()).is_some_and(|due| due <= now + tick) {
            self.airtime_s.resize(plan.stations.len(), 0.0);
        }
        self.last_tick = now;
    }

    fn look(&mut self, plan: &Plan, network: &mut Network, now: Time) {
        self.warmth.look_at(network.agents().filter(|it| it.profile().role == Role::Vehicle));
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

    pub fn warnings(&self, requests: u64) -> Vec<Warning> {
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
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
        let found = [("partitioned", partitioned), ("channel_saturated", saturated)];
        let found =
            found.into_iter().filter_map(|(code, text)| Some(Warning { code, text: text? }));
        self.warmth.warnings(requests, &ADVICE, found.collect())
    }
}
