//! Schemes: whether and where to cache, and any cooperation. `context` is what a hook may know and
//! do, and `cluster` holds the ways of grouping vehicles that schemes share.
//!
//! Imports: `model`, `cache`.

mod ccmpch;
mod classic;
pub mod cluster;
pub mod context;
mod cscoc;
mod cspc;
mod ctxcap;
pub mod kernels;
mod rivals;
mod urban;

pub use ccmpch::model::HopModel;

use crate::cache::replacement::Offer;
use crate::model::parameter::{About, Settings};
use crate::model::tlv::Malformed;
use crate::model::{Arrival, Data, Field, Header, Interest, Key, NodeId, Profile, Time};
use crate::scheme::context::Context;

/// Every built-in scheme. `registry::schemes` adds those of plugins.
pub const REGISTRY: &[&Registration] = &[
    &classic::NONE,
    &classic::LCE,
    &classic::LCD,
    &classic::PROB,
    &classic::PROBCACHE,
    &cscoc::REGISTRATION,
    &cspc::REGISTRATION,
    &ctxcap::REGISTRATION,
    &ccmpch::REGISTRATION,
    &rivals::dpc::REGISTRATION,
    &rivals::comp::REGISTRATION,
    &rivals::ccmp::REGISTRATION,
    &rivals::ccsamp::REGISTRATION,
];

/// One line of the registry.
#[derive(Debug)]
pub struct Registration {
    pub about: About,
    /// The replacement policy that the bare name gets.
    pub replacement: &'static str,
    pub needs: fn(&Settings) -> Needs,
    /// The figures that it adds to a record, under its name.
    pub figures: &'static [&'static str],
    /// Rejects values that are valid one by one but not together.
    pub check: fn(&Settings) -> Result<(), String>,
    pub build: fn(&Settings, &Profile) -> Box<dyn Scheme>,
}

/// What a scheme asks of its host, beyond a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Needs {
    Nothing,
    Positions,
    /// It steers Interests and pushes Data among moving nodes, so it needs their positions and the
    /// Agent's own forwarding.
    Steering,
}

/// A neighbour's cache to try before the Interest is forwarded as usual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ask {
    pub peer: NodeId,
    /// How many caches may be asked in turn, `peer`'s included.
    pub lookups: u64,
    /// Silence for this long counts as a Nack.
    pub timeout: Time,
}

/// A Data that the node could keep.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a> {
    pub data: &'a Data,
    pub arrival: &'a Arrival,
    pub offer: Offer,
    /// Links that the Interest had crossed to reach this node.
    pub interest_hops: u64,
}

/// Where a producer with no repository keeps the contents that it publishes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnContents {
    /// In its store, safe from eviction for this long.
    Stored(Time),
    /// In a repository after all.
    Apart,
}

/// One node's part in a scheme. Only `admit` is required.
///
/// A hook learns of the world through its arguments and `cx` alone, and acts through `cx`.
pub trait Scheme: Send {
    /// Whether to keep a Data that is not in the store. Not asked where the vehicle refuses it.
    fn admit(&mut self, cx: &mut Context, candidate: &Candidate) -> bool;

    /// Every Data that passes, or is published here, ends in this call. `kept` says whether the
    /// store holds it now, and `onward` is the header with which it goes on.
    fn after_data(&mut self, _cx: &mut Context, _: &Candidate, _kept: bool, _onward: &mut Header) {}

    /// An entry has left the store.
    fn after_erase(&mut self, _key: Key) {}

    /// A Data came over a link, even one that the vehicle goes on to discard.
    fn after_hearing(&mut self, _cx: &mut Context, _data: &Data, _arrival: &Arrival) {}

    /// The neighbour that gets a copy of a Data that this node's own consumer has fetched.
    fn hand_over_to(&mut self, _cx: &mut Context, _data: &Data) -> Option<NodeId> {
        None
    }

    /// Whether a pushed Data is worth offering to `admit`.
    fn takes_pushes(&self) -> bool {
        false
    }

    /// An Interest that is no loop has arrived. This comes before `before_answer`.
    fn after_interest(&mut self, _cx: &mut Context, _interest: &Interest, _arrival: &Arrival) {}

    /// The [`Field::Plugin`] with which that Interest goes on, and with
    /// which an answer to it starts.
    fn mark_interest(&mut self, _cx: &mut Context, _: &Interest, arrival: &Arrival) -> Option<u64> {
        arrival.header.get(Field::Plugin)
    }

    /// This node's store or producer answers an Interest that crossed `hops` links. `reply` is the
    /// header that the Data starts with.
    fn before_answer(&mut self, _cx: &mut Context, _data: &Data, _hops: u64, _reply: &mut Header) {}

    /// The cache to ask for an Interest that this node cannot answer. It is called for the node's
    /// own Interests, and for a neighbour's lookup that has `lookups_left` beyond this node.
    fn cache_to_ask(
        &mut self,
        _cx: &mut Context,
        _interest: &Interest,
        _arrival: &Arrival,
        _lookups_left: Option<u64>,
    ) -> Option<Ask> {
        None
    }

    fn own_contents(&self) -> OwnContents {
        OwnContents::Stored(Time::ZERO)
    }

    /// Whether this node sends beacons.
    fn beacons(&self) -> bool {
        false
    }

    /// Returns the note that the next beacon carries.
    fn before_beacon(&mut self, _cx: &mut Context) -> Vec<u8> {
        Vec::new()
    }

    /// The beacon of `from` is now in the neighbour table.
    fn after_beacon(&mut self, _cx: &mut Context, _from: NodeId) {}

    /// A malformed message is dropped and counted.
    fn on_message(&mut self, _cx: &mut Context, _from: NodeId, _: &[u8]) -> Result<(), Malformed> {
        Ok(())
    }

    fn on_timer(&mut self, _cx: &mut Context, _token: u64) {}

    /// The head of the cluster that this node is in: itself, if it is the head.
    fn cluster_head(&self, _cx: &Context) -> Option<NodeId> {
        None
    }
}

/// The chance that a scheme keeps a Data, where that depends on nothing but its settings.
pub fn fixed_admission(scheme: &Registration, settings: &Settings) -> Option<f64> {
    match scheme.about.name {
        "none" => Some(0.0),
        "lce" => Some(1.0),
        "prob" => Some(settings.number(&classic::P)),
        _ => None,
    }
}
