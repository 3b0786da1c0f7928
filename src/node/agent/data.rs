//! What the store answers and keeps.

use super::{Agent, Hook};
use crate::cache::replacement::Offer;
use crate::cache::store::Insertion;
use crate::model::{Answerer, Arrival, Data, Face, Field, Header, Interest, Key, Time};
use crate::scheme::context::Cached;
use crate::scheme::interface::Packet;

/// What became of a Data at this node.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    /// The store holds it now.
    pub kept: bool,
    pub evicted: Option<Key>,
    /// The header with which it goes on.
    pub onward: Header,
}

impl Agent {
    /// The stored Data that answers `interest`, for a host with no Content Store of its own.
    pub fn find(&self, interest: &Interest) -> Option<&Data> {
        let (key, store) = (interest.name.key(), &self.local.store);
        let usable = |_: &&Cached| !interest.must_be_fresh || store.is_fresh(key, self.local.now);
        store.get(key).filter(usable).map(|cached| &cached.data)
    }

    /// The store answers `interest` with `data`. Returns the header of the answer.
    pub fn on_hit(&mut self, interest: &Interest, data: &Data, arrival: &Arrival) -> Header {
        let mut reply = Arrival::from_app();
        reply.header.set_mark(self.note_interest(interest, arrival).header.mark());
        let now = self.local.now;
        if let Some(cached) = self.local.store.lookup(data.name.key(), false, now) {
            cached.last_request = now;
        }
        // NFD makes a PIT entry before it looks in the store, and counts it as satisfied.
        self.count(|tally| {
            tally.lookups += 1;
            tally.hits += 1;
            tally.pit_made += 1;
            tally.pit_satisfied += 1;
        });
        self.answer(data, arrival.hops(), true, reply)
    }

    /// A Data that satisfies a pending Interest, or an unsolicited one that the host would keep.
    pub fn on_data(&mut self, data: &Data, arrival: &Arrival, solicited: bool) -> Passage {
        let key = data.name.key();
        let pending = self.close_pending(key, true);
        let fetched = self.is_fetching(key) && self.fetches.remove(&key).is_some();
        let interest_hops = pending.as_ref().map_or(0, |pending| pending.nearest_hops());
        let mut arrival = *arrival;
        if arrival.from == Face::App {
            arrival.header.set_mark(pending.as_ref().map_or((None, &[]), |it| it.mark()));
            arrival.header = self.answer(data, interest_hops, false, arrival);
        } else if pending.is_some() || fetched {
            self.with_forwarding(|forwarding, cx| forwarding.after_data(cx, data, &arrival));
        }
        // A pushed Data that was also requested here is as popular as any request makes it.
        if solicited && !self.tags_answers {
            arrival.header.remove(Field::Popularity);
        }
        let offer = self.offer(data, &arrival, !solicited && !fetched);
        let requested_here = pending.is_some_and(|it| it.is_awaited_by(Face::App));
        let packet = Packet::data(data, &arrival);
        let packet = Packet { interest_hops, solicited, requested_here, fetched, ..packet };
        let store = &self.local.store;
        let may_keep = store.capacity() > 0 && !self.local.profile.serves(&data.name);
        let admitted = store.get(offer.key).is_some()
            || (may_keep
                && !arrival.refused
                && self
                    .lend(Hook::Lasting, Some(&offer), None, |it, node| it.admit(node, &packet)));
        let insertion = match admitted {
            true => self.local.store.insert(&offer, self.entry(data)),
            false => Insertion::Declined,
        };
        let passage = self.settle(&packet, &insertion);
        if arrival.from != Face::App {
            self.with_carrier(|carrier, _| carrier.after_passage(&passage.onward));
        }
        passage
    }

    /// The node's own producer puts a new Data in the store, whatever the scheme would admit.
    pub fn publish(&mut self, data: &Data) -> Passage {
        let arrival = Arrival::from_app();
        let (offer, entry) = (self.offer(data, &arrival, false), self.entry(data));
        let insertion = match self.protects_own {
            Time::ZERO | Time::MAX => self.local.store.insert(&offer, entry),
            safe_for => self.local.store.insert_pinned(&offer, entry, offer.now + safe_for),
        };
        self.settle(&Packet::data(data, &arrival), &insertion)
    }

    /// The host has removed an entry from its Content Store.
    pub fn erase(&mut self, key: Key) {
        if self.local.store.erase(key).is_some() {
            self.after_erase(key);
        }
    }

    /// Changes the store's capacity, and returns what had to go.
    pub fn resize(&mut self, capacity: usize) -> Vec<Key> {
        self.local.profile.capacity = capacity;
        let evicted = self.local.store.resize(capacity, self.local.now);
        evicted.iter().for_each(|key| self.after_erase(*key));
        evicted
    }

    fn after_erase(&mut self, key: Key) {
        self.tell(Hook::Erase, |scheme, node| scheme.on_erase(node, key.0));
    }

    fn answer(&mut self, data: &Data, hops: u64, from_cache: bool, start: Arrival) -> Header {
        let mut reply = start.header;
        reply.set_answerer(Answerer { kind: self.local.profile.kind(), from_cache });
        if self.tags_answers
            && let Some(popularity) = self.local.store.popularity(data.name.key(), self.local.now)
        {
            reply.set_popularity(popularity);
        }
        self.let_scheme_mark(Hook::Answer, &mut reply, |scheme, node| {
            let packet =
                Packet { interest_hops: hops, solicited: true, ..Packet::data(data, &start) };
            scheme.on_answer(node, &packet, from_cache)
        });
        reply
    }

    fn offer(&self, data: &Data, arrival: &Arrival, unsolicited: bool) -> Offer {
        let now: Time = self.local.now;
        Offer {
            key: data.name.key(),
            now,
            fresh_until: now.saturating_add(data.freshness),
            unsolicited,
            popularity: arrival.header.popularity(),
        }
    }

    fn entry(&self, data: &Data) -> Cached {
        Cached { data: data.clone(), last_request: self.local.now }
    }

    fn settle(&mut self, data: &Packet, insertion: &Insertion) -> Passage {
        let mut passage = Passage { kept: true, evicted: None, onward: *data.header };
        match *insertion {
            Insertion::Kept { evicted } => {
                passage.evicted = evicted;
                evicted.into_iter().for_each(|key| self.after_erase(key));
                self.count(|tally| {
                    tally.insertions += 1;
                    tally.evictions += u64::from(evicted.is_some());
                });
            }
            Insertion::Refreshed => {}
            Insertion::Declined => passage.kept = false,
        }
        passage.onward.remove(Field::Unasked);
        self.let_scheme_mark(Hook::Data, &mut passage.onward, |it, node| {
            it.on_data(node, data, passage.kept)
        });
        passage
    }
}
