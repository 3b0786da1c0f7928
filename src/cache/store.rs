//! The entries of one Content Store.

use crate::cache::replacement::order::{KeyTable, SlotHeap, put};
use crate::cache::replacement::{Offer, Replacement, Slot};
use crate::model::{Key, Time};

/// What became of an offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Insertion {
    Kept {
        evicted: Option<Key>,
    },
    /// The entry was there already. It has the new freshness and its old value.
    Refreshed,
    Declined,
}

struct Entry<T> {
    fresh_until: Time,
    value: T,
}

/// Holds up to `capacity` values by key, and asks a policy which one goes.
///
/// Memory grows with the entries, not with the capacity. Time never runs backward from one call
/// to the next.
pub struct Store<T> {
    capacity: usize,
    policy: Box<dyn Replacement>,
    entries: KeyTable<Entry<T>>,
    /// The entries that the policy does not know of, by when they join it.
    pins: SlotHeap<Time>,
    /// What the policy will be told of each pinned entry, by slot.
    pinned_offers: Vec<Offer>,
}

impl<T> Store<T> {
    pub fn new(capacity: usize, policy: Box<dyn Replacement>) -> Self {
        Self {
            capacity,
            policy,
            entries: KeyTable::default(),
            pins: SlotHeap::default(),
            pinned_offers: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    pub fn is_full(&self) -> bool {
        self.len() >= self.capacity
    }

    /// Reads an entry without counting a use.
    pub fn get(&self, key: Key) -> Option<&T> {
        self.entries.find(key).map(|slot| &self.entries[slot].value)
    }

    pub fn get_mut(&mut self, key: Key) -> Option<&mut T> {
        self.entries.find(key).map(|slot| &mut self.entries[slot].value)
    }

    /// The entries in slot order, which is the same in every run.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &T)> {
        self.entries.iter().map(|(key, entry)| (key, &entry.value))
    }

    /// Tells the policy of an Interest, whether or not a lookup follows.
    #[inline]
    pub fn note_request(&mut self, key: Key, now: Time) {
        self.release_pins(now);
        self.policy.on_request(key, now);
    }

    pub fn is_fresh(&self, key: Key, now: Time) -> bool {
        self.entries.find(key).is_some_and(|slot| now < self.entries[slot].fresh_until)
    }

    /// Finds an entry to answer with, and counts the use. It does not call `note_request`.
    #[inline]
    pub fn lookup(&mut self, key: Key, must_be_fresh: bool, now: Time) -> Option<&mut T> {
        self.release_pins(now);
        let slot = self.entries.find(key)?;
        let entry = &mut self.entries[slot];
        if must_be_fresh && now >= entry.fresh_until {
            return None;
        }
        if self.pins.rank(slot).is_none() {
            self.policy.before_use(slot, now);
        }
        Some(&mut entry.value)
    }

    #[inline]
    pub fn insert(&mut self, offer: &Offer, value: T) -> Insertion {
        self.release_pins(offer.now);
        if let Some(slot) = self.entries.find(offer.key) {
            self.refresh(slot, offer);
            return Insertion::Refreshed;
        }
        let Some((slot, evicted)) = self.place(offer, value, |policy| policy.evict(offer)) else {
            return Insertion::Declined;
        };
        self.policy.after_insert(slot, offer);
        Insertion::Kept { evicted }
    }

    /// Inserts an entry that cannot be evicted before `until`, and then joins the policy's order
    /// as newly inserted. Only a store with nothing to evict declines it. An entry that is there
    /// already is refreshed and pinned; a pin is never shortened.
    pub fn insert_pinned(&mut self, offer: &Offer, value: T, until: Time) -> Insertion {
        if until <= offer.now {
            return self.insert(offer, value);
        }
        self.release_pins(offer.now);
        let (slot, outcome) = if let Some(slot) = self.entries.find(offer.key) {
            self.refresh(slot, offer);
            if self.pins.rank(slot).is_none() {
                self.policy.before_erase(slot);
            }
            (slot, Insertion::Refreshed)
        } else if let Some((slot, evicted)) = self.place(offer, value, |p| p.shed(offer.now)) {
            (slot, Insertion::Kept { evicted })
        } else {
            return Insertion::Declined;
        };
        if self.pins.rank(slot).is_none() {
            put(&mut self.pinned_offers, slot, *offer);
        }
        if self.pins.rank(slot) < Some(until) {
            self.pins.set(slot, until);
        }
        outcome
    }

    /// What `insert` would evict: nothing if it would find room, refresh or decline.
    pub fn victim(&mut self, offer: &Offer) -> Option<Key> {
        self.release_pins(offer.now);
        if !self.is_full() || !self.can_evict() || self.entries.find(offer.key).is_some() {
            return None;
        }
        self.policy.victim(offer).map(|slot| self.entries.key(slot))
    }

    pub fn erase(&mut self, key: Key) -> Option<T> {
        let slot = self.entries.find(key)?;
        if self.pins.remove(slot).is_none() {
            self.policy.before_erase(slot);
        }
        Some(self.entries.remove(slot).1.value)
    }

    /// The popularity of `key` as the policy would put it in a packet, if it keeps one.
    pub fn popularity(&self, key: Key, now: Time) -> Option<f64> {
        self.policy.popularity(key, self.ordered_slot(key), now)
    }

    /// Marks a cooperative content: a stored entry, or the newcomer that is about to be offered.
    pub fn set_preferred(&mut self, key: Key, preferred: bool) {
        self.policy.set_preferred(key, self.ordered_slot(key), preferred);
    }

    /// Tells the policy what the scheme holds a name to be worth.
    pub fn rate(&mut self, key: Key, rating: f64, now: Time) {
        self.release_pins(now);
        self.policy.on_rating(key, rating, now);
    }

    /// Changes the capacity and returns the evicted keys, in order. Pinned entries go last, the
    /// one whose pin ends soonest first.
    pub fn resize(&mut self, capacity: usize, now: Time) -> Vec<Key> {
        self.release_pins(now);
        self.capacity = capacity;
        self.policy.set_capacity(capacity);
        let excess = self.len().saturating_sub(capacity);
        let evict_one = |_| {
            let slot = if self.can_evict() {
                self.policy.shed(now)
            } else {
                self.pins.pop().map(|(slot, _)| slot)
            };
            self.entries.remove(slot.expect("a policy that holds entries can shed one")).0
        };
        (0..excess).map(evict_one).collect()
    }

    /// The slot of `key`, if the policy knows of it.
    fn ordered_slot(&self, key: Key) -> Option<Slot> {
        self.entries.find(key).filter(|&slot| self.pins.rank(slot).is_none())
    }

    fn can_evict(&self) -> bool {
        self.len() > self.pins.len()
    }

    /// Every call that tells the policy the time does this first, so an entry joins at the very
    /// instant its pin ended.
    #[inline]
    fn release_pins(&mut self, now: Time) {
        if !self.pins.is_empty() {
            self.release_ended_pins(now);
        }
    }

    #[cold]
    fn release_ended_pins(&mut self, now: Time) {
        while let Some((slot, until)) = self.pins.pop_up_to(now) {
            let offer = Offer { now: until, ..self.pinned_offers[slot as usize] };
            self.policy.after_insert(slot, &offer);
        }
    }

    fn refresh(&mut self, slot: Slot, offer: &Offer) {
        self.entries[slot].fresh_until = offer.fresh_until;
        if self.pins.rank(slot).is_some() {
            let held = &mut self.pinned_offers[slot as usize];
            *held = Offer { unsolicited: held.unsolicited && offer.unsolicited, ..*offer };
        } else {
            self.policy.after_refresh(slot, offer);
        }
    }

    /// Stores a new entry, in the room that `evict` makes if there is no other.
    #[inline]
    fn place(
        &mut self,
        offer: &Offer,
        value: T,
        evict: impl FnOnce(&mut dyn Replacement) -> Option<Slot>,
    ) -> Option<(Slot, Option<Key>)> {
        let mut evicted = None;
        if self.is_full() {
            let slot = self.can_evict().then(|| evict(self.policy.as_mut()))??;
            evicted = Some(self.entries.remove(slot).0);
        }
        let entry = Entry { fresh_until: offer.fresh_until, value };
        Some((self.entries.add(offer.key, entry), evicted))
    }
}
