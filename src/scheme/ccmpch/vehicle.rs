//! A vehicle's part in CCMPCH: it reports, takes its assignment, and shares contents by the ring.

use super::{Report, VIRTUAL_NODES};
use crate::model::message::Wire;
use crate::model::{Name, NodeId, Time};
use crate::scheme::cluster::ring::Ring;
use crate::scheme::cluster::roster::Cluster;
use crate::scheme::interface::{About, Ask, Neighbour, Node, Packet, Scheme};
use crate::scheme::urban::{self, Predictor, TIMEOUT};

pub struct Vehicle {
    id: NodeId,
    predictor: Predictor,
    virtual_nodes: u32,
    timeout: Time,
    /// The RSU that its last report named.
    rsu: Option<NodeId>,
    cluster: Cluster,
    orphan_of: Option<u32>,
    /// Empty while the cluster has one core, which owns everything.
    ring: Ring,
}

impl Vehicle {
    /// All segments of a content have one owner.
    fn owner(&self, name: &Name) -> Option<NodeId> {
        match self.cluster.cores[..] {
            [only] => Some(only),
            _ => self.ring.owner(name.content_key()),
        }
    }

    fn is_core(&self) -> bool {
        self.cluster.cores.contains(&self.id)
    }

    /// New cores change which of the stored contents are cooperative.
    fn enter(&mut self, node: &Node, cluster: Cluster) {
        let was_core = self.is_core();
        if std::mem::replace(&mut self.cluster, cluster).cores == self.cluster.cores {
            return;
        }
        let cores = &self.cluster.cores;
        self.ring =
            if cores.len() > 1 { Ring::new(cores, self.virtual_nodes) } else { Ring::default() };
        let is_core = self.is_core();
        // Only a core among several needs the name.
        let is_dealt = |key| node.host.name_of(key).and_then(|it| self.owner(&it)) == Some(self.id);
        if was_core || is_core {
            for key in node.entries().map(|entry| entry.key) {
                node.prefer(key, is_core && (cores.len() == 1 || is_dealt(key)));
            }
        }
    }

    fn measure(&self, node: &Node) {
        let size = self.cluster.size() as f64;
        // Each member counts for its part of one cluster.
        node.measure("cluster_size", 1.0, 1.0 / size);
        node.measure("lone_share", f64::from(size == 1.0), 1.0);
        node.measure("ring_share", f64::from(self.cluster.cores.len() > 1), 1.0);
    }
}

impl Scheme for Vehicle {
    const ABOUT: About = super::ABOUT;
    const REPLACEMENT: Option<&str> = Some("ewma");
    const FIGURES: &[&str] = &[
        "cluster_size",
        "lone_share",
        "ring_share",
        "prediction_accuracy",
        "prediction_accuracy_moving",
    ];
    const BEACONS: bool = true;
    const COOPERATES: bool = true;
    const TIMERS: bool = true;
    const READS_NAMES: bool = false;

    fn new(node: &Node) -> Self {
        let settings = node.settings();
        Self {
            id: node.id,
            predictor: Predictor::new(settings),
            virtual_nodes: settings.number(&VIRTUAL_NODES) as u32,
            timeout: settings.time(&TIMEOUT),
            rsu: None,
            cluster: Cluster::alone(node.id),
            orphan_of: None,
            ring: Ring::default(),
        }
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        node.prefer(data.key, self.owner(&data.parsed_name()) == Some(self.id));
        true
    }

    fn on_miss(&mut self, node: &Node, interest: &Packet) -> Option<Ask> {
        let owner = interest.from.is_none().then(|| self.owner(&interest.parsed_name()))??;
        urban::ask(urban::reachable(node, owner)?, 1, self.timeout)
    }

    fn on_push(&mut self, _: &Node, _: &Packet) -> bool {
        self.is_core()
    }

    fn on_receive(&mut self, node: &Node, data: &Packet) -> Option<NodeId> {
        urban::reachable(node, data.requested_here.then(|| self.owner(&data.parsed_name()))??)
    }

    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        if self.predictor.predicted().is_none() {
            self.predictor.sample(node);
        }
        let notes = urban::notes::<Report>(node);
        let (neighbours, centrality) = urban::centrality(&notes, |report| &report.neighbours);
        let distance_m: f64 = notes.iter().map(|(it, _)| node.distance_to(it)).sum();
        if self.cluster.size() > 1 && !self.cluster.members().any(|id| neighbours.contains(&id)) {
            self.orphan_of = Some(self.cluster.digest());
            self.enter(node, Cluster::alone(self.id));
        }
        self.measure(node);
        self.rsu = urban::nearest(node, node.neighbours().filter(|it| it.is_rsu));
        let report = Report {
            rsu: self.rsu,
            predicted: self.predictor.predicted().unwrap_or_default(),
            centrality: centrality.bridging() as f32,
            mean_distance_m: (distance_m / neighbours.len().max(1) as f64) as f32,
            holds: self.cluster.digest(),
            orphan_of: self.orphan_of,
            neighbours,
        };
        report.to_bytes()
    }

    fn on_beacon(&mut self, node: &Node, from: &Neighbour) {
        if self.rsu != Some(from.id) {
            return;
        }
        let mut note = from.note;
        let mut clusters = std::iter::from_fn(|| Cluster::take(&mut note).ok());
        let is_mine = |it: &Cluster| !it.cores.is_empty() && it.members().any(|id| id == self.id);
        if let Some(cluster) = clusters.find(is_mine) {
            self.orphan_of = None;
            self.enter(node, cluster);
        }
    }

    fn on_timer(&mut self, node: &Node, _: u64) {
        self.predictor.sample(node);
    }

    fn cluster_head(&self, _: &Node) -> Option<NodeId> {
        self.cluster.cores.first().copied()
    }
}
