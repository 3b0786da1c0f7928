//! Where an Interest goes: nowhere, to a neighbour's cache, or on its way.

use rand::Rng;

use super::{Action, Agent, Timer};
use crate::model::{Arrival, Face, Field, Header, Interest, Key, NodeId, Role, Time};

/// What the host did before it gave up on answering an Interest from the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    Missed,
    /// The name was pending already, or [`Agent::may_answer`] said no.
    Skipped,
}

/// Where the host could send an Interest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlet {
    /// One of the node's own producers answers it.
    Producer,
    Network,
    /// The host's routes lead nowhere, and the host itself turns the Interest away.
    Nowhere,
    /// The host forwards by a strategy of its own.
    Host,
}

#[derive(Clone, Copy)]
struct Downstream {
    face: Face,
    /// It asked this node's cache only, and expects a Nack rather than forwarding.
    is_lookup: bool,
    hops: u64,
}

/// What the Agent remembers of a name in the host's PIT.
pub struct Pending {
    interest: Interest,
    arrival: Arrival,
    downstream: Vec<Downstream>,
    expires: Time,
    dispatched: Time,
    /// The neighbour whose cache is being asked, and until when.
    asking: Option<(NodeId, Time)>,
    measured: bool,
}

impl Pending {
    pub fn is_awaited_by(&self, face: Face) -> bool {
        self.downstream.iter().any(|downstream| downstream.face == face)
    }

    /// The plugin's field, as this node left it.
    pub fn mark(&self) -> Option<u64> {
        self.arrival.header.get(Field::Plugin)
    }

    /// Links from the nearest consumer that waits.
    pub fn nearest_hops(&self) -> u64 {
        self.downstream.iter().map(|downstream| downstream.hops).min().unwrap_or(0)
    }
}

impl Agent {
    /// Whether the store is looked up for this Interest.
    pub fn may_answer(&self, interest: &Interest, arrival: &Arrival) -> bool {
        let profile = &self.local.profile;
        let relays = profile.role == Role::Vehicle
            && arrival.from != Face::App
            && !arrival.header.has(Field::Lookups);
        self.local.store.capacity() > 0
            && (profile.answers_as_relay || !relays)
            && !profile.serves(&interest.name)
    }

    /// An Interest that is no loop and that the store did not answer.
    pub fn on_miss(
        &mut self,
        interest: &Interest,
        arrival: &Arrival,
        lookup: Lookup,
        outlet: Outlet,
    ) {
        let arrival = &self.note_interest(interest, arrival);
        self.count(|tally| tally.lookups += u64::from(lookup == Lookup::Missed));
        let key = interest.name.key();
        let lookups = arrival.header.get(Field::Lookups);
        if outlet == Outlet::Nowhere {
            return self.count(|tally| tally.pit_made += 1);
        }
        if !self.enter(interest, arrival) || outlet == Outlet::Host {
            return;
        }
        if outlet == Outlet::Producer {
            return self.send_pending(key, Face::App, None);
        }
        let left = lookups.map(|lookups| lookups.saturating_sub(1));
        let ask = (arrival.from == Face::App || lookups.is_some()).then(|| {
            self.with_scheme(|scheme, cx| scheme.cache_to_ask(cx, interest, arrival, left))
        });
        let Some(ask) = ask.flatten() else { return self.forward_or_refuse(key) };
        let deadline = self.local.now + ask.timeout;
        self.pending.entry(key).and_modify(|it| it.asking = Some((ask.peer, deadline)));
        self.set_timer(deadline, Timer::Lookup(key));
        self.send_pending(key, Face::Peer(ask.peer), Some((Field::Lookups, ask.lookups)));
    }

    pub fn on_nack(&mut self, interest: &Interest, arrival: &Arrival) {
        let key = interest.name.key();
        let Some(pending) = self.live_pending(key) else { return };
        if pending.interest.nonce != interest.nonce {
            return;
        }
        if let Some((peer, _)) = pending.asking {
            if arrival.peer() == Some(peer) {
                self.fall_back(key);
            }
        } else if !self.with_forwarding(|forwarding, cx| forwarding.retries(cx, interest)) {
            self.refuse(key, |_| true);
        }
    }

    /// The host's PIT entry has gone, satisfied or not. A host need not say so where an entry just
    /// expires, or is satisfied by a Data of the very same name.
    pub fn close_pending(&mut self, key: Key, satisfied: bool) -> Option<Pending> {
        let pending = self.pending.remove(&key).filter(|it| self.local.now < it.expires)?;
        self.tally.pit_satisfied += u64::from(satisfied && pending.measured);
        Some(pending)
    }

    /// The header for a pending Interest that the host sends on by its own decision.
    pub fn interest_header(&self, key: Key) -> Header {
        let mut header = Header::default();
        if let Some(hops) =
            self.pending.get(&key).map(|it| it.arrival.hops()).filter(|hops| *hops > 0)
        {
            header.set(Field::Hops, hops);
        }
        header.assign(Field::Plugin, self.pending.get(&key).and_then(Pending::mark));
        header
    }

    /// Returns the arrival with the scheme's mark on it.
    pub(super) fn note_interest(&mut self, interest: &Interest, arrival: &Arrival) -> Arrival {
        self.local.store.note_request(interest.name.key(), self.local.now);
        let mark = self.with_scheme(|scheme, cx| {
            scheme.after_interest(cx, interest, arrival);
            scheme.mark_interest(cx, interest, arrival)
        });
        if self.local.carries && mark != arrival.header.get(Field::Plugin) {
            self.marks.add(interest, mark, self.local.now);
        }
        let mut marked = *arrival;
        marked.header.assign(Field::Plugin, mark);
        marked
    }

    pub(super) fn live_pending(&self, key: Key) -> Option<&Pending> {
        self.pending.get(&key).filter(|pending| self.local.now < pending.expires)
    }

    pub(super) fn send_pending(&mut self, key: Key, face: Face, field: Option<(Field, u64)>) {
        let Some(pending) = self.live_pending(key) else { return };
        let mut header = self.interest_header(key);
        field.into_iter().for_each(|(field, value)| header.set(field, value));
        self.actions.push_back(Action::Forward {
            interest: pending.interest.clone(),
            face,
            header,
        });
    }

    pub(super) fn on_lookup_timeout(&mut self, key: Key) {
        let asking = self.live_pending(key).and_then(|pending| pending.asking);
        if asking.is_some_and(|(_, deadline)| deadline <= self.local.now) {
            self.fall_back(key);
        }
    }

    /// Records the Interest, and returns whether it must be sent on.
    fn enter(&mut self, interest: &Interest, arrival: &Arrival) -> bool {
        let (key, now, face) = (interest.name.key(), self.local.now, arrival.from);
        let newcomer = Downstream {
            face,
            is_lookup: arrival.header.has(Field::Lookups),
            hops: arrival.hops(),
        };
        let expires = now.saturating_add(interest.lifetime);
        let Some(pending) = self.pending.get_mut(&key).filter(|it| now < it.expires) else {
            if self.pending.len() >= self.sweep_at {
                self.pending.retain(|_, pending| now < pending.expires);
                self.sweep_at = 2 * self.pending.len() + 8;
            }
            let (interest, arrival) = (interest.clone(), *arrival);
            let (downstream, measured) = (vec![newcomer], self.local.is_measuring());
            self.tally.pit_made += u64::from(measured);
            let (dispatched, asking) = (now, None);
            let new =
                Pending { interest, arrival, downstream, expires, dispatched, asking, measured };
            self.pending.insert(key, new);
            return true;
        };
        let is_repeat = pending.is_awaited_by(face);
        pending.downstream.retain(|downstream| downstream.face != face);
        pending.downstream.push(newcomer);
        pending.expires = pending.expires.max(expires);
        if newcomer.is_lookup {
            // This node is itself waiting for the Data, so it cannot have it.
            self.refuse(key, |downstream| downstream.face == face);
            return false;
        }
        let mut waits = !is_repeat && now < pending.dispatched + self.forwarding.suppression();
        if self.local.carries {
            // A carried answer goes to one requester, so the node's own request can neither wait
            // behind another's nor give way to it.
            waits = face != Face::App && (waits || pending.asking.is_some());
        }
        if !waits || pending.arrival.header.has(Field::Lookups) {
            pending.arrival = *arrival;
        }
        if !waits {
            (pending.interest, pending.dispatched, pending.asking) = (interest.clone(), now, None);
        }
        !waits
    }

    fn fall_back(&mut self, key: Key) {
        if let Some(pending) = self.pending.get_mut(&key) {
            pending.asking = None;
            // The way on may lead through the cache just asked, which knows the old nonce.
            pending.interest.nonce = self.local.random.random();
        }
        self.forward_or_refuse(key);
    }

    /// Sends a Nack for each lookup, and forwards the Interest for whoever else waits.
    fn forward_or_refuse(&mut self, key: Key) {
        self.refuse(key, |downstream| downstream.is_lookup);
        if let Some(pending) = self.pending.get(&key) {
            let (interest, arrival) = (pending.interest.clone(), pending.arrival);
            self.with_forwarding(|forwarding, cx| forwarding.forward(cx, &interest, &arrival));
        }
    }

    fn refuse(&mut self, key: Key, whom: impl Fn(&Downstream) -> bool) {
        let Some(pending) = self.pending.get_mut(&key) else { return };
        for Downstream { face, .. } in pending.downstream.extract_if(.., |it| whom(it)) {
            self.actions.push_back(Action::Nack { interest: pending.interest.clone(), face });
        }
        if pending.downstream.is_empty() {
            self.pending.remove(&key);
        }
    }
}
