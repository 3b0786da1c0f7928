//! A plugin's callbacks as a scheme.

use std::ffi::c_void;
use std::io::Write;
use std::ptr;

use super::fault::{AnyThread, fault};
use super::node::{blame, describe, lend};
use super::rules::Rules;
use crate::capi::callbacks::{
    ROADCACHE_NOBODY, ROADCACHE_NOTE_CAPACITY, roadcache_ask, roadcache_packet,
};
use crate::capi::input::time;
use crate::capi::node::roadcache_node;
use crate::capi::scheme::roadcache_scheme;
use crate::model::{Time, tlv};
use crate::scheme::Registration;
use crate::scheme::interface::erased::Hooks;
use crate::scheme::interface::{Ask, Neighbour, Node, Packet};

pub struct PluginScheme {
    callbacks: AnyThread<roadcache_scheme>,
    rules: Rules,
    lent: AnyThread<roadcache_node>,
    state: Option<AnyThread<*mut c_void>>,
    /// The name of the packet that was last lent, and its key.
    spelt: (Vec<u8>, Option<u64>),
}

pub fn protect_own(name: &str, callbacks: &AnyThread<roadcache_scheme>, values: &[f64]) -> Time {
    match callbacks.0.protect_own.map_or(0.0, |callback| unsafe { callback(values.as_ptr()) }) {
        f64::INFINITY => Time::MAX,
        seconds => time(seconds, "").unwrap_or_else(|_| {
            fault(name, &format!("`protect_own` failed, or gave what is no time: {seconds}"))
        }),
    }
}

/// As the name's `Display`, which is too slow for every packet, and then a NUL.
fn spell(packet: &Packet, text: &mut Vec<u8>) {
    const GENERIC: u64 = 8;
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
    let mut rest = packet.wire;
    text.clear();
    while let Ok((kind, value)) = tlv::take(&mut rest) {
        if kind != GENERIC || !value.iter().all(is_plain) {
            text.clear();
            break;
        }
        text.push(b'/');
        text.extend(value);
    }
    if text.is_empty() {
        let _ = write!(text, "{}", packet.parsed_name());
    }
    text.push(0);
}

impl PluginScheme {
    pub(super) fn new(
        entry: &'static Registration,
        callbacks: AnyThread<roadcache_scheme>,
        node: &Node,
    ) -> Self {
        let mut it = Self {
            callbacks,
            rules: Rules::new(entry),
            lent: AnyThread(describe(node)),
            state: None,
            spelt: (vec![0], None),
        };
        if entry.abilities.timers {
            it.state(node);
        }
        it
    }

    /// `create` may draw numbers, so the moment of its call is part of a plugin's record: before the
    /// first callback that the plugin has, or else when the first Data has passed.
    #[inline]
    fn state(&mut self, node: &Node) -> *mut c_void {
        let state = match (self.state, self.callbacks.0.create) {
            (Some(state), _) => return state.0,
            (None, Some(create)) => self.lend(node, "create", |node| unsafe { create(node) }),
            (None, None) => ptr::null_mut(),
        };
        self.state.insert(AnyThread(state)).0
    }

    #[inline]
    fn lend<R>(
        &mut self,
        node: &Node,
        hook: &'static str,
        callback: impl FnOnce(*const roadcache_node) -> R,
    ) -> R {
        let has_map = self.callbacks.0.needs_positions || self.rules.scheme.abilities.cooperates;
        lend(node, &mut self.lent.0, &mut self.rules, has_map, hook, callback)
    }

    #[inline]
    fn packet(&mut self, packet: &Packet) -> roadcache_packet {
        if !self.callbacks.0.ignores_names && self.spelt.1.replace(packet.key) != Some(packet.key) {
            spell(packet, &mut self.spelt.0);
        }
        self.rules.meet(packet.from);
        roadcache_packet::of(packet, self.spelt.0.as_ptr().cast())
    }

    fn checked<T>(&self, node: &Node, hook: &str, verdict: Result<T, String>) -> T {
        verdict.unwrap_or_else(|cause| blame(&self.rules, node, hook, &cause))
    }
}

#[inline]
fn present<F>(callback: Option<F>, node: &Node) -> Option<F> {
    if callback.is_none() {
        node.host.retire();
    }
    callback
}

/// Calls the plugin's callback of this name. `None` if it has none, and then the hook retires.
macro_rules! call {
    ($self:ident.$hook:ident($node:ident $(, $argument:expr)*)) => {
        present($self.callbacks.0.$hook, $node).map(|callback| {
            let state = $self.state($node);
            $self.lend($node, stringify!($hook), |it| unsafe { callback(state, it $(, $argument)*) })
        })
    };
    ($self:ident.$hook:ident($node:ident; $packet:ident $(, $argument:expr)*)) => {
        present($self.callbacks.0.$hook, $node).and_then(|_| {
            let packet = $self.packet($packet);
            call!($self.$hook($node, &packet $(, $argument)*))
        })
    };
}

impl Hooks for PluginScheme {
    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        call!(self.admit(node; data)).unwrap_or(false)
    }

    fn on_interest(&mut self, node: &Node, interest: &Packet) -> u64 {
        call!(self.on_interest(node; interest)).unwrap_or(interest.field)
    }

    fn on_answer(&mut self, node: &Node, data: &Packet, from_cache: bool) -> u64 {
        call!(self.on_answer(node; data, from_cache)).unwrap_or(data.field)
    }

    fn on_miss(&mut self, node: &Node, interest: &Packet) -> Option<Ask> {
        let mut ask = roadcache_ask::default();
        let asks = call!(self.on_miss(node; interest, &mut ask))?;
        asks.then(|| self.checked(node, "on_miss", self.rules.ask(node, ask)))
    }

    fn on_failure(
        &mut self,
        node: &Node,
        interest: &Packet,
        peer: Option<u32>,
        timed_out: bool,
    ) -> Option<Ask> {
        let (mut ask, id) = (roadcache_ask::default(), peer.unwrap_or(ROADCACHE_NOBODY));
        let asks =
            call!(self.on_failure(node; interest, id, timed_out, &mut ask))? && peer.is_some();
        asks.then(|| self.checked(node, "on_failure", self.rules.ask(node, ask)))
    }

    fn on_push(&mut self, node: &Node, data: &Packet) -> bool {
        call!(self.on_push(node; data)).unwrap_or(false)
    }

    fn on_overhear(&mut self, node: &Node, packet: &Packet, to: u32) -> bool {
        self.rules.meet(Some(to));
        call!(self.on_overhear(node; packet, to)).unwrap_or(false)
    }

    fn on_receive(&mut self, node: &Node, data: &Packet) -> Option<u32> {
        let heir = call!(self.on_receive(node; data)).filter(|id| *id != ROADCACHE_NOBODY)?;
        Some(self.checked(node, "on_receive", self.rules.neighbour(node, heir, "handed a Data to")))
    }

    fn on_data(&mut self, node: &Node, data: &Packet, kept: bool) -> u64 {
        self.state(node);
        call!(self.on_data(node; data, kept)).unwrap_or(data.field)
    }

    fn on_erase(&mut self, node: &Node, key: u64) {
        call!(self.on_erase(node, key));
    }

    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        let mut note = [0; ROADCACHE_NOTE_CAPACITY];
        let size = call!(self.write_beacon(node, note.as_mut_ptr())).unwrap_or(0);
        let too_long =
            || format!("its beacon's note has {size} bytes, and may have {}", note.len());
        self.checked(node, "write_beacon", note.get(..size).map(Vec::from).ok_or_else(too_long))
    }

    fn on_beacon(&mut self, node: &Node, from: &Neighbour) {
        let from = self.rules.show(from);
        call!(self.on_beacon(node, &from));
    }

    fn on_message(&mut self, node: &Node, from: u32, message: &[u8]) -> bool {
        self.rules.meet(Some(from));
        call!(self.on_message(node, from, message.as_ptr(), message.len())).unwrap_or(true)
    }

    fn on_timer(&mut self, node: &Node, token: u64) {
        self.rules.after_timer();
        call!(self.on_timer(node, token));
    }

    fn cluster_head(&mut self, node: &Node) -> Option<u32> {
        // Asking must not bring `create` forward.
        self.state?;
        call!(self.cluster_head(node)).filter(|head| *head != ROADCACHE_NOBODY)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Arrival, Name};

    #[test]
    fn a_name_is_spelt_as_it_is_displayed() {
        for text in ["/", "/p3/c1/207", "/a/seg=2", "/straße/it's", "/a b/c"] {
            let (name, arrival, mut spelt) = (Name::from_text(text), Arrival::from_app(), vec![7]);
            spell(&Packet::interest(&name, &arrival), &mut spelt);
            assert_eq!(spelt, format!("{name}\0").as_bytes());
        }
    }
}
