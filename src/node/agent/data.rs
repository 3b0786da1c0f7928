//! What the store answers and keeps.

use super::{Action, Agent};
use crate::cache::replacement::Offer;
use crate::cache::store::Insertion;
use crate::model::{Answerer, Arrival, Data, Face, Field, Header, Interest, Key, Time};
use crate::scheme::context::Cached;
use crate::scheme::{Candidate, OwnContents};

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
        let mut reply = Header::default();
        reply
            .assign(Field::Plugin, self.note_interest(interest, arrival).header.get(Field::Plugin));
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
        let pending = self.close_pending(data.name.key(), true);
        let interest_hops = pending.as_ref().map_or(0, |pending| pending.nearest_hops());
        let mut arrival = *arrival;
        if arrival.from == Face::App {
            arrival.header.assign(Field::Plugin, pending.as_ref().and_then(|it| it.mark()));
            arrival.header = self.answer(data, interest_hops, false, arrival.header);
        } else if pending.is_some() {
            self.with_forwarding(|forwarding, cx| forwarding.after_data(cx, data, &arrival));
        }
        // A pushed Data that was also requested here is as popular as any request makes it.
        if solicited && !self.tags_answers {
            arrival.header.remove(Field::Popularity);
        }
        let offer = self.offer(data, &arrival, !solicited);
        let candidate = Candidate { data, arrival: &arrival, offer, interest_hops };
        let store = &self.local.store;
        let may_keep = store.capacity() > 0 && !self.local.profile.serves(&data.name);
        let admitted = store.get(offer.key).is_some()
            || (may_keep
                && !arrival.refused
                && self.with_scheme(|it, cx| it.admit(cx, &candidate)));
        let insertion = match admitted {
            true => self.local.store.insert(&offer, self.entry(data)),
            false => Insertion::Declined,
        };
        let passage = self.settle(&candidate, &insertion);
        if arrival.from != Face::App {
            self.with_carrier(|carrier, _| carrier.after_passage(&passage.onward));
        }
        passage
    }

    /// The node's own producer puts a new Data in the store, whatever the scheme would admit.
    pub fn publish(&mut self, data: &Data) -> Passage {
        let arrival = Arrival::from_app();
        let (offer, entry) = (self.offer(data, &arrival, false), self.entry(data));
        let insertion = match self.own_contents() {
            OwnContents::Stored(safe_for) if !safe_for.is_zero() => {
                self.local.store.insert_pinned(&offer, entry, offer.now + safe_for)
            }
            _ => self.local.store.insert(&offer, entry),
        };
        self.settle(&Candidate { data, arrival: &arrival, offer, interest_hops: 0 }, &insertion)
    }

    /// The host has removed an entry from its Content Store.
    pub fn erase(&mut self, key: Key) {
        self.local.store.erase(key);
        self.scheme.after_erase(key);
    }

    /// Changes the store's capacity, and returns what had to go.
    pub fn resize(&mut self, capacity: usize) -> Vec<Key> {
        self.local.profile.capacity = capacity;
        let evicted = self.local.store.resize(capacity, self.local.now);
        evicted.iter().for_each(|key| self.scheme.after_erase(*key));
        evicted
    }

    pub(super) fn push(&mut self, key: Key, face: Face, mut header: Header) {
        if let Some(cached) = self.local.store.get(key) {
            header.set(Field::Unasked, 1);
            header.set_answerer(Answerer { kind: self.local.profile.kind(), from_cache: true });
            self.actions.push_back(Action::Push { data: cached.data.clone(), face, header });
        }
    }

    fn answer(&mut self, data: &Data, hops: u64, from_cache: bool, mut reply: Header) -> Header {
        reply.set_answerer(Answerer { kind: self.local.profile.kind(), from_cache });
        if self.tags_answers
            && let Some(popularity) = self.local.store.popularity(data.name.key(), self.local.now)
        {
            reply.set_popularity(popularity);
        }
        self.with_scheme(|scheme, cx| scheme.before_answer(cx, data, hops, &mut reply));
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

    fn settle(&mut self, candidate: &Candidate, insertion: &Insertion) -> Passage {
        let mut passage = Passage { kept: true, evicted: None, onward: candidate.arrival.header };
        match *insertion {
            Insertion::Kept { evicted } => {
                passage.evicted = evicted;
                evicted.into_iter().for_each(|key| self.scheme.after_erase(key));
                self.count(|tally| {
                    tally.insertions += 1;
                    tally.evictions += u64::from(evicted.is_some());
                });
            }
            Insertion::Refreshed => {}
            Insertion::Declined => passage.kept = false,
        }
        passage.onward.remove(Field::Unasked);
        self.with_scheme(|it, cx| it.after_data(cx, candidate, passage.kept, &mut passage.onward));
        passage
    }
}
