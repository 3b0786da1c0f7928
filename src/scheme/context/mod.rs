//! What a forwarding may know and do. It holds nothing of any other node.

mod figures;
mod neighbours;

use std::sync::Arc;

pub use figures::Figures;
pub use neighbours::{Neighbour, Neighbours};

use crate::cache::store::Store;
use crate::model::message::Motion;
use crate::model::{Data, Face, Header, Key, Name, Packet, Profile, Random, Routes, Time};

/// An entry of the node's store.
#[derive(Clone, Debug)]
pub struct Cached {
    pub data: Data,
    /// When it last answered an Interest, or else when it came.
    pub last_request: Time,
}

/// A request to the Agent, carried out when the hook returns.
#[derive(Debug)]
pub enum Order {
    /// Send the pending Interest of this name on, if it is still pending.
    Forward {
        key: Key,
        face: Face,
        flooded: bool,
    },
    /// Send a stored Data that nobody asked for.
    Push {
        data: Data,
        face: Face,
        header: Box<Header>,
    },
    /// The scheme has taken this entry out of the store.
    Evict {
        key: Key,
    },
    Fetch {
        name: Name,
        lifetime: Time,
        must_be_fresh: bool,
    },
    /// Send a packet with no regard to the PIT or the store. `encoded` is a Data as its producer
    /// made it, payload and signature included.
    Send {
        face: Face,
        packet: Packet,
        header: Box<Header>,
        encoded: Option<Arc<[u8]>>,
    },
    Message {
        face: Face,
        bytes: Vec<u8>,
    },
    /// Call the same hook owner's `on_timer` with `token`.
    Wake {
        at: Time,
        token: u64,
    },
}

pub struct Context<'a> {
    pub now: Time,
    pub motion: Motion,
    pub profile: &'a Profile,
    /// Whose beacons were heard. Empty unless the scheme or the forwarding asks for beacons.
    pub neighbours: &'a Neighbours,
    pub routes: &'a Routes,
    pub store: &'a Store<Cached>,
    pub random: &'a mut Random,
    pub orders: &'a mut Vec<Order>,
}

impl Context<'_> {
    pub fn forward(&mut self, key: Key, face: Face) {
        self.orders.push(Order::Forward { key, face, flooded: false });
    }

    pub fn flood(&mut self, key: Key, face: Face) {
        self.orders.push(Order::Forward { key, face, flooded: true });
    }

    /// The vehicles whose beacons were heard and that are still in range if they kept their
    /// course, in order of id.
    pub fn vehicles_in_range(&self) -> impl Iterator<Item = &Neighbour> {
        self.neighbours.iter(self.now).filter(|it| !it.is_rsu && self.reaches(it))
    }

    pub fn reaches(&self, neighbour: &Neighbour) -> bool {
        self.distance_to(neighbour) <= self.profile.range_m
    }

    /// In metres, if the neighbour has kept its course.
    pub fn distance_to(&self, neighbour: &Neighbour) -> f64 {
        self.motion.position.distance(neighbour.motion_at(self.now).position)
    }

    /// The first among equals.
    pub fn nearest<'n>(&self, among: impl Iterator<Item = &'n Neighbour>) -> Option<&'n Neighbour> {
        among.min_by(|a, b| self.distance_to(a).total_cmp(&self.distance_to(b)))
    }

    pub fn wake_at(&mut self, at: Time, token: u64) {
        self.orders.push(Order::Wake { at, token });
    }
}
