//! CCMPCH: cooperative caching with mobility prediction and consistent hashing.
//!
//! Yao, Xu, Deng, Wu and Li, IEEE T-ITS 2022. Reports travel in the vehicles' beacons, and
//! assignments in the RSUs'.

pub mod model;
mod rsu;
mod vehicle;

use super::urban::{CELL, Fixed, PERIOD, TIMEOUT};
use super::{Needs, Registration};
use crate::model::message::wire_struct;
use crate::model::parameter::{About, Domain, Origin, Parameter};
use crate::model::{NodeId, Role};
use crate::scheme::cluster::ppm::Cell;

const VIRTUAL_NODES: Parameter =
    Parameter::number("virtual_nodes", 64.0, Domain::Whole(1, 4096), Origin::Ours)
        .described("", "the points of each core on the hash ring");

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "ccmpch",
        summary: "RSUs cluster vehicles by predicted path, and a hash ring deals contents to cores",
        citation: "Yao, Xu, Deng, Wu and Li, IEEE T-ITS 2022",
        parameters: &[CELL, PERIOD, VIRTUAL_NODES, TIMEOUT],
    },
    replacement: "ewma",
    needs: |_| Needs::Steering,
    figures: &[
        "cluster_size",
        "lone_share",
        "ring_share",
        "prediction_accuracy",
        "prediction_accuracy_moving",
    ],
    check: |_| Ok(()),
    build: |settings, profile| match profile.role {
        Role::Vehicle => Box::new(vehicle::Vehicle::new(settings, profile.id)),
        Role::Rsu => Box::new(rsu::Rsu::default()),
        Role::Router => Box::new(Fixed),
    },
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
