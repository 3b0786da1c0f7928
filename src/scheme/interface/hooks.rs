//! The hooks of a scheme, and the order in which they fire.

use std::time::Duration;

use super::{About, Ask, Neighbour, Node, Packet};

/// Decides whether a node keeps a Data, and how nodes cooperate. Each node has a value of its own,
/// which learns of the world through its hooks' arguments alone, and acts through [`Node`].
///
/// Only [`ABOUT`](Self::ABOUT), [`new`](Self::new) and [`admit`](Self::admit) are required. C, C++
/// and Python have the same hooks under the same names.
///
/// # The order of hooks
///
/// | Event | Hooks, in order |
/// | --- | --- |
/// | An Interest that the store answers | `on_interest`, `on_answer` |
/// | One that the node's producer answers | `on_interest`, `on_answer`, then as for a Data from `admit` on |
/// | One that must go on | `on_interest`, `on_miss`, and `on_failure` for each ask that fails |
/// | One for a name that is pending already | `on_interest` |
/// | A Data that was requested or fetched | `on_receive`, `admit`, `on_erase` of the victim, `on_data` |
/// | A pushed Data | `on_push`, and if that accepts it, as above |
/// | A Data that was sent to another node | `on_overhear`, and if that accepts it, as above |
/// | A Data that the node publishes | `on_erase` of the victim, `on_data` |
///
/// No hook is called from within another. What a hook sends leaves once it has returned, in the
/// order of the calls.
///
/// # Mistakes
///
/// A panic, or a call that breaks a rule of [`Node`], ends the run with an error that names the
/// plugin and the hook.
#[allow(unused_variables)]
pub trait Scheme: Send + Sized + 'static {
    /// Its name and parameters.
    const ABOUT: About;
    /// The built-in replacement that the bare name gets. `None` is the plugin's own, or else `lru`.
    const REPLACEMENT: Option<&'static str> = None;
    /// The figures that it adds to the record, under its name. See [`Node::measure`]. One that
    /// ends in `_by_node` lists the figure of the shorter name for each node.
    const FIGURES: &'static [&'static str] = &[];
    /// Whether nodes that have a radio send beacons. Without them `write_beacon` and `on_beacon`
    /// are never called.
    const BEACONS: bool = false;
    /// Whether RSUs are left out of that: they neither send beacons nor read them.
    const SILENT_RSUS: bool = false;
    /// Set it if the scheme calls [`Node::motion`] or [`Node::density`]; beacons imply it. The host
    /// then makes a density map, and refuses an ndnSIM script whose nodes have no positions.
    const NEEDS_POSITIONS: bool = false;
    /// Whether it asks, sends, pushes or fetches. Without it `on_miss`, `on_failure`, `on_push` and
    /// `on_message` are never called. With it, the Agent forwards in an ndnSIM script too.
    const COOPERATES: bool = false;
    /// Whether `on_overhear` is called. It implies [`COOPERATES`](Self::COOPERATES). Radios then
    /// decode every frame in their range, so runs take longer.
    const OVERHEARS: bool = false;
    /// Whether it sets timers. `new` is then called as the node enters, and can set the first.
    const TIMERS: bool = false;
    /// Clear it to save spelling out [`Packet::name`], which is then empty.
    const READS_NAMES: bool = true;

    /// Is called before any other hook for this node.
    fn new(node: &Node) -> Self;

    /// Whether to keep a Data that is not in the store. It is not asked where the node has no
    /// store, has the Data in its repository, or refuses it for its driver's privacy.
    fn admit(&mut self, node: &Node, data: &Packet) -> bool;

    /// An Interest that is no loop has arrived, hit or miss. Returns the field that it goes on with.
    fn on_interest(&mut self, node: &Node, interest: &Packet) -> u64 {
        node.by_default::<Self>();
        interest.field
    }

    /// This node's store or producer answers. `data.field` and `data.bytes` are what `on_interest`
    /// left here. Returns the field that the Data starts with.
    fn on_answer(&mut self, node: &Node, data: &Packet, from_cache: bool) -> u64 {
        node.by_default::<Self>();
        data.field
    }

    /// This node cannot answer an Interest. Returns the neighbour to try first. With `None` the
    /// scenario's forwarding takes it, except that a lookup gets a Nack.
    fn on_miss(&mut self, node: &Node, interest: &Packet) -> Option<Ask> {
        node.by_default::<Self>();
        None
    }

    /// The `peer` that was asked has sent a Nack, or has `timed_out`. Returns as `on_miss` does. It
    /// is not called if the Interest has expired or been sent again meanwhile.
    ///
    /// With no `peer`, a [fetch](Node::fetch) has failed in one of these ways, and what is returned
    /// is ignored.
    fn on_failure(
        &mut self,
        node: &Node,
        interest: &Packet,
        peer: Option<u32>,
        timed_out: bool,
    ) -> Option<Ask> {
        None
    }

    /// A Data that nobody here awaits was sent to this node. Returns whether to take it in.
    fn on_push(&mut self, node: &Node, data: &Packet) -> bool {
        false
    }

    /// The radio has caught an Interest or a Data that was sent `to` another node. Returns whether
    /// to take the Data in, where it also satisfies any Interest that awaits it.
    fn on_overhear(&mut self, node: &Node, packet: &Packet, to: u32) -> bool {
        false
    }

    /// A Data has come over a link, even one that the driver's privacy goes on to discard. Returns
    /// the neighbour, other than its sender, to which a copy is pushed whether or not it is kept.
    fn on_receive(&mut self, node: &Node, data: &Packet) -> Option<u32> {
        node.by_default::<Self>();
        None
    }

    /// A Data has passed or was produced here, and `kept` says whether the store holds it now.
    /// Returns the field that it goes on with.
    fn on_data(&mut self, node: &Node, data: &Packet, kept: bool) -> u64 {
        node.by_default::<Self>();
        data.field
    }

    /// An entry has left the store.
    fn on_erase(&mut self, node: &Node, key: u64) {
        node.by_default::<Self>();
    }

    /// Returns up to 1,024 bytes for the next beacon.
    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        Vec::new()
    }

    /// A neighbour's beacon has arrived.
    fn on_beacon(&mut self, node: &Node, from: &Neighbour) {
        node.by_default::<Self>();
    }

    /// A neighbour has called [`Node::send`]. Returns whether the message made sense; one that did
    /// not is counted in `malformed_frames`.
    fn on_message(&mut self, node: &Node, from: u32, message: &[u8]) -> bool {
        true
    }

    /// The time given to [`Node::wake_at`] has come.
    fn on_timer(&mut self, node: &Node, token: u64) {}

    /// The head of the cluster that this node is in, which may be itself. It serves the record and
    /// the report's map, which ask at any time, so it must change nothing.
    fn cluster_head(&self, node: &Node) -> Option<u32> {
        None
    }

    /// For how long what a producer with no repository publishes is safe from eviction, given the
    /// values of the parameters. [`Duration::MAX`] keeps it outside the store altogether.
    fn protect_own(parameters: &[f64]) -> Duration {
        Duration::ZERO
    }
}
