//! Least frequently used, in constant time: Shah, Mitra and Matani, "An O(1) algorithm for
//! implementing the LFU cache eviction scheme", 2010.
//!
//! A count is forgotten on eviction. Among equals, the entry that reached the count first goes.

use super::order::{SlotList, put};
use super::{Offer, Registration, Replacement, Slot};
use crate::model::Time;
use crate::model::parameter::About;

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "lfu",
        summary: "Evicts the entry with the fewest hits since it was inserted",
        citation: "Shah, Mitra and Matani, 2010",
        parameters: &[],
    },
    tags_answers: false,
    build: |_, _, _| Box::<Lfu>::default(),
};

/// The entries with one number of hits, which lie together in the queue.
#[derive(Clone, Copy)]
struct Run {
    hits: u64,
    last: Slot,
}

#[derive(Default)]
struct Lfu {
    /// By hits, then by when they were reached.
    queue: SlotList,
    /// An index into `runs`, by slot.
    run_of: Vec<u32>,
    /// One for each slot, used or not, so that a hit never allocates.
    runs: Vec<Run>,
    unused_runs: Vec<u32>,
}

impl Lfu {
    fn run(&self, slot: Slot) -> Run {
        self.runs[self.run_of[slot as usize] as usize]
    }

    /// Puts `slot` last among the entries with `hits`. None up to `lower` has as many, and none
    /// behind it has fewer.
    #[inline]
    fn join(&mut self, slot: Slot, hits: u64, lower: Option<Slot>) {
        let next = lower.map_or(self.queue.front(), |lower| self.queue.next(lower));
        let (run, previous) = match next.filter(|&next| self.run(next).hits == hits) {
            Some(peer) => (self.run_of[peer as usize], Some(self.run(peer).last)),
            None => (self.unused_runs.pop().expect("there is a run for each slot"), lower),
        };
        self.queue.insert_after(previous, slot);
        self.runs[run as usize] = Run { hits, last: slot };
        put(&mut self.run_of, slot, run);
    }

    /// Takes `slot` out, and returns the last entry that has no more hits than it had.
    #[inline]
    fn leave(&mut self, slot: Slot) -> Option<Slot> {
        let run = self.run_of[slot as usize];
        let previous = self.queue.previous(slot);
        self.queue.remove(slot);
        let last = &mut self.runs[run as usize].last;
        if *last != slot {
            return Some(*last);
        }
        match previous.filter(|&previous| self.run_of[previous as usize] == run) {
            Some(peer) => *last = peer,
            None => self.unused_runs.push(run),
        }
        previous
    }
}

impl Replacement for Lfu {
    fn before_use(&mut self, slot: Slot, _now: Time) {
        let hits = self.run(slot).hits + 1;
        let lower = self.leave(slot);
        self.join(slot, hits, lower);
    }

    fn after_insert(&mut self, slot: Slot, _offer: &Offer) {
        if self.runs.len() == self.queue.len() {
            self.unused_runs.push(self.runs.len() as u32);
            self.runs.push(Run { hits: 0, last: slot });
            self.unused_runs.reserve(self.runs.len() - self.unused_runs.len());
        }
        self.join(slot, 0, None);
    }

    fn after_refresh(&mut self, _slot: Slot, _offer: &Offer) {}

    fn before_erase(&mut self, slot: Slot) {
        self.leave(slot);
    }

    fn victim(&mut self, _newcomer: &Offer) -> Option<Slot> {
        self.queue.front()
    }

    fn evict(&mut self, _newcomer: &Offer) -> Option<Slot> {
        self.queue.front().inspect(|&slot| self.before_erase(slot))
    }
}
