//! The node's scheme, and the [`Node`] that its hooks are lent.

use std::cell::{Cell, RefCell};

use rand::RngCore;

use super::local::Local;
use crate::cache::replacement::Offer;
use crate::cache::store::Store;
use crate::model::parameter::Settings;
use crate::model::{
    self, Answerer, DensityMap, Face, Field, Header, Key, Name, Random, Time, Vec2,
};
use crate::policy::Policy;
use crate::scheme::Registration;
use crate::scheme::context::{self, Cached, Figures, Neighbours, Order};
use crate::scheme::interface::erased::Hooks;
use crate::scheme::interface::node::{Host, Packed};
use crate::scheme::interface::{Motion, Neighbour, Node, Profile, Role, To};

/// The hooks that most packets would meet, and that a scheme can retire.
#[derive(Clone, Copy)]
pub enum Hook {
    Interest,
    Answer,
    Miss,
    Receive,
    Data,
    Erase,
    Beacon,
    /// Any other.
    Lasting,
}

pub struct Seat {
    retired: [Cell<bool>; Hook::Lasting as usize + 1],
    /// Made at the first hook, when the Agent has all that it is given.
    hooks: Option<Box<dyn Hooks>>,
    pub registration: &'static Registration,
    settings: Settings,
    parameters: Vec<f64>,
}

impl Seat {
    pub fn new(policy: &Policy) -> Self {
        let (settings, parameters) = (policy.settings.clone(), policy.scheme_values());
        let it = Self {
            retired: Default::default(),
            hooks: None,
            registration: policy.scheme,
            settings,
            parameters,
        };
        it.retired[Hook::Miss as usize].set(!policy.scheme.abilities.cooperates);
        it
    }

    #[inline]
    pub fn wants(&self, hook: Hook) -> bool {
        !self.retired[hook as usize].get()
    }

    /// `offer` is what `admit` decides on, and `onward` the header that the hook may write in.
    #[inline]
    pub fn call<R>(
        &mut self,
        local: &mut Local,
        which: Hook,
        offer: Option<&Offer>,
        onward: Option<&mut Header>,
        hook: impl FnOnce(&mut dyn Hooks, &Node) -> R,
    ) -> R {
        let Local { now, profile, neighbours, density, store, random, figures, orders, .. } = local;
        let host = Lent {
            retired: &self.retired[which as usize],
            now: *now,
            position: local.motion.position,
            measured: &local.measured,
            follows_fib: local.follows_fib,
            settings: &self.settings,
            profile,
            neighbours,
            density,
            offer,
            own: RefCell::new(Own { store, random, figures, orders, onward }),
        };
        let node = Node {
            now: *now,
            course: local.motion,
            id: profile.id,
            role: Role::of(profile.role),
            range_m: profile.range_m,
            capacity: profile.capacity,
            parameters: &self.parameters,
            host: &host,
            defaulted: Cell::new(None),
        };
        hook(self.hooks.get_or_insert_with(|| (self.registration.build)(&node)).as_mut(), &node)
    }
}

struct Lent<'a> {
    retired: &'a Cell<bool>,
    now: Time,
    position: Vec2,
    measured: &'a std::ops::Range<Time>,
    follows_fib: bool,
    settings: &'a Settings,
    profile: &'a model::Profile,
    neighbours: &'a Neighbours,
    density: &'a DensityMap,
    offer: Option<&'a Offer>,
    own: RefCell<Own<'a>>,
}

/// What a hook can change.
struct Own<'a> {
    store: &'a mut Store<Cached>,
    random: &'a mut Random,
    figures: &'a mut Figures,
    orders: &'a mut Vec<Order>,
    onward: Option<&'a mut Header>,
}

fn describe(it: &context::Neighbour, now: Time) -> Neighbour<'_> {
    let motion = Motion::of(it.motion_at(now));
    Neighbour { id: it.id, is_rsu: it.is_rsu, heard: it.heard, motion, note: &it.note }
}

fn stored((key, Cached { data, last_request }): (Key, &Cached)) -> Packed {
    let ns = |time: Time| u64::try_from(time.as_nanos()).unwrap_or(u64::MAX);
    let (last_request_ns, freshness_ns) = (ns(*last_request), ns(data.freshness));
    Packed { key: key.0, last_request_ns, freshness_ns, payload_bytes: data.payload_bytes }
}

impl Lent<'_> {
    fn order(&self, order: Order) {
        self.own.borrow_mut().orders.push(order);
    }

    fn order_for_each_face(&self, to: To, order: impl Fn(Face) -> Order) {
        match to {
            To::Neighbour(peer) => self.order(order(Face::Peer(peer))),
            To::Broadcast => {
                (0..self.profile.radios)
                    .for_each(|radio| self.order(order(Face::Broadcast(radio))));
            }
        }
    }
}

impl Host for Lent<'_> {
    fn profile(&self) -> Profile<'_> {
        Profile {
            radios: self.profile.radios,
            wired: &self.profile.wired,
            produces: self.profile.produces,
            privacy_class: self.profile.privacy as u8,
            social: &self.profile.social,
            beacon_interval: self.profile.beacon_interval,
            earlier_trips: self.profile.earlier_trips.len(),
        }
    }

    fn waypoint(&self, trip: usize, index: usize) -> Option<(f64, [f64; 2])> {
        let (time_s, at) = *self.profile.earlier_trips.get(trip)?.0.get(index)?;
        Some((time_s, [at.x, at.y]))
    }

    fn random_bits(&self) -> u64 {
        self.own.borrow_mut().random.next_u64()
    }

    fn density(&self) -> f64 {
        self.density.share(self.now, self.position)
    }

    fn busier_share(&self, [x, y]: [f64; 2]) -> f64 {
        self.density.busier_share(Vec2::new(x, y))
    }

    fn neighbours(&self) -> Box<dyn Iterator<Item = Neighbour<'_>> + '_> {
        Box::new(self.neighbours.iter(self.now).map(|it| describe(it, self.now)))
    }

    fn neighbour(&self, id: u32) -> Option<Neighbour<'_>> {
        self.neighbours.get(id, self.now).map(|it| describe(it, self.now))
    }

    fn entry(&self, key: u64) -> Option<Packed> {
        self.own.borrow().store.get(Key(key)).map(|it| stored((Key(key), it)))
    }

    fn entries(&self) -> Vec<Packed> {
        let store = &self.own.borrow().store;
        let mut entries = Vec::with_capacity(store.len());
        entries.extend(store.iter().map(stored));
        entries
    }

    fn name_of(&self, key: u64) -> Option<Name> {
        self.own.borrow().store.get(Key(key)).map(|it| it.data.name.clone())
    }

    fn is_full(&self) -> bool {
        self.own.borrow().store.is_full()
    }

    fn victim(&self) -> Option<u64> {
        self.own.borrow_mut().store.victim(self.offer?).map(|key| key.0)
    }

    fn popularity(&self, key: u64) -> Option<f64> {
        self.own.borrow().store.popularity(Key(key), self.now)
    }

    fn rate(&self, key: u64, rating: f64) {
        self.own.borrow_mut().store.rate(Key(key), rating, self.now);
    }

    fn prefer(&self, key: u64, preferred: bool) {
        self.own.borrow_mut().store.set_preferred(Key(key), preferred);
    }

    fn discard(&self, key: u64) {
        if self.own.borrow_mut().store.erase(Key(key)).is_some() {
            self.order(Order::Evict { key: Key(key) });
        }
    }

    fn carry(&self, bytes: &[u8]) {
        self.own.borrow_mut().onward.iter_mut().for_each(|header| header.set_bytes(bytes));
    }

    fn note_request(&self, key: u64) {
        let own = &mut self.own.borrow_mut();
        own.store.note_request(Key(key), self.now);
    }

    fn tag(&self, field: Field, value: Option<u64>) {
        self.own.borrow_mut().onward.iter_mut().for_each(|header| header.assign(field, value));
    }

    fn send(&self, to: To, message: &[u8]) {
        self.order_for_each_face(to, |face| Order::Message { face, bytes: message.into() });
    }

    fn push(&self, to: To, key: u64, field: u64, bytes: &[u8]) {
        let Some(data) = self.own.borrow().store.get(Key(key)).map(|it| it.data.clone()) else {
            return;
        };
        let mut header = Header::default();
        header.set(Field::Unasked, 1);
        header.set_answerer(Answerer { kind: self.profile.kind(), from_cache: true });
        header.set_mark(((field != 0).then_some(field), bytes));
        self.popularity(key).into_iter().for_each(|it| header.set_popularity(it));
        let order = |face| Order::Push { data: data.clone(), face, header: header.into() };
        self.order_for_each_face(to, order);
    }

    fn retire(&self) {
        self.retired.set(true);
    }

    fn can_fetch(&self) -> bool {
        !self.follows_fib
    }

    fn fetch(&self, name: &str, lifetime: Time, must_be_fresh: bool) {
        self.order(Order::Fetch { name: Name::from_text(name), lifetime, must_be_fresh });
    }

    fn wake_at(&self, at: Time, token: u64) {
        self.order(Order::Wake { at, token });
    }

    fn measure(&self, figure: &'static str, amount: f64, per: f64) {
        if self.measured.contains(&self.now) {
            self.own.borrow_mut().figures.add(figure, amount, per);
        }
    }

    fn settings(&self) -> &Settings {
        self.settings
    }
}
