//! An RSU's part in CCMPCH: it clusters the vehicles that report to it, and tells them.

use std::collections::BTreeMap;

use super::Report;
use crate::model::message::Wire;
use crate::scheme::cluster::roster::{self, Cluster, Sighting, Sightings};
use crate::scheme::interface::{About, Node, Packet, Scheme};

/// Keeps a beacon within one frame. What does not fit is told in the next.
const MOST_NOTE_BYTES: usize = 1400;

pub struct Rsu {
    clusters: Vec<Cluster>,
}

impl Scheme for Rsu {
    const ABOUT: About = super::ABOUT;
    const READS_NAMES: bool = false;

    fn new(_: &Node) -> Self {
        Self { clusters: Vec::new() }
    }

    fn admit(&mut self, _: &Node, _: &Packet) -> bool {
        true
    }

    /// A cluster is announced until all its members report that they hold it.
    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        let (mut seen, mut held) = (Sightings::new(), BTreeMap::new());
        for vehicle in node.neighbours().filter(|it| !it.is_rsu) {
            let report = Report::from_bytes(vehicle.note).ok();
            if let Some(report) = report.filter(|it| it.rsu == Some(node.id)) {
                let Report {
                    neighbours, predicted, centrality, mean_distance_m, orphan_of, ..
                } = report;
                let position = vehicle.motion.course().position;
                held.insert(vehicle.id, report.holds);
                seen.insert(
                    vehicle.id,
                    Sighting {
                        position,
                        predicted,
                        centrality,
                        mean_distance_m,
                        neighbours,
                        orphan_of,
                    },
                );
            }
        }
        roster::adjust(&mut self.clusters, &seen);
        let mut note = Vec::new();
        for cluster in &self.clusters {
            let (digest, bytes) = (cluster.digest(), cluster.to_bytes());
            let is_news = cluster.members().any(|id| held[&id] != digest);
            if is_news && note.len() + bytes.len() <= MOST_NOTE_BYTES {
                note.extend(bytes);
            }
        }
        note
    }
}
