//! Random replacement: every entry is as likely to go as any other.

use rand::RngCore;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::order::put;
use super::{Offer, Registration, Replacement, Slot};
use crate::model::parameter::About;
use crate::model::{Random, Time};

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "random",
        summary: "Evicts an entry drawn uniformly",
        citation: "",
        parameters: &[],
    },
    tags_answers: false,
    build: |_, _, mut random| {
        let draw = random.next_u64();
        Box::new(Uniform { random, draw, members: Vec::new(), positions: Vec::new() })
    },
};

struct Uniform {
    random: Random,
    /// Drawn ahead for the next eviction, so that asking for the victim draws nothing.
    draw: u64,
    members: Vec<Slot>,
    /// An index into `members`, by slot.
    positions: Vec<u32>,
}

impl Replacement for Uniform {
    fn before_use(&mut self, _slot: Slot, _now: Time) {}

    fn after_insert(&mut self, slot: Slot, _offer: &Offer) {
        put(&mut self.positions, slot, self.members.len() as u32);
        self.members.push(slot);
    }

    fn after_refresh(&mut self, _slot: Slot, _offer: &Offer) {}

    fn before_erase(&mut self, slot: Slot) {
        let at = self.positions[slot as usize];
        self.members.swap_remove(at as usize);
        if let Some(&moved) = self.members.get(at as usize) {
            self.positions[moved as usize] = at;
        }
    }

    fn victim(&mut self, newcomer: &Offer) -> Option<Slot> {
        // With the draw alone, a scheme that spares the victim would meet the same one for ever.
        let offer = (u128::from(newcomer.key.0) << 64) ^ newcomer.now.as_nanos();
        let uniform = xxh3_64_with_seed(&offer.to_le_bytes(), self.draw);
        let at = (u128::from(uniform) * self.members.len() as u128) >> 64;
        self.members.get(at as usize).copied()
    }

    fn evict(&mut self, newcomer: &Offer) -> Option<Slot> {
        let slot = self.victim(newcomer)?;
        self.before_erase(slot);
        self.draw = self.random.next_u64();
        Some(slot)
    }
}
