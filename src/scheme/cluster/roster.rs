//! The clusters that one RSU keeps: section III-B of CCMPCH.

use std::collections::{BTreeMap, BTreeSet};

use super::ppm::Cell;
use crate::model::message::{Wire, wire_struct};
use crate::model::{Key, NodeId, Vec2};

/// As many as one list on the wire holds.
const MOST_MEMBERS: usize = 255;

/// What an RSU knows of one vehicle, from its report.
#[derive(Clone, Debug, Default)]
pub struct Sighting {
    pub position: Vec2,
    pub predicted: Cell,
    pub centrality: f32,
    /// To its neighbours.
    pub mean_distance_m: f32,
    pub neighbours: Vec<NodeId>,
    /// The digest of the cluster that it says it has lost touch with.
    pub orphan_of: Option<u32>,
}

pub type Sightings = BTreeMap<NodeId, Sighting>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cluster {
    /// The head first.
    pub cores: Vec<NodeId>,
    pub others: Vec<NodeId>,
}
wire_struct!(Cluster { cores, others });

impl Cluster {
    pub fn alone(id: NodeId) -> Self {
        Self { cores: vec![id], others: Vec::new() }
    }

    pub fn members(&self) -> impl Iterator<Item = NodeId> {
        self.cores.iter().chain(&self.others).copied()
    }

    pub fn size(&self) -> usize {
        self.cores.len() + self.others.len()
    }

    /// Tells an RSU in four bytes whether a vehicle holds the present version.
    pub fn digest(&self) -> u32 {
        Key::of(&self.to_bytes()).0 as u32
    }

    /// The head, and after it the better of the rest, make up the half that are cores.
    fn around(head: NodeId, mut others: Vec<NodeId>, seen: &Sightings) -> Self {
        rank(&mut others, seen);
        let cores = [head].into_iter().chain(others.drain(..others.len() / 2)).collect();
        Self { cores, others }
    }

    fn retain(&mut self, stays: impl Fn(&NodeId) -> bool) {
        self.cores.retain(&stays);
        self.others.retain(&stays);
    }

    /// Lets go of those that have left, and fills the places of a head and of cores among them.
    fn mend(&mut self, seen: &Sightings) {
        let (digest, cores, head) = (self.digest(), self.cores.len(), self.cores[0]);
        self.retain(|id| seen.get(id).is_some_and(|it| it.orphan_of != Some(digest)));
        if self.members().all(|id| !hears(seen, id, head)) {
            self.retain(|id| *id != head);
        }
        if self.cores.is_empty() && !self.others.is_empty() {
            self.promote(seen);
        }
        if self.cores.first() != Some(&head) {
            rank(&mut self.cores, seen);
        }
        let Some(&head) = self.cores.first() else { return };
        self.retain(|id| *id == head || hears(seen, *id, head));
        while self.cores.len() < cores.min(self.size().div_ceil(2)) {
            self.promote(seen);
        }
    }

    fn promote(&mut self, seen: &Sightings) {
        rank(&mut self.others, seen);
        self.cores.push(self.others.remove(0));
    }

    /// The best member after the head leads the second cluster, and takes those nearer to it.
    fn split(&self, seen: &Sightings) -> [Self; 2] {
        let (head, mut rest) = (self.cores[0], self.members().skip(1).collect::<Vec<_>>());
        rank(&mut rest, seen);
        let second = rest.remove(0);
        let (moved, kept) = rest.into_iter().partition(|id| {
            fits(seen, *id, second) && distance(seen, *id, second) < distance(seen, *id, head)
        });
        [Self::around(head, kept, seen), Self::around(second, moved, seen)]
    }
}

/// The highest centrality first, then the least mean distance, then the lowest id.
fn rank(ids: &mut [NodeId], seen: &Sightings) {
    ids.sort_by(|a, b| {
        let (first, second) = (&seen[a], &seen[b]);
        (second.centrality.total_cmp(&first.centrality))
            .then(first.mean_distance_m.total_cmp(&second.mean_distance_m))
            .then(a.cmp(b))
    });
}

fn hears(seen: &Sightings, id: NodeId, other: NodeId) -> bool {
    seen[&id].neighbours.contains(&other)
}

fn distance(seen: &Sightings, a: NodeId, b: NodeId) -> f64 {
    seen[&a].position.distance(seen[&b].position)
}

/// In range of the head now, and predicted near it.
fn fits(seen: &Sightings, id: NodeId, head: NodeId) -> bool {
    hears(seen, id, head) && seen[&id].predicted.touches(seen[&head].predicted)
}

/// Adds a vehicle to the nearest cluster that it fits. Returns whether there was one.
fn join(clusters: &mut [Cluster], id: NodeId, seen: &Sightings) -> bool {
    let open =
        clusters.iter_mut().filter(|it| it.size() < MOST_MEMBERS && fits(seen, id, it.cores[0]));
    let to_head = |cluster: &Cluster| distance(seen, id, cluster.cores[0]);
    open.min_by(|a, b| to_head(a).total_cmp(&to_head(b))).map(|it| it.others.push(id)).is_some()
}

/// In order of rank, each vehicle that fits no head so far becomes one.
fn form(ranked: Vec<NodeId>, seen: &Sightings) -> Vec<Cluster> {
    let (mut clusters, mut rest) = (Vec::<Cluster>::new(), Vec::new());
    for id in ranked {
        match clusters.iter().any(|cluster| fits(seen, id, cluster.cores[0])) {
            true => rest.push(id),
            false => clusters.push(Cluster::alone(id)),
        }
    }
    for id in rest {
        if !join(&mut clusters, id, seen) {
            clusters.push(Cluster::alone(id));
        }
    }
    clusters.into_iter().map(|it| Cluster::around(it.cores[0], it.others, seen)).collect()
}

/// Brings `clusters` up to date, so that each vehicle seen is in exactly one. A cluster changes no
/// more than it must, since a change of cores moves contents.
pub fn adjust(clusters: &mut Vec<Cluster>, seen: &Sightings) {
    // A vehicle on its own is an orphan, and looks for company each time.
    clusters.retain_mut(|cluster| {
        cluster.mend(seen);
        cluster.size() > 1
    });
    let placed: BTreeSet<NodeId> = clusters.iter().flat_map(Cluster::members).collect();
    let mut orphans: Vec<NodeId> = seen.keys().copied().filter(|id| !placed.contains(id)).collect();
    rank(&mut orphans, seen);
    orphans.retain(|id| !join(clusters, *id, seen));
    let crowded: Vec<_> = clusters.extract_if(.., |it| 4 * it.cores.len() < it.size()).collect();
    clusters.extend(crowded.iter().flat_map(|cluster| cluster.split(seen)));
    clusters.extend(form(orphans, seen));
}
