//! The part of an Agent that it lends to its scheme and its forwarding.

use std::ops::Range;
use std::sync::Arc;

use crate::cache::store::Store;
use crate::model::message::Motion;
use crate::model::{DensityMap, Profile, Random, Routes, Time};
use crate::scheme::context::{Cached, Context, Figures, Neighbours, Order};

pub struct Local {
    pub now: Time,
    pub motion: Motion,
    pub profile: Profile,
    pub neighbours: Neighbours,
    pub routes: Routes,
    /// The forwarding has a carrier.
    pub carries: bool,
    /// The host's own routes say where an Interest goes.
    pub follows_fib: bool,
    pub density: Arc<DensityMap>,
    pub store: Store<Cached>,
    pub random: Random,
    pub figures: Figures,
    pub orders: Vec<Order>,
    pub measured: Range<Time>,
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
            follows_fib: false,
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
            profile: &self.profile,
            neighbours: &self.neighbours,
            routes: &self.routes,
            store: &self.store,
            random: &mut self.random,
            orders: &mut self.orders,
        }
    }
}
