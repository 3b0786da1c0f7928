//! The part of an Agent that it lends to its scheme and its forwarding.

use std::ops::Range;
use std::sync::Arc;

use crate::cache::replacement::Offer;
use crate::cache::store::Store;
use crate::model::message::Motion;
use crate::model::{DensityMap, Key, Profile, Random, Routes, Time};
use crate::scheme::context::{Cached, Contents, Context, Figures, Neighbours, Order};

pub struct Local {
    pub now: Time,
    pub motion: Motion,
    pub profile: Profile,
    pub neighbours: Neighbours,
    pub routes: Routes,
    /// The forwarding has a carrier.
    pub carries: bool,
    pub density: Arc<DensityMap>,
    pub store: Store<Cached>,
    pub random: Random,
    pub figures: Figures,
    pub orders: Vec<Order>,
    measured: Range<Time>,
}

impl Local {
    pub fn new(
        profile: Profile,
        store: Store<Cached>,
        random: Random,
        measured: Range<Time>,
    ) -> Self {
        Self {
            now: Time::ZERO,
            motion: Motion::default(),
            neighbours: Neighbours::new(profile.beacon_interval),
            profile,
            routes: Routes::default(),
            carries: false,
            density: Arc::default(),
            store,
            random,
            figures: Figures::default(),
            orders: Vec::new(),
            measured,
        }
    }

    pub fn is_measuring(&self) -> bool {
        self.measured.contains(&self.now)
    }

    pub fn context(&mut self) -> Context<'_> {
        Context {
            now: self.now,
            motion: self.motion,
            figures: self.is_measuring().then_some(&mut self.figures),
            profile: &self.profile,
            neighbours: &self.neighbours,
            routes: &self.routes,
            asks_around: self.carries,
            density: &self.density,
            store: &mut self.store,
            random: &mut self.random,
            orders: &mut self.orders,
        }
    }
}

impl Contents for Store<Cached> {
    fn get(&self, key: Key) -> Option<&Cached> {
        Store::get(self, key)
    }

    fn for_each(&self, visit: &mut dyn FnMut(&Cached)) {
        self.iter().for_each(|(_, cached)| visit(cached));
    }

    fn is_full(&self) -> bool {
        Store::is_full(self)
    }

    fn victim(&mut self, offer: &Offer) -> Option<Key> {
        Store::victim(self, offer)
    }

    fn popularity(&self, key: Key, now: Time) -> Option<f64> {
        Store::popularity(self, key, now)
    }

    fn set_preferred(&mut self, key: Key, preferred: bool) {
        Store::set_preferred(self, key, preferred);
    }

    fn rate(&mut self, key: Key, rating: f64, now: Time) {
        Store::rate(self, key, rating, now);
    }
}
