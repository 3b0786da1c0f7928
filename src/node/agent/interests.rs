//! Where an Interest goes: nowhere, to a neighbour's cache, or on its way.

use rand::Rng;

use super::{Action, Agent, Hook, Timer};
use crate::model::{self, Arrival, Face, Field, Header, Interest, Key, NodeId, Role, Time};
use crate::scheme::interface::{Ask, Packet};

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

    /// The scheme's field and bytes, as this node left them.
    pub fn mark(&self) -> (Option<u64>, &[u8]) {
        self.arrival.header.mark()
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
        if outlet == Outlet::Nowhere {
            return self.count(|tally| tally.pit_made += 1);
        }
        if !self.enter(interest, arrival) || outlet == Outlet::Host {
            return;
        }
        if outlet == Outlet::Producer {
            return self.send_pending(key, Face::App, None);
        }
        let ask = self.tell(Hook::Miss, |scheme, node| {
            scheme.on_miss(node, &Packet::interest(&interest.name, arrival))
        });
        self.ask_or_forward(key, ask.flatten());
    }

    pub fn on_nack(&mut self, interest: &Interest, arrival: &Arrival) {
        let key = interest.name.key();
        let Some(pending) = self.live_pending(key) else { return };
        if pending.interest.nonce != interest.nonce {
            return;
        }
        if let Some((peer, _)) = pending.asking {
            if arrival.peer() == Some(peer) {
                self.fall_back(key, false);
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
        if let Some(pending) = self.pending.get(&key) {
            header.assign(Field::Hops, Some(pending.arrival.hops()).filter(|hops| *hops > 0));
            header.set_mark(pending.mark());
        }
        header
    }

    /// Returns the arrival with the scheme's mark on it.
    pub(super) fn note_interest(&mut self, interest: &Interest, arrival: &Arrival) -> Arrival {
        self.local.store.note_request(interest.name.key(), self.local.now);
        let mut marked = *arrival;
        self.let_scheme_mark(Hook::Interest, &mut marked.header, |scheme, node| {
            scheme.on_interest(node, &Packet::interest(&interest.name, arrival))
        });
        if self.local.carries && marked.header.mark() != arrival.header.mark() {
            self.marks.add(interest, &marked.header, self.local.now);
        }
        marked
    }

    pub(super) fn live_pending(&self, key: Key) -> Option<&Pending> {
        self.pending.get(&key).filter(|pending| self.local.now < pending.expires)
    }

    pub(super) fn send_pending(&mut self, key: Key, face: Face, field: Option<(Field, u64)>) {
        let pending = self.live_pending(key);
        let mut header = pending.map_or(Header::EMPTY, |_| self.interest_header(key));
        field.into_iter().for_each(|(field, value)| header.set(field, value));
        if let Some(pending) = pending {
            let interest = pending.interest.clone();
            self.actions.push_back(Action::Forward { interest, face, header });
        } else if let Some(fetch) = self.fetches.get(&key) {
            self.send_apart(face, &model::Packet::Interest(fetch.interest.clone()), &header, None);
        }
    }

    pub(super) fn on_lookup_timeout(&mut self, key: Key) {
        let asking = self.live_pending(key).and_then(|pending| pending.asking);
        if asking.is_some_and(|(_, deadline)| deadline <= self.local.now) {
            self.fall_back(key, true);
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

    fn fall_back(&mut self, key: Key, timed_out: bool) {
        let Some(pending) = self.pending.get_mut(&key) else { return };
        let peer = pending.asking.take().map(|(peer, _)| peer);
        // The way on may lead through the cache just asked, which knows the old nonce.
        pending.interest.nonce = self.local.random.random();
        let (name, arrival) = (pending.interest.name.clone(), pending.arrival);
        let packet = Packet::interest(&name, &arrival);
        let ask =
            self.with_scheme(|scheme, node| scheme.on_failure(node, &packet, peer, timed_out));
        self.ask_or_forward(key, ask);
    }

    fn ask_or_forward(&mut self, key: Key, ask: Option<Ask>) {
        let Some(Ask { peer, lookups, timeout }) = ask else { return self.forward_or_refuse(key) };
        let deadline = self.local.now.saturating_add(timeout);
        self.pending.entry(key).and_modify(|it| it.asking = Some((peer, deadline)));
        self.set_timer(deadline, Timer::Lookup(key));
        self.send_pending(
            key,
            Face::Peer(peer),
            (lookups > 0).then_some((Field::Lookups, lookups)),
        );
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
