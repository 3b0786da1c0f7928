//! Unicast to the neighbour that last brought Data for the prefix, and otherwise a flood.

use std::collections::{BTreeMap, VecDeque};

use rand::Rng;
use rustc_hash::FxHashSet;

use super::Forwarding;
use crate::model::{Arrival, Data, Face, Field, Interest, Key, KeyMap, Name, NodeId, Time};
use crate::scheme::context::Context;

/// An Interest that has crossed this many links goes no further.
const HOP_LIMIT: u64 = 10;
/// A relay waits up to this long before it rebroadcasts, so that neighbours do not collide.
const JITTER: Time = Time::from_millis(10);
/// A relay keeps quiet once it has heard this many rebroadcasts on that radio.
const ENOUGH_COPIES: u8 = 2;
/// A learned next hop that stays silent for this long is forgotten.
const PATIENCE: Time = Time::from_millis(200);
/// Far longer than a flood takes to die out.
const NONCE_MEMORY: Time = Time::from_secs(6);
const MAX_PREFIXES: usize = 1 << 16;

enum Plan {
    Rebroadcast { radio: u8, copies_heard: u8 },
    FloodUnlessAnswered { prefix: Key, from: Face },
}

struct Deferred {
    key: Key,
    nonce: u32,
    plan: Plan,
}

#[derive(Default)]
pub struct Learned {
    next_hops: KeyMap<NodeId>,
    /// By timer token.
    deferred: BTreeMap<u64, Deferred>,
    next_token: u64,
    /// The PIT forgets the nonce of a satisfied Interest, and a late copy would flood again.
    seen: FxHashSet<(Key, u32)>,
    seen_order: VecDeque<(Time, (Key, u32))>,
}

impl Learned {
    fn prefix(cx: &Context, name: &Name) -> Key {
        let announced = cx.routes.prefixes.longest_match(name);
        announced.map_or_else(|| name.parent_key(), |number| Key(number as u64))
    }

    /// Returns whether the Interest is new to this node.
    fn remember(&mut self, now: Time, interest: &Interest) -> bool {
        while let Some((_, old)) =
            self.seen_order.front().filter(|(at, _)| *at + NONCE_MEMORY < now)
        {
            self.seen.remove(old);
            self.seen_order.pop_front();
        }
        let id = (interest.name.key(), interest.nonce);
        let new = self.seen.insert(id);
        if new {
            self.seen_order.push_back((now, id));
        }
        new
    }

    fn defer(&mut self, cx: &mut Context, delay: Time, deferred: Deferred) {
        self.next_token += 1;
        self.deferred.insert(self.next_token, deferred);
        cx.wake_at(cx.now + delay, self.next_token);
    }

    fn flood(&mut self, cx: &mut Context, key: Key, nonce: u32, from: Face) {
        let profile = cx.profile;
        for wire in profile.wired.iter().map(|peer| Face::Peer(*peer)) {
            if wire != from {
                cx.flood(key, wire);
            }
        }
        for radio in 0..profile.radios {
            if from == Face::App {
                cx.flood(key, Face::Broadcast(radio));
            } else {
                let delay = JITTER.mul_f64(cx.random.random());
                let plan = Plan::Rebroadcast { radio, copies_heard: 0 };
                self.defer(cx, delay, Deferred { key, nonce, plan });
            }
        }
    }

    fn give_up_on_next_hop(&mut self, cx: &mut Context, deferred: &Deferred) {
        if let Plan::FloodUnlessAnswered { prefix, from } = deferred.plan {
            self.next_hops.remove(&prefix);
            self.flood(cx, deferred.key, deferred.nonce, from);
        }
    }
}

impl Forwarding for Learned {
    fn forward(&mut self, cx: &mut Context, interest: &Interest, arrival: &Arrival) {
        if arrival.hops() >= HOP_LIMIT {
            return;
        }
        self.remember(cx.now, interest);
        let (key, nonce) = (interest.name.key(), interest.nonce);
        let prefix = Self::prefix(cx, &interest.name);
        let from = arrival.from;
        match self.next_hops.get(&prefix).map(|peer| Face::Peer(*peer)) {
            Some(next) if next != arrival.from => {
                cx.forward(key, next);
                let plan = Plan::FloodUnlessAnswered { prefix, from };
                self.defer(cx, PATIENCE, Deferred { key, nonce, plan });
            }
            _ => self.flood(cx, key, nonce, from),
        }
    }

    /// Most branches of a flood are never answered, so an Interest must not wait long behind one.
    /// This is the shortest that NFD's strategies suppress.
    fn suppression(&self) -> Time {
        Time::from_millis(10)
    }

    fn screen(&mut self, cx: &mut Context, interest: &Interest, arrival: &Arrival) -> bool {
        if self.remember(cx.now, interest) {
            return true;
        }
        for deferred in self.deferred.values_mut() {
            if let Plan::Rebroadcast { radio, copies_heard } = &mut deferred.plan
                && (deferred.key, deferred.nonce) == (interest.name.key(), interest.nonce)
                && arrival.radio == Some(*radio)
                && arrival.header.has(Field::Unasked)
            {
                *copies_heard = copies_heard.saturating_add(1);
            }
        }
        // A copy that came by unicast is dropped like any other. Its sender followed a next hop
        // that the flood has already reached.
        false
    }

    fn after_data(&mut self, cx: &mut Context, data: &Data, arrival: &Arrival) {
        self.deferred.retain(|_, deferred| deferred.key != data.name.key());
        if self.next_hops.len() >= MAX_PREFIXES {
            self.next_hops.clear();
        }
        if let Some(peer) = arrival.peer() {
            self.next_hops.insert(Self::prefix(cx, &data.name), peer);
        }
    }

    /// A Nack from one branch says nothing of the others, and a silent next hop ends in a flood.
    fn retries(&mut self, _: &mut Context, _: &Interest) -> bool {
        true
    }

    fn on_timer(&mut self, cx: &mut Context, token: u64) {
        let Some(deferred) = self.deferred.remove(&token) else { return };
        match deferred.plan {
            Plan::Rebroadcast { radio, copies_heard } if copies_heard < ENOUGH_COPIES => {
                cx.flood(deferred.key, Face::Broadcast(radio));
            }
            _ => self.give_up_on_next_hop(cx, &deferred),
        }
    }
}
