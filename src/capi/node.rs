//! The node that a plugin's scheme is lent, with its kernels.

use std::ffi::{c_char, c_void};

use super::callbacks::{
    roadcache_motion, roadcache_neighbour, roadcache_packet, roadcache_profile, roadcache_role,
    roadcache_stored,
};
use super::config::roadcache_waypoint;
use super::kernels::{roadcache_cell, roadcache_ppm, roadcache_ring};
use super::status::roadcache_status;
use crate::scheme::kernels::{Election, Hmm, Popularity};

/// What a scheme knows of its own node, and what it can do. Each function takes this struct first.
///
/// A call that breaks a rule is a mistake: it does nothing and returns false, zero or NULL, and the
/// run ends once the callback has returned. `send`, `push` and `fetch` need `cooperates`. A neighbour
/// that is named must be the other end of a wire, a node that a callback has been told of, or one
/// given to `introduce`. A node may send, push, fetch and set timers under a millisecond ahead 1,000
/// times within one millisecond, and have 100,000 timers waiting.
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
    /// All of them at once, each `size` bytes after the one before.
    pub neighbours: unsafe extern "C" fn(
        node: *const roadcache_node,
        count: *mut usize,
    ) -> *const roadcache_neighbour,
    /// The neighbour of this id, or NULL.
    pub find_neighbour:
        unsafe extern "C" fn(node: *const roadcache_node, id: u32) -> *const roadcache_neighbour,
    /// The next 64 bits from the node's own seeded stream.
    pub random_bits: unsafe extern "C" fn(node: *const roadcache_node) -> u64,
    pub profile: unsafe extern "C" fn(node: *const roadcache_node) -> *const roadcache_profile,
    /// A point of its own motion on an earlier day, where trip 0 is the oldest. False past the last.
    pub waypoint: unsafe extern "C" fn(
        node: *const roadcache_node,
        trip: usize,
        index: usize,
        waypoint: *mut roadcache_waypoint,
    ) -> bool,
    /// The share of visited 200 m blocks that vehicles have visited more often than this one: 0 for
    /// the busiest. It needs `cooperates`.
    pub busier_share: unsafe extern "C" fn(node: *const roadcache_node, x: f64, y: f64) -> f64,
    /// The value of a component of the packet's name, and NULL past the last.
    pub component: unsafe extern "C" fn(
        node: *const roadcache_node,
        packet: *const roadcache_packet,
        index: usize,
        size: *mut usize,
    ) -> *const u8,
    /// The key that all segments of one content share.
    pub content_key:
        unsafe extern "C" fn(node: *const roadcache_node, packet: *const roadcache_packet) -> u64,
    /// Whether the store holds this name, and if so its entry.
    pub entry: unsafe extern "C" fn(
        node: *const roadcache_node,
        key: u64,
        entry: *mut roadcache_stored,
    ) -> bool,
    /// Every entry, in an order that means nothing but is the same in every run.
    pub entries: unsafe extern "C" fn(
        node: *const roadcache_node,
        count: *mut usize,
    ) -> *const roadcache_stored,
    /// The name of an entry, or NULL.
    pub name_of: unsafe extern "C" fn(node: *const roadcache_node, key: u64) -> *const c_char,
    /// How popular the replacement holds a name to be, or NaN if it keeps no such value.
    pub popularity: unsafe extern "C" fn(node: *const roadcache_node, key: u64) -> f64,
    /// Marks an entry, or in `admit` the newcomer, as one that `ewma` favours. Others ignore it.
    pub prefer:
        unsafe extern "C" fn(node: *const roadcache_node, key: u64, preferred: bool) -> bool,
    /// Drops an entry, if it is there. That counts as an eviction, and `on_erase` follows.
    pub discard: unsafe extern "C" fn(node: *const roadcache_node, key: u64) -> bool,
    /// In `on_interest`, `on_answer` or `on_data`: the packet goes on with these bytes, up to
    /// `ROADCACHE_BYTES_CAPACITY`, in place of those that it came with.
    pub carry: unsafe extern "C" fn(
        node: *const roadcache_node,
        bytes: *const u8,
        byte_count: usize,
    ) -> bool,
    /// Sends up to `ROADCACHE_MESSAGE_CAPACITY` bytes to the `on_message` of a neighbour, by wire or
    /// unicast, or of `ROADCACHE_BROADCAST`.
    pub send: unsafe extern "C" fn(
        node: *const roadcache_node,
        to: u32,
        message: *const u8,
        message_size: usize,
    ) -> bool,
    /// Sends a Data that the store holds to their `on_push`, with this field and these bytes.
    pub push: unsafe extern "C" fn(
        node: *const roadcache_node,
        to: u32,
        key: u64,
        field: u64,
        bytes: *const u8,
        byte_count: usize,
    ) -> bool,
    /// Requests a name for the store, by the scenario's forwarding. The Data comes to `admit`, or
    /// else `on_failure` is called within `lifetime_s`, from 0.001 to 3,600. Nothing happens for a
    /// name that the node is fetching already, or has in its repository.
    pub fetch: unsafe extern "C" fn(
        node: *const roadcache_node,
        name: *const c_char,
        lifetime_s: f64,
        must_be_fresh: bool,
    ) -> bool,
    /// Has `on_timer` called with `token` at a time that is not in the past.
    pub wake_at: unsafe extern "C" fn(node: *const roadcache_node, time_s: f64, token: u64) -> bool,
    /// Adds to one of the scheme's `figures`, which the record gives as the sum of `amount` over the
    /// sum of `per`, for all nodes and after the warm-up. For a mean, `per` is 1.
    pub measure: unsafe extern "C" fn(
        node: *const roadcache_node,
        figure: *const c_char,
        amount: f64,
        per: f64,
    ) -> bool,
    /// Makes a node known that this one has only read of, in a message or a beacon.
    pub introduce: unsafe extern "C" fn(node: *const roadcache_node, id: u32) -> bool,
    /// In `on_interest`, `on_answer`, `on_miss`, `on_receive`, `on_data`, `on_erase` or `on_beacon`:
    /// from now on this node may go on as if that callback were NULL, which saves time.
    pub retire: unsafe extern "C" fn(node: *const roadcache_node),
    /// It stays valid for the life of the process.
    pub kernels: *const roadcache_kernels,
}

/// An estimate of how often each name is requested.
pub struct roadcache_popularity(pub(crate) Popularity);

/// How it is made, and what the `size` of `popularity_new` is.
#[repr(u32)]
#[allow(dead_code, reason = "it names the numbers that C passes")]
pub enum roadcache_estimator {
    /// CSPC's: exact counts for so many names, those that were requested last.
    Counts = 0,
    /// TinyLFU's for a store of so many entries: counts up to 15, which are halved as they age.
    Sketch = 1,
    /// PPCR's: the count in the coming period of so many requests, from a parabola through five.
    Forecast = 2,
}

/// CCSAMP's forecast: a hidden Markov model of three states, which show the symbols 0, 1 and 2.
pub struct roadcache_hmm(pub(crate) Hmm);

/// CSCoC's election of cluster heads, as one vehicle takes part in it.
pub struct roadcache_election(pub(crate) Election);

/// The parts of the built-in schemes, for a plugin, which is not linked with roadcache. A member
/// without a comment is the library's function of that name, and each `free` accepts NULL.
#[repr(C)]
pub struct roadcache_kernels {
    pub size: usize,
    pub last_error: unsafe extern "C" fn() -> *const c_char,
    pub ring_new: unsafe extern "C" fn(
        nodes: *const u32,
        node_count: usize,
        virtual_nodes: u32,
        ring: *mut *mut roadcache_ring,
    ) -> roadcache_status,
    pub ring_free: unsafe extern "C" fn(ring: *mut roadcache_ring),
    pub ring_owner: unsafe extern "C" fn(
        ring: *const roadcache_ring,
        key: u64,
        node: *mut u32,
    ) -> roadcache_status,
    pub ppm_new: unsafe extern "C" fn(ppm: *mut *mut roadcache_ppm) -> roadcache_status,
    pub ppm_free: unsafe extern "C" fn(ppm: *mut roadcache_ppm),
    pub ppm_observe:
        unsafe extern "C" fn(ppm: *mut roadcache_ppm, cell: roadcache_cell) -> roadcache_status,
    pub ppm_end_trip: unsafe extern "C" fn(ppm: *mut roadcache_ppm) -> roadcache_status,
    pub ppm_predict: unsafe extern "C" fn(
        ppm: *const roadcache_ppm,
        cell: *mut roadcache_cell,
        chance: *mut f64,
    ) -> roadcache_status,
    /// Until it learns, each state lasts and shows its own symbol with a chance of 0.8.
    pub hmm_new: unsafe extern "C" fn(hmm: *mut *mut roadcache_hmm) -> roadcache_status,
    /// Ends it.
    pub hmm_free: unsafe extern "C" fn(hmm: *mut roadcache_hmm),
    /// The symbol that is seen now.
    pub hmm_observe: unsafe extern "C" fn(hmm: *mut roadcache_hmm, symbol: u32) -> roadcache_status,
    /// The next symbol observed does not follow from the last.
    pub hmm_end_trip: unsafe extern "C" fn(hmm: *mut roadcache_hmm) -> roadcache_status,
    /// One round of Baum and Welch's method, over all that was observed.
    pub hmm_learn: unsafe extern "C" fn(hmm: *mut roadcache_hmm) -> roadcache_status,
    /// Of seeing `symbol` within up to 10,000 `steps`. It is 0 before a trip's first symbol.
    pub hmm_chance_within: unsafe extern "C" fn(
        hmm: *const roadcache_hmm,
        symbol: u32,
        steps: u32,
        chance: *mut f64,
    ) -> roadcache_status,
    /// `estimator` is a `roadcache_estimator`, and `size` is from 1 to 2^24.
    pub popularity_new: unsafe extern "C" fn(
        estimator: u32,
        size: usize,
        popularity: *mut *mut roadcache_popularity,
    ) -> roadcache_status,
    /// Ends it.
    pub popularity_free: unsafe extern "C" fn(popularity: *mut roadcache_popularity),
    /// Counts a request.
    pub popularity_add:
        unsafe extern "C" fn(popularity: *mut roadcache_popularity, key: u64) -> roadcache_status,
    /// In requests.
    pub popularity_estimate: unsafe extern "C" fn(
        popularity: *const roadcache_popularity,
        key: u64,
        estimate: *mut f64,
    ) -> roadcache_status,
    /// A cluster spans up to `length_m`, and its vehicles' headings differ by up to `heading_deg`. A
    /// head is lost when so many of its announcements are `missed`. An applicant waits
    /// `apply_wait_s` for a head or a nearer applicant. CSCoC has 50, 45, 3 and 0.1. A bad argument
    /// to this or the next calls is a mistake of the node's.
    pub election_new: unsafe extern "C" fn(
        node: *const roadcache_node,
        length_m: f64,
        heading_deg: f64,
        missed: u32,
        apply_wait_s: f64,
    ) -> *mut roadcache_election,
    /// Ends it.
    pub election_free: unsafe extern "C" fn(election: *mut roadcache_election),
    /// The scheme passes its callback of this name on, and the next two.
    pub election_write_beacon: unsafe extern "C" fn(
        election: *mut roadcache_election,
        node: *const roadcache_node,
        note: *mut u8,
    ) -> usize,
    /// Returns whether the message is one of an election. Those begin with 0 from a head, 1 from an
    /// applicant and 2 from a head that steps down.
    pub election_on_message: unsafe extern "C" fn(
        election: *mut roadcache_election,
        node: *const roadcache_node,
        from: u32,
        message: *const u8,
        message_size: usize,
    ) -> bool,
    /// Does what is due. Its timers have the token 0.
    pub election_on_timer:
        unsafe extern "C" fn(election: *mut roadcache_election, node: *const roadcache_node),
    /// The vehicle's head, which may be itself, or `ROADCACHE_NOBODY`.
    pub election_head:
        unsafe extern "C" fn(election: *mut roadcache_election, node: *const roadcache_node) -> u32,
    /// The nearest other head in range that goes the same way, other than `except`.
    pub election_neighbour_head: unsafe extern "C" fn(
        election: *mut roadcache_election,
        node: *const roadcache_node,
        except: u32,
    ) -> u32,
}
