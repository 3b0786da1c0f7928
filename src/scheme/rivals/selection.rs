//! What CCMP and CCSAMP share: only the vehicles that score best among their neighbours cache.

use crate::model::parameter::{Domain, Origin, Parameter, Settings};
use crate::model::{NodeId, Time};
use crate::scheme::interface::{About, Ask, Node, Packet, Scheme};
use crate::scheme::urban::{self, TIMEOUT};

pub const HOT: Parameter = Parameter::real("hot", 0.2, (0.0, 1.0), Origin::Ours)
    .described("", "the share of visited 200 m blocks, the busiest first, that are hot regions");
pub const HORIZON: Parameter =
    Parameter::number("horizon", 3.0, Domain::Whole(1, 20), Origin::Ours)
        .described("samples", "how far ahead a vehicle's trip is forecast");
pub const SELECTED: Parameter = Parameter::real("selected", 0.5, (0.0, 1.0), Origin::Ours)
    .described("", "the share of a neighbourhood that caches, rounded up");

pub struct Selection {
    share: f64,
    timeout: Time,
    pub is_selected: bool,
    /// The neighbours that said they cache, at the last beacon.
    caches: Vec<NodeId>,
}

impl Selection {
    fn new(settings: &Settings) -> Self {
        let (share, timeout) = (settings.number(&SELECTED), settings.time(&TIMEOUT));
        Self { share, timeout, is_selected: false, caches: Vec::new() }
    }

    /// `others` has each neighbour's id, score and whether it caches. A score of 0 is never
    /// selected, and a tie goes to the lower id.
    pub fn update(&mut self, node: &Node, score: f32, others: &[(NodeId, f32, bool)]) {
        let ahead = others.iter().filter(|it| (it.1, node.id) > (score, it.0)).count();
        self.is_selected = score > 0.0 && (ahead as f64) < self.share * (others.len() + 1) as f64;
        self.caches = others.iter().filter(|it| it.2).map(|it| it.0).collect();
        node.measure("caching_share", f64::from(self.is_selected), 1.0);
    }

    fn nearest_cache(&self, node: &Node) -> Option<NodeId> {
        let heard = self.caches.iter().filter_map(|id| node.neighbour(*id));
        urban::nearest(node, heard.filter(|it| node.reaches(it)))
    }
}

/// How one of the two schemes scores a vehicle.
pub trait Scorer: Send + 'static {
    const ABOUT: About;
    const FIGURES: &[&str];

    fn new(settings: &Settings) -> Self;
    /// Updates `selection`, and returns the beacon's note.
    fn write_beacon(&mut self, node: &Node, selection: &mut Selection) -> Vec<u8>;
    fn on_timer(&mut self, node: &Node);
}

/// A vehicle that caches while its score has it selected.
pub struct Selecting<S> {
    selection: Selection,
    scorer: S,
}

impl<S: Scorer> Scheme for Selecting<S> {
    const ABOUT: About = S::ABOUT;
    const FIGURES: &[&str] = S::FIGURES;
    const REPLACEMENT: Option<&str> = Some("ewma");
    const BEACONS: bool = true;
    const SILENT_RSUS: bool = true;
    const COOPERATES: bool = true;
    const TIMERS: bool = true;
    const READS_NAMES: bool = false;

    fn new(node: &Node) -> Self {
        Self { selection: Selection::new(node.settings()), scorer: S::new(node.settings()) }
    }

    fn admit(&mut self, _: &Node, _: &Packet) -> bool {
        self.selection.is_selected
    }

    fn on_miss(&mut self, node: &Node, interest: &Packet) -> Option<Ask> {
        let cache = interest.from.is_none().then(|| self.selection.nearest_cache(node))??;
        urban::ask(cache, 1, self.selection.timeout)
    }

    fn on_push(&mut self, _: &Node, _: &Packet) -> bool {
        self.selection.is_selected
    }

    /// What a vehicle may not keep itself goes to the nearest one that may.
    fn on_receive(&mut self, node: &Node, data: &Packet) -> Option<NodeId> {
        let hands_over = data.requested_here && !self.selection.is_selected;
        hands_over.then(|| self.selection.nearest_cache(node))?
    }

    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        self.scorer.write_beacon(node, &mut self.selection)
    }

    fn on_timer(&mut self, node: &Node, _: u64) {
        self.scorer.on_timer(node);
    }
}
