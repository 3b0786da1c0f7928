//! What must hold for any frame and any policy text. The fuzzer and CI both run these.

#![allow(dead_code, reason = "each fuzz target uses one")]

use std::collections::VecDeque;
use std::sync::Arc;

use roadcache::cache::replacement;
use roadcache::forwarding::Mode;
use roadcache::model::message::Motion;
use roadcache::model::{
    Arrival, Data, Face, Field, Header, Interest, NackReason, Name, NodeId, Packet, Profile, Role,
    Time, Vec2,
};
use roadcache::node::{Agent, Forwarder, Output, Setup, wire};
use roadcache::policy::Policy;
use roadcache::scheme;

const ROLES: [Role; 4] = [Role::Rsu, Role::Vehicle, Role::Vehicle, Role::Vehicle];
const MODES: [Mode; 3] = [Mode::Routed, Mode::Learned, Mode::Spray];
const CAPACITY: usize = 3;

/// A text that is accepted means the same once spelt out, and nodes can run under it.
pub fn policy(bytes: &[u8]) {
    let Ok(policy) = spell(bytes).parse::<Policy>() else { return };
    for text in [policy.resolved(), policy.to_string()] {
        assert_eq!(text.parse::<Policy>().unwrap().resolved(), policy.resolved());
    }
    let mut cell = Cell::new(&policy, MODES[bytes.len() % MODES.len()]);
    for item in 0..12 {
        cell.request(1 + usize::from(item) % 3, item % 5);
        cell.wait(Time::from_millis(300));
    }
}

/// Each byte that is not UTF-8 stands for a name, so that chance finds policies with parameters.
fn spell(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        for &byte in chunk.invalid() {
            let names = text.split(':').next().unwrap_or_default().parse::<Policy>();
            let parameters: Vec<_> = names.iter().flat_map(Policy::parameters).collect();
            text += &if text.is_empty() {
                format!("{}+", pick(scheme::REGISTRY, byte).about.name)
            } else if parameters.is_empty() {
                pick(replacement::REGISTRY, byte).about.name.into()
            } else {
                format!(":{}=", pick(&parameters, byte).name)
            };
        }
    }
    text
}

/// Three bytes choose the scheme, replacement and forwarding. Each step after them is a kind, a
/// pair of nodes, a pause and a length, followed by that many bytes of a frame.
pub fn frames(bytes: &[u8]) {
    check_round_trip(bytes);
    let [scheme, replacement, mode, ref steps @ ..] = *bytes else { return };
    let names =
        [pick(scheme::REGISTRY, scheme).about, pick(replacement::REGISTRY, replacement).about];
    let policy = format!("{}+{}", names[0].name, names[1].name).parse().unwrap();
    let (mut cell, mut steps) = (Cell::new(&policy, *pick(&MODES, mode)), steps);
    while let [kind, nodes, pause, length, ref rest @ ..] = *steps {
        let body;
        (body, steps) = rest.split_at(rest.len().min(length.into()));
        let to = usize::from(nodes) % ROLES.len();
        // One sender in five is a node that the others have never heard.
        let from = (to + 1 + usize::from(nodes / 4) % 4) % 5;
        match cell.forge(kind % 8, kind / 8, body) {
            Some(frame) => {
                check_round_trip(&frame);
                cell.deliver(to, from, &frame);
            }
            None => cell.request(to, kind / 8),
        }
        cell.wait(Time::from_millis(8 * u64::from(pause)));
    }
}

fn pick<T>(all: &[T], byte: u8) -> &T {
    &all[usize::from(byte) % all.len()]
}

fn check_round_trip(bytes: &[u8]) {
    if let Ok(frame) = wire::decode(bytes) {
        assert_eq!(
            wire::decode(&wire::encode(&frame.packet, &frame.header)).unwrap().packet,
            frame.packet
        );
    }
}

fn interest(item: u8, nonce: u32) -> Interest {
    let name = Name::from_path(&format!("/p0/c{}/s0/{item}", item % 2));
    Interest { name, nonce, lifetime: Time::from_secs(2), must_be_fresh: item.is_multiple_of(3) }
}

fn data(name: Name) -> Packet {
    Packet::Data(Data { name, freshness: Time::from_secs(1), payload_bytes: 4 })
}

/// An RSU that produces everything and three vehicles, all within range of each other.
struct Cell {
    nodes: Vec<(Agent, Forwarder)>,
    now: Time,
    /// The latest frames that the nodes themselves sent.
    heard: VecDeque<Vec<u8>>,
    nonce: u32,
}

impl Cell {
    fn new(policy: &Policy, forwarding: Mode) -> Self {
        let node = |(id, role): (NodeId, Role)| {
            let (prefix, mut profile) = (Name::from_path("/p0"), Profile::new(id, role, CAPACITY));
            (profile.range_m, profile.produces) = (300.0, id == 0);
            profile.repository.extend((id == 0).then(|| prefix.clone()));
            let (policy, measured) = (policy.clone(), Time::ZERO..Time::MAX);
            let setup = Setup { profile, policy, forwarding, seed: 1, stream: id.into(), measured };
            let mut agent = Agent::new(setup, Time::ZERO, motion(id as usize, Time::ZERO));
            agent.update_routes(|routes| {
                Arc::make_mut(&mut routes.prefixes).add(&prefix);
                routes.next_hops.extend((forwarding == Mode::Routed).then(|| id.checked_sub(1)));
            });
            (agent, Forwarder::default())
        };
        let nodes = (0..).zip(ROLES).map(node).collect();
        Self { nodes, now: Time::ZERO, heard: VecDeque::new(), nonce: 0 }
    }

    /// Most kinds wrap `body`, so that it reaches the decoders behind the link layer's.
    fn forge(&mut self, kind: u8, choice: u8, body: &[u8]) -> Option<Vec<u8>> {
        let mut header = Header::default();
        for field in body.chunks(9) {
            let value = field[1..].iter().fold(0, |value, byte| value << 8 | u64::from(*byte));
            header.set(*pick(&Field::ALL, field[0]), value);
        }
        self.nonce += 1;
        let interest = interest(choice % 8, self.nonce);
        let packet = match kind {
            0 => return Some(body.into()),
            1 => Packet::Beacon(body.into()),
            2 => Packet::Message(body.into()),
            3 => Packet::Interest(interest),
            4 => data(interest.name),
            5 => Packet::Nack(interest, NackReason::NO_ROUTE),
            6 => {
                let mut frame = self.heard.get(usize::from(choice))?.clone();
                for [place, byte] in body.as_chunks().0 {
                    let place = usize::from(*place) % frame.len();
                    frame[place] = *byte;
                }
                return Some(frame);
            }
            _ => return None,
        };
        Some(wire::encode(&packet, &header))
    }

    fn request(&mut self, id: usize, item: u8) {
        self.nonce += 1;
        let packet = Packet::Interest(interest(item % 8, self.nonce));
        let (agent, forwarder) = self.node(id);
        forwarder.on_packet(agent, &packet, &Arrival::from_app());
    }

    fn deliver(&mut self, to: usize, from: usize, frame: &[u8]) {
        let (agent, forwarder) = self.node(to);
        forwarder.on_frame(agent, from as NodeId, Some(0), frame);
    }

    fn node(&mut self, id: usize) -> &mut (Agent, Forwarder) {
        self.nodes[id].0.advance(self.now, motion(id, self.now));
        &mut self.nodes[id]
    }

    /// Timers run a millisecond apart at least, however short the policy makes them.
    fn wait(&mut self, span: Time) {
        let until = self.now + span;
        loop {
            self.exchange();
            let due = self.nodes.iter().filter_map(|node| node.0.next_deadline()).min();
            if self.now == until {
                return;
            }
            self.now = due.unwrap_or(until).max(self.now + Time::from_millis(1)).min(until);
            (0..ROLES.len()).for_each(|id| self.node(id).0.on_timer());
        }
    }

    fn exchange(&mut self) {
        for _ in 0..10_000 {
            let sent = (0..ROLES.len()).find_map(|id| {
                let (agent, forwarder) = self.node(id);
                assert!(agent.store().len() <= CAPACITY);
                Some((id, forwarder.poll(agent)?))
            });
            match sent {
                None => return,
                Some((from, Output::Frame(face, frame))) => {
                    assert!(wire::decode(&frame).is_ok(), "node {from} sent {frame:?}");
                    let hears = |to| !matches!(face, Face::Peer(peer) if peer as usize != to);
                    for to in (0..ROLES.len()).filter(|to| *to != from && hears(*to)) {
                        self.deliver(to, from, &frame);
                    }
                    self.heard.truncate(31);
                    self.heard.push_front(frame);
                }
                Some((id, Output::Local(Packet::Interest(interest), _))) => {
                    let (agent, forwarder) = self.node(id);
                    forwarder.on_packet(agent, &data(interest.name), &Arrival::from_app());
                }
                Some(_) => {}
            }
        }
        panic!("the nodes answer each other without end");
    }
}

fn motion(id: usize, now: Time) -> Motion {
    let velocity = Vec2::new(id as f64, 0.0);
    Motion { position: Vec2::new(30.0 * id as f64, 0.0), velocity }.after(now)
}
