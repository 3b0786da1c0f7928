//! S3-FIFO: Yang, Zhang, Qiu, Yue and Rashmi, "FIFO Queues are All You Need for Cache Eviction",
//! SOSP 2023.
//!
//! A newcomer waits in a small queue. With two hits it moves on to the main queue, where each hit
//! buys another round; with fewer it is evicted and its name is kept as a ghost. A ghost that
//! returns goes straight to the main queue.

use super::order::{KeyTable, Scout, SlotList, put};
use super::{Offer, Registration, Replacement, Slot};
use crate::model::parameter::About;
use crate::model::{Key, Time};

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "s3fifo",
        summary: "A small FIFO queue that filters newcomers for a main one, with ghost entries",
        citation: "Yang, Zhang, Qiu, Yue and Rashmi, SOSP 2023",
        parameters: &[],
    },
    tags_answers: false,
    build: |_, capacity, _| Box::new(S3Fifo { capacity, ..S3Fifo::default() }),
};

const HITS_TO_PROMOTE: u8 = 2;
const MOST_HITS: u8 = 3;

#[derive(Clone, Copy)]
struct State {
    key: Key,
    hits: u8,
    in_main: bool,
}

#[derive(Default)]
struct S3Fifo {
    capacity: usize,
    states: Vec<State>,
    small: SlotList,
    main: SlotList,
    ghosts: KeyTable<()>,
    ghost_order: SlotList,
    has_evicted: bool,
    small_scout: Scout,
    /// Scout `n` looks for an entry with at most `n` hits.
    main_scouts: [Scout; MOST_HITS as usize],
}

impl S3Fifo {
    fn small_share(&self) -> usize {
        (self.capacity / 10).max(1)
    }

    fn main_is_over_share(&self) -> bool {
        self.main.len() > self.capacity.saturating_sub(self.small_share())
    }

    /// Keeps the ghosts to nine tenths of the capacity.
    #[inline]
    fn trim_ghosts(&mut self) {
        while self.ghost_order.len() > self.capacity - self.capacity.div_ceil(10)
            && let Some(oldest) = self.ghost_order.pop_front()
        {
            self.ghosts.remove(oldest);
        }
    }

    fn evict_from_small(&mut self) -> Option<Slot> {
        self.small_scout = Scout::default();
        loop {
            let slot = self.small.pop_front()?;
            let state = &mut self.states[slot as usize];
            if state.hits < HITS_TO_PROMOTE {
                // Trimming waits for the newcomer, which may be the oldest ghost.
                self.ghost_order.push_back(self.ghosts.add(state.key, ()));
                return Some(slot);
            }
            (state.hits, state.in_main) = (0, true);
            self.main.push_back(slot);
        }
    }

    fn evict_from_main(&mut self) -> Option<Slot> {
        self.main_scouts = Default::default();
        loop {
            let slot = self.main.pop_front()?;
            let hits = &mut self.states[slot as usize].hits;
            if *hits == 0 {
                return Some(slot);
            }
            *hits -= 1;
            self.main.push_back(slot);
        }
    }

    fn first_in_main_with(&mut self, at_most: u8) -> Option<Slot> {
        let wanted = |slot: Slot| self.states[slot as usize].hits <= at_most;
        self.main_scouts[usize::from(at_most)].find(&self.main, self.main.front(), wanted)
    }
}

impl Replacement for S3Fifo {
    fn before_use(&mut self, slot: Slot, _now: Time) {
        let hits = &mut self.states[slot as usize].hits;
        *hits = MOST_HITS.min(*hits + 1);
    }

    fn after_insert(&mut self, slot: Slot, offer: &Offer) {
        let ghost = self.ghosts.find(offer.key);
        if let Some(ghost) = ghost {
            self.ghosts.remove(ghost);
            self.ghost_order.remove(ghost);
        }
        self.trim_ghosts();
        // While the store first fills, what the small queue cannot hold overflows into the main.
        let overflows = !self.has_evicted && self.small.len() >= self.small_share();
        let in_main = ghost.is_some() || overflows;
        put(&mut self.states, slot, State { key: offer.key, hits: 0, in_main });
        if in_main { &mut self.main } else { &mut self.small }.push_back(slot);
    }

    fn after_refresh(&mut self, _slot: Slot, _offer: &Offer) {}

    fn before_erase(&mut self, slot: Slot) {
        let (queue, scouts) = if self.states[slot as usize].in_main {
            (&mut self.main, self.main_scouts.as_mut_slice())
        } else {
            (&mut self.small, std::slice::from_mut(&mut self.small_scout))
        };
        scouts.iter_mut().for_each(|scout| scout.before_remove(queue, queue.front(), slot));
        queue.remove(slot);
    }

    fn victim(&mut self, _newcomer: &Offer) -> Option<Slot> {
        if self.main_is_over_share() || self.small.is_empty() {
            // Each round takes a hit from every entry, so the first with the fewest runs out first.
            return (0..MOST_HITS).find_map(|n| self.first_in_main_with(n)).or(self.main.front());
        }
        let unproven = |slot: Slot| self.states[slot as usize].hits < HITS_TO_PROMOTE;
        // If the whole small queue is promoted, it lines up behind the main one with no hits.
        (self.small_scout.find(&self.small, self.small.front(), unproven))
            .or_else(|| self.first_in_main_with(0))
            .or(self.small.front())
    }

    fn evict(&mut self, _newcomer: &Offer) -> Option<Slot> {
        self.has_evicted = true;
        self.trim_ghosts();
        if self.main_is_over_share() {
            return self.evict_from_main();
        }
        self.evict_from_small().or_else(|| self.evict_from_main())
    }

    fn set_capacity(&mut self, capacity: usize) {
        self.capacity = capacity;
        self.trim_ghosts();
    }
}
