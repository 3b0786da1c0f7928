//! What stands between a node's apps and its links, and what it asks of the host.

use std::collections::VecDeque;

use crate::model::{Arrival, Data, Face, Header, NodeId, Packet, Time};
use crate::node::wire::Heard;
use crate::node::{Agent, Forwarder, Output};

/// What the host must do for a node.
#[derive(Debug)]
pub enum Command {
    /// Call `Run::wake` at this time.
    Wake(Time),
    /// Hand a frame to a link.
    Send(Face, Vec<u8>),
    Errand(Box<Errand>),
}

/// For a forwarder that lives in the host, as NFD does.
#[derive(Debug)]
pub enum Errand {
    /// The node has a new Agent, and starts with an empty Content Store.
    Begin,
    /// Take a packet from the node's own apps.
    Inject(Packet, Header),
    /// Put a Data in the Content Store as a publication.
    Publish(Data),
    /// The Agent has actions.
    Drain,
}

/// How a frame came.
#[derive(Clone, Copy)]
pub struct Hop {
    pub from: NodeId,
    /// The node itself, unless it overhears a frame for another.
    pub to: NodeId,
    /// The index of the radio that heard it, and `None` for a wire.
    pub radio: Option<u8>,
}

/// One node's way into the run's queue of commands.
pub struct Orders<'a>(pub NodeId, pub &'a mut VecDeque<(NodeId, Command)>);

impl Orders<'_> {
    pub fn give(&mut self, command: Command) {
        self.1.push_back((self.0, command));
    }
}

/// Makes the stack for a new Agent.
pub type NewStack = fn(&mut Orders) -> Box<dyn Stack>;

/// Each method takes the node's Agent, already advanced to the present. Those with a default do
/// nothing where the host drives the Agent itself.
pub trait Stack {
    /// A packet from the node's own apps.
    fn inject(&mut self, agent: &mut Agent, packet: Packet, header: Header, orders: &mut Orders);

    fn publish(&mut self, agent: &mut Agent, data: Data, orders: &mut Orders);

    fn receive(&mut self, _: &mut Agent, _: Hop, _: Heard) {}

    fn on_timer(&mut self, _: &mut Agent) {}

    fn next_deadline(&self, _: &Agent) -> Option<Time> {
        None
    }

    /// Sends what there is to send, up to the next packet for the node's own apps.
    fn poll(&mut self, _: &mut Agent, _: &mut Orders) -> Option<(Packet, Header)> {
        None
    }

    /// The apps have nothing more for now.
    fn rest(&mut self, _: &Agent, _: &mut Orders) {}
}

/// Our own forwarder.
pub const FORWARDER: NewStack = |_| Box::<Forwarder>::default();

impl Stack for Forwarder {
    fn inject(&mut self, agent: &mut Agent, packet: Packet, header: Header, _: &mut Orders) {
        self.on_packet(agent, &packet, &Arrival { header, ..Arrival::from_app() });
    }

    fn publish(&mut self, agent: &mut Agent, data: Data, _: &mut Orders) {
        agent.publish(&data);
    }

    fn receive(&mut self, agent: &mut Agent, Hop { from, to, radio }: Hop, heard: Heard) {
        let arrival = match radio {
            Some(radio) if to != agent.profile().id => agent.overhear(from, to, radio, heard),
            _ => agent.hear(from, radio, heard),
        };
        if let (Some(arrival), Ok(frame)) = (arrival, heard.frame) {
            self.on_packet(agent, &frame.packet, &arrival);
        }
    }

    fn on_timer(&mut self, agent: &mut Agent) {
        agent.on_timer();
    }

    fn next_deadline(&self, agent: &Agent) -> Option<Time> {
        agent.next_deadline()
    }

    fn poll(&mut self, agent: &mut Agent, orders: &mut Orders) -> Option<(Packet, Header)> {
        loop {
            match Forwarder::poll(self, agent)? {
                Output::Frame(face, frame) => orders.give(Command::Send(face, frame)),
                Output::Local(packet, header) => return Some((packet, header)),
            }
        }
    }
}
