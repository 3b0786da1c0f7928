//! What a plugin defines.

use std::ffi::{c_char, c_void};

use super::callbacks::{
    roadcache_ask, roadcache_neighbour, roadcache_packet, roadcache_parameter,
    roadcache_replacement,
};
use super::input::Growable;
use super::node::roadcache_node;
use crate::scheme::Abilities;

/// A scheme: whether to keep a Data, and how nodes cooperate. Only `size`, `name` and `admit` are required.
///
/// Each node has a `state` of its own. Whatever a callback is given is lent until it returns. No
/// callback is called from within another. docs/plugins.md has the order in which they are called.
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
    /// Returns a node's `state`, before any other callback for that node. With `on_timer`, that is
    /// as the node enters.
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
    /// What it adds to the record, under its name. One that ends in `_by_node` lists the figure of
    /// the shorter name for each node.
    pub figures: *const *const c_char,
    pub figure_count: usize,
    /// Set it if the scheme sends, pushes or fetches; `on_miss`, `on_failure`, `on_push`,
    /// `on_overhear` and `on_message` imply it. The Agent then forwards in an ndnSIM script too.
    pub cooperates: bool,
    /// RSUs neither send beacons nor read them.
    pub silent_rsus: bool,
    /// Saves spelling out each packet's `name`, which is then empty.
    pub ignores_names: bool,
    /// This node cannot answer an Interest. Returns whether it has written a neighbour to try first
    /// in `ask`. If not, the scenario's forwarding takes it, except that a lookup gets a Nack.
    pub on_miss: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            interest: *const roadcache_packet,
            ask: *mut roadcache_ask,
        ) -> bool,
    >,
    /// The `peer` that was asked has sent a Nack, or has `timed_out`. Returns as `on_miss` does. With
    /// `ROADCACHE_NOBODY`, a `fetch` has failed in one of these ways, and what is returned is ignored.
    pub on_failure: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            interest: *const roadcache_packet,
            peer: u32,
            timed_out: bool,
            ask: *mut roadcache_ask,
        ) -> bool,
    >,
    /// A Data that nobody here awaits was sent to this node. Returns whether to take it in.
    pub on_push: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            data: *const roadcache_packet,
        ) -> bool,
    >,
    /// The radio has caught an Interest or a Data that was sent `to` another node. Returns whether to
    /// take the Data in, where it also satisfies any Interest that awaits it.
    pub on_overhear: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            packet: *const roadcache_packet,
            to: u32,
        ) -> bool,
    >,
    /// A Data has come over a link, even one that the driver's privacy goes on to discard. Returns
    /// the neighbour, other than its sender, to which a copy is pushed, or `ROADCACHE_NOBODY`.
    pub on_receive: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            data: *const roadcache_packet,
        ) -> u32,
    >,
    /// A neighbour has called `send`. Returns whether the message made sense; one that did not is
    /// counted in `malformed_frames`.
    pub on_message: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            node: *const roadcache_node,
            from: u32,
            message: *const u8,
            message_size: usize,
        ) -> bool,
    >,
    /// The time given to `wake_at` has come.
    pub on_timer:
        Option<unsafe extern "C" fn(state: *mut c_void, node: *const roadcache_node, token: u64)>,
    /// The head of the node's cluster, which may be itself, or `ROADCACHE_NOBODY`. It serves the
    /// record and the report's map, which ask at any time, so it must change nothing.
    pub cluster_head:
        Option<unsafe extern "C" fn(state: *mut c_void, node: *const roadcache_node) -> u32>,
    /// For how many seconds what a producer with no repository publishes is safe from eviction.
    /// Infinity keeps it outside the store altogether.
    pub protect_own: Option<unsafe extern "C" fn(parameters: *const f64) -> f64>,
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
    pub(crate) fn abilities(&self) -> Abilities {
        let overhears = self.on_overhear.is_some();
        let asks = self.on_miss.is_some() || self.on_failure.is_some();
        let listens = self.on_push.is_some() || self.on_message.is_some();
        Abilities {
            beacons: self.write_beacon.is_some() || self.on_beacon.is_some(),
            silent_rsus: self.silent_rsus,
            cooperates: self.cooperates || overhears || asks || listens,
            overhears,
            timers: self.on_timer.is_some(),
        }
    }
}

unsafe impl Growable for roadcache_scheme {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, figures);
}
unsafe impl Growable for roadcache_plugin {}
