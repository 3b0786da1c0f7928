//! All channels and wires of a plan, addressed as an Agent addresses them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::agenda::{Agenda, Ns};
use super::medium::Medium;
use super::parcel::{Parcel, Report};
use super::wire::Strand;
use crate::model::{Face, NodeId};
use crate::simulation::Plan;

pub struct Links {
    /// By channel.
    media: Vec<Medium>,
    /// By sender and receiver.
    strands: FxHashMap<(NodeId, NodeId), Strand>,
    on_wires: Agenda<(NodeId, Rc<Parcel>)>,
}

impl Links {
    /// If radios `overhear`, they report the unicast frames of others too.
    pub fn new(plan: &Plan, overhears: bool) -> Result<Self, String> {
        let media = (0..plan.channels.len()).map(|channel| Medium::new(plan, channel, overhears));
        let strands = plan.wires.iter().flat_map(|wire| {
            [wire.ends, (wire.ends.1, wire.ends.0)].map(|ends| (ends, Strand::new(wire)))
        });
        let (media, strands) = (media.collect::<Result<_, _>>()?, strands.collect());
        Ok(Self { media, strands, on_wires: Agenda::default() })
    }

    /// To a peer a frame takes a wire if there is one, and else the first radio that both have.
    pub fn send(&mut self, plan: &Plan, from: NodeId, now: Ns, face: Face, bytes: Vec<u8>) {
        let mut channels = plan.stations[from as usize].antennas.iter().map(|it| it.channel);
        let (channel, to) = match face {
            Face::Peer(to) => {
                if let Some(strand) = self.strands.get_mut(&(from, to)) {
                    let Some(at) = strand.carry(now, bytes.len()) else { return };
                    return self.on_wires.add(at, (to, Parcel::new(from, Some(to), bytes)));
                }
                (channels.find(|channel| self.media[*channel].has(to)), Some(to))
            }
            Face::Broadcast(radio) => (channels.nth(radio.into()), None),
            Face::App | Face::Fib => unreachable!("a frame goes to a link"),
        };
        if let Some(channel) = channel {
            self.media[channel].enqueue(now, Parcel::new(from, to, bytes));
        }
    }

    /// The next thing that happens by `until`, and its time.
    pub fn poll(&mut self, plan: &Plan, until: Ns) -> Option<(Ns, Report)> {
        loop {
            let timed = self.media.iter_mut().filter_map(|it| Some((it.next_time()?, it)));
            let first = timed.min_by_key(|(at, _)| *at).filter(|(at, _)| *at <= until);
            let before = first.as_ref().map_or(until, |(at, _)| *at);
            if let Some((at, (node, parcel))) = self.on_wires.take(before) {
                return Some((at, Report::Arrived { node, radio: None, parcel }));
            }
            let (at, medium) = first?;
            if let Some(report) = medium.step(plan) {
                return Some((at, report));
            }
        }
    }
}
