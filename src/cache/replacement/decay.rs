//! CSCoC's popularity-aware replacement: Huang, Song, Yang and Zhang, "Cluster-based Selective
//! Cooperative Caching Strategy in Vehicular Named Data Networking", HotICN 2018, Algorithm 3.
//!
//! A request sets P to 1, and P then falls as exp(-λt). All entries decay alike, so each is ranked
//! by the instant at which its P was 1, and the passing of time moves nothing.

use super::order::{SlotHeap, put};
use super::{Offer, Registration, Replacement, Slot};
use crate::model::parameter::{About, Domain, Origin, Parameter, Value};
use crate::model::{Key, KeyMap, Time};

pub const DECAY_RATE: Parameter = Parameter {
    name: "decay_rate",
    default: Value::Number(0.05),
    domain: Domain::Real(1e-6, 1e3),
    unit: "1/s",
    origin: Origin::Paper,
    summary: "How fast popularity falls after a request",
};

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "decay",
        summary: "Evicts the lowest popularity, which a request restores and time wears down",
        citation: "Huang, Song, Yang and Zhang, HotICN 2018",
        parameters: &[DECAY_RATE],
    },
    tags_answers: false,
    build: |settings, _, _| {
        Box::new(Decay { rate: settings.number(&DECAY_RATE), ..Decay::default() })
    },
};

#[derive(Default)]
struct Decay {
    rate: f64,
    /// When each entry's P was 1, in seconds. A tag can put this before the start of the run.
    requested_s: SlotHeap<f64>,
    /// A request counts even where the entry is too stale to answer it, and names only a key.
    slots: KeyMap<Slot>,
    keys: Vec<Key>,
}

impl Decay {
    fn rank_of(&self, offer: &Offer) -> f64 {
        let untagged = if offer.unsolicited { 0.0 } else { 1.0 };
        let claimed = offer.popularity.unwrap_or(untagged);
        // The tag came off the air: NaN, like anything not above 0, reads as the least.
        let popularity = if claimed > 0.0 { claimed.min(1.0) } else { f64::MIN_POSITIVE };
        offer.now.as_secs_f64() + popularity.max(f64::MIN_POSITIVE).ln() / self.rate
    }
}

impl Replacement for Decay {
    fn on_request(&mut self, key: Key, now: Time) {
        if let Some(&slot) = self.slots.get(&key) {
            self.before_use(slot, now);
        }
    }

    fn before_use(&mut self, slot: Slot, now: Time) {
        self.requested_s.set(slot, now.as_secs_f64());
    }

    fn after_insert(&mut self, slot: Slot, offer: &Offer) {
        self.requested_s.set(slot, self.rank_of(offer));
        self.slots.insert(offer.key, slot);
        put(&mut self.keys, slot, offer.key);
    }

    fn after_refresh(&mut self, slot: Slot, offer: &Offer) {
        let rank = self.rank_of(offer);
        if self.requested_s.rank(slot) <= Some(rank) {
            self.requested_s.set(slot, rank);
        }
    }

    fn before_erase(&mut self, slot: Slot) {
        self.requested_s.remove(slot);
        self.slots.remove(&self.keys[slot as usize]);
    }

    fn victim(&mut self, _newcomer: &Offer) -> Option<Slot> {
        self.requested_s.lowest().map(|(slot, _)| slot)
    }

    fn evict(&mut self, newcomer: &Offer) -> Option<Slot> {
        self.victim(newcomer).inspect(|&slot| self.before_erase(slot))
    }

    fn popularity(&self, _key: Key, slot: Option<Slot>, now: Time) -> Option<f64> {
        let age_s = now.as_secs_f64() - self.requested_s.rank(slot?)?;
        Some((-self.rate * age_s).exp())
    }
}
