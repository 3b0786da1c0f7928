//! Packets, and the faces that they come from and go to.

use super::{Field, Header, Name, NodeId, Time};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interest {
    pub name: Name,
    pub nonce: u32,
    pub lifetime: Time,
    pub must_be_fresh: bool,
}

/// A Data packet without its payload, which no decision needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data {
    pub name: Name,
    /// Zero where the packet has no FreshnessPeriod. It then never satisfies MustBeFresh.
    pub freshness: Time,
    pub payload_bytes: u32,
}

/// NDNLPv2's reason code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NackReason(pub u64);

impl NackReason {
    pub const DUPLICATE: Self = Self(100);
    pub const NO_ROUTE: Self = Self(150);
}

/// What one frame carries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Packet {
    Interest(Interest),
    Data(Data),
    Nack(Interest, NackReason),
    /// Position and velocity, then whatever the scheme adds.
    Beacon(Vec<u8>),
    /// A scheme's own message.
    Message(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Face {
    /// The node's own consumers and producers.
    App,
    /// One neighbour, by wire or by unicast.
    Peer(NodeId),
    /// Everyone in range of the node's radio of this index.
    Broadcast(u8),
    /// Wherever the host's own routing table says.
    Fib,
}

/// How a packet reached this node.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    /// `App` or `Peer`.
    pub from: Face,
    /// The index of the radio that heard it.
    pub radio: Option<u8>,
    /// The sender's fields, with the last link already added to the hop count.
    pub header: Header,
    /// The driver's privacy class made this vehicle refuse the Data.
    pub refused: bool,
}

impl Arrival {
    pub fn from_app() -> Self {
        Self { from: Face::App, radio: None, header: Header::default(), refused: false }
    }

    /// Links crossed from the consumer, for an Interest, or from whoever answered, for a Data.
    pub fn hops(&self) -> u64 {
        self.header.get(Field::Hops).unwrap_or(0)
    }

    pub fn peer(&self) -> Option<NodeId> {
        match self.from {
            Face::Peer(peer) => Some(peer),
            _ => None,
        }
    }
}
