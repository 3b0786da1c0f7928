//! What hooks are given, and what they return.

use std::borrow::Cow;
use std::time::Duration;

use crate::model::{self, Arrival, Data, Field, Header, Name, Vec2, message, tlv};

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It moves.
    Vehicle,
    /// A roadside unit.
    Rsu,
    /// A node with wires only.
    Router,
}

impl Role {
    pub(crate) fn of(role: model::Role) -> Self {
        match role {
            model::Role::Vehicle => Self::Vehicle,
            model::Role::Rsu => Self::Rsu,
            model::Role::Router => Self::Router,
        }
    }
}

/// Where a node is, and how it moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    /// x and y, in metres.
    pub position: [f64; 2],
    /// Along x and y, in metres a second.
    pub velocity: [f64; 2],
}

impl Motion {
    pub(crate) fn of(message::Motion { position, velocity }: message::Motion) -> Self {
        Self { position: [position.x, position.y], velocity: [velocity.x, velocity.y] }
    }

    pub(crate) fn course(self) -> message::Motion {
        let [position, velocity] = [self.position, self.velocity].map(|[x, y]| Vec2::new(x, y));
        message::Motion { position, velocity }
    }
}

/// An Interest or a Data, as a scheme sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Packet<'a> {
    /// Such as `/p3/c1/s4/207`.
    pub name: &'a str,
    /// The name's hash, by which stores know it.
    pub key: u64,
    /// The scheme's own number. Zero costs no airtime, and any other value 5 to 12 bytes.
    pub field: u64,
    /// The scheme's own bytes, from [`Node::carry`](super::Node::carry).
    pub bytes: &'a [u8],
    /// Links crossed: by an Interest from its consumer, by a Data from the node that answered.
    pub hops: u64,
    /// Links that the Interest crossed to reach this node. Zero for a Data that none awaited.
    pub interest_hops: u64,
    /// A Data's FreshnessPeriod, or zero.
    pub freshness: Duration,
    /// A Data's payload, or zero.
    pub payload_bytes: u32,
    /// The neighbour that sent it, or `None` for this node's own consumer or producer.
    pub from: Option<u32>,
    /// For an Interest that asks this node's cache only: how many more caches may be asked.
    pub lookups_left: Option<u64>,
    /// Whether it is a Data, or else an Interest.
    pub is_data: bool,
    /// It came by radio, and not over a wire or from this node.
    pub by_radio: bool,
    /// An Interest of a neighbour or of this node's consumer awaits this Data.
    pub solicited: bool,
    /// This node's own consumer awaits this Data.
    pub requested_here: bool,
    /// This node's scheme has [fetched](super::Node::fetch) it.
    pub fetched: bool,
    /// It was sent to another node.
    pub overheard: bool,
    /// The driver's privacy class made this vehicle refuse the Data.
    pub refused: bool,
    pub(crate) produced_ms: Option<u64>,
    /// The name's components, as NDN encodes them.
    pub(crate) wire: &'a [u8],
    pub(crate) parsed: Option<&'a Name>,
    /// With the fields in which the published schemes carry their numbers. Empty in a plugin.
    pub(crate) header: &'a Header,
}

impl<'a> Packet<'a> {
    /// The value of each component of the name. A segment number is a big-endian integer.
    pub fn components(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let mut rest = self.wire;
        std::iter::from_fn(move || Some(tlv::take(&mut rest).ok()?.1))
    }

    /// The key that all segments of one content share.
    pub fn content_key(&self) -> u64 {
        self.parsed_name().content_key().0
    }

    /// When a Data was produced, if its producer says so.
    pub fn produced(&self) -> Option<Duration> {
        self.produced_ms.map(Duration::from_millis)
    }

    /// Whether it is a neighbour's Interest that this node is asked to pass on.
    pub fn is_relayed(&self) -> bool {
        !self.is_data && self.from.is_some() && self.lookups_left.is_none()
    }

    pub(crate) fn parsed_name(&self) -> Cow<'a, Name> {
        let parse = || Name::from_wire(self.wire).unwrap_or_else(|_| Name::from_path(""));
        self.parsed.map_or_else(|| Cow::Owned(parse()), Cow::Borrowed)
    }

    #[inline]
    pub(crate) fn interest(name: &'a Name, arrival: &'a Arrival) -> Self {
        let header = &arrival.header;
        Self {
            name: "",
            key: name.key().0,
            field: header.get(Field::Plugin).unwrap_or(0),
            bytes: header.bytes(),
            hops: arrival.hops(),
            interest_hops: arrival.hops(),
            freshness: Duration::ZERO,
            payload_bytes: 0,
            from: arrival.peer(),
            lookups_left: header.get(Field::Lookups).map(|lookups| lookups.saturating_sub(1)),
            is_data: false,
            by_radio: arrival.radio.is_some(),
            solicited: false,
            requested_here: false,
            fetched: false,
            overheard: header.is_overheard(),
            refused: arrival.refused,
            produced_ms: header.get(Field::ProducedMs),
            wire: name.wire(),
            parsed: Some(name),
            header,
        }
    }

    /// One that nobody awaits.
    #[inline]
    pub(crate) fn data(data: &'a Data, arrival: &'a Arrival) -> Self {
        Self {
            interest_hops: 0,
            freshness: data.freshness,
            payload_bytes: data.payload_bytes,
            lookups_left: None,
            is_data: true,
            ..Self::interest(&data.name, arrival)
        }
    }
}

/// A node whose beacon was heard within the last 2.5 beacon intervals.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Neighbour<'a> {
    /// Its node id.
    pub id: u32,
    /// Whether it is an RSU, or else a vehicle.
    pub is_rsu: bool,
    /// When its last beacon came.
    pub heard: Duration,
    /// Where it is now, if it has kept its course.
    pub motion: Motion,
    /// What its scheme wrote in that beacon.
    pub note: &'a [u8],
}

/// An entry of the node's store.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stored {
    /// The name's hash.
    pub key: u64,
    /// When it last answered an Interest, or else when it came.
    pub last_request: Duration,
    /// Its FreshnessPeriod, or zero.
    pub freshness: Duration,
    /// The size of its payload.
    pub payload_bytes: u32,
}

/// What the scenario tells a node about itself, alike for every scheme.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Profile<'a> {
    /// The number of its radios.
    pub radios: u8,
    /// The nodes at the other ends of its wires.
    pub wired: &'a [u32],
    /// Whether it is a source of contents.
    pub produces: bool,
    /// Its driver's class, from 0 for a public vehicle to 3 for the least willing.
    pub privacy_class: u8,
    /// Numbers that stand for what it can share with others: a home district, a bus route.
    pub social: &'a [u16],
    /// The mean time between beacons. Each gap differs from it by up to a tenth.
    pub beacon_interval: Duration,
    /// The number of [earlier trips](super::Node::earlier_trip).
    pub earlier_trips: usize,
}

/// A neighbour to try before an Interest is forwarded as usual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ask {
    /// A vehicle or RSU in range, or the other end of a wire.
    pub peer: u32,
    /// How many caches may be asked in turn, `peer`'s included, before a Nack comes back. With 0
    /// it is no lookup: `peer` forwards what it cannot answer.
    pub lookups: u64,
    /// Silence for this long, a millisecond at least, counts as a failure.
    pub timeout: Duration,
}

/// Where a message or a pushed Data goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum To {
    /// Over the wire to it if there is one, or else by unicast, with 802.11's retries.
    Neighbour(u32),
    /// To everyone in range of any of the node's radios, once.
    Broadcast,
}
