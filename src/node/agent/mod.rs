//! The Agent: every decision of one node, with no I/O.
//!
//! A host first calls [`Agent::advance`], then reports one event, then carries out what
//! [`Agent::poll_action`] gives, and calls [`Agent::on_timer`] at [`Agent::next_deadline`]. The
//! host keeps the PIT and checks nonces, as NFD does.

mod carrying;
mod data;
mod fetch;
mod interests;
mod link;
mod local;
mod seat;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

pub use data::Passage;
pub use interests::{Lookup, Outlet};

use super::Tally;
use crate::cache::replacement::Offer;
use crate::cache::store::Store;
use crate::forwarding::{Forwarding, Mode};
use crate::model::message::Motion;
use crate::model::{
    Data, DensityMap, Face, Field, Header, Interest, Key, KeyMap, NodeId, Packet, Profile, Random,
    Role, Routes, Time, random_stream,
};
use crate::policy::Policy;
use crate::scheme::context::{Cached, Context, Figures, Order};
use crate::scheme::interface::Node;
use crate::scheme::interface::erased::Hooks;
use carrying::Marks;
use fetch::Fetch;
use interests::Pending;
use local::Local;
use seat::{Hook, Seat};

/// Everything that an Agent starts from.
#[derive(Clone, Debug)]
pub struct Setup {
    pub profile: Profile,
    pub policy: Policy,
    pub forwarding: Mode,
    pub seed: u64,
    /// Tells this Agent's random streams from those of the others with the same seed.
    pub stream: u64,
    /// The part of the run that is counted.
    pub measured: Range<Time>,
}

/// What the host must do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Send the pending Interest on. Its nonce may be a new one.
    Forward { interest: Interest, face: Face, header: Header },
    /// Answer `face`'s pending Interest with a Nack.
    Nack { interest: Interest, face: Face },
    /// Send a stored Data that nobody asked for.
    Push { data: Data, face: Face, header: Header },
    /// Send a finished frame.
    Transmit { face: Face, frame: Vec<u8> },
    /// The scheme has dropped an entry. A host with a Content Store of its own does the same.
    Evict { key: Key },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Timer {
    /// A scheme with timers is made, so that it can set the first.
    Start,
    Beacon,
    Lookup(Key),
    Fetch(Key),
    Scheme(u64),
    Forwarding(u64),
}

pub struct Agent {
    local: Local,
    scheme: Seat,
    /// Whether the scheme has beacons at this node.
    beacons: bool,
    protects_own: Time,
    forwarding: Box<dyn Forwarding>,
    tags_answers: bool,
    pending: KeyMap<Pending>,
    /// Expired entries are swept out of `pending` when it grows to this size.
    sweep_at: usize,
    marks: Marks,
    fetches: KeyMap<Fetch>,
    /// What the scheme has dropped, and is yet to be told of.
    dropped: VecDeque<Key>,
    timers: BinaryHeap<Reverse<(Time, Timer)>>,
    actions: VecDeque<Action>,
    /// Apart from the scheme's stream, so that a scheme's draws do not change the driver's.
    refusals: Random,
    tally: Tally,
}

impl Agent {
    pub fn new(setup: Setup, now: Time, motion: Motion) -> Self {
        let Setup { profile, policy, forwarding, seed, stream, measured } = setup;
        let random = |purpose| random_stream(seed, purpose, stream);
        let order = (policy.replacement.build)(&policy.settings, profile.capacity, random("store"));
        let store = Store::new(profile.capacity, order);
        let abilities = policy.scheme.abilities;
        let mut agent = Self {
            scheme: Seat::new(&policy),
            beacons: abilities.beacons && !(abilities.silent_rsus && profile.role == Role::Rsu),
            protects_own: policy.protects_own(),
            forwarding: forwarding.build(),
            tags_answers: policy.replacement.tags_answers,
            local: Local::new(profile, store, random("agent"), measured),
            pending: KeyMap::default(),
            sweep_at: 0,
            marks: Marks::default(),
            fetches: KeyMap::default(),
            dropped: VecDeque::new(),
            timers: BinaryHeap::new(),
            actions: VecDeque::new(),
            refusals: random("refusal"),
            tally: Tally::default(),
        };
        agent.local.carries = agent.forwarding.carrier().is_some();
        agent.local.follows_fib = forwarding == Mode::Fib;
        agent.advance(now, motion);
        agent.start_beacons();
        if abilities.timers {
            agent.set_timer(now, Timer::Start);
        }
        agent
    }

    /// Sets the time, which never runs backward, and the node's own position and velocity.
    pub fn advance(&mut self, now: Time, motion: Motion) {
        self.local.now = self.local.now.max(now);
        self.local.motion = motion;
    }

    pub fn poll_action(&mut self) -> Option<Action> {
        loop {
            // The store may have changed since the action was decided on.
            return Some(match self.actions.pop_front()? {
                Action::Evict { key } if self.store().get(key).is_some() => continue,
                Action::Push { data, face, header }
                    if self.store().get(data.name.key()).is_none() =>
                {
                    Action::Transmit { face, frame: self.frame(face, &Packet::Data(data), &header) }
                }
                action => action,
            });
        }
    }

    pub fn has_actions(&self) -> bool {
        !self.actions.is_empty()
    }

    pub fn next_deadline(&self) -> Option<Time> {
        self.timers.peek().map(|Reverse((at, _))| *at)
    }

    /// Runs every timer that is due.
    pub fn on_timer(&mut self) {
        while let Some(&Reverse((at, timer))) = self.timers.peek()
            && at <= self.local.now
        {
            self.timers.pop();
            match timer {
                Timer::Start => self.with_scheme(|_, _| ()),
                Timer::Fetch(key) => self.on_fetch_timeout(key),
                Timer::Beacon => self.send_beacon(),
                Timer::Lookup(key) => self.on_lookup_timeout(key),
                Timer::Scheme(token) => self.with_scheme(|it, node| it.on_timer(node, token)),
                Timer::Forwarding(token) => self.with_forwarding(|it, cx| it.on_timer(cx, token)),
            }
        }
    }

    pub fn update_routes(&mut self, update: impl FnOnce(&mut Routes)) {
        update(&mut self.local.routes);
        self.with_forwarding(|forwarding, cx| forwarding.after_new_routes(cx));
    }

    pub fn set_density(&mut self, density: Arc<DensityMap>) {
        self.local.density = density;
    }

    pub fn now(&self) -> Time {
        self.local.now
    }

    pub fn motion(&self) -> Motion {
        self.local.motion
    }

    pub fn profile(&self) -> &Profile {
        &self.local.profile
    }

    pub fn store(&self) -> &Store<Cached> {
        &self.local.store
    }

    pub fn tally(&self) -> Tally {
        self.tally
    }

    pub fn figures(&self) -> &Figures {
        &self.local.figures
    }

    pub fn cluster_head(&mut self) -> Option<NodeId> {
        self.with_scheme(|scheme, node| scheme.cluster_head(node))
    }

    fn count(&mut self, add: impl FnOnce(&mut Tally)) {
        if self.local.is_measuring() {
            add(&mut self.tally);
        }
    }

    fn set_timer(&mut self, at: Time, timer: Timer) {
        self.timers.push(Reverse((at.max(self.local.now), timer)));
    }

    #[inline]
    fn with_scheme<R>(&mut self, hook: impl FnOnce(&mut dyn Hooks, &Node) -> R) -> R {
        self.lend(Hook::Lasting, None, None, hook)
    }

    /// `None` if the scheme has retired this hook.
    #[inline]
    fn tell<R>(&mut self, which: Hook, hook: impl FnOnce(&mut dyn Hooks, &Node) -> R) -> Option<R> {
        self.scheme.wants(which).then(|| self.lend(which, None, None, hook))
    }

    /// For a hook that returns the scheme's field, and may write in `onward` itself.
    #[inline]
    fn let_scheme_mark(
        &mut self,
        which: Hook,
        onward: &mut Header,
        hook: impl FnOnce(&mut dyn Hooks, &Node) -> u64,
    ) {
        if self.scheme.wants(which) {
            let field = self.lend(which, None, Some(onward), hook);
            onward.assign(Field::Plugin, (field != 0).then_some(field));
        }
    }

    #[inline]
    fn lend<R>(
        &mut self,
        which: Hook,
        offer: Option<&Offer>,
        onward: Option<&mut Header>,
        hook: impl FnOnce(&mut dyn Hooks, &Node) -> R,
    ) -> R {
        let result = self.scheme.call(&mut self.local, which, offer, onward, hook);
        if !self.local.orders.is_empty() {
            self.obey_scheme();
        }
        result
    }

    /// A loop, since `on_erase` may drop the next entry, and so on through the whole store.
    fn obey_scheme(&mut self) {
        self.carry_out_orders(Timer::Scheme);
        while let Some(key) = self.dropped.pop_front() {
            self.scheme.call(&mut self.local, Hook::Erase, None, None, |it, node| {
                it.on_erase(node, key.0)
            });
            self.carry_out_orders(Timer::Scheme);
        }
    }

    fn with_forwarding<R>(
        &mut self,
        hook: impl FnOnce(&mut dyn Forwarding, &mut Context) -> R,
    ) -> R {
        let result = hook(self.forwarding.as_mut(), &mut self.local.context());
        self.carry_out_orders(Timer::Forwarding);
        result
    }

    fn carry_out_orders(&mut self, timer: fn(u64) -> Timer) {
        if self.local.orders.is_empty() {
            return;
        }
        let mut orders = std::mem::take(&mut self.local.orders);
        for order in orders.drain(..) {
            match order {
                Order::Forward { key, face, flooded } => {
                    self.send_pending(key, face, flooded.then_some((Field::Unasked, 1)));
                }
                Order::Push { data, face, header } => {
                    self.actions.push_back(Action::Push { data, face, header: *header });
                }
                Order::Evict { key } => {
                    self.count(|tally| tally.evictions += 1);
                    self.actions.push_back(Action::Evict { key });
                    self.dropped.push_back(key);
                }
                Order::Fetch { name, lifetime, must_be_fresh } => {
                    self.fetch(name, lifetime, must_be_fresh);
                }
                Order::Send { face, packet, header, encoded } => {
                    self.send_apart(face, &packet, &header, encoded.as_deref());
                }
                Order::Message { face, bytes } => self.transmit(face, &Packet::Message(bytes)),
                Order::Wake { at, token } => self.set_timer(at, timer(token)),
            }
        }
        self.local.orders = orders;
    }
}
