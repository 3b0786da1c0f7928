//! The Agents of a user's own ndnSIM script, and its record.

use std::io::{self, Write};
use std::time::Instant;

use serde_json::json;

use super::convert::time;
use super::port::Port;
use super::sidecar::{self, Cargo, Glance, Sidecars};
use super::values::{self, Demands, Enrolment, Heard, Pose, Stamp};
use crate::forwarding::Mode;
use crate::model::{DensityMap, Field, Header, Key, Name, Privacy, Profile, Role, Time};
use crate::node::{Agent, Setup, wire};
use crate::policy::{Policy, PolicyError};
use crate::scheme::{self, Needs};
use crate::simulation::network::{Advice, Antenna, Metrics, Network, Record, Warmth};

/// The least time for which a link service may hold a packet back, and its fields still be found.
const SIDECAR_LIFE: Time = Time::from_secs(10);
/// The Agent of a watched node has a copy of NFD's store, and never evicts by itself.
const WATCHED_CAPACITY: usize = u32::MAX as usize;

const ADVICE: Advice = Advice {
    stores: "the caches",
    never_full: "lower the size in `setCsSize`, or simulate for longer",
    warming: "simulate for longer, since a script has no warm-up",
    few_requests: "simulate for longer",
};

pub struct Script {
    network: Network,
    warmth: Warmth,
    rng_seed: u32,
    rng_run: u64,
    /// Each one once, in the order of the nodes.
    policies: Vec<Policy>,
    /// The same as the record names them, given and resolved, with the script's own among them.
    names: Vec<(String, String)>,
    sidecars: Sidecars,
    next_ageing: Time,
    attached: String,
    notes: Vec<String>,
    routed: bool,
    ranges_known: bool,
    next_census: Time,
    started: Instant,
}

pub fn check_policy(text: &str) -> Result<Demands, PolicyError> {
    let policy: Policy = text.parse()?;
    let needs = (policy.scheme.needs)(&policy.settings);
    Ok(Demands {
        positions: needs >= Needs::Positions,
        steering: needs >= Needs::Steering,
        link: policy.replacement.tags_answers
            || scheme::fixed_admission(policy.scheme, &policy.settings).is_none(),
    })
}

pub fn load_plugin(path: &str) -> Result<(), crate::model::Error> {
    crate::plugin::exit_on_fault("roadcache: error", 2);
    crate::plugin::load(path.as_ref()).map(drop)
}

pub fn new_script(rng_seed: u32, rng_run: u64) -> Box<Script> {
    Box::new(Script {
        network: Network::default(),
        warmth: Warmth::default(),
        rng_seed,
        rng_run,
        policies: Vec::new(),
        names: Vec::new(),
        sidecars: Sidecars::default(),
        next_ageing: SIDECAR_LIFE,
        attached: String::new(),
        notes: Vec::new(),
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
        let (policy, capacity) = match node.is_watched {
            true => ("lru".parse()?, WATCHED_CAPACITY),
            false => (node.policy.parse::<Policy>()?, node.capacity as usize),
        };
        let name = match node.policy.as_str() {
            _ if !node.is_watched => (policy.to_string(), policy.resolved()),
            "lru" => (policy.to_string(), policy.resolved()),
            "priority_fifo" => ("pfifo".into(), "pfifo".parse::<Policy>()?.resolved()),
            own => (format!("nfd:{own}"), format!("nfd:{own}")),
        };
        if self.names.iter().all(|(_, resolved)| *resolved != name.1) {
            self.names.push(name);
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
            ..Profile::new(node.id, role, capacity)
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
        self.look_at_stores();
        if now >= self.next_ageing {
            self.next_ageing = now + SIDECAR_LIFE;
            self.sidecars.age();
        }
        if now >= self.next_census {
            self.next_census = now + DensityMap::SAMPLE_INTERVAL;
            let vehicles = self.network.agents().filter(|it| it.profile().role == Role::Vehicle);
            let density = DensityMap::snapshot(vehicles.map(|agent| agent.motion().position));
            self.network.set_density(density);
        }
    }

    /// From the first request on. As in a scenario, vehicles' stores count where there are any.
    fn look_at_stores(&mut self) {
        if self.network.ledger.requests == 0 {
            return;
        }
        self.warmth.step(&self.network);
        let caches = self.network.agents();
        let caches = caches.filter(|it| (1..WATCHED_CAPACITY).contains(&it.profile().capacity));
        let (vehicles, others): (Vec<_>, Vec<_>) =
            caches.partition(|it| it.profile().role == Role::Vehicle);
        self.warmth.look_at(if vehicles.is_empty() { others } else { vehicles }.into_iter());
    }

    pub fn count_frame(&mut self) {
        self.network.frames_sent += 1;
    }

    pub fn count_eviction(&mut self, node: u32) {
        self.network.count(node, |tally| tally.evictions += 1);
    }

    pub fn keep_onward(&mut self, port: &Port, name: &[u8]) {
        self.sidecars.keep_onward(port.id, Key::of(name), port.onward);
    }

    pub fn stamp(&mut self, node: u32, frame: &[u8], on_air: bool, pays: bool) -> Stamp {
        let mut stamp = Stamp { applies: false, paid: Vec::new(), free: Vec::new() };
        let Some(Glance { cargo, bytes, .. }) = Glance::of(frame) else { return stamp };
        let header: Option<Header> = match cargo {
            Cargo::Interest(key) => self.network.agent(node).map(|it| it.interest_header(key)),
            Cargo::Data(key) => Some(self.sidecars.onward(node, key)),
            _ => None,
        };
        if let Some(header) = header {
            let is_paid = |field| pays && field != Field::Answerer;
            stamp.applies = true;
            stamp.paid = sidecar::encode(&header, is_paid);
            stamp.free = sidecar::encode(&header, |field| !is_paid(field));
        }
        if on_air {
            self.network.count(node, |tally| {
                *match cargo {
                    Cargo::Interest(_) | Cargo::Nack => &mut tally.interest_bytes,
                    Cargo::Data(_) | Cargo::LaterFragment => &mut tally.data_bytes,
                    Cargo::Nothing => &mut tally.control_bytes,
                } += (bytes + stamp.paid.len()) as u64;
                tally.overhead_packets += u64::from(matches!(cargo, Cargo::Interest(_)));
            });
        }
        stamp
    }

    pub fn hear(&mut self, node: u32, from: u32, radio: i32, frame: &[u8], stamp: &Stamp) {
        let beside = stamp.applies.then(|| [&stamp.paid[..], &stamp.free].concat());
        self.sidecars.hear(node, (from, radio), frame, beside);
    }

    pub fn recall(&mut self, node: u32, packet: &[u8]) -> Heard {
        let (from, radio, frame) = self.sidecars.recall(node, wire::packet_in(packet));
        Heard { from, radio, frame }
    }

    pub fn set_attached(&mut self, parts: &str) {
        self.attached = parts.into();
    }

    pub fn add_note(&mut self, note: &str) {
        self.notes.push(note.into());
    }

    pub fn finish(&mut self, now_ns: i64, ns3_minor: u32) -> String {
        let network = &mut self.network;
        let cut_short = network.observed.close(time(now_ns), &mut network.ledger);
        let mut spread = network.spread();
        spread.diversity = spread.diversity.filter(|_| self.ranges_known);
        let schemes: Vec<_> = self.policies.iter().map(|policy| policy.scheme).collect();
        let (given, resolved): (Vec<_>, Vec<_>) = self.names.iter().cloned().unzip();
        let warnings = self.warmth.warnings(network.ledger.requests, &ADVICE, Vec::new());
        for warning in &warnings {
            // The record has it too, and a closed stream must not end the script.
            writeln!(io::stderr(), "roadcache: warning: {}", warning.text).ok();
        }
        let metrics = Metrics { warnings, ..network.metrics(spread, &schemes) };
        let mut notes = self.notes.clone();
        for (count, what) in [
            (cut_short, "requests too recent at the end to be settled, and left out"),
            (
                self.sidecars.inferred,
                "Data that crossed a link with no fields, and took hops and answerer from the \
                 last sender of their name",
            ),
            (metrics.malformed_frames, "packets not in NDN format 0.3, neither cached nor counted"),
        ] {
            notes.extend((count > 0).then(|| format!("{what}: {count}")));
        }
        let record = Record {
            format: Record::FORMAT,
            policy: given.join(","),
            seed: self.rng_run,
            host: "ndnsim",
            metrics,
            wall_s: self.started.elapsed().as_secs_f64(),
            policy_resolved: resolved.join(","),
            plugins: Policy::plugins_of(&self.policies),
            scenario: json!({
                "base": "script",
                "duration": time(now_ns).as_secs_f64(),
                "rng_seed": self.rng_seed,
                "attached": self.attached,
            }),
            notes,
            versions: Record::versions(ns3_minor),
        };
        json!(record).to_string()
    }
}
