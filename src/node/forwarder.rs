//! The forwarder of hosts `ns3` and `native`: NFD's pipelines around an Agent.

use std::collections::VecDeque;

use super::pit::Pit;
use super::{Action, Agent, Lookup, Outlet};
use crate::model::{Arrival, Data, Face, Field, Header, Interest, NackReason, NodeId, Packet};

#[derive(Debug, PartialEq, Eq)]
pub enum Output {
    Frame(Face, Vec<u8>),
    /// For the node's own consumer or producer.
    Local(Packet, Header),
}

/// Each method takes the node's Agent, already advanced to the present.
#[derive(Default)]
pub struct Forwarder {
    pit: Pit,
    outputs: VecDeque<Output>,
}

impl Forwarder {
    pub fn on_frame(&mut self, agent: &mut Agent, from: NodeId, radio: Option<u8>, frame: &[u8]) {
        if let Some((packet, arrival)) = agent.receive(from, radio, frame) {
            self.on_packet(agent, &packet, &arrival);
        }
    }

    pub fn on_packet(&mut self, agent: &mut Agent, packet: &Packet, arrival: &Arrival) {
        self.pit.expire(agent.now());
        match packet {
            Packet::Interest(interest) => self.on_interest(agent, interest, arrival),
            Packet::Data(data) => self.on_data(agent, data, arrival),
            Packet::Nack(interest, _) if self.pit.was_sent(interest, arrival.from) => {
                agent.on_nack(interest, arrival);
            }
            _ => {}
        }
    }

    /// The next thing to send, the Agent's actions included.
    pub fn poll(&mut self, agent: &mut Agent) -> Option<Output> {
        while let Some(action) = agent.poll_action() {
            self.carry_out(agent, action);
        }
        self.outputs.pop_front()
    }

    fn on_interest(&mut self, agent: &mut Agent, interest: &Interest, arrival: &Arrival) {
        if self.pit.is_loop(interest, arrival.from) {
            let nack = Packet::Nack(interest.clone(), NackReason::DUPLICATE);
            return self.send(agent, arrival.from, nack, Header::default());
        }
        let looks =
            !self.pit.is_pending(interest.name.key()) && agent.may_answer(interest, arrival);
        if looks && let Some(data) = agent.find(interest).cloned() {
            let header = agent.on_hit(interest, &data, arrival);
            return self.send(agent, arrival.from, Packet::Data(data), header);
        }
        self.pit.add_incoming(interest, arrival.from, agent.now());
        let lookup = if looks { Lookup::Missed } else { Lookup::Skipped };
        let is_ours = agent.profile().serves(&interest.name);
        agent.on_miss(
            interest,
            arrival,
            lookup,
            if is_ours { Outlet::Producer } else { Outlet::Network },
        );
    }

    fn on_data(&mut self, agent: &mut Agent, data: &Data, arrival: &Arrival) {
        let Some(waiting) = self.pit.satisfy(data.name.key(), data.freshness, agent.now()) else {
            if arrival.header.has(Field::Unasked) {
                agent.on_data(data, arrival, false);
            }
            return;
        };
        let onward = agent.on_data(data, arrival, true).onward;
        // A node's consumer and its producer share the App face, so Data may go back out of it.
        for face in waiting.into_iter().filter(|face| *face != arrival.from || *face == Face::App) {
            self.send(agent, face, Packet::Data(data.clone()), onward);
        }
    }

    fn carry_out(&mut self, agent: &mut Agent, action: Action) {
        let now = agent.now();
        match action {
            Action::Forward { interest, face, header } => {
                if self.pit.add_outgoing(&interest, face, now) {
                    self.send(agent, face, Packet::Interest(interest), header);
                }
            }
            Action::Nack { interest, face } => {
                if let Some(nonce) = self.pit.remove_incoming(interest.name.key(), face, now) {
                    let nack = Packet::Nack(Interest { nonce, ..interest }, NackReason::NO_ROUTE);
                    self.send(agent, face, nack, Header::default());
                }
            }
            Action::Push { data, face, header } => {
                self.send(agent, face, Packet::Data(data), header)
            }
            Action::Evict { .. } => {}
            Action::Transmit { face, frame } => self.outputs.push_back(Output::Frame(face, frame)),
        }
    }

    fn send(&mut self, agent: &mut Agent, face: Face, packet: Packet, header: Header) {
        if agent.takes_over(face, &packet, None, &header) {
            return;
        }
        self.outputs.push_back(match face {
            Face::App => Output::Local(packet, header),
            _ => Output::Frame(face, agent.frame(face, &packet, &header)),
        });
    }
}
