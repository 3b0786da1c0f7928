//! Replacement policies: which entry goes when a store is full.

pub mod decay;
pub mod ewma;
pub mod fifo;
pub mod lfu;
pub mod lru;
pub mod order;
pub mod pfifo;
pub mod ppcr;
pub mod random;
pub mod s3fifo;
pub mod sieve;
pub mod tinylfu;

use crate::model::parameter::{About, Settings};
use crate::model::{Key, Random, Time};

/// An entry's place in its store. Slots are small, dense and reused, so they can index a vector.
pub type Slot = u32;

/// What is known of a Data that is offered to a store.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub key: Key,
    pub now: Time,
    /// The Data is fresh before this instant.
    pub fresh_until: Time,
    /// No Interest was pending for it.
    pub unsolicited: bool,
    /// The popularity that the packet carried, in the sender's policy's own terms.
    pub popularity: Option<f64>,
}

/// Orders the entries of one store. The store holds them; a policy sees only slots and keys.
///
/// Time never runs backward from one call to the next. Every call takes constant or logarithmic
/// time, amortised, and a table of names that are not stored is bounded.
pub trait Replacement: Send {
    /// An Interest for `key` reached the node, whether or not the store holds it. On a hit this
    /// comes before `before_use`.
    fn on_request(&mut self, _key: Key, _now: Time) {}

    /// The entry in `slot` is about to answer an Interest.
    fn before_use(&mut self, slot: Slot, now: Time);

    /// `slot` now holds a new entry.
    fn after_insert(&mut self, slot: Slot, offer: &Offer);

    /// The Data in `slot` arrived again.
    fn after_refresh(&mut self, slot: Slot, offer: &Offer);

    /// The entry in `slot` is about to be removed by someone other than the policy.
    fn before_erase(&mut self, slot: Slot);

    /// The entry that `evict` would remove now, or `None` where it would decline `newcomer`.
    /// Asking changes no later answer.
    fn victim(&mut self, newcomer: &Offer) -> Option<Slot>;

    /// Forgets one entry and names it, or returns `None` to decline `newcomer`. The policy holds
    /// at least one entry.
    fn evict(&mut self, newcomer: &Offer) -> Option<Slot>;

    /// Forgets one entry and names it, when room must be made whatever comes next. The policy
    /// holds at least one entry. A policy that can decline a newcomer overrides this.
    fn shed(&mut self, now: Time) -> Option<Slot> {
        let (key, fresh_until) = (Key(0), Time::MAX);
        self.evict(&Offer { key, now, fresh_until, unsolicited: false, popularity: None })
    }

    /// The store's capacity has changed. Calls to `shed` follow if it now holds too much.
    fn set_capacity(&mut self, _capacity: usize) {}

    /// Marks a cooperative content, or takes the mark away: the entry in `slot`, or with no slot
    /// the newcomer that is about to be offered.
    fn set_preferred(&mut self, _key: Key, _slot: Option<Slot>, _preferred: bool) {}

    /// What a plugin's scheme holds `key` to be worth, for a plugin's replacement to use.
    fn on_rating(&mut self, _key: Key, _rating: f64, _now: Time) {}

    /// The popularity of `key` as this policy would put it in a packet, if it keeps one.
    fn popularity(&self, _key: Key, _slot: Option<Slot>, _now: Time) -> Option<f64> {
        None
    }
}

/// One line of the registry.
#[derive(Debug)]
pub struct Registration {
    pub about: About,
    /// Whether a node that answers an Interest puts `popularity` in the Data.
    pub tags_answers: bool,
    pub build: fn(&Settings, capacity: usize, Random) -> Box<dyn Replacement>,
}

/// Every built-in replacement policy. `registry::replacements` adds those of plugins.
pub const REGISTRY: &[&Registration] = &[
    &lru::REGISTRATION,
    &fifo::REGISTRATION,
    &lfu::REGISTRATION,
    &random::REGISTRATION,
    &pfifo::REGISTRATION,
    &sieve::REGISTRATION,
    &s3fifo::REGISTRATION,
    &tinylfu::REGISTRATION,
    &ppcr::REGISTRATION,
    &ppcr::COOPERATIVE,
    &decay::REGISTRATION,
    &ewma::REGISTRATION,
];
