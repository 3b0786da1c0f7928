//! Everything that a seed fixes: nodes, motion, links and demand. It is the same for every policy.

use serde::{Deserialize, Serialize};

use super::{Catalogue, Regions};
use crate::forwarding::Mode;
use crate::mobility::{Track, bounds};
use crate::model::{NodeId, Profile, Role, Time, Vec2};
use crate::policy::Policy;
use crate::scheme::Needs;
use crate::simulation::network::Antenna;

#[derive(Clone, Debug)]
pub struct Plan {
    pub seed: u64,
    pub warmup: Time,
    pub duration: Time,
    pub forwarding: Mode,
    pub channels: Vec<Channel>,
    pub loss: Loss,
    pub link: Link,
    pub model: RadioModel,
    /// By node id.
    pub stations: Vec<Station>,
    pub wires: Vec<Wire>,
    pub demand: Demand,
    pub catalogue: Catalogue,
    /// Where popularity depends on the place.
    pub regions: Option<Regions>,
    /// The times and items that a file gives each trip's stream, in place of drawn requests.
    pub listed: Option<Vec<Vec<(Time, u32)>>>,
    /// Whether producers answer from repositories, or only publish into their own stores.
    pub repositories: bool,
    /// What a reader of the results should know of the input.
    pub notes: Vec<String>,
}

impl Plan {
    /// Says why `policy` would be meaningless here, if it would.
    pub fn check(&self, policy: &Policy) -> Result<(), String> {
        let has_rsu = self.stations.iter().any(|station| station.profile.role == Role::Rsu);
        let steers = (policy.scheme.needs)(&policy.settings) == Needs::Steering;
        if steers && policy.scheme.steers_by_rsus && !has_rsu {
            return Err(format!("`{policy}` needs RSUs, and this scenario has none"));
        }
        Ok(())
    }

    /// Of the vehicles that are on a trip.
    pub fn vehicle_positions(&self, now: Time) -> impl Iterator<Item = Vec2> {
        let vehicles = self.stations.iter().filter(|it| it.profile.role == Role::Vehicle);
        let trips = vehicles.filter_map(move |it| it.trip(now).filter(|trip| trip.start() <= now));
        trips.map(move |trip| trip.track.position(now.as_secs_f64()))
    }

    /// The least and the greatest corner of the vehicles' tracks.
    pub fn area(&self) -> (Vec2, Vec2) {
        let vehicles = self.stations.iter().filter(|it| it.profile.role == Role::Vehicle);
        let points = vehicles.flat_map(|it| &it.trips).flat_map(|trip| trip.track.waypoints());
        bounds(points.map(|point| point.at))
    }

    /// How far a station can count on reaching a vehicle.
    pub fn range_m(&self, station: &Station) -> f64 {
        let range_m = |station: &Station| station.antennas.first().map_or(0.0, |it| it.range_m);
        if self.link != Link::Shorter || station.profile.role == Role::Vehicle {
            return range_m(station);
        }
        let vehicles = self.stations.iter().filter(|it| it.profile.role == Role::Vehicle);
        range_m(station).min(vehicles.map(range_m).fold(0.0, f64::max))
    }

    pub fn wired_peers(&self, id: NodeId) -> Vec<NodeId> {
        let ends = self.wires.iter().flat_map(|wire| [wire.ends, (wire.ends.1, wire.ends.0)]);
        ends.filter(|(near, _)| *near == id).map(|(_, far)| far).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub standard: Standard,
    pub rate_mbps: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    P,
    N,
}

/// This and the next two are in the order of their C++ counterparts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Loss {
    Range,
    LogDistance,
    Nakagami,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Link {
    Longer,
    Sender,
    Shorter,
}

impl Link {
    /// How far a frame reaches, between radios of these ranges.
    pub fn range_m(self, sender_m: f64, receiver_m: f64) -> f64 {
        match self {
            Self::Longer => sender_m.max(receiver_m),
            Self::Sender => sender_m,
            Self::Shorter => sender_m.min(receiver_m),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RadioModel {
    Stock,
    Exact,
    Fast,
    Fastest,
}

/// One ns-3 node.
#[derive(Clone, Debug)]
pub struct Station {
    /// The run fills in the radios, wires and repository.
    pub profile: Profile,
    /// Longest range first.
    pub antennas: Vec<Antenna>,
    /// In order, and apart. Vehicles that are never on the road together share a node, each with an
    /// Agent and a cache of its own.
    pub trips: Vec<Trip>,
    pub consumes: bool,
    /// The share of the catalogue that it is a source of.
    pub share: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Trip {
    pub track: Track,
    /// Numbers the vehicle's random streams.
    pub stream: u64,
}

impl Trip {
    pub fn start(&self) -> Time {
        Time::from_secs_f64(self.track.start_s().max(0.0))
    }

    pub fn end(&self) -> Time {
        Time::try_from_secs_f64(self.track.end_s().max(0.0)).unwrap_or(Time::MAX)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Wire {
    pub ends: (NodeId, NodeId),
    pub rate_mbps: f64,
    pub delay: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Arrivals {
    Poisson,
    /// Gaps are uniform within a tenth of their mean.
    Regular,
}

#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// Requests a second for each consumer.
    pub rate_hz: f64,
    pub arrivals: Arrivals,
    pub lifetime: Time,
    pub tries: u32,
}

impl Demand {
    /// The segments of one request that may be outstanding at once.
    pub const WINDOW: u32 = 8;

    /// The longest that a request can take to be settled.
    pub fn longest_wait(&self, segments: u32) -> Time {
        self.lifetime * self.tries * segments.div_ceil(Self::WINDOW)
    }
}

impl Station {
    /// The trip under way at `now`, or else the next one.
    pub fn trip(&self, now: Time) -> Option<&Trip> {
        self.trips.get(self.trips.partition_point(|trip| trip.end() <= now))
    }
}
