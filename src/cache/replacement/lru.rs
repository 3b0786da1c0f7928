//! Least recently used. As in NFD, a refresh counts as a use.

use super::order::SlotList;
use super::{Offer, Registration, Replacement, Slot};
use crate::model::Time;
use crate::model::parameter::About;

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "lru",
        summary: "Evicts the entry that was used longest ago",
        citation: "",
        parameters: &[],
    },
    tags_answers: false,
    build: |_, _, _| Box::<Lru>::default(),
};

#[derive(Default)]
struct Lru {
    queue: SlotList,
}

impl Replacement for Lru {
    fn before_use(&mut self, slot: Slot, _now: Time) {
        self.queue.move_to_back(slot);
    }

    fn after_insert(&mut self, slot: Slot, _offer: &Offer) {
        self.queue.push_back(slot);
    }

    fn after_refresh(&mut self, slot: Slot, _offer: &Offer) {
        self.queue.move_to_back(slot);
    }

    fn before_erase(&mut self, slot: Slot) {
        self.queue.remove(slot);
    }

    fn victim(&mut self, _newcomer: &Offer) -> Option<Slot> {
        self.queue.front()
    }

    fn evict(&mut self, _newcomer: &Offer) -> Option<Slot> {
        self.queue.pop_front()
    }
}
