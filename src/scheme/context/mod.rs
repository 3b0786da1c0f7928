//! What a scheme or a forwarding may know and do. It holds nothing of any other node.

mod figures;
mod neighbours;

use std::sync::Arc;

pub use figures::Figures;
pub use neighbours::{Neighbour, Neighbours};

use crate::cache::replacement::Offer;
use crate::model::message::Motion;
use crate::model::{Data, DensityMap, Face, Header, Key, Packet, Profile, Random, Routes, Time};

/// An entry of the node's store.
#[derive(Clone, Debug)]
pub struct Cached {
    pub data: Data,
    /// When it last answered an Interest, or else when it came.
    pub last_request: Time,
}

/// The node's own store.
pub trait Contents {
    fn get(&self, key: Key) -> Option<&Cached>;
    fn for_each(&self, visit: &mut dyn FnMut(&Cached));
    fn is_full(&self) -> bool;
    /// The entry that admitting `offer` would evict.
    fn victim(&mut self, offer: &Offer) -> Option<Key>;
    /// The replacement policy's popularity value, if it keeps one.
    fn popularity(&self, key: Key, now: Time) -> Option<f64>;
    /// Marks a cooperative content: a stored entry, or the newcomer that is about to be offered.
    fn set_preferred(&mut self, key: Key, preferred: bool);
    /// Tells the replacement policy what the scheme holds a name to be worth.
    fn rate(&mut self, key: Key, rating: f64, now: Time);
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
        key: Key,
        face: Face,
        header: Header,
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
    /// The forwarding shows each of the node's Interests to every vehicle in range.
    pub asks_around: bool,
    pub density: &'a DensityMap,
    pub store: &'a mut dyn Contents,
    pub random: &'a mut Random,
    /// `None` outside the measured part of the run.
    pub figures: Option<&'a mut Figures>,
    pub orders: &'a mut Vec<Order>,
}

impl Context<'_> {
    pub fn forward(&mut self, key: Key, face: Face) {
        self.orders.push(Order::Forward { key, face, flooded: false });
    }

    pub fn flood(&mut self, key: Key, face: Face) {
        self.orders.push(Order::Forward { key, face, flooded: true });
    }

    /// Sends a message to everyone in range of any of the node's radios.
    pub fn broadcast(&mut self, bytes: &[u8]) {
        for radio in 0..self.profile.radios {
            self.orders.push(Order::Message { face: Face::Broadcast(radio), bytes: bytes.into() });
        }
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

    /// Adds to a figure that the record gives as the ratio of two sums over all nodes.
    pub fn measure(&mut self, figure: &'static str, amount: f64, per: f64) {
        if let Some(figures) = &mut self.figures {
            figures.add(figure, amount, per);
        }
    }
}
