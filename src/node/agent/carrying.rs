//! Packets that travel apart from the PIT: carried ones, and Data handed to a neighbour's cache.

use rustc_hash::FxHashMap;

use super::{Action, Agent};
use crate::forwarding::Carrier;
use crate::model::{Arrival, Data, Face, Field, Header, Interest, Key, NodeId, Packet, Time};
use crate::node::wire;
use crate::scheme::context::Context;

/// A scheme's field and bytes in each Interest, as this node left it. A carrier takes its copy before the scheme
/// has seen it, and may send it when the PIT has forgotten it.
#[derive(Default)]
pub struct Marks {
    /// By name and nonce, with when each expires.
    table: FxHashMap<(Key, u32), (Header, Time)>,
    sweep_at: usize,
}

impl Marks {
    pub fn add(&mut self, interest: &Interest, marked: &Header, now: Time) {
        if self.table.len() >= self.sweep_at {
            self.table.retain(|_, (_, expires)| now < *expires);
            self.sweep_at = 2 * self.table.len() + 8;
        }
        let expires = now.saturating_add(interest.lifetime);
        self.table.insert((interest.name.key(), interest.nonce), (*marked, expires));
    }

    /// `None` for an Interest that the scheme did not change.
    fn get(&self, interest: &Interest, now: Time) -> Option<&Header> {
        let (marked, expires) = self.table.get(&(interest.name.key(), interest.nonce))?;
        (now < *expires).then_some(marked)
    }
}

impl Agent {
    /// Whether the Agent carries a Data that the host is about to send, and the host must not send
    /// it. A host that has the packet's own bytes passes them as `encoded`.
    pub fn takes_over(
        &mut self,
        face: Face,
        packet: &Packet,
        encoded: Option<&[u8]>,
        header: &Header,
    ) -> bool {
        let (Face::Peer(peer), Packet::Data(data)) = (face, packet) else { return false };
        if header.has(Field::Unasked) {
            return false;
        }
        let taken = self.with_carrier(|carrier, cx| {
            let mut own = Vec::new();
            let encoded = encoded.unwrap_or_else(|| {
                wire::put_data(&mut own, data);
                &own
            });
            carrier.takes_over(cx, peer, data, encoded, header)
        });
        taken.unwrap_or(false)
    }

    /// The copy keeps its hop count and answerer, since it may satisfy a request where it goes.
    pub(super) fn hand_over(&mut self, to: NodeId, data: &Data, encoded: &[u8], arrival: &Arrival) {
        let face = Face::Peer(to);
        if face != arrival.from {
            let mut header = arrival.header;
            header.set(Field::Unasked, 1);
            self.send_apart(face, &Packet::Data(data.clone()), &header, Some(encoded));
        }
    }

    pub(super) fn send_apart(
        &mut self,
        face: Face,
        packet: &Packet,
        header: &Header,
        encoded: Option<&[u8]>,
    ) {
        let mut header = *header;
        if let Packet::Interest(interest) = packet
            && let Some(marked) = self.marks.get(interest, self.local.now)
        {
            header.set_mark(marked.mark());
        }
        let header = &header;
        let frame = match encoded {
            Some(bytes) => wire::wrap(header, None, |out| out.extend_from_slice(bytes)),
            None => wire::encode(packet, header),
        };
        self.note_sent(face, packet, header, frame.len());
        self.actions.push_back(Action::Transmit { face, frame });
    }

    pub(super) fn with_carrier<R>(
        &mut self,
        hook: impl FnOnce(&mut dyn Carrier, &mut Context) -> R,
    ) -> Option<R> {
        if !self.local.carries {
            return None;
        }
        self.with_forwarding(|forwarding, cx| Some(hook(forwarding.carrier()?, cx)))
    }
}
