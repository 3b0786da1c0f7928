//! SIEVE: Zhang, Yang, Yue, Vigfusson and Rashmi, "SIEVE is Simpler than LRU: an Efficient
//! Turn-Key Eviction Algorithm for Web Caches", NSDI 2024.
//!
//! A hit marks an entry. A hand moves from old to new, unmarking, and evicts the first entry that
//! has no mark. Entries never move.

use super::order::{Scout, SlotList, put};
use super::{Offer, Registration, Replacement, Slot};
use crate::model::Time;
use crate::model::parameter::About;

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "sieve",
        summary: "Sweeps from old to new, and evicts the first entry with no hit since the last sweep",
        citation: "Zhang, Yang, Yue, Vigfusson and Rashmi, NSDI 2024",
        parameters: &[],
    },
    tags_answers: false,
    build: |_, _, _| Box::<Sieve>::default(),
};

#[derive(Default)]
struct Sieve {
    queue: SlotList,
    visited: Vec<bool>,
    /// `None` when the next sweep starts from the oldest entry.
    hand: Option<Slot>,
    from_hand: Scout,
    from_front: Scout,
}

impl Sieve {
    fn start(&self) -> Option<Slot> {
        self.hand.or(self.queue.front())
    }
}

impl Replacement for Sieve {
    fn before_use(&mut self, slot: Slot, _now: Time) {
        self.visited[slot as usize] = true;
    }

    fn after_insert(&mut self, slot: Slot, _offer: &Offer) {
        self.queue.push_back(slot);
        put(&mut self.visited, slot, false);
    }

    fn after_refresh(&mut self, _slot: Slot, _offer: &Offer) {}

    fn before_erase(&mut self, slot: Slot) {
        self.from_hand.before_remove(&self.queue, self.start(), slot);
        self.from_front.before_remove(&self.queue, self.queue.front(), slot);
        if self.hand == Some(slot) {
            self.hand = self.queue.next(slot);
        }
        self.queue.remove(slot);
    }

    fn victim(&mut self, _newcomer: &Offer) -> Option<Slot> {
        let start = self.start();
        let unvisited = |slot: Slot| !self.visited[slot as usize];
        (self.from_hand.find(&self.queue, start, unvisited))
            .or_else(|| self.from_front.find(&self.queue, self.queue.front(), unvisited))
            .or(start)
    }

    fn evict(&mut self, _newcomer: &Offer) -> Option<Slot> {
        let mut slot = self.start()?;
        while std::mem::take(&mut self.visited[slot as usize]) {
            slot = self.queue.next(slot).or(self.queue.front())?;
        }
        self.hand = self.queue.next(slot);
        self.queue.remove(slot);
        (self.from_hand, self.from_front) = Default::default();
        Some(slot)
    }
}
