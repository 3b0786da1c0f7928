//! The Agent: every decision of one node, with no I/O.
//!
//! A host first calls [`Agent::advance`], then reports one event, then carries out what
//! [`Agent::poll_action`] gives, and calls [`Agent::on_timer`] at [`Agent::next_deadline`]. The
//! host keeps the PIT and checks nonces, as NFD does.

mod carrying;
mod data;
mod interests;
mod link;
mod local;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

pub use data::Passage;
pub use interests::{Lookup, Outlet};

use super::Tally;
use crate::cache::store::Store;
use crate::forwarding::{Forwarding, Mode};
use crate::model::message::Motion;
use crate::model::{
    Data, DensityMap, Face, Field, Header, Interest, Key, KeyMap, NodeId, Packet, Profile, Random,
    Routes, Time, random_stream,
};
use crate::policy::Policy;
use crate::scheme::context::{Cached, Context, Figures, Order};
use crate::scheme::{OwnContents, Scheme};
use carrying::Marks;
use interests::Pending;
use local::Local;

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Timer {
    Beacon,
    Lookup(Key),
    Scheme(u64),
    Forwarding(u64),
}

pub struct Agent {
    local: Local,
    scheme: Box<dyn Scheme>,
    forwarding: Box<dyn Forwarding>,
    tags_answers: bool,
    pending: KeyMap<Pending>,
    /// Expired entries are swept out of `pending` when it grows to this size.
    sweep_at: usize,
    marks: Marks,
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
        let mut agent = Self {
            scheme: (policy.scheme.build)(&policy.settings, &profile),
            forwarding: forwarding.build(),
            tags_answers: policy.replacement.tags_answers,
            local: Local::new(profile, store, random("agent"), measured),
            pending: KeyMap::default(),
            sweep_at: 0,
            marks: Marks::default(),
            timers: BinaryHeap::new(),
            actions: VecDeque::new(),
            refusals: random("refusal"),
            tally: Tally::default(),
        };
        agent.local.carries = agent.forwarding.carrier().is_some();
        agent.advance(now, motion);
        agent.start_beacons();
        agent
    }

    /// Sets the time, which never runs backward, and the node's own position and velocity.
    pub fn advance(&mut self, now: Time, motion: Motion) {
        self.local.now = self.local.now.max(now);
        self.local.motion = motion;
    }

    pub fn poll_action(&mut self) -> Option<Action> {
        self.actions.pop_front()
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
                Timer::Beacon => self.send_beacon(),
                Timer::Lookup(key) => self.on_lookup_timeout(key),
                Timer::Scheme(token) => self.with_scheme(|it, cx| it.on_timer(cx, token)),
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

    pub fn own_contents(&self) -> OwnContents {
        self.scheme.own_contents()
    }

    pub fn cluster_head(&mut self) -> Option<NodeId> {
        self.with_scheme(|scheme, cx| scheme.cluster_head(cx))
    }

    fn count(&mut self, add: impl FnOnce(&mut Tally)) {
        if self.local.is_measuring() {
            add(&mut self.tally);
        }
    }

    fn set_timer(&mut self, at: Time, timer: Timer) {
        self.timers.push(Reverse((at.max(self.local.now), timer)));
    }

    fn with_scheme<R>(&mut self, hook: impl FnOnce(&mut dyn Scheme, &mut Context) -> R) -> R {
        let result = hook(self.scheme.as_mut(), &mut self.local.context());
        self.carry_out_orders(Timer::Scheme);
        result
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
                Order::Push { key, face, header } => self.push(key, face, header),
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
