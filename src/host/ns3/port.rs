//! One node's Agent as NFD's hooks meet it.
//!
//! NFD passes only the packet from hook to hook, so the port holds what travels beside it.

use rustc_hash::FxHashSet;

use super::convert::{nanoseconds, time};
use super::values::{self, ActionKind, Counts, FaceRef, Pose, Reception, Verdict};
use crate::model::message::Motion;
use crate::model::{
    Arrival, Data, Face, Field, Header, Interest, Key, NackReason, Name, NodeId, Packet, Vec2, tlv,
};
use crate::node::{Action, Agent, Lookup, Outlet, Passage, wire};
use crate::simulation::network::Network;

pub struct Port {
    pub id: NodeId,
    /// Of the packet that NFD is handling.
    arrival: Arrival,
    /// For the Data that NFD is sending.
    pub onward: Header,
    /// For the Interest of the last `Forward`.
    outgoing: Option<(Key, Header)>,
}

pub fn key_of(name: &[u8]) -> u64 {
    Key::of(name).0
}

pub fn new_port(id: u32) -> Box<Port> {
    Box::new(Port { id, arrival: Arrival::from_app(), onward: Header::default(), outgoing: None })
}

impl From<&Pose> for Motion {
    fn from(pose: &Pose) -> Self {
        Self { position: Vec2::new(pose.x, pose.y), velocity: Vec2::new(pose.vx, pose.vy) }
    }
}

fn as_interest(bytes: &[u8]) -> Option<Interest> {
    if let Ok(Packet::Interest(interest)) = wire::decode_packet(bytes) {
        Some(interest)
    } else {
        None
    }
}

fn as_data(bytes: &[u8]) -> Option<Data> {
    if let Ok(Packet::Data(data)) = wire::decode_packet(bytes) { Some(data) } else { None }
}

fn verdict(outcome: Option<(Key, Passage)>) -> Verdict {
    let evicted = outcome.and_then(|(_, passage)| passage.evicted);
    Verdict {
        key: outcome.map_or(0, |(key, _)| key.0),
        kept: outcome.is_some_and(|(_, passage)| passage.kept),
        evicts: evicted.is_some(),
        evicted: evicted.map_or(0, |key| key.0),
    }
}

fn name_element(name: &Name) -> Vec<u8> {
    let mut element = Vec::with_capacity(name.wire().len() + 4);
    tlv::put(&mut element, wire::NAME, name.wire());
    element
}

impl Port {
    fn with_interest<R: Default>(
        &self,
        network: &mut Network,
        interest: &[u8],
        act: impl FnOnce(&mut Agent, &Interest) -> R,
    ) -> R {
        network
            .agent(self.id)
            .zip(as_interest(interest))
            .map(|(agent, it)| act(agent, &it))
            .unwrap_or_default()
    }

    pub fn advance(&self, network: &mut Network, now_ns: i64, pose: &Pose) -> bool {
        network.agent(self.id).map(|agent| agent.advance(time(now_ns), pose.into())).is_some()
    }

    pub fn receive(
        &mut self,
        network: &mut Network,
        from: u32,
        radio: i32,
        frame: &[u8],
    ) -> Reception {
        let (mut may_answer, mut is_push) = (true, false);
        let arrival = network.agent(self.id).and_then(|agent| {
            let (packet, arrival) = agent.receive(from, u8::try_from(radio).ok(), frame)?;
            if let Packet::Interest(interest) = &packet {
                may_answer = agent.may_answer(interest, &arrival);
            }
            is_push = matches!(packet, Packet::Data(_)) && arrival.header.has(Field::Unasked);
            Some(arrival)
        });
        self.begin(from, arrival, may_answer, is_push)
    }

    pub fn overhears(&self, network: &mut Network) -> bool {
        network.agent(self.id).is_some_and(|agent| agent.overhears())
    }

    pub fn overhear(
        &mut self,
        network: &mut Network,
        from: u32,
        to: u32,
        radio: i32,
        frame: &[u8],
    ) -> Reception {
        let heard = wire::Heard { bytes: frame, frame: &wire::decode(frame) };
        let both = network.agent(self.id).zip(u8::try_from(radio).ok());
        let arrival = both.and_then(|(agent, radio)| agent.overhear(from, to, radio, heard));
        self.begin(from, arrival, false, arrival.is_some())
    }

    fn begin(
        &mut self,
        from: NodeId,
        arrival: Option<Arrival>,
        may_answer: bool,
        is_push: bool,
    ) -> Reception {
        // A script's own face gives NFD even what the Agent turns away.
        let turned_away = Arrival { from: Face::Peer(from), refused: true, ..Arrival::from_app() };
        self.arrival = arrival.unwrap_or(turned_away);
        Reception {
            goes_on: arrival.is_some(),
            may_answer,
            is_push,
            is_lookup: self.arrival.header.has(Field::Lookups),
            hops: self.arrival.hops(),
        }
    }

    pub fn expect_app(&mut self, produced_ms: i64) {
        self.arrival = Arrival::from_app();
        if let Ok(produced_ms) = u64::try_from(produced_ms) {
            self.arrival.header.set(Field::ProducedMs, produced_ms);
        }
    }

    pub fn may_answer(&self, network: &mut Network, interest: &[u8]) -> bool {
        self.with_interest(network, interest, |agent, it| agent.may_answer(it, &self.arrival))
    }

    pub fn is_produced_here(&self, network: &mut Network, interest: &[u8]) -> bool {
        self.with_interest(network, interest, |agent, it| agent.profile().serves(&it.name))
    }

    pub fn on_hit(&mut self, network: &mut Network, interest: &[u8], data: &[u8]) {
        self.onward = self.with_interest(network, interest, |agent, interest| {
            as_data(data)
                .map(|data| agent.on_hit(interest, &data, &self.arrival))
                .unwrap_or_default()
        });
    }

    pub fn on_miss(
        &self,
        network: &mut Network,
        interest: &[u8],
        looked: bool,
        outlet: values::Outlet,
    ) {
        let lookup = if looked { Lookup::Missed } else { Lookup::Skipped };
        let outlet = match outlet {
            values::Outlet::Producer => Outlet::Producer,
            values::Outlet::Nowhere => Outlet::Nowhere,
            values::Outlet::Host => Outlet::Host,
            _ => Outlet::Network,
        };
        self.with_interest(network, interest, |agent, it| {
            agent.on_miss(it, &self.arrival, lookup, outlet)
        });
    }

    pub fn on_data(&mut self, network: &mut Network, data: &[u8], solicited: bool) -> Verdict {
        let outcome = (network.agent(self.id).zip(as_data(data)))
            .map(|(agent, data)| (data.name.key(), agent.on_data(&data, &self.arrival, solicited)));
        self.onward = outcome.map(|(_, passage)| passage.onward).unwrap_or_default();
        verdict(outcome)
    }

    pub fn pass_data(&mut self, network: &mut Network, data: &[u8]) {
        let refused = std::mem::replace(&mut self.arrival.refused, true);
        self.on_data(network, data, true);
        self.arrival.refused = refused;
    }

    pub fn publish(&self, network: &mut Network, data: &[u8]) -> Verdict {
        let both = network.agent(self.id).zip(as_data(data));
        verdict(both.map(|(agent, data)| (data.name.key(), agent.publish(&data))))
    }

    pub fn on_nack(&self, network: &mut Network, interest: &[u8]) {
        self.with_interest(network, interest, |agent, it| agent.on_nack(it, &self.arrival));
    }

    pub fn close_pending(&self, network: &mut Network, interest: &[u8], satisfied: bool) {
        self.with_interest(network, interest, |agent, it| {
            agent.close_pending(it.name.key(), satisfied)
        });
    }

    pub fn erase(&self, network: &mut Network, key: u64) {
        network.agent(self.id).into_iter().for_each(|agent| agent.erase(Key(key)));
    }

    pub fn keep_only(&self, network: &mut Network, keys: &[u64]) {
        let Some(agent) = network.agent(self.id) else { return };
        let kept: FxHashSet<Key> = keys.iter().copied().map(Key).collect();
        let held = agent.store().iter().map(|(key, _)| key);
        let gone: Vec<Key> = held.filter(|key| !kept.contains(key)).collect();
        gone.into_iter().for_each(|key| agent.erase(key));
    }

    pub fn resize(&self, network: &mut Network, capacity: u64) -> Vec<u64> {
        let evicted =
            network.agent(self.id).into_iter().flat_map(|it| it.resize(capacity as usize));
        evicted.map(|key| key.0).collect()
    }

    pub fn on_timer(&self, network: &mut Network) {
        network.agent(self.id).into_iter().for_each(Agent::on_timer);
    }

    pub fn next_deadline(&self, network: &mut Network) -> i64 {
        nanoseconds(network.agent(self.id).and_then(|agent| agent.next_deadline()))
    }

    pub fn poll_action(&mut self, network: &mut Network) -> values::Action {
        let (kind, face, key, nonce, bytes) =
            match network.agent(self.id).and_then(Agent::poll_action) {
                None => (ActionKind::None, Face::App, 0, 0, Vec::new()),
                Some(Action::Forward { interest, face, header }) => {
                    self.outgoing = Some((interest.name.key(), header));
                    (ActionKind::Forward, face, 0, interest.nonce, name_element(&interest.name))
                }
                Some(Action::Nack { interest, face }) => {
                    (ActionKind::Nack, face, 0, 0, name_element(&interest.name))
                }
                Some(Action::Push { data, face, header }) => {
                    self.onward = header;
                    (ActionKind::Push, face, data.name.key().0, 0, Vec::new())
                }
                // The same event may have brought that Data again.
                Some(Action::Evict { key })
                    if network.agent(self.id).is_some_and(|it| it.store().get(key).is_some()) =>
                {
                    return self.poll_action(network);
                }
                Some(Action::Evict { key }) => (ActionKind::Evict, Face::App, key.0, 0, Vec::new()),
                Some(Action::Transmit { face, frame }) => (ActionKind::Transmit, face, 0, 0, frame),
            };
        if kind != ActionKind::Forward {
            self.outgoing = None;
        }
        values::Action { kind, face: face.into(), key, nonce, bytes }
    }

    pub fn frame(
        &mut self,
        network: &mut Network,
        face: FaceRef,
        bytes: &[u8],
        nack_reason: i64,
    ) -> Vec<u8> {
        let Some((agent, packet)) = network.agent(self.id).zip(wire::decode_packet(bytes).ok())
        else {
            return Vec::new();
        };
        let nack = u64::try_from(nack_reason).ok().map(NackReason);
        let header = match (&packet, self.outgoing) {
            (Packet::Data(_), _) => self.onward,
            _ if nack.is_some() => Header::default(),
            (Packet::Interest(it), Some((key, header))) if key == it.name.key() => header,
            (Packet::Interest(it), _) => agent.interest_header(it.name.key()),
            _ => Header::default(),
        };
        if agent.takes_over(face.into(), &packet, Some(bytes), &header) {
            return Vec::new();
        }
        let frame = wire::wrap(&header, nack, |out| out.extend_from_slice(bytes));
        let packet = match (packet, nack) {
            (Packet::Interest(interest), Some(reason)) => Packet::Nack(interest, reason),
            (packet, _) => packet,
        };
        agent.note_sent(face.into(), &packet, &header, frame.len());
        frame
    }

    pub fn note_request(&self, network: &mut Network, app_face: u64, interest: &[u8]) {
        if let Some((now, it)) =
            network.agent(self.id).map(|it| it.now()).zip(as_interest(interest))
        {
            let wish = (self.id, app_face, it.name.key());
            network.observed.on_interest(wish, now, it.lifetime, &mut network.ledger);
        }
    }

    pub fn note_answer(&self, network: &mut Network, app_face: u64, interest: &[u8]) {
        if let Some((now, it)) =
            network.agent(self.id).map(|it| it.now()).zip(as_interest(interest))
        {
            let wish = (self.id, app_face, it.name.key());
            network.observed.on_data(wish, now, (&self.onward).into(), &mut network.ledger);
        }
    }

    pub fn counts(&self, network: &mut Network) -> Counts {
        let tally = network.agent(self.id).map(|agent| agent.tally()).unwrap_or_default();
        Counts { lookups: tally.lookups, hits: tally.hits }
    }

    pub fn cluster_head(&self, network: &mut Network) -> i64 {
        network.agent(self.id).and_then(Agent::cluster_head).map_or(-1, i64::from)
    }
}
