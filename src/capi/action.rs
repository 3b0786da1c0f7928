//! The actions and the report that an Agent lends to its host.

use std::ffi::{CString, c_char};
use std::ptr;

use super::status::c_string;
use crate::model::{Face, Field, Packet};
use crate::node::Output;

/// What a host is to do. Later versions add a kind only for programs that ask for it.
#[repr(u32)]
#[derive(Clone, Copy)]
pub enum roadcache_action_kind {
    /// Send `frame` to the neighbour `to`: over the wire if there is one, or else by unicast.
    Send = 0,
    /// Send `frame` to everyone in range of the radio whose index is `to`.
    Broadcast = 1,
    /// The Data that the node's own consumer requested is here.
    Deliver = 2,
    /// The network has refused that request with a Nack.
    Refuse = 3,
    /// An Interest asks the node's repository for `name`. Call `roadcache_agent_answer`.
    Produce = 4,
}

/// Fields that do not concern its kind are zero or NULL.
#[repr(C)]
pub struct roadcache_action {
    pub size: usize,
    pub kind: roadcache_action_kind,
    pub to: u32,
    /// NDN 0.3 in NDNLPv2, of the size that it has on the air.
    pub frame: *const u8,
    pub frame_size: usize,
    /// For the three kinds that have no frame.
    pub name: *const c_char,
    /// The links that a delivered Data crossed, its payload, and whether a cache gave it.
    pub hops: u64,
    pub payload_bytes: u32,
    pub from_cache: bool,
}

/// One node's counts since its `warmup_s`, and its present state.
#[repr(C)]
pub struct roadcache_report {
    pub size: usize,
    pub lookups: u64,
    pub hits: u64,
    pub insertions: u64,
    pub evictions: u64,
    /// PIT entries.
    pub pit_made: u64,
    pub pit_satisfied: u64,
    /// Handed to the radios. Beacons, schemes' messages and pushed Data are control.
    pub interest_bytes: u64,
    pub data_bytes: u64,
    pub control_bytes: u64,
    pub malformed_frames: u64,
    /// Packets in the store.
    pub entries: usize,
    /// The head of its cluster, which may be itself, or `ROADCACHE_NOBODY`.
    pub cluster_head: u32,
}

/// What the caller's pointers lead to.
#[derive(Default)]
pub(crate) struct Lent {
    action: Option<roadcache_action>,
    frame: Vec<u8>,
    name: CString,
    pub report: Option<roadcache_report>,
}

impl Lent {
    pub fn action(&mut self, output: Output) -> *const roadcache_action {
        use roadcache_action_kind as Kind;
        let mut action = roadcache_action {
            size: size_of::<roadcache_action>(),
            kind: Kind::Send,
            to: 0,
            frame: ptr::null(),
            frame_size: 0,
            name: ptr::null(),
            hops: 0,
            payload_bytes: 0,
            from_cache: false,
        };
        match output {
            Output::Frame(face, frame) => {
                (action.kind, action.to) = match face {
                    Face::Peer(peer) => (Kind::Send, peer),
                    Face::Broadcast(radio) => (Kind::Broadcast, radio.into()),
                    Face::App | Face::Fib => unreachable!("a frame goes to a link"),
                };
                self.frame = frame;
                (action.frame, action.frame_size) = (self.frame.as_ptr(), self.frame.len());
            }
            Output::Local(packet, header) => {
                let name;
                (action.kind, name) = match packet {
                    Packet::Interest(interest) => (Kind::Produce, interest.name),
                    Packet::Nack(interest, _) => (Kind::Refuse, interest.name),
                    Packet::Data(data) => {
                        action.hops = header.get(Field::Hops).unwrap_or(0);
                        action.payload_bytes = data.payload_bytes;
                        action.from_cache = header.answerer().is_some_and(|it| it.from_cache);
                        (Kind::Deliver, data.name)
                    }
                    Packet::Beacon(_) | Packet::Message(_) => unreachable!("the Agent keeps these"),
                };
                self.name = c_string(&name.to_text());
                action.name = self.name.as_ptr();
            }
        }
        self.action.insert(action)
    }
}
