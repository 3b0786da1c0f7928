//! What a plugin's callbacks are given, and the callbacks of a replacement.

use std::ffi::{c_char, c_void};

use super::input::Growable;

/// It changes only when programs and plugins must be compiled again.
pub const ROADCACHE_ABI_VERSION: u32 = 1;

/// In place of a node's id: this node's own consumer or producer.
pub const ROADCACHE_LOCAL: u32 = 0xffff_ffff;

/// In place of a node's id: there is no such node.
pub const ROADCACHE_NOBODY: u32 = 0xffff_ffff;

/// In place of a node's id: everyone in range of any of this node's radios.
pub const ROADCACHE_BROADCAST: u32 = 0xffff_fffe;

/// The most bytes that a scheme adds to an Interest or a Data.
pub const ROADCACHE_BYTES_CAPACITY: usize = 40;
const _: () = assert!(ROADCACHE_BYTES_CAPACITY == crate::model::Header::MOST_BYTES);

/// The most bytes of a scheme's message.
pub const ROADCACHE_MESSAGE_CAPACITY: usize = 1400;

/// The most bytes that a scheme adds to a beacon.
pub const ROADCACHE_NOTE_CAPACITY: usize = 1024;

/// What a node is.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum roadcache_role {
    Vehicle = 0,
    Rsu = 1,
    /// A node with wires only.
    Router = 2,
}

/// A position in metres, and a velocity in metres a second. It will not grow.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct roadcache_motion {
    pub x: f64,
    pub y: f64,
    pub vx: f64,
    pub vy: f64,
}

/// A number that a policy's text sets, as in `mine:name=0.3`. It will not grow.
#[repr(C)]
pub struct roadcache_parameter {
    pub name: *const c_char,
    /// May be NULL.
    pub summary: *const c_char,
    pub default_value: f64,
    /// The bounds are inclusive.
    pub min: f64,
    pub max: f64,
}

/// An Interest or a Data, as a scheme sees it.
#[repr(C)]
pub struct roadcache_packet {
    pub size: usize,
    /// Such as `/p3/c1/s4/207`.
    pub name: *const c_char,
    /// The name's hash, by which stores know it.
    pub key: u64,
    /// The plugin's own field. Zero costs no airtime, and any other value 5 to 12 bytes.
    pub field: u64,
    /// Links crossed: by an Interest from its consumer, by a Data from the node that answered.
    pub hops: u64,
    /// Links that the Interest crossed to reach this node. Zero for a Data that none awaited.
    pub interest_hops: u64,
    /// A Data's FreshnessPeriod, or 0.
    pub freshness_s: f64,
    /// A Data's payload, or 0.
    pub payload_bytes: u32,
    /// The neighbour that sent it, or `ROADCACHE_LOCAL`.
    pub from: u32,
    /// The scheme's own bytes, from `carry`.
    pub bytes: *const u8,
    pub byte_count: usize,
    /// The name's components as NDN encodes them, for `component` and `content_key`.
    pub encoded_name: *const u8,
    pub encoded_name_size: usize,
    /// For an Interest that asks this node's cache only: how many more caches may be asked. Else -1.
    pub lookups_left: i64,
    /// When a Data was produced, if its producer says so. Else -1.
    pub produced_s: f64,
    /// Whether it is a Data, or else an Interest.
    pub is_data: bool,
    /// It came by radio, and not over a wire or from this node.
    pub by_radio: bool,
    /// An Interest of a neighbour or of this node's consumer awaits this Data.
    pub solicited: bool,
    /// This node's own consumer awaits this Data.
    pub requested_here: bool,
    /// This node's scheme has called `fetch` for it.
    pub fetched: bool,
    /// It was sent to another node.
    pub overheard: bool,
    /// The driver's privacy class made this vehicle refuse the Data.
    pub refused: bool,
}

/// A neighbour to try before an Interest is forwarded as usual. It will not grow.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct roadcache_ask {
    /// A vehicle or RSU in range, or the other end of a wire.
    pub peer: u32,
    /// How many caches may be asked in turn, `peer`'s included, before a Nack comes back. With 0 it
    /// is no lookup: `peer` forwards what it cannot answer.
    pub lookups: u64,
    /// Silence for this long, a millisecond at least, counts as a failure.
    pub timeout_s: f64,
}

/// An entry of a node's store, with its times in nanoseconds. It will not grow.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct roadcache_stored {
    pub key: u64,
    /// When it last answered an Interest, or else when it came.
    pub last_request_ns: u64,
    /// Its FreshnessPeriod, or 0.
    pub freshness_ns: u64,
    pub payload_bytes: u32,
}

/// What the scenario tells a node about itself, alike for every scheme.
#[repr(C)]
pub struct roadcache_profile {
    pub size: usize,
    /// The nodes at the other ends of its wires.
    pub wired: *const u32,
    pub wired_count: usize,
    /// Numbers that stand for what it can share with others: a home district, a bus route.
    pub social: *const u16,
    pub social_count: usize,
    /// The mean time between beacons. Each gap differs from it by up to a tenth.
    pub beacon_interval_s: f64,
    /// The number of trips that `waypoint` gives.
    pub earlier_trips: usize,
    pub radios: u8,
    /// Its driver's class, from 0 for a public vehicle to 3 for the least willing.
    pub privacy_class: u8,
    /// Whether it is a source of contents.
    pub produces: bool,
}

/// A node whose beacon was heard within the last 2.5 beacon intervals.
#[repr(C)]
pub struct roadcache_neighbour {
    pub size: usize,
    pub id: u32,
    /// Whether it is an RSU, or else a vehicle.
    pub is_rsu: bool,
    /// When its last beacon came.
    pub heard_s: f64,
    /// Where it is now, if it has kept its course.
    pub motion: roadcache_motion,
    /// What its scheme wrote in that beacon.
    pub note: *const u8,
    pub note_size: usize,
}

/// What a replacement knows of its store. Each function takes this struct first.
#[repr(C)]
pub struct roadcache_cache {
    pub size: usize,
    /// roadcache's own.
    pub host: *mut c_void,
    pub now_s: f64,
    /// The values of the replacement's parameters, in the order in which it declares them.
    pub parameters: *const f64,
    pub parameter_count: usize,
    /// Entries that the store can hold. A host may change it.
    pub capacity: usize,
    /// Ends the run, or poisons the handle, with this message once the callback has returned.
    pub fail: unsafe extern "C" fn(cache: *const roadcache_cache, message: *const c_char),
    /// The next number in [0, 1) from the store's own seeded stream.
    pub random: unsafe extern "C" fn(cache: *const roadcache_cache) -> f64,
}

/// A Data that a store takes, or is offered.
#[repr(C)]
pub struct roadcache_entry {
    pub size: usize,
    pub key: u64,
    /// It is fresh before this time, which may be infinite.
    pub fresh_until_s: f64,
    /// No Interest was pending for it.
    pub unsolicited: bool,
}

/// A replacement policy: which entry goes. Only `size`, `name` and `victim` are required.
///
/// Each store has a `state` of its own. Whatever a callback is given is lent until it returns.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct roadcache_replacement {
    pub size: usize,
    /// As a scheme's, and different from every scheme's.
    pub name: *const c_char,
    pub summary: *const c_char,
    pub citation: *const c_char,
    pub parameters: *const roadcache_parameter,
    pub parameter_count: usize,
    /// Returns a store's `state`, before any other callback for that store.
    pub create: Option<unsafe extern "C" fn(cache: *const roadcache_cache) -> *mut c_void>,
    /// Is called for each `state` that `create` returned without failing.
    pub destroy: Option<unsafe extern "C" fn(state: *mut c_void)>,
    /// Names a key that `on_insert` gave and `on_erase` has not taken back; there is at least one.
    /// It must forget nothing, since a scheme may only be asking: `on_erase` follows an eviction.
    /// Naming `newcomer` declines it. `newcomer` is NULL where room must be made regardless.
    pub victim: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            cache: *const roadcache_cache,
            newcomer: *const roadcache_entry,
        ) -> u64,
    >,
    /// The store has a new entry.
    pub on_insert: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            cache: *const roadcache_cache,
            entry: *const roadcache_entry,
        ),
    >,
    /// The Data of an entry has arrived again.
    pub on_refresh: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            cache: *const roadcache_cache,
            entry: *const roadcache_entry,
        ),
    >,
    /// An entry leaves, whether evicted or erased.
    pub on_erase:
        Option<unsafe extern "C" fn(state: *mut c_void, cache: *const roadcache_cache, key: u64)>,
    /// A name is requested, whether or not it is stored. It comes before `on_hit`.
    pub on_request:
        Option<unsafe extern "C" fn(state: *mut c_void, cache: *const roadcache_cache, key: u64)>,
    /// An entry answers a request.
    pub on_hit:
        Option<unsafe extern "C" fn(state: *mut c_void, cache: *const roadcache_cache, key: u64)>,
    /// The node's scheme has called `rate`, for a name that may or may not be stored.
    pub on_rating: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            cache: *const roadcache_cache,
            key: u64,
            rating: f64,
        ),
    >,
}

unsafe impl Growable for roadcache_replacement {}
