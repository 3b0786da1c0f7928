//! The values that cross between Rust and C++. cxx turns them into `values.rs.h`.
//!
//! Times are in nanoseconds, with -1 for never. A radio index of -1 stands for a wire. Packets
//! cross as their wire encoding.

pub use shared::*;

#[cxx::bridge(namespace = "ns3::roadcache::core")]
#[cfg_attr(not(feature = "ns3"), allow(dead_code, reason = "a script's module runs no plan"))]
mod shared {
    enum FaceKind {
        App,
        Peer,
        Broadcast,
        Fib,
    }

    /// `index` is a peer's node id, or a radio's index.
    #[derive(Clone, Copy)]
    struct FaceRef {
        kind: FaceKind,
        index: u32,
    }

    struct Pose {
        x: f64,
        y: f64,
        vx: f64,
        vy: f64,
    }

    struct Reception {
        /// The frame holds an Interest, a Data or a Nack for the forwarder.
        goes_on: bool,
        may_answer: bool,
        is_push: bool,
        /// An Interest for this node's cache only.
        is_lookup: bool,
        hops: u64,
    }

    enum Outlet {
        Producer,
        Network,
        Nowhere,
        Host,
    }

    struct Verdict {
        key: u64,
        kept: bool,
        evicts: bool,
        evicted: u64,
    }

    enum ActionKind {
        None,
        Forward,
        Nack,
        Push,
        Transmit,
        Evict,
    }

    struct Action {
        kind: ActionKind,
        face: FaceRef,
        key: u64,
        nonce: u32,
        /// A Name element for `Forward` and `Nack`, and a frame for `Transmit`.
        bytes: Vec<u8>,
    }

    struct Counts {
        lookups: u64,
        hits: u64,
    }

    enum Role {
        Vehicle,
        Rsu,
        Router,
    }

    enum Forwarding {
        Fib,
        Routed,
        Learned,
        Spray,
    }

    struct Radio {
        channel: u32,
        /// 0 where it is not known.
        range_m: f64,
    }

    /// A node of an ndnSIM script.
    struct Enrolment {
        id: u32,
        stream: u64,
        policy: String,
        /// The node keeps the script's cache policy, of which `policy` is the name.
        is_watched: bool,
        role: Role,
        forwarding: Forwarding,
        capacity: u64,
        radios: Vec<Radio>,
        wired: Vec<u32>,
        produces: bool,
        relays_answer: bool,
        beacon_interval_ns: i64,
        privacy_class: u8,
        refusal_rate: f64,
    }

    struct Demands {
        positions: bool,
        steering: bool,
        /// It may read or write link fields, or send frames of its own.
        link: bool,
    }

    /// The link fields for one frame of a script's own face, as NDNLPv2 elements.
    struct Stamp {
        /// The frame begins an Interest or a Data, and takes the fields.
        applies: bool,
        /// Those that lengthen the frame.
        paid: Vec<u8>,
        /// Those that only the record reads.
        free: Vec<u8>,
    }

    /// A packet of a script's own face, as the Agent takes it.
    struct Heard {
        from: u32,
        radio: i32,
        frame: Vec<u8>,
    }

    struct ChannelLayout {
        is_80211n: bool,
        rate_mbps: f64,
    }

    struct NodeLayout {
        capacity: u64,
        radios: Vec<Radio>,
    }

    struct WireLayout {
        a: u32,
        b: u32,
        rate_bps: u64,
        delay_ns: i64,
    }

    struct Layout {
        seed: u64,
        /// The numbers of `RadioSpec::Loss`, `RadioSpec::Link` and `RadioModel`.
        loss: u8,
        link: u8,
        model: u8,
        /// The radios must pass on the unicast frames of others too.
        overhears: bool,
        channels: Vec<ChannelLayout>,
        nodes: Vec<NodeLayout>,
        wires: Vec<WireLayout>,
        /// Empty for no capture.
        pcap_prefix: String,
    }

    struct Leg {
        pose: Pose,
        until_ns: i64,
    }

    enum CommandKind {
        None,
        Wake,
        Send,
        Begin,
        Inject,
        Publish,
        Drain,
    }

    /// See `simulation::Command`.
    struct Command {
        kind: CommandKind,
        node: u32,
        /// When to wake, or for `Inject` the `produced_ms` of `expect_app`.
        at: i64,
        face: FaceRef,
        bytes: Vec<u8>,
    }
}
