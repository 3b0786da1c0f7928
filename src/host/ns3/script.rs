//! The Agents of a user's own ndnSIM script, and its record.

use std::time::Instant;

use serde_json::json;

use super::convert::time;
use super::values::{self, Demands, Enrolment, Pose};
use crate::forwarding::Mode;
use crate::model::{DensityMap, Name, Privacy, Profile, Role, Time};
use crate::node::{Agent, Setup};
use crate::policy::{Policy, PolicyError};
use crate::scheme::Needs;
use crate::simulation::network::{Antenna, Network, Record};

pub struct Script {
    network: Network,
    rng_seed: u32,
    rng_run: u64,
    /// Each one once, in the order of the nodes.
    policies: Vec<Policy>,
    routed: bool,
    ranges_known: bool,
    next_census: Time,
    started: Instant,
}

pub fn check_policy(text: &str) -> Result<Demands, PolicyError> {
    let policy: Policy = text.parse()?;
    let needs = (policy.scheme.needs)(&policy.settings);
    Ok(Demands { positions: needs >= Needs::Positions, steering: needs >= Needs::Steering })
}

pub fn load_plugin(path: &str) -> Result<(), crate::model::Error> {
    crate::plugin::exit_on_fault("roadcache: error", 2);
    crate::plugin::load(path.as_ref()).map(drop)
}

pub fn new_script(rng_seed: u32, rng_run: u64) -> Box<Script> {
    Box::new(Script {
        network: Network::default(),
        rng_seed,
        rng_run,
        policies: Vec::new(),
        routed: false,
        ranges_known: true,
        next_census: Time::ZERO,
        started: Instant::now(),
    })
}

impl Script {
    pub fn network(&mut self) -> &mut Network {
        &mut self.network
    }

    pub fn enrol(&mut self, node: &Enrolment, now_ns: i64, pose: &Pose) -> Result<(), PolicyError> {
        let policy: Policy = node.policy.parse()?;
        if self.policies.iter().all(|known| known.resolved() != policy.resolved()) {
            self.policies.push(policy.clone());
        }
        let role = match node.role {
            values::Role::Vehicle => Role::Vehicle,
            values::Role::Rsu => Role::Rsu,
            _ => Role::Router,
        };
        let forwarding = match node.forwarding {
            values::Forwarding::Routed => Mode::Routed,
            values::Forwarding::Learned => Mode::Learned,
            values::Forwarding::Spray => Mode::Spray,
            _ => Mode::Fib,
        };
        self.routed |= forwarding == Mode::Routed;
        self.ranges_known &= node.radios.iter().all(|radio| radio.range_m > 0.0);
        let topology = &mut self.network.topology;
        topology
            .wires
            .extend(node.wired.iter().filter(|it| **it > node.id).map(|it| (node.id, *it)));
        for radio in &node.radios {
            topology.antennas.push((
                node.id,
                Antenna { channel: radio.channel as usize, range_m: radio.range_m },
            ));
        }
        let range_m = node.radios.iter().map(|radio| radio.range_m).fold(0.0, f64::max);
        let profile = Profile {
            radios: node.radios.len() as u8,
            range_m: if range_m > 0.0 { range_m } else { f64::INFINITY },
            wired: node.wired.clone(),
            produces: node.produces,
            answers_as_relay: node.relays_answer,
            privacy: Privacy::ALL[usize::from(node.privacy_class).min(3)],
            refusal_rate: node.refusal_rate,
            beacon_interval: time(node.beacon_interval_ns),
            ..Profile::new(node.id, role, node.capacity as usize)
        };
        let seed = u64::from(self.rng_seed) << 48 ^ self.rng_run;
        let setup = Setup {
            profile,
            policy,
            forwarding,
            seed,
            stream: node.stream,
            measured: Time::ZERO..Time::MAX,
        };
        self.network.join(Agent::new(setup, time(now_ns), pose.into()));
        Ok(())
    }

    pub fn announce(&mut self, node: u32, prefix: &[u8]) {
        if let Ok(prefix) = Name::from_wire(prefix) {
            self.network.announce(&prefix, node);
        }
    }

    pub fn tick(&mut self, now_ns: i64) {
        let now = time(now_ns);
        if self.routed {
            self.network.update_routes();
        }
        self.network.forget_sources();
        if now >= self.next_census {
            self.next_census = now + DensityMap::SAMPLE_INTERVAL;
            let vehicles = self.network.agents().filter(|it| it.profile().role == Role::Vehicle);
            let density = DensityMap::snapshot(vehicles.map(|agent| agent.motion().position));
            self.network.set_density(density);
        }
    }

    pub fn count_frame(&mut self) {
        self.network.frames_sent += 1;
    }

    pub fn finish(&mut self, now_ns: i64, ns3_minor: u32) -> String {
        let network = &mut self.network;
        let cut_short = network.observed.close(time(now_ns), &mut network.ledger);
        let mut spread = network.spread();
        spread.diversity = spread.diversity.filter(|_| self.ranges_known);
        let schemes: Vec<_> = self.policies.iter().map(|policy| policy.scheme).collect();
        let list = |text: fn(&Policy) -> String| {
            self.policies.iter().map(text).collect::<Vec<_>>().join(",")
        };
        let note =
            format!("requests too recent at the end to be settled, and left out: {cut_short}");
        let record = Record {
            format: Record::FORMAT,
            policy: list(Policy::to_string),
            seed: self.rng_run,
            host: "ndnsim",
            metrics: network.metrics(spread, &schemes),
            wall_s: self.started.elapsed().as_secs_f64(),
            policy_resolved: list(Policy::resolved),
            plugins: Policy::plugins_of(&self.policies),
            scenario: json!({ "base": "script", "duration": time(now_ns).as_secs_f64(), "rng_seed": self.rng_seed }),
            notes: (cut_short > 0).then_some(note).into_iter().collect(),
            versions: Record::versions(ns3_minor),
        };
        json!(record).to_string()
    }
}
