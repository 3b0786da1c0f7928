//! W-TinyLFU: Einziger, Friedman and Manes, "TinyLFU: A Highly Efficient Cache Admission Policy",
//! ACM Transactions on Storage 2017.
//!
//! A newcomer enters an LRU window of 1% of the store. The entry that it pushes out of the window
//! takes a place in the main part, a segmented LRU, only if it has lately been requested more
//! often than the entry that it would replace.

use super::order::{SlotList, put};
use super::{Offer, Registration, Replacement, Slot};
use crate::cache::popularity::Sketch;
use crate::model::parameter::About;
use crate::model::{Key, Time};

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "tinylfu",
        summary: "W-TinyLFU: an LRU window, then a segmented LRU that admits by recent frequency",
        citation: "Einziger, Friedman and Manes, ACM Transactions on Storage 2017",
        parameters: &[],
    },
    tags_answers: false,
    build: |_, capacity, _| Box::new(TinyLfu { capacity, ..TinyLfu::default() }),
};

#[derive(Clone, Copy)]
enum Segment {
    Window,
    Probation,
    Protected,
}

#[derive(Default)]
struct TinyLfu {
    capacity: usize,
    sketch: Sketch,
    entries: Vec<(Key, Segment)>,
    /// One LRU queue for each `Segment`.
    queues: [SlotList; 3],
}

impl TinyLfu {
    fn queue(&self, segment: Segment) -> &SlotList {
        &self.queues[segment as usize]
    }

    fn window_share(&self) -> usize {
        (self.capacity / 100).max(1)
    }

    /// Four fifths of the main part.
    fn protected_share(&self) -> usize {
        let main = self.capacity.saturating_sub(self.window_share());
        main - main.div_ceil(5)
    }

    fn move_to(&mut self, segment: Segment, slot: Slot) {
        self.before_erase(slot);
        self.entries[slot as usize].1 = segment;
        self.queues[segment as usize].push_back(slot);
    }

    /// Puts on probation whatever `segment` holds beyond `share`.
    fn spill(&mut self, segment: Segment, share: usize) {
        while self.queue(segment).len() > share
            && let Some(oldest) = self.queue(segment).front()
        {
            self.move_to(Segment::Probation, oldest);
        }
    }

    fn frequency(&self, slot: Slot) -> u8 {
        self.sketch.estimate(self.entries[slot as usize].0)
    }
}

impl Replacement for TinyLfu {
    fn on_request(&mut self, key: Key, _now: Time) {
        self.sketch.add(key);
    }

    fn before_use(&mut self, slot: Slot, _now: Time) {
        if let Segment::Window = self.entries[slot as usize].1 {
            self.move_to(Segment::Window, slot);
        } else {
            self.move_to(Segment::Protected, slot);
            self.spill(Segment::Protected, self.protected_share());
        }
    }

    fn after_insert(&mut self, slot: Slot, offer: &Offer) {
        self.queues.iter_mut().for_each(|queue| queue.reserve(slot));
        put(&mut self.entries, slot, (offer.key, Segment::Window));
        self.queues[Segment::Window as usize].push_back(slot);
        self.spill(Segment::Window, self.window_share());
        self.sketch.grow_to(self.queues.iter().map(SlotList::len).sum());
    }

    fn after_refresh(&mut self, _slot: Slot, _offer: &Offer) {}

    fn before_erase(&mut self, slot: Slot) {
        self.queues[self.entries[slot as usize].1 as usize].remove(slot);
    }

    fn victim(&mut self, _newcomer: &Offer) -> Option<Slot> {
        let window = self.queue(Segment::Window);
        let main =
            self.queue(Segment::Probation).front().or(self.queue(Segment::Protected).front());
        let (Some(candidate), Some(incumbent)) = (window.front(), main) else {
            return window.front().or(main);
        };
        let stays_in_window = window.len() < self.window_share();
        let wins = self.frequency(candidate) > self.frequency(incumbent);
        Some(if stays_in_window || wins { incumbent } else { candidate })
    }

    fn evict(&mut self, newcomer: &Offer) -> Option<Slot> {
        self.victim(newcomer).inspect(|&slot| self.before_erase(slot))
    }

    fn set_capacity(&mut self, capacity: usize) {
        self.capacity = capacity;
        self.sketch.limit_to(capacity);
        self.spill(Segment::Window, self.window_share());
        self.spill(Segment::Protected, self.protected_share());
    }
}
