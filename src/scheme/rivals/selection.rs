//! What CCMP and CCSAMP share: only the vehicles that score best among their neighbours cache.

use crate::model::parameter::{Domain, Origin, Parameter, Settings};
use crate::model::{Arrival, Data, Interest, NodeId, Time};
use crate::scheme::context::Context;
use crate::scheme::urban::{self, TIMEOUT};
use crate::scheme::{Ask, Candidate, Scheme};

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
    pub fn update(&mut self, cx: &mut Context, score: f32, others: &[(NodeId, f32, bool)]) {
        let ahead = others.iter().filter(|it| (it.1, cx.profile.id) > (score, it.0)).count();
        self.is_selected = score > 0.0 && (ahead as f64) < self.share * (others.len() + 1) as f64;
        self.caches = others.iter().filter(|it| it.2).map(|it| it.0).collect();
        cx.measure("caching_share", f64::from(self.is_selected), 1.0);
    }

    fn nearest_cache(&self, cx: &Context) -> Option<NodeId> {
        let heard = self.caches.iter().filter_map(|id| cx.neighbours.get(*id, cx.now));
        cx.nearest(heard.filter(|it| cx.reaches(it))).map(|it| it.id)
    }

    fn ask(&self, cx: &Context, lookups_left: Option<u64>) -> Option<Ask> {
        if lookups_left.is_some() {
            return None;
        }
        urban::ask(self.nearest_cache(cx)?, 1, self.timeout)
    }

    /// What a vehicle may not keep itself goes to the nearest one that may.
    fn keeper(&self, cx: &Context) -> Option<NodeId> {
        self.nearest_cache(cx).filter(|_| !self.is_selected)
    }
}

/// How one of the two schemes scores a vehicle.
pub trait Scorer: Send + 'static {
    /// Updates `selection`, and returns the beacon's note.
    fn before_beacon(&mut self, cx: &mut Context, selection: &mut Selection) -> Vec<u8>;
    fn on_timer(&mut self, cx: &mut Context);
}

/// A vehicle that caches while its score has it selected.
pub struct Selecting<S> {
    selection: Selection,
    scorer: S,
}

impl<S: Scorer> Selecting<S> {
    pub fn boxed(settings: &Settings, scorer: S) -> Box<dyn Scheme> {
        Box::new(Self { selection: Selection::new(settings), scorer })
    }
}

impl<S: Scorer> Scheme for Selecting<S> {
    fn admit(&mut self, _: &mut Context, _: &Candidate) -> bool {
        self.selection.is_selected
    }

    fn hand_over_to(&mut self, cx: &mut Context, _: &Data) -> Option<NodeId> {
        self.selection.keeper(cx)
    }

    fn takes_pushes(&self) -> bool {
        self.selection.is_selected
    }

    fn cache_to_ask(
        &mut self,
        cx: &mut Context,
        _: &Interest,
        _: &Arrival,
        left: Option<u64>,
    ) -> Option<Ask> {
        self.selection.ask(cx, left)
    }

    fn beacons(&self) -> bool {
        true
    }

    fn before_beacon(&mut self, cx: &mut Context) -> Vec<u8> {
        self.scorer.before_beacon(cx, &mut self.selection)
    }

    fn on_timer(&mut self, cx: &mut Context, _: u64) {
        self.scorer.on_timer(cx);
    }
}
