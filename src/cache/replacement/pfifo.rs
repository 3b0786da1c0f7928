//! NFD's priority FIFO: Afanasyev and others, "NFD Developer's Guide", report NDN-0021.
//!
//! Unsolicited entries go first, by arrival. Then stale ones, by when they went stale. Then the
//! rest, by arrival. A refresh is a new arrival, and an entry once solicited stays so.

use super::order::{SlotHeap, SlotList};
use super::{Offer, Registration, Replacement, Slot};
use crate::model::Time;
use crate::model::parameter::About;

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "pfifo",
        summary: "NFD's priority FIFO: evicts unsolicited entries, then stale ones, then the oldest",
        citation: "Afanasyev and others, NFD Developer's Guide, NDN-0021",
        parameters: &[],
    },
    tags_answers: false,
    build: |_, _, _| Box::<PriorityFifo>::default(),
};

#[derive(Default)]
struct PriorityFifo {
    unsolicited: SlotList,
    /// Stale ones too: the front matters only when there are none.
    solicited: SlotList,
    /// The solicited entries again, by when they go stale. This takes the place of NFD's timers.
    expiry: SlotHeap<Time>,
}

impl PriorityFifo {
    fn first_stale(&self, now: Time) -> Option<Slot> {
        self.expiry.lowest().filter(|&(_, stale_at)| stale_at <= now).map(|(slot, _)| slot)
    }

    fn first(&self, now: Time) -> Option<Slot> {
        self.unsolicited.front().or_else(|| self.first_stale(now)).or(self.solicited.front())
    }
}

impl Replacement for PriorityFifo {
    fn before_use(&mut self, _slot: Slot, _now: Time) {}

    fn after_insert(&mut self, slot: Slot, offer: &Offer) {
        if offer.unsolicited {
            self.unsolicited.push_back(slot);
        } else {
            self.solicited.push_back(slot);
            self.expiry.set(slot, offer.fresh_until.max(offer.now));
        }
    }

    fn after_refresh(&mut self, slot: Slot, offer: &Offer) {
        let unsolicited = offer.unsolicited && self.expiry.rank(slot).is_none();
        self.before_erase(slot);
        self.after_insert(slot, &Offer { unsolicited, ..*offer });
    }

    fn before_erase(&mut self, slot: Slot) {
        match self.expiry.remove(slot) {
            Some(_) => self.solicited.remove(slot),
            None => self.unsolicited.remove(slot),
        }
    }

    /// NFD inserts and then evicts, so a newcomer that is alone in the lowest class goes itself.
    /// There a Data with a freshness period of 0 is still fresh while it is being inserted.
    fn victim(&mut self, newcomer: &Offer) -> Option<Slot> {
        if newcomer.unsolicited {
            self.unsolicited.front()
        } else if newcomer.fresh_until < newcomer.now {
            self.unsolicited.front().or(self.first_stale(newcomer.now))
        } else {
            self.first(newcomer.now)
        }
    }

    fn evict(&mut self, newcomer: &Offer) -> Option<Slot> {
        self.victim(newcomer).inspect(|&slot| self.before_erase(slot))
    }
}
