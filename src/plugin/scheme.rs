//! A plugin's callbacks as a scheme.

use std::ffi::c_void;
use std::fmt::Write;
use std::ptr;

use super::fault::{AnyThread, fault};
use super::node;
use crate::cache::replacement::Offer;
use crate::capi::callbacks::{
    ROADCACHE_LOCAL, ROADCACHE_NOTE_CAPACITY, roadcache_node, roadcache_packet, roadcache_scheme,
};
use crate::model::{Arrival, Data, Field, Header, Interest, Key, Name, NodeId};
use crate::scheme::context::Context;
use crate::scheme::{Candidate, Scheme};

pub struct PluginScheme {
    name: &'static str,
    callbacks: AnyThread<roadcache_scheme>,
    parameters: Vec<f64>,
    /// Made at the first hook, which is the first to have a context.
    state: Option<AnyThread<*mut c_void>>,
    /// Told at the next hook, for the same reason.
    erased: Vec<Key>,
    /// The name of the packet that is lent.
    text: String,
}

impl PluginScheme {
    pub(super) fn new(
        name: &'static str,
        callbacks: AnyThread<roadcache_scheme>,
        parameters: Vec<f64>,
    ) -> Self {
        Self { name, callbacks, parameters, state: None, erased: Vec::new(), text: String::new() }
    }

    fn call<R>(
        &mut self,
        cx: &mut Context,
        offer: Option<&Offer>,
        callback: impl FnOnce(*mut c_void, *const roadcache_node) -> R,
    ) -> R {
        let state = self.catch_up(cx);
        self.lend(cx, offer, |node| callback(state, node))
    }

    /// Makes the calls that had to wait for a context, and returns the state.
    fn catch_up(&mut self, cx: &mut Context) -> *mut c_void {
        let roadcache_scheme { create, on_erase, .. } = self.callbacks.0;
        let state = match (self.state, create) {
            (Some(state), _) => state.0,
            (None, Some(create)) => self.lend(cx, None, |node| unsafe { create(node) }),
            (None, None) => ptr::null_mut(),
        };
        self.state = Some(AnyThread(state));
        if let Some(on_erase) = on_erase {
            for key in std::mem::take(&mut self.erased) {
                self.lend(cx, None, |node| unsafe { on_erase(state, node, key.0) });
            }
        }
        state
    }

    fn lend<R>(
        &self,
        cx: &mut Context,
        offer: Option<&Offer>,
        callback: impl FnOnce(*const roadcache_node) -> R,
    ) -> R {
        node::lend(cx, &self.parameters, self.callbacks.0.needs_positions, offer, callback)
            .unwrap_or_else(|cause| fault(self.name, &cause))
    }

    fn packet(
        &mut self,
        name: &Name,
        header: &Header,
        from: Option<NodeId>,
        interest_hops: u64,
    ) -> roadcache_packet {
        self.text.clear();
        let _ = write!(self.text, "{name}\0");
        roadcache_packet {
            size: size_of::<roadcache_packet>(),
            name: self.text.as_ptr().cast(),
            key: name.key().0,
            field: header.get(Field::Plugin).unwrap_or(0),
            hops: header.get(Field::Hops).unwrap_or(0),
            interest_hops,
            freshness_s: 0.0,
            payload_bytes: 0,
            from: from.unwrap_or(ROADCACHE_LOCAL),
        }
    }

    fn data(
        &mut self,
        data: &Data,
        header: &Header,
        from: Option<NodeId>,
        interest_hops: u64,
    ) -> roadcache_packet {
        roadcache_packet {
            freshness_s: data.freshness.as_secs_f64(),
            payload_bytes: data.payload_bytes,
            ..self.packet(&data.name, header, from, interest_hops)
        }
    }

    fn candidate(&mut self, it: &Candidate) -> roadcache_packet {
        self.data(it.data, &it.arrival.header, it.arrival.peer(), it.interest_hops)
    }
}

fn on_the_wire(field: u64) -> Option<u64> {
    (field != 0).then_some(field)
}

impl Scheme for PluginScheme {
    fn admit(&mut self, cx: &mut Context, candidate: &Candidate) -> bool {
        let Some(admit) = self.callbacks.0.admit else { return false };
        let data = self.candidate(candidate);
        self.call(cx, Some(&candidate.offer), |state, node| unsafe { admit(state, node, &data) })
    }

    fn after_data(&mut self, cx: &mut Context, it: &Candidate, kept: bool, onward: &mut Header) {
        self.catch_up(cx);
        if let Some(on_data) = self.callbacks.0.on_data {
            let data = self.candidate(it);
            let field =
                self.call(cx, None, |state, node| unsafe { on_data(state, node, &data, kept) });
            onward.assign(Field::Plugin, on_the_wire(field));
        }
    }

    fn after_erase(&mut self, key: Key) {
        self.erased.extend(self.callbacks.0.on_erase.map(|_| key));
    }

    fn mark_interest(&mut self, cx: &mut Context, it: &Interest, arrival: &Arrival) -> Option<u64> {
        let Some(on_interest) = self.callbacks.0.on_interest else {
            return arrival.header.get(Field::Plugin);
        };
        let interest = self.packet(&it.name, &arrival.header, arrival.peer(), arrival.hops());
        on_the_wire(
            self.call(cx, None, |state, node| unsafe { on_interest(state, node, &interest) }),
        )
    }

    fn before_answer(&mut self, cx: &mut Context, data: &Data, hops: u64, reply: &mut Header) {
        if let Some(on_answer) = self.callbacks.0.on_answer {
            let data = self.data(data, reply, None, hops);
            let is_hit = reply.answerer().is_some_and(|answerer| answerer.from_cache);
            let field =
                self.call(cx, None, |state, node| unsafe { on_answer(state, node, &data, is_hit) });
            reply.assign(Field::Plugin, on_the_wire(field));
        }
    }

    fn beacons(&self) -> bool {
        self.callbacks.0.beacons()
    }

    fn before_beacon(&mut self, cx: &mut Context) -> Vec<u8> {
        let Some(write) = self.callbacks.0.write_beacon else { return Vec::new() };
        let mut note = [0; ROADCACHE_NOTE_CAPACITY];
        let size =
            self.call(cx, None, |state, node| unsafe { write(state, node, note.as_mut_ptr()) });
        note.get(..size).map(Vec::from).unwrap_or_else(|| {
            fault(
                self.name,
                &format!("its beacon's note has {size} bytes, and may have {}", note.len()),
            )
        })
    }

    fn after_beacon(&mut self, cx: &mut Context, from: NodeId) {
        let heard = cx.neighbours.get(from, cx.now);
        if let Some((on_beacon, heard)) = self.callbacks.0.on_beacon.zip(heard) {
            let from = node::describe(heard, cx.now);
            self.call(cx, None, |state, node| unsafe { on_beacon(state, node, &from) });
        }
    }
}

impl Drop for PluginScheme {
    fn drop(&mut self) {
        let roadcache_scheme { create, destroy, .. } = self.callbacks.0;
        if let (Some(_), Some(destroy), Some(state)) = (create, destroy, self.state) {
            unsafe { destroy(state.0) };
        }
    }
}
