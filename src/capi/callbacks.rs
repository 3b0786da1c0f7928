//! What a plugin defines, and what its callbacks are given.

use std::ffi::{c_char, c_void};

use super::input::Growable;

/// It changes only when programs and plugins must be compiled again.
pub const ROADCACHE_ABI_VERSION: u32 = 1;

/// In place of a node's id: this node's own consumer or producer.
pub const ROADCACHE_LOCAL: u32 = 0xffff_ffff;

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

/// What a scheme knows of its own node, and what it can ask. Each function takes this struct first.
#[repr(C)]
pub struct roadcache_node {
    pub size: usize,
    /// roadcache's own.
    pub host: *mut c_void,
    pub now_s: f64,
    /// The values of the scheme's parameters, in the order in which it declares them.
    pub parameters: *const f64,
    pub parameter_count: usize,
    pub id: u32,
    pub role: roadcache_role,
    pub motion: roadcache_motion,
    /// The range of its radio; infinite where the host does not know it.
    pub range_m: f64,
    /// Packets that its store can hold.
    pub capacity: usize,
    /// Ends the run, or poisons the handle, with this message once the callback has returned.
    pub fail: unsafe extern "C" fn(node: *const roadcache_node, message: *const c_char),
    /// The next number in [0, 1) from the node's own seeded stream.
    pub random: unsafe extern "C" fn(node: *const roadcache_node) -> f64,
    /// Whether the store holds this name.
    pub holds: unsafe extern "C" fn(node: *const roadcache_node, key: u64) -> bool,
    pub is_full: unsafe extern "C" fn(node: *const roadcache_node) -> bool,
    /// In `admit`: whether keeping the Data would evict an entry, and if so which.
    pub victim: unsafe extern "C" fn(node: *const roadcache_node, key: *mut u64) -> bool,
    /// Passes a name's worth to the `on_rating` of a plugin's replacement. Others ignore it.
    pub rate: unsafe extern "C" fn(node: *const roadcache_node, key: u64, rating: f64),
    /// The share of all vehicles that the density map has in this node's cell of 1,750 m.
    /// Asking without `needs_positions` is a fault.
    pub density: unsafe extern "C" fn(node: *const roadcache_node) -> f64,
    /// The neighbours in order of id, and NULL past the last. There are none without beacons.
    pub neighbour: unsafe extern "C" fn(
        node: *const roadcache_node,
        index: usize,
    ) -> *const roadcache_neighbour,
}

/// A scheme: whether to keep a Data. Only `size`, `name` and `admit` are required.
///
/// Each node has a `state` of its own. Whatever a callback is given is lent until it returns.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct roadcache_scheme {
    pub size: usize,
    /// Up to 32 of a-z, 0-9, `_` and `-`, with a letter first.
    pub name: *const c_char,
    pub summary: *const c_char,
    pub citation: *const c_char,
    pub parameters: *const roadcache_parameter,
    pub parameter_count: usize,
    /// The built-in replacement that the bare name gets. NULL is the plugin's own, or else `lru`.
    pub replacement: *const c_char,
    /// Set it if the scheme reads `motion` or calls `density`; beacons imply it. The host then makes
    /// a density map, and refuses an ndnSIM script whose nodes have no positions.
    pub needs_positions: bool,
    /// Returns a node's `state`, before any other callback for that node.
    pub create: Option<unsafe extern "C" fn(node: *const roadcache_node) -> *mut c_void>,
    /// Is called for each `state` that `create` returned without failing.
    pub destroy: Option<unsafe extern "C" fn(state: *mut c_void)>,
    /// Whether to keep a Data that is not in the store. It is not asked where the node has no
    /// store, has the Data in its repository, or refuses it for its driver's privacy.
    pub admit: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            data: *const roadcache_packet,
        ) -> bool,
    >,
    /// An Interest that is no loop has arrived, hit or miss. Returns the field that it goes on with.
    pub on_interest: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            interest: *const roadcache_packet,
        ) -> u64,
    >,
    /// This node's store or producer answers. `data->field` is what `on_interest` returned here.
    /// Returns the field that the Data starts with.
    pub on_answer: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            data: *const roadcache_packet,
            from_cache: bool,
        ) -> u64,
    >,
    /// A Data has passed or was produced here, and `kept` says whether the store holds it now.
    /// Returns the field that it goes on with.
    pub on_data: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            data: *const roadcache_packet,
            kept: bool,
        ) -> u64,
    >,
    /// An entry has left the store.
    pub on_erase:
        Option<unsafe extern "C" fn(state: *mut c_void, node: *const roadcache_node, key: u64)>,
    /// Writes up to `ROADCACHE_NOTE_CAPACITY` bytes for the next beacon, and returns how many.
    /// With this or `on_beacon`, every node that has a radio sends beacons.
    pub write_beacon: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            note: *mut u8,
        ) -> usize,
    >,
    /// A neighbour's beacon has arrived.
    pub on_beacon: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            from: *const roadcache_neighbour,
        ),
    >,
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

/// A scheme, a replacement, or both. A shared library gives it through `ROADCACHE_PLUGIN`.
#[repr(C)]
pub struct roadcache_plugin {
    pub size: usize,
    /// `ROADCACHE_ABI_VERSION`. It keeps this place in every version.
    pub abi_version: u32,
    /// May be NULL.
    pub scheme: *const roadcache_scheme,
    /// May be NULL.
    pub replacement: *const roadcache_replacement,
}

impl roadcache_scheme {
    pub(crate) fn beacons(&self) -> bool {
        self.write_beacon.is_some() || self.on_beacon.is_some()
    }
}

unsafe impl Growable for roadcache_scheme {}
unsafe impl Growable for roadcache_replacement {}
unsafe impl Growable for roadcache_plugin {}
