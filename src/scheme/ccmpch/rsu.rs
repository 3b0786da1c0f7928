//! An RSU's part in CCMPCH: it clusters the vehicles that report to it, and tells them.

use std::collections::BTreeMap;

use super::Report;
use crate::model::message::Wire;
use crate::scheme::cluster::roster::{self, Cluster, Sighting, Sightings};
use crate::scheme::context::Context;
use crate::scheme::{Candidate, Scheme};

/// Keeps a beacon within one frame. What does not fit is told in the next.
const MOST_NOTE_BYTES: usize = 1400;

#[derive(Default)]
pub struct Rsu {
    clusters: Vec<Cluster>,
}

impl Scheme for Rsu {
    fn admit(&mut self, _: &mut Context, _: &Candidate) -> bool {
        true
    }

    fn beacons(&self) -> bool {
        true
    }

    /// A cluster is announced until all its members report that they hold it.
    fn before_beacon(&mut self, cx: &mut Context) -> Vec<u8> {
        let (mut seen, mut held) = (Sightings::new(), BTreeMap::new());
        for vehicle in cx.neighbours.iter(cx.now).filter(|it| !it.is_rsu) {
            let report = Report::from_bytes(&vehicle.note).ok();
            if let Some(report) = report.filter(|it| it.rsu == Some(cx.profile.id)) {
                let Report {
                    neighbours, predicted, centrality, mean_distance_m, orphan_of, ..
                } = report;
                let position = vehicle.motion_at(cx.now).position;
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
