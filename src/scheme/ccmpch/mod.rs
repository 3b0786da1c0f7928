//! CCMPCH: cooperative caching with mobility prediction and consistent hashing.
//!
//! Yao, Xu, Deng, Wu and Li, IEEE T-ITS 2022. Reports travel in the vehicles' beacons, and
//! assignments in the RSUs'.

pub mod model;
mod rsu;
mod vehicle;

use super::Registration;
use super::interface::erased::boxed;
use super::interface::{About, Role};
use super::urban::{self, CELL, PERIOD, TIMEOUT};
use crate::model::NodeId;
use crate::model::message::wire_struct;
use crate::model::parameter::{Domain, Origin, Parameter};
use crate::scheme::cluster::ppm::Cell;

const VIRTUAL_NODES: Parameter =
    Parameter::number("virtual_nodes", 64.0, Domain::Whole(1, 4096), Origin::Ours)
        .described("", "the points of each core on the hash ring");

const ABOUT: About = About::new(
    "ccmpch",
    "RSUs cluster vehicles by predicted path, and a hash ring deals contents to cores",
)
.with_citation("Yao, Xu, Deng, Wu and Li, IEEE T-ITS 2022");

pub const REGISTRATION: Registration = Registration {
    build: |node| match node.role {
        Role::Rsu => boxed::<rsu::Rsu>(node),
        _ => urban::on_vehicles::<vehicle::Vehicle>(node),
    },
    ..Registration::of::<vehicle::Vehicle>(&[CELL, PERIOD, VIRTUAL_NODES, TIMEOUT])
};

/// The note of a vehicle's beacon. Its neighbours read the list, and its RSU all of it.
struct Report {
    neighbours: Vec<NodeId>,
    /// The nearest RSU that it hears.
    rsu: Option<NodeId>,
    predicted: Cell,
    centrality: f32,
    mean_distance_m: f32,
    /// The digest of the cluster that it takes itself to be in.
    holds: u32,
    /// That of the cluster that it has lost touch with.
    orphan_of: Option<u32>,
}
wire_struct!(Report { neighbours, rsu, predicted, centrality, mean_distance_m, holds, orphan_of });
