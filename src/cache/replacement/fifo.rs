//! First in, first out. Neither a hit nor a refresh moves an entry.

use super::order::SlotList;
use super::{Offer, Registration, Replacement, Slot};
use crate::model::Time;
use crate::model::parameter::About;

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "fifo",
        summary: "Evicts the entry that was inserted first",
        citation: "",
        parameters: &[],
    },
    tags_answers: false,
    build: |_, _, _| Box::<Fifo>::default(),
};

#[derive(Default)]
struct Fifo {
    queue: SlotList,
}

impl Replacement for Fifo {
    fn before_use(&mut self, _slot: Slot, _now: Time) {}

    fn after_insert(&mut self, slot: Slot, _offer: &Offer) {
        self.queue.push_back(slot);
    }

    fn after_refresh(&mut self, _slot: Slot, _offer: &Offer) {}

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
