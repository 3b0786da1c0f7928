//! The Pending Interest Table and the Dead Nonce List, after NFD's.

use std::collections::VecDeque;
use std::collections::hash_map::Entry::Occupied;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::model::{Face, Interest, Key, KeyMap, Time};

const DEAD_NONCE_LIFETIME: Time = Time::from_secs(6);

#[derive(Clone, Copy)]
struct Record {
    face: Face,
    nonce: u32,
    expires: Time,
}

/// Most entries have one face each way.
type Records = SmallVec<[Record; 1]>;

#[derive(Default)]
struct Entry {
    incoming: Records,
    outgoing: Records,
    must_be_fresh: bool,
}

fn upsert(records: &mut Records, record: Record) {
    if let Some(old) = records.iter().position(|old| old.face == record.face) {
        records.remove(old);
    }
    records.push(record);
}

/// Names are matched exactly, since our consumers never set CanBePrefix.
#[derive(Default)]
pub struct Pit {
    entries: KeyMap<Entry>,
    /// In order, which with equal lifetimes is that of arrival.
    expiries: VecDeque<(Time, Key)>,
    dead: FxHashSet<(Key, u32)>,
    dead_order: VecDeque<(Time, (Key, u32))>,
}

impl Pit {
    /// Removes what has expired. Doing so before each packet saves a timer for each entry.
    pub fn expire(&mut self, now: Time) {
        while let Some(&(at, key)) = self.expiries.front()
            && at <= now
        {
            self.expiries.pop_front();
            if let Occupied(entry) = self.entries.entry(key)
                && entry.get().incoming.iter().all(|record| record.expires <= at)
            {
                let entry = entry.remove();
                self.remember_nonces(key, &entry, at);
            }
        }
        while let Some((_, id)) = self.dead_order.front().filter(|(until, _)| *until <= now) {
            self.dead.remove(id);
            self.dead_order.pop_front();
        }
    }

    /// The same nonce again from the same face is a retransmission, not a loop.
    pub fn is_loop(&self, interest: &Interest, from: Face) -> bool {
        let (key, nonce) = (interest.name.key(), interest.nonce);
        self.dead.contains(&(key, nonce))
            || self.entries.get(&key).is_some_and(|entry| {
                let mut records = entry.incoming.iter().chain(&entry.outgoing);
                let repeated = entry.incoming.iter().any(|r| r.nonce == nonce && r.face == from);
                !repeated && records.any(|record| record.nonce == nonce)
            })
    }

    pub fn is_pending(&self, key: Key) -> bool {
        self.entries.contains_key(&key)
    }

    pub fn add_incoming(&mut self, interest: &Interest, face: Face, now: Time) {
        let (key, expires) = (interest.name.key(), now.saturating_add(interest.lifetime));
        let entry = self.entries.entry(key).or_default();
        entry.must_be_fresh = interest.must_be_fresh;
        upsert(&mut entry.incoming, Record { face, nonce: interest.nonce, expires });
        match self.expiries.back() {
            Some((last, _)) if *last > expires => {
                let place = self.expiries.partition_point(|(at, _)| *at <= expires);
                self.expiries.insert(place, (expires, key));
            }
            _ => self.expiries.push_back((expires, key)),
        }
    }

    /// Returns whether the Interest is still pending.
    pub fn add_outgoing(&mut self, interest: &Interest, face: Face, now: Time) -> bool {
        let record = Record { face, nonce: interest.nonce, expires: now };
        let entry = self.entries.get_mut(&interest.name.key());
        entry.map(|entry| upsert(&mut entry.outgoing, record)).is_some()
    }

    /// Whether a Nack from `face` is for the Interest that was last sent there.
    pub fn was_sent(&self, interest: &Interest, face: Face) -> bool {
        let entry = self.entries.get(&interest.name.key());
        entry.is_some_and(|it| {
            it.outgoing.iter().any(|r| r.face == face && r.nonce == interest.nonce)
        })
    }

    /// Takes `face` off an entry, and returns the nonce that it had sent.
    pub fn remove_incoming(&mut self, key: Key, face: Face, now: Time) -> Option<u32> {
        let incoming = &mut self.entries.get_mut(&key)?.incoming;
        let record = incoming.remove(incoming.iter().position(|record| record.face == face)?);
        if incoming.iter().all(|record| record.expires <= now) {
            let entry = self.entries.remove(&key)?;
            self.remember_nonces(key, &entry, now);
        }
        Some(record.nonce)
    }

    /// Ends the entry that a Data satisfies, and returns the faces that still wait.
    pub fn satisfy(&mut self, key: Key, freshness: Time, now: Time) -> Option<SmallVec<[Face; 2]>> {
        let entry = self.entries.remove(&key)?;
        let waiting = entry.incoming.iter().filter(|r| now < r.expires).map(|r| r.face).collect();
        // A looping copy of the Interest would otherwise outlive the Data's freshness.
        if entry.must_be_fresh && freshness < DEAD_NONCE_LIFETIME {
            self.remember_nonces(key, &entry, now);
        }
        // Nothing is left to expire.
        if self.entries.is_empty() {
            self.expiries.clear();
        }
        Some(waiting)
    }

    fn remember_nonces(&mut self, key: Key, entry: &Entry, now: Time) {
        for record in &entry.outgoing {
            if self.dead.insert((key, record.nonce)) {
                self.dead_order.push_back((now + DEAD_NONCE_LIFETIME, (key, record.nonce)));
            }
        }
    }
}
