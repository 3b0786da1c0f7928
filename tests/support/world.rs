//! Runs plans in virtual time over perfect links, with no ns-3. It produces no published figure.

use std::collections::BTreeMap;

use roadcache::forwarding::Mode;
use roadcache::mobility::{Track, Waypoint};
use roadcache::model::{Face, Name, NodeId, Packet, Profile, Role, Time, Vec2};
use roadcache::node::Agent;
use roadcache::node::wire::{self, Frame};
use roadcache::scenario::Scenario;
use roadcache::simulation::network::{Antenna, Metrics};
use roadcache::simulation::{Command, FORWARDER, Hop, Plan, Run, Station, Trip, Wire};

/// Every link takes this long.
pub const LATENCY: Time = Time::from_millis(1);

pub fn secs(seconds: f64) -> Time {
    Time::from_secs_f64(seconds)
}

/// A built-in scenario's plan with some keys changed.
pub fn plan(scenario: &str, sets: &[&str], seed: u64) -> Plan {
    let mut scenario = Scenario::load(scenario).unwrap();
    sets.iter().for_each(|set| scenario.assign(set).unwrap());
    scenario.plan(seed).unwrap()
}

/// A plan to put nodes in by hand. It has the highway's demand, but no node consumes by itself.
pub struct Stage(pub Plan);

impl Stage {
    pub fn new(sets: &[&str]) -> Self {
        let mut plan = plan(
            "highway",
            &[&["duration=10000", "mobility.vehicles=1", "demand.contents=4000"], sets].concat(),
            1,
        );
        plan.stations.clear();
        plan.wires.clear();
        Self(plan)
    }

    pub fn forwarding(mut self, mode: Mode) -> Self {
        self.0.forwarding = mode;
        self
    }

    pub fn add(
        &mut self,
        role: Role,
        capacity: usize,
        range_m: Option<f64>,
        track: Track,
    ) -> NodeId {
        let id = self.0.stations.len() as NodeId;
        self.0.stations.push(Station {
            profile: Profile::new(id, role, capacity),
            antennas: range_m.map(|range_m| Antenna { channel: 0, range_m }).into_iter().collect(),
            trips: vec![Trip { track, stream: id.into() }],
            consumes: false,
            share: None,
        });
        id
    }

    /// With a range of 100 m, along y = 0 at a steady speed.
    pub fn vehicle(&mut self, x: f64, speed: f64) -> NodeId {
        self.vehicle_via(&[(0.0, x), (1e4, x + 1e4 * speed)])
    }

    /// Through the given times and places.
    pub fn vehicle_via(&mut self, points: &[(f64, f64)]) -> NodeId {
        let waypoints =
            points.iter().map(|&(time_s, x)| Waypoint { time_s, at: Vec2::new(x, 0.0) });
        self.add(Role::Vehicle, 10, Some(100.0), Track::new(waypoints.collect()))
    }

    /// With a range of 500 m, and wired to an origin of its own.
    pub fn rsu(&mut self, x: f64) -> NodeId {
        let rsu = self.add(Role::Rsu, 10, Some(500.0), Track::fixed(Vec2::new(x, 0.0)));
        let origin = self.router(0);
        self.station(origin).share = Some(0);
        self.wire(rsu, origin);
        rsu
    }

    pub fn router(&mut self, capacity: usize) -> NodeId {
        self.add(Role::Router, capacity, None, Track::fixed(Vec2::default()))
    }

    /// The origin as node 0, and then `count` routers in a wired line.
    pub fn line(mut self, count: NodeId, capacity: usize) -> Self {
        let origin = self.router(0);
        self.station(origin).share = Some(0);
        for id in 1..=count {
            self.router(capacity);
            self.wire(id - 1, id);
        }
        self
    }

    pub fn wire(&mut self, a: NodeId, b: NodeId) {
        self.0.wires.push(Wire { ends: (a, b), rate_mbps: 1000.0, delay: LATENCY });
    }

    pub fn station(&mut self, id: NodeId) -> &mut Station {
        &mut self.0.stations[id as usize]
    }

    pub fn start(self, policy: &str) -> World {
        World::new(self.0, policy)
    }
}

/// One frame handed to a link.
#[derive(Clone, Debug)]
pub struct Sent {
    pub at: Time,
    pub from: NodeId,
    pub to: Face,
    pub frame: Frame,
}

enum Event {
    Tick,
    Wake(NodeId),
    Arrive { to: NodeId, from: NodeId, radio: Option<u8>, bytes: Vec<u8> },
}

/// Says whether a frame is lost on its way to a node.
type Loss = Box<dyn FnMut(&Sent, NodeId) -> bool>;

pub struct World {
    pub run: Run,
    pub now: Time,
    pub log: Vec<Sent>,
    pub loses: Loss,
    events: BTreeMap<(Time, u64), Event>,
    scheduled: u64,
    ended: bool,
}

impl World {
    pub fn new(plan: Plan, policy: &str) -> Self {
        let run = Run::new(plan, policy.parse().unwrap(), FORWARDER);
        let (log, events, loses) = (Vec::new(), BTreeMap::new(), Box::new(|_: &Sent, _| false));
        let mut world =
            Self { run, now: Time::ZERO, log, loses, events, scheduled: 0, ended: false };
        world.pump();
        world.schedule(Time::ZERO, Event::Tick);
        world.run_until(0.0);
        world
    }

    pub fn run_until(&mut self, seconds: f64) {
        while let Some(next) = self.events.first_entry().filter(|it| it.key().0 <= secs(seconds)) {
            self.now = next.key().0;
            match next.remove() {
                Event::Tick => match self.run.tick(self.now) {
                    Some(next) => self.schedule(next, Event::Tick),
                    None => return self.ended = true,
                },
                Event::Wake(id) => self.run.wake(id, self.now),
                Event::Arrive { to, from, radio, bytes } => self.hand(to, from, radio, &bytes),
            }
            self.pump();
        }
        self.now = secs(seconds);
    }

    pub fn run_for(&mut self, seconds: f64) {
        self.run_until(self.now.as_secs_f64() + seconds);
    }

    pub fn finish(&mut self) -> Metrics {
        while !self.ended {
            self.run_for(1.0);
        }
        self.run.metrics().unwrap()
    }

    /// The node's Agent, at the present time and place.
    pub fn agent(&mut self, id: NodeId) -> &mut Agent {
        self.run.advance(id, self.now);
        self.run.network.agent(id).unwrap()
    }

    pub fn name(&self, item: u32) -> Name {
        self.run.plan.catalogue.name(item, 0)
    }

    pub fn holds(&mut self, id: NodeId, item: u32) -> bool {
        let key = self.name(item).key();
        self.agent(id).store().get(key).is_some()
    }

    pub fn preload(&mut self, id: NodeId, item: u32) {
        let data = self.run.plan.catalogue.data(&self.name(item));
        self.agent(id).publish(&data);
    }

    /// Makes a request, and goes on at once.
    pub fn request(&mut self, id: NodeId, item: u32) {
        self.run.request(id, self.now, item);
        self.pump();
    }

    /// Makes a request, lets half a second pass, and returns the Interests, Nacks and answers that
    /// were sent meanwhile, such as `I 1>2`, `N 2>1` and `D 2>1`. A `*` is a broadcast.
    pub fn fetch(&mut self, id: NodeId, item: u32) -> Vec<String> {
        let first = self.log.len();
        self.request(id, item);
        self.run_for(0.5);
        self.story(first)
    }

    pub fn story(&self, first: usize) -> Vec<String> {
        let line = |sent: &Sent| {
            let to = if let Face::Peer(peer) = sent.to { peer.to_string() } else { "*".into() };
            let kind = match sent.frame.packet {
                Packet::Interest(_) => 'I',
                Packet::Nack(..) => 'N',
                Packet::Data(_) if to != "*" => 'D',
                _ => return None,
            };
            Some(format!("{kind} {}>{to}", sent.from))
        };
        self.log[first..].iter().filter_map(line).collect()
    }

    /// Delivers bytes as if `from` had sent them over a wire.
    pub fn inject(&mut self, to: NodeId, from: NodeId, bytes: &[u8]) {
        self.hand(to, from, None, bytes);
        self.pump();
    }

    pub fn position(&self, id: NodeId) -> Option<Vec2> {
        let trip = self.run.plan.stations[id as usize].trip(self.now)?;
        (trip.start() <= self.now).then(|| trip.track.position(self.now.as_secs_f64()))
    }

    fn hand(&mut self, to: NodeId, from: NodeId, radio: Option<u8>, bytes: &[u8]) {
        self.run.receive(
            to,
            self.now,
            Hop { from, to, radio },
            wire::Heard { bytes, frame: &wire::decode(bytes) },
        );
    }

    fn schedule(&mut self, at: Time, event: Event) {
        self.scheduled += 1;
        self.events.insert((at, self.scheduled), event);
    }

    fn pump(&mut self) {
        while let Some((from, command)) = self.run.poll_command() {
            match command {
                Command::Wake(at) => self.schedule(at, Event::Wake(from)),
                Command::Send(face, bytes) => {
                    let sent =
                        Sent { at: self.now, from, to: face, frame: wire::decode(&bytes).unwrap() };
                    for (to, radio) in self.receivers(from, face) {
                        if !(self.loses)(&sent, to) {
                            self.schedule(
                                self.now + LATENCY,
                                Event::Arrive { to, from, radio, bytes: bytes.clone() },
                            );
                        }
                    }
                    self.log.push(sent);
                }
                other => panic!("{other:?} is for host ndnsim"),
            }
        }
    }

    fn receivers(&self, from: NodeId, face: Face) -> Vec<(NodeId, Option<u8>)> {
        let plan = &self.run.plan;
        let hears = |to: NodeId, own: &Antenna| {
            let antennas = &plan.stations[to as usize].antennas;
            let radio = antennas.iter().position(|it| it.channel == own.channel && to != from)?;
            let range_m = plan.link.range_m(own.range_m, antennas[radio].range_m);
            (self.position(from)?.distance(self.position(to)?) <= range_m)
                .then_some((to, Some(radio as u8)))
        };
        let own = &plan.stations[from as usize].antennas;
        match face {
            Face::Peer(peer) if plan.wired_peers(from).contains(&peer) => vec![(peer, None)],
            Face::Peer(peer) => own.iter().find_map(|it| hears(peer, it)).into_iter().collect(),
            Face::Broadcast(radio) => (0..plan.stations.len() as NodeId)
                .filter_map(|to| hears(to, &own[radio as usize]))
                .collect(),
            other => panic!("a frame was sent to {other:?}"),
        }
    }
}
