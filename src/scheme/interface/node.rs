//! What a hook knows of its own node, and what it can do.

use std::any::TypeId;
use std::cell::Cell;
use std::time::Duration;

use rand::{Rng, RngCore};

use super::{Motion, Neighbour, Profile, Role, Stored, To};
use crate::model::parameter::Settings;
use crate::model::{Field, Name, message};

/// A [`Stored`] as the C ABI has it, so that a whole store can cross that without arithmetic.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Packed {
    pub key: u64,
    pub last_request_ns: u64,
    pub freshness_ns: u64,
    pub payload_bytes: u32,
}

impl Packed {
    #[inline]
    fn unpack(self) -> Stored {
        Stored {
            key: self.key,
            last_request: Duration::from_nanos(self.last_request_ns),
            freshness: Duration::from_nanos(self.freshness_ns),
            payload_bytes: self.payload_bytes,
        }
    }
}

/// What stands behind a [`Node`]: an Agent, or in a plugin the C ABI that leads to one.
pub trait Host {
    fn profile(&self) -> Profile<'_>;
    fn waypoint(&self, trip: usize, index: usize) -> Option<(f64, [f64; 2])>;
    fn random_bits(&self) -> u64;
    fn density(&self) -> f64;
    fn busier_share(&self, position: [f64; 2]) -> f64;
    fn neighbours(&self) -> Box<dyn Iterator<Item = Neighbour<'_>> + '_>;
    fn neighbour(&self, id: u32) -> Option<Neighbour<'_>>;
    fn entry(&self, key: u64) -> Option<Packed>;
    fn entries(&self) -> Vec<Packed>;
    fn name_of(&self, key: u64) -> Option<Name>;
    fn is_full(&self) -> bool;
    fn victim(&self) -> Option<u64>;
    fn popularity(&self, key: u64) -> Option<f64>;
    fn rate(&self, key: u64, rating: f64);
    fn prefer(&self, key: u64, preferred: bool);
    fn discard(&self, key: u64);
    fn carry(&self, bytes: &[u8]);
    fn send(&self, to: To, message: &[u8]);
    fn push(&self, to: To, key: u64, field: u64, bytes: &[u8]);
    fn fetch(&self, name: &str, lifetime: Duration, must_be_fresh: bool);
    fn wake_at(&self, at: Duration, token: u64);
    fn measure(&self, figure: &'static str, amount: f64, per: f64);

    /// The hook that is running need not be called again at this node.
    fn retire(&self);

    /// Not where the host's own routes say where an Interest goes.
    fn can_fetch(&self) -> bool {
        true
    }

    /// Only a plugin's calls are checked.
    fn introduce(&self, _id: u32) {}

    /// As `carry`, in a field that a published scheme has to itself.
    fn tag(&self, _field: Field, _value: Option<u64>) {}

    /// Tells the replacement of a request that did not come to this node.
    fn note_request(&self, _key: u64) {}

    /// The parameters of a built-in scheme, which may be words.
    fn settings(&self) -> &Settings {
        const { &Settings::NONE }
    }
}

/// What a scheme knows of its own node, and what it can do. It holds nothing of any other node.
///
/// A node may send, push, fetch and set timers under a millisecond ahead 1,000 times within one
/// millisecond, and have 100,000 timers waiting. More is a mistake, which ends the run.
pub struct Node<'a> {
    pub(crate) now: Duration,
    pub(crate) course: message::Motion,
    pub(crate) id: u32,
    pub(crate) role: Role,
    pub(crate) range_m: f64,
    pub(crate) capacity: usize,
    pub(crate) parameters: &'a [f64],
    pub(crate) host: &'a dyn Host,
    /// The scheme whose hook has turned out to be the default. It may be one that another calls.
    pub(crate) defaulted: Cell<Option<TypeId>>,
}

/// Most schemes leave most hooks as they are, and a packet should not pay for those.
impl Node<'_> {
    #[inline]
    pub(crate) fn by_default<S: 'static>(&self) {
        self.defaulted.set(Some(TypeId::of::<S>()));
    }

    /// Runs a hook of `S`, and retires it if it is the default.
    #[inline]
    pub(crate) fn watch<S: 'static, R>(&self, hook: impl FnOnce() -> R) -> R {
        let result = hook();
        if self.defaulted.get() == Some(TypeId::of::<S>()) {
            self.host.retire();
        }
        result
    }
}

/// What it knows.
impl Node<'_> {
    /// The simulated time.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// The values of the scheme's parameters, in the order of [`About::parameters`](super::About::parameters).
    pub fn parameters(&self) -> &[f64] {
        self.parameters
    }

    /// The node's id.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// What the node is.
    pub fn role(&self) -> Role {
        self.role
    }

    /// Its own position and velocity.
    pub fn motion(&self) -> Motion {
        Motion::of(self.course)
    }

    /// The range of its radio; infinite where the host does not know it.
    pub fn range_m(&self) -> f64 {
        self.range_m
    }

    /// The rest of what the scenario tells it.
    pub fn profile(&self) -> Profile<'_> {
        self.host.profile()
    }

    /// Its own motion on an earlier day, where 0 is the oldest: times in seconds, and positions
    /// with straight legs between them.
    pub fn earlier_trip(&self, trip: usize) -> impl Iterator<Item = (f64, [f64; 2])> {
        (0..).map_while(move |index| self.host.waypoint(trip, index))
    }

    /// The share of all vehicles that the density map has in this node's cell of 1,750 m.
    /// Asking without [`NEEDS_POSITIONS`](super::Scheme::NEEDS_POSITIONS) is a mistake.
    pub fn density(&self) -> f64 {
        self.host.density()
    }

    /// The share of visited 200 m blocks that vehicles have visited more often than that of
    /// `position`: 0 for the busiest. It needs [`COOPERATES`](super::Scheme::COOPERATES).
    pub fn busier_share(&self, position: [f64; 2]) -> f64 {
        self.host.busier_share(position)
    }

    /// The neighbours in order of id. There are none without beacons.
    pub fn neighbours(&self) -> impl Iterator<Item = Neighbour<'_>> {
        self.host.neighbours()
    }

    /// The neighbour of this id.
    pub fn neighbour(&self, id: u32) -> Option<Neighbour<'_>> {
        self.host.neighbour(id)
    }

    /// In metres, if the neighbour has kept its course.
    pub fn distance_to(&self, neighbour: &Neighbour) -> f64 {
        self.course.position.distance(neighbour.motion.course().position)
    }

    /// Whether that is within the node's range.
    pub fn reaches(&self, neighbour: &Neighbour) -> bool {
        self.distance_to(neighbour) <= self.range_m
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.host.settings()
    }
}

/// Its own seeded stream. Draw from nothing else, or runs will not repeat.
impl Node<'_> {
    /// The next number in [0, 1).
    pub fn random(&self) -> f64 {
        Stream(self.host).random()
    }

    /// The next number from `low` to `high`, which must be the greater.
    pub fn random_between(&self, low: f64, high: f64) -> f64 {
        Stream(self.host).random_range(low..high)
    }

    /// True with this `probability`, from 0 to 1.
    pub fn chance(&self, probability: f64) -> bool {
        Stream(self.host).random_bool(probability)
    }
}

/// Its store.
impl Node<'_> {
    /// Packets that its store can hold.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Whether the store holds this name.
    pub fn holds(&self, key: u64) -> bool {
        self.host.entry(key).is_some()
    }

    /// The entry of this name.
    pub fn entry(&self, key: u64) -> Option<Stored> {
        self.host.entry(key).map(Packed::unpack)
    }

    /// Every entry, in an order that means nothing but is the same in every run.
    pub fn entries(&self) -> impl Iterator<Item = Stored> + use<> {
        self.host.entries().into_iter().map(Packed::unpack)
    }

    /// The name of an entry.
    pub fn name_of(&self, key: u64) -> Option<String> {
        self.host.name_of(key).map(|name| name.to_text())
    }

    /// Whether the store has no room left.
    pub fn is_full(&self) -> bool {
        self.host.is_full()
    }

    /// The entry that keeping the Data would evict. Asking outside `admit` is a mistake.
    pub fn victim(&self) -> Option<u64> {
        self.host.victim()
    }

    /// How popular the replacement holds a name to be, if it keeps such a value.
    pub fn popularity(&self, key: u64) -> Option<f64> {
        self.host.popularity(key)
    }

    /// Passes a name's worth to the `on_rating` of a plugin's replacement. Others ignore it.
    pub fn rate(&self, key: u64, rating: f64) {
        self.host.rate(key, rating);
    }

    /// Marks an entry, or in `admit` the newcomer, as one that `ewma` favours. Others ignore it.
    pub fn prefer(&self, key: u64, preferred: bool) {
        self.host.prefer(key, preferred);
    }

    /// Drops an entry, if it is there. That counts as an eviction, and `on_erase` follows.
    pub fn discard(&self, key: u64) {
        self.host.discard(key);
    }
}

/// What it does. Sending, pushing and fetching need [`COOPERATES`](super::Scheme::COOPERATES).
///
/// A neighbour that is named here or in an [`Ask`](super::Ask) must be known: the other end of a
/// wire, a node that a hook has been told of, or one that was [introduced](Self::introduce). If it
/// has left the range since, the frame is lost.
impl Node<'_> {
    /// In `on_interest`, `on_answer` or `on_data`: the packet goes on with these bytes, up to 40,
    /// in place of those that it came with. They cost their length and 4 more, unless empty.
    pub fn carry(&self, bytes: &[u8]) {
        self.host.carry(bytes);
    }

    /// Sends a message of up to 1,400 bytes to the `on_message` of other nodes.
    pub fn send(&self, to: To, message: &[u8]) {
        self.host.send(to, message);
    }

    /// Sends a Data that the store holds to the `on_push` of other nodes, with this field and these
    /// bytes, and with the popularity that the replacement gives it.
    pub fn push(&self, to: To, key: u64, field: u64, bytes: &[u8]) {
        self.host.push(to, key, field, bytes);
    }

    /// Requests a name for the store, by the scenario's forwarding. The Data comes to `admit`, or
    /// else `on_failure` is called within `lifetime`, which is from a millisecond to an hour.
    /// Nothing happens for a name that the node is fetching already, or has in its repository.
    ///
    /// It costs airtime and is looked up on its way, but is no request in the record.
    pub fn fetch(&self, name: &str, lifetime: Duration, must_be_fresh: bool) {
        self.host.fetch(name, lifetime, must_be_fresh);
    }

    /// Has `on_timer` called with `token` at a time that is not in the past. It needs
    /// [`TIMERS`](super::Scheme::TIMERS).
    pub fn wake_at(&self, at: Duration, token: u64) {
        self.host.wake_at(at, token);
    }

    /// Adds to one of the scheme's [`FIGURES`](super::Scheme::FIGURES), which the record gives as
    /// the sum of `amount` over the sum of `per`, for all nodes and after the warm-up. For a mean,
    /// `per` is 1.
    pub fn measure(&self, figure: &'static str, amount: f64, per: f64) {
        self.host.measure(figure, amount, per);
    }

    /// Makes a node known that this one has only read of, in a message or a beacon.
    pub fn introduce(&self, id: u32) {
        self.host.introduce(id);
    }

    pub(crate) fn tag(&self, field: Field, value: Option<u64>) {
        self.host.tag(field, value);
    }
}

struct Stream<'a>(&'a dyn Host);

impl RngCore for Stream<'_> {
    fn next_u32(&mut self) -> u32 {
        self.next_u64() as u32
    }

    fn next_u64(&mut self) -> u64 {
        self.0.random_bits()
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        rand::rand_core::impls::fill_bytes_via_next(self, bytes);
    }
}
