//! A vehicle's part in CCMPCH: it reports, takes its assignment, and shares contents by the ring.

use super::{Report, VIRTUAL_NODES};
use crate::model::message::Wire;
use crate::model::parameter::Settings;
use crate::model::{Arrival, Data, Interest, Name, NodeId, Time};
use crate::scheme::cluster::ring::Ring;
use crate::scheme::cluster::roster::Cluster;
use crate::scheme::context::Context;
use crate::scheme::urban::{self, Predictor, TIMEOUT};
use crate::scheme::{Ask, Candidate, Scheme};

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
    pub fn new(settings: &Settings, id: NodeId) -> Self {
        Self {
            id,
            predictor: Predictor::new(settings),
            virtual_nodes: settings.number(&VIRTUAL_NODES) as u32,
            timeout: settings.time(&TIMEOUT),
            rsu: None,
            cluster: Cluster::alone(id),
            orphan_of: None,
            ring: Ring::default(),
        }
    }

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
    fn enter(&mut self, cx: &mut Context, cluster: Cluster) {
        let was_core = self.is_core();
        if std::mem::replace(&mut self.cluster, cluster).cores == self.cluster.cores {
            return;
        }
        let cores = &self.cluster.cores;
        self.ring =
            if cores.len() > 1 { Ring::new(cores, self.virtual_nodes) } else { Ring::default() };
        if was_core || self.is_core() {
            let mut marks = Vec::new();
            cx.store.for_each(&mut |entry| {
                marks.push((entry.data.name.key(), self.owner(&entry.data.name) == Some(self.id)));
            });
            marks.into_iter().for_each(|(key, is_ours)| cx.store.set_preferred(key, is_ours));
        }
    }

    fn measure(&self, cx: &mut Context) {
        let size = self.cluster.size() as f64;
        // Each member counts for its part of one cluster.
        cx.measure("cluster_size", 1.0, 1.0 / size);
        cx.measure("lone_share", f64::from(size == 1.0), 1.0);
        cx.measure("ring_share", f64::from(self.cluster.cores.len() > 1), 1.0);
    }
}

impl Scheme for Vehicle {
    fn admit(&mut self, cx: &mut Context, candidate: &Candidate) -> bool {
        let is_ours = self.owner(&candidate.data.name) == Some(self.id);
        cx.store.set_preferred(candidate.offer.key, is_ours);
        true
    }

    fn hand_over_to(&mut self, cx: &mut Context, data: &Data) -> Option<NodeId> {
        urban::reachable(cx, self.owner(&data.name)?)
    }

    fn takes_pushes(&self) -> bool {
        self.is_core()
    }

    fn cache_to_ask(
        &mut self,
        cx: &mut Context,
        interest: &Interest,
        _: &Arrival,
        lookups_left: Option<u64>,
    ) -> Option<Ask> {
        let owner = self.owner(&interest.name).filter(|_| lookups_left.is_none())?;
        urban::ask(urban::reachable(cx, owner)?, 1, self.timeout)
    }

    fn beacons(&self) -> bool {
        true
    }

    fn before_beacon(&mut self, cx: &mut Context) -> Vec<u8> {
        if self.predictor.predicted().is_none() {
            self.predictor.sample(cx);
        }
        let notes = urban::notes::<Report>(cx);
        let (neighbours, centrality) = urban::centrality(&notes, |report| &report.neighbours);
        let distance_m: f64 = notes.iter().map(|(it, _)| cx.distance_to(it)).sum();
        if self.cluster.size() > 1 && !self.cluster.members().any(|id| neighbours.contains(&id)) {
            self.orphan_of = Some(self.cluster.digest());
            self.enter(cx, Cluster::alone(self.id));
        }
        self.measure(cx);
        self.rsu = cx.nearest(cx.neighbours.iter(cx.now).filter(|it| it.is_rsu)).map(|it| it.id);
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

    fn after_beacon(&mut self, cx: &mut Context, from: NodeId) {
        if self.rsu != Some(from) {
            return;
        }
        let mut note = cx.neighbours.get(from, cx.now).map_or(&[][..], |rsu| &rsu.note);
        let mut clusters = std::iter::from_fn(|| Cluster::take(&mut note).ok());
        let is_mine = |it: &Cluster| !it.cores.is_empty() && it.members().any(|id| id == self.id);
        if let Some(cluster) = clusters.find(is_mine) {
            self.orphan_of = None;
            self.enter(cx, cluster);
        }
    }

    fn on_timer(&mut self, cx: &mut Context, _: u64) {
        self.predictor.sample(cx);
    }

    fn cluster_head(&self, _: &Context) -> Option<NodeId> {
        self.cluster.cores.first().copied()
    }
}
