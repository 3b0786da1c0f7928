//! Refuses keys that are each in range, but together ask for weeks of time or all memory.

use toml::Value;

use super::Scenario;
use crate::mobility::Waypoint;
use crate::simulation::{Demand, Plan};

/// Beacons carry a position as 32 bits of centimetres.
const FARTHEST_M: f64 = 2.1e7;

/// How large a run is.
pub struct Size {
    nodes: f64,
    consumers: f64,
    duration_s: f64,
    /// The time that consumers spend on the road before `duration`, added up.
    consuming_s: f64,
    contents: f64,
    /// The requests that a file gives. Before it is read they count as none.
    listed: Option<f64>,
}

impl Size {
    /// What the keys tell before any motion is made or read.
    pub fn of_keys(scenario: &Scenario) -> Self {
        let key = |name| number(scenario, name);
        let has_file = scenario.inputs().any(|(key, _)| key == "mobility.file");
        let fleets = ["vehicles", "commuter_count", "bus_count", "taxi_count"];
        let fleets = fleets.map(|fleet| number(scenario, &format!("mobility.{fleet}")));
        let vehicles = if has_file { 0.0 } else { fleets.iter().sum() };
        // Half of Porto's vehicles produce.
        let consumers = if scenario.base == "porto" { vehicles / 2.0 } else { vehicles };
        let (nodes, duration_s) = (vehicles + key("rsu.count"), key("duration"));
        let listed = scenario.inputs().any(|(key, _)| key == "demand.file").then_some(0.0);
        let contents = listed.unwrap_or(key("demand.contents"));
        Self { nodes, consumers, duration_s, consuming_s: consumers * duration_s, contents, listed }
    }

    pub fn of_plan(plan: &Plan) -> Self {
        let duration_s = plan.duration.as_secs_f64();
        let consumers = plan.stations.iter().filter(|station| station.consumes);
        let tracks = consumers.clone().flat_map(|it| &it.trips).map(|trip| &trip.track);
        let spans_s = tracks.map(|it| (it.end_s().min(duration_s) - it.start_s()).max(0.0));
        let (nodes, consumers) = (plan.stations.len() as f64, consumers.count() as f64);
        let listed = plan.listed.as_ref().map(|it| it.iter().map(|list| list.len() as f64).sum());
        let contents = plan.catalogue.places().into();
        Self { nodes, consumers, duration_s, consuming_s: spans_s.sum(), contents, listed }
    }

    pub fn check(&self, scenario: &Scenario) -> Result<(), String> {
        let key = |name: &str| number(scenario, name);
        let (rate_hz, segments) = (key("demand.rate"), key("demand.segments"));
        let requests = self.listed.unwrap_or(self.consuming_s * rate_hz);
        let (interests, packets) = (requests * segments, self.contents * segments);
        let drift_s = key("demand.drift");
        let lives = if drift_s > 0.0 { self.duration_s / drift_s } else { 0.0 };
        let rounds = (segments / f64::from(Demand::WINDOW)).ceil();
        let wait_s = key("demand.lifetime") * key("demand.tries") * rounds;
        let pending = self.consumers * rate_hz * wait_s.min(self.duration_s);
        let pending = self.listed.map_or(pending, |listed| listed.min(pending));
        let events =
            self.nodes * (self.duration_s + wait_s) / key("radio.beacon_interval").min(1.0);
        let filled = |name| key(name).min(packets * (1.0 + lives)).min(interests);
        let rsu_cache = if scenario.values.get("cache.rsu").is_some_and(Value::is_str) {
            filled("cache.vehicle")
        } else {
            filled("cache.rsu")
        };
        let cached = (self.nodes - key("rsu.count")) * filled("cache.vehicle")
            + key("rsu.count") * rsu_cache;
        let shortest_s = scenario.values.keys().filter(|name| name.ends_with(".freshness"));
        let shortest_s = shortest_s.map(|name| key(name)).filter(|it| *it > 0.0).reduce(f64::min);
        let versions = shortest_s.map_or(1.0, |it| (self.duration_s / it).ceil()) + lives;
        let publishes = scenario.values.get("cache.repositories") == Some(&false.into());
        let published = if publishes { packets * key("demand.replicas") * versions } else { 0.0 };

        let totals = [
            (self.nodes, 1e5, "nodes at once", "the number of vehicles"),
            (packets, 1e9, "different packets", "`demand.contents` or `demand.segments`"),
            (
                interests,
                1e9,
                "Interests",
                "the vehicles, `duration`, `demand.rate` or `demand.segments`",
            ),
            (
                pending,
                1e7,
                "requests open at once",
                "the vehicles, `demand.rate`, `demand.lifetime` or `demand.tries`",
            ),
            (
                events,
                1e10,
                "node-seconds or beacons",
                "the nodes, `duration` or `demand.lifetime`, or raise `radio.beacon_interval`",
            ),
            (cached, 1e9, "cached packets", "the nodes, `cache.vehicle` or `cache.rsu`"),
            (
                published,
                1e8,
                "publications",
                "`demand.contents`, `demand.segments` or `demand.replicas`, or raise a freshness",
            ),
        ];
        match totals.into_iter().find(|(total, limit, ..)| total > limit) {
            Some((total, limit, what, keys)) => Err(format!(
                "this run may come to {total:.1e} {what}, and the limit is {limit:e}; lower {keys}"
            )),
            None => Ok(()),
        }
    }
}

pub fn check_positions(plan: &Plan) -> Result<(), String> {
    let trips = plan.stations.iter().flat_map(|station| &station.trips);
    let is_far = |it: &&Waypoint| it.at.x.abs().max(it.at.y.abs()) > FARTHEST_M;
    match trips.flat_map(|trip| trip.track.waypoints()).find(is_far) {
        Some(Waypoint { at, .. }) => Err(format!(
            "a node comes to x = {}, y = {}, and the limit is {FARTHEST_M:e} m from 0; \
             shift the file's coordinates",
            at.x, at.y
        )),
        None => Ok(()),
    }
}

/// 0 for a key that the scenario lacks, or that is a word.
fn number(scenario: &Scenario, key: &str) -> f64 {
    let value = scenario.values.get(key);
    value.and_then(|it| it.as_float().or(it.as_integer().map(|n| n as f64))).unwrap_or(0.0)
}
