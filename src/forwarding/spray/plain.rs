//! The Interests that came without being sprayed: lookups, and those over wires. They get their
//! answer by the PIT.

use super::parcel::Request;
use crate::model::{Arrival, Field, Interest, Key, NodeId, Time};
use crate::scheme::context::Context;

/// A lookup that a neighbour passed on does not name its requester. A request for the same name
/// that is sprayed within this time is taken to be the same.
const SEQUEL: Time = Time::from_secs(1);

struct Entry {
    key: Key,
    peer: NodeId,
    came: Time,
    until: Time,
    is_lookup: bool,
    is_passed_on: bool,
    /// The store held the name then, if only stale.
    was_stored: bool,
}

#[derive(Default)]
pub struct Plain(Vec<Entry>);

impl Plain {
    pub fn add(&mut self, cx: &Context, interest: &Interest, arrival: &Arrival) {
        let key = interest.name.key();
        self.0.retain(|it| cx.now < it.until);
        self.0.extend(arrival.peer().map(|peer| Entry {
            key,
            peer,
            came: cx.now,
            until: cx.now.saturating_add(interest.lifetime),
            is_lookup: arrival.header.has(Field::Lookups),
            is_passed_on: arrival.hops() > 1,
            was_stored: cx.store.get(key).is_some(),
        }));
    }

    /// A node that sprays has given up on its lookup. Returns whether this node has missed on that very
    /// request, and would only miss again.
    pub fn give_up(&mut self, cx: &Context, request: Request, arrival: &Arrival) -> bool {
        let is_same = |it: &Entry| match it.is_passed_on {
            true => cx.now < it.came + SEQUEL,
            false => it.peer == request.requester && cx.now < it.until,
        };
        let mut has_missed = false;
        self.0.retain(|it| {
            let is_sequel = it.key == request.key && it.is_lookup && is_same(it);
            has_missed |= is_sequel && (it.was_stored || cx.store.get(it.key).is_none());
            !is_sequel && (it.key, Some(it.peer)) != (request.key, arrival.peer())
        });
        has_missed
    }

    /// Returns whether `peer` asked plainly for `key`.
    pub fn answer(&mut self, key: Key, peer: NodeId) -> bool {
        self.0.extract_if(.., |it| (it.key, it.peer) == (key, peer)).count() > 0
    }
}
