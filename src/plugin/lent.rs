//! Safe views of what a Rust plugin is lent.

use std::ffi::CStr;
use std::slice;
use std::time::Duration;

use crate::capi::callbacks::{
    ROADCACHE_LOCAL, roadcache_cache, roadcache_entry, roadcache_motion, roadcache_neighbour,
    roadcache_node, roadcache_packet, roadcache_role,
};

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It moves.
    Vehicle,
    /// A roadside unit.
    Rsu,
    /// A node with wires only.
    Router,
}

/// Where a node is, and how it moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    /// x and y, in metres.
    pub position: [f64; 2],
    /// Along x and y, in metres a second.
    pub velocity: [f64; 2],
}

fn motion(it: roadcache_motion) -> Motion {
    Motion { position: [it.x, it.y], velocity: [it.vx, it.vy] }
}

fn time(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

/// An Interest or a Data, as a scheme sees it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Packet<'a> {
    /// Such as `/p3/c1/s4/207`.
    pub name: &'a str,
    /// The name's hash, by which stores know it.
    pub key: u64,
    /// The plugin's own field. Zero costs no airtime, and any other value 5 to 12 bytes.
    pub field: u64,
    /// Links crossed: by an Interest from its consumer, by a Data from the node that answered.
    pub hops: u64,
    /// Links that the Interest crossed to reach this node. Zero for a Data that none awaited.
    pub interest_hops: u64,
    /// A Data's FreshnessPeriod, or zero.
    pub freshness: Duration,
    /// A Data's payload, or zero.
    pub payload_bytes: u32,
    /// The neighbour that sent it, or `None` for this node's own consumer or producer.
    pub from: Option<u32>,
}

pub(super) unsafe fn packet<'a>(packet: *const roadcache_packet) -> Packet<'a> {
    let it = unsafe { &*packet };
    Packet {
        name: unsafe { CStr::from_ptr(it.name) }.to_str().unwrap_or_default(),
        key: it.key,
        field: it.field,
        hops: it.hops,
        interest_hops: it.interest_hops,
        freshness: time(it.freshness_s),
        payload_bytes: it.payload_bytes,
        from: Some(it.from).filter(|from| *from != ROADCACHE_LOCAL),
    }
}

/// A node whose beacon was heard within the last 2.5 beacon intervals.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Neighbour<'a> {
    /// Its node id.
    pub id: u32,
    /// Whether it is an RSU, or else a vehicle.
    pub is_rsu: bool,
    /// When its last beacon came.
    pub heard: Duration,
    /// Where it is now, if it has kept its course.
    pub motion: Motion,
    /// What its scheme wrote in that beacon.
    pub note: &'a [u8],
}

pub(super) unsafe fn neighbour(it: &roadcache_neighbour) -> Neighbour<'_> {
    Neighbour {
        id: it.id,
        is_rsu: it.is_rsu,
        heard: time(it.heard_s),
        motion: motion(it.motion),
        note: unsafe { slice::from_raw_parts(it.note, it.note_size) },
    }
}

/// A Data that a store takes, or is offered.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The name's hash.
    pub key: u64,
    /// It is fresh before this time.
    pub fresh_until: Duration,
    /// No Interest was pending for it.
    pub unsolicited: bool,
}

pub(super) fn entry(it: &roadcache_entry) -> Entry {
    Entry { key: it.key, fresh_until: time(it.fresh_until_s), unsolicited: it.unsolicited }
}

/// What a scheme knows of its own node, and what it can ask.
pub struct Node<'a>(pub(super) &'a roadcache_node);

impl Node<'_> {
    /// The simulated time.
    pub fn now(&self) -> Duration {
        time(self.0.now_s)
    }

    /// The values of the scheme's parameters, in the order of [`About::parameters`](crate::plugin::About::parameters).
    pub fn parameters(&self) -> &[f64] {
        unsafe { slice::from_raw_parts(self.0.parameters, self.0.parameter_count) }
    }

    /// The node's id.
    pub fn id(&self) -> u32 {
        self.0.id
    }

    /// What the node is.
    pub fn role(&self) -> Role {
        match self.0.role {
            roadcache_role::Vehicle => Role::Vehicle,
            roadcache_role::Rsu => Role::Rsu,
            roadcache_role::Router => Role::Router,
        }
    }

    /// Its own position and velocity.
    pub fn motion(&self) -> Motion {
        motion(self.0.motion)
    }

    /// The range of its radio; infinite where the host does not know it.
    pub fn range_m(&self) -> f64 {
        self.0.range_m
    }

    /// Packets that its store can hold.
    pub fn capacity(&self) -> usize {
        self.0.capacity
    }

    /// The next number in [0, 1) from the node's own seeded stream.
    pub fn random(&self) -> f64 {
        unsafe { (self.0.random)(self.0) }
    }

    /// Whether the store holds this name.
    pub fn holds(&self, key: u64) -> bool {
        unsafe { (self.0.holds)(self.0, key) }
    }

    /// Whether the store has no room left.
    pub fn is_full(&self) -> bool {
        unsafe { (self.0.is_full)(self.0) }
    }

    /// The entry that keeping the Data would evict. Asking outside `admit` is a fault.
    pub fn victim(&self) -> Option<u64> {
        let mut key = 0;
        unsafe { (self.0.victim)(self.0, &mut key) }.then_some(key)
    }

    /// Passes a name's worth to the `on_rating` of a plugin's replacement. Others ignore it.
    pub fn rate(&self, key: u64, rating: f64) {
        unsafe { (self.0.rate)(self.0, key, rating) }
    }

    /// The share of all vehicles that the density map has in this node's cell of 1,750 m.
    /// Asking without [`NEEDS_POSITIONS`](crate::plugin::Scheme::NEEDS_POSITIONS) is a fault.
    pub fn density(&self) -> f64 {
        unsafe { (self.0.density)(self.0) }
    }

    /// The neighbours in order of id. There are none without beacons.
    pub fn neighbours(&self) -> impl Iterator<Item = Neighbour<'_>> {
        (0..).map_while(|index| unsafe {
            Some(neighbour((self.0.neighbour)(self.0, index).as_ref()?))
        })
    }
}

/// What a replacement knows of its store.
pub struct Cache<'a>(pub(super) &'a roadcache_cache);

impl Cache<'_> {
    /// The simulated time.
    pub fn now(&self) -> Duration {
        time(self.0.now_s)
    }

    /// The values of the replacement's parameters, in the order of [`About::parameters`](crate::plugin::About::parameters).
    pub fn parameters(&self) -> &[f64] {
        unsafe { slice::from_raw_parts(self.0.parameters, self.0.parameter_count) }
    }

    /// Entries that the store can hold. A host may change it.
    pub fn capacity(&self) -> usize {
        self.0.capacity
    }

    /// The next number in [0, 1) from the store's own seeded stream.
    pub fn random(&self) -> f64 {
        unsafe { (self.0.random)(self.0) }
    }
}
