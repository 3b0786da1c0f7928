//! What a node is told about itself, alike for every scheme.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Name, Time, Trail};

pub type NodeId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Vehicle,
    Rsu,
    /// A node with wires only.
    Router,
}

/// The groups that a record gives figures for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Vehicle,
    ProducerVehicle,
    Rsu,
    Router,
    Server,
}

impl Kind {
    pub const ALL: [Self; 5] =
        [Self::Vehicle, Self::ProducerVehicle, Self::Rsu, Self::Router, Self::Server];
}

/// CSPC's four classes of driver, from the most willing to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Privacy {
    Public,
    Class1,
    Class2,
    Class3,
}

impl Privacy {
    pub const ALL: [Self; 4] = [Self::Public, Self::Class1, Self::Class2, Self::Class3];
}

/// What a vehicle does with a Data that it refuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Refusal {
    /// Forwards it and keeps no copy.
    NoCache,
    /// Discards it, unless its own consumer waits for it.
    Drop,
}

#[derive(Clone, Debug)]
pub struct Profile {
    pub id: NodeId,
    pub role: Role,
    /// Packets that the store holds.
    pub capacity: usize,
    /// The number of radios.
    pub radios: u8,
    /// The range of the longest-reaching radio; infinite where the host does not know it.
    pub range_m: f64,
    /// The nodes at the other end of its wires.
    pub wired: Vec<NodeId>,
    /// Whether it is a source of contents.
    pub produces: bool,
    /// Prefixes that its own repository answers. The store neither keeps nor looks up these.
    pub repository: Vec<Name>,
    /// Whether its store answers Interests that it is only asked to relay.
    pub answers_as_relay: bool,
    pub privacy: Privacy,
    /// The chance that it refuses a Data that it receives.
    pub refusal_rate: f64,
    pub refusal: Refusal,
    /// The time between beacons, under a scheme or forwarding that needs them.
    pub beacon_interval: Time,
    /// Its own motion on earlier days, the oldest first.
    pub earlier_trips: Arc<[Trail]>,
    /// Numbers that stand for what it can share with others: a home district, a bus route.
    pub social: Vec<u16>,
}

impl Profile {
    /// Each gap between beacons differs from the interval by up to this share of it.
    pub const BEACON_JITTER: f64 = 0.1;

    /// A willing node that produces nothing, with one radio unless it is a router.
    pub fn new(id: NodeId, role: Role, capacity: usize) -> Self {
        Self {
            id,
            role,
            capacity,
            radios: (role != Role::Router).into(),
            range_m: f64::INFINITY,
            wired: Vec::new(),
            produces: false,
            repository: Vec::new(),
            answers_as_relay: true,
            privacy: Privacy::Public,
            refusal_rate: 0.0,
            refusal: Refusal::NoCache,
            beacon_interval: Time::from_secs(1),
            earlier_trips: Arc::default(),
            social: Vec::new(),
        }
    }

    pub fn kind(&self) -> Kind {
        match (self.role, self.produces) {
            (Role::Vehicle, false) => Kind::Vehicle,
            (Role::Vehicle, true) => Kind::ProducerVehicle,
            (Role::Rsu, _) => Kind::Rsu,
            (Role::Router, false) => Kind::Router,
            (Role::Router, true) => Kind::Server,
        }
    }

    pub fn serves(&self, name: &Name) -> bool {
        self.repository.iter().any(|prefix| prefix.is_prefix_of(name))
    }
}
