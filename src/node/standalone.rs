//! An Agent with its own forwarder, for a host that has only links and apps.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::Rng;

use super::{Agent, Forwarder, Output, Setup, wire};
use crate::model::message::Motion;
use crate::model::{
    Arrival, Data, Field, Interest, Name, NodeId, Packet, Random, Time, random_stream,
};

pub struct Standalone {
    pub agent: Agent,
    forwarder: Forwarder,
    /// Where the host last said that it was, and when. It has kept its course since.
    course: (Time, Motion),
    nonces: Random,
    outputs: VecDeque<Output>,
}

impl Standalone {
    /// A producer that `publishes` has no repository, unless its scheme wants one.
    pub fn new(mut setup: Setup, publishes: bool, now: Time, motion: Motion) -> Self {
        if publishes && setup.policy.protects_own() != Time::MAX {
            setup.profile.repository.clear();
        }
        Self {
            nonces: random_stream(setup.seed, "nonces", setup.stream),
            agent: Agent::new(setup, now, motion),
            forwarder: Forwarder::default(),
            course: (now, motion),
            outputs: VecDeque::new(),
        }
    }

    pub fn poll(&mut self) -> Option<Output> {
        self.outputs.pop_front()
    }

    /// Runs the timers that are due.
    pub fn advance(&mut self, now: Time) {
        let (since, motion) = self.course;
        self.agent.advance(now, motion.after(now - since));
        self.agent.on_timer();
        self.drain();
    }

    pub fn set_motion(&mut self, now: Time, motion: Motion) {
        self.course = (now, motion);
        self.advance(now);
    }

    pub fn set_route(&mut self, now: Time, prefix: &Name, next_hop: Option<NodeId>) {
        self.handle(now, |_, agent| {
            agent.update_routes(|routes| {
                let number = Arc::make_mut(&mut routes.prefixes).add(prefix);
                routes.next_hops.resize(routes.next_hops.len().max(number + 1), None);
                routes.next_hops[number] = next_hop;
            });
        });
    }

    pub fn receive(&mut self, now: Time, from: NodeId, radio: Option<u8>, frame: &[u8]) {
        self.handle(now, |forwarder, agent| forwarder.on_frame(agent, from, radio, frame));
    }

    pub fn overhear(&mut self, now: Time, from: NodeId, to: NodeId, radio: u8, bytes: &[u8]) {
        self.handle(now, |forwarder, agent| {
            let heard = wire::Heard { bytes, frame: &wire::decode(bytes) };
            if let (Some(arrival), Ok(frame)) =
                (agent.overhear(from, to, radio, heard), heard.frame)
            {
                forwarder.on_packet(agent, &frame.packet, &arrival);
            }
        });
    }

    pub fn request(&mut self, now: Time, name: Name, lifetime: Time, must_be_fresh: bool) {
        let packet = Packet::Interest(Interest {
            name,
            nonce: self.nonces.random(),
            lifetime,
            must_be_fresh,
        });
        self.handle(now, |forwarder, agent| {
            forwarder.on_packet(agent, &packet, &Arrival::from_app())
        });
    }

    /// The node's repository answers with a Data that was made `age` ago.
    pub fn answer(&mut self, now: Time, data: Data, age: Time) {
        let mut arrival = Arrival::from_app();
        if !age.is_zero() {
            arrival.header.set(Field::ProducedMs, now.saturating_sub(age).as_millis() as u64);
        }
        self.handle(now, |forwarder, agent| {
            forwarder.on_packet(agent, &Packet::Data(data), &arrival)
        });
    }

    /// A Data that the repository has is not also stored.
    pub fn publish(&mut self, now: Time, data: &Data) {
        self.handle(now, |_, agent| {
            if !agent.profile().serves(&data.name) {
                agent.publish(data);
            }
        });
    }

    fn handle(&mut self, now: Time, event: impl FnOnce(&mut Forwarder, &mut Agent)) {
        self.advance(now);
        event(&mut self.forwarder, &mut self.agent);
        self.drain();
    }

    /// The PIT must know what was sent before the next event, however late the host polls.
    fn drain(&mut self) {
        self.outputs.extend(std::iter::from_fn(|| self.forwarder.poll(&mut self.agent)));
    }
}
