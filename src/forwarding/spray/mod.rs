//! Binary spray and wait (Spyropoulos, Psounis and Raghavendra, WDTN 2005), for Interests and Data.
//!
//! An Interest's destination is any RSU, which fetches over its wires, or any node that can answer.
//! A Data's destination is the requester. The host's forwarder sees each packet once, so that its
//! store answers and caches, but the way of both is decided here and not by its PIT.

mod buffer;
mod parcel;
mod plain;

use rand::Rng;

use super::{Carrier, Forwarding};
use crate::model::{
    Arrival, Data, Face, Field, Header, Interest, NackReason, Name, NodeId, Packet, Role, Time,
};
use crate::scheme::context::{Context, Order};
use buffer::Buffer;
use parcel::{Load, Parcel, Request};
use plain::Plain;

/// The copies of an Interest, and of each answer to it.
pub const COPIES: u64 = 8;
/// The packets that a node carries at once.
pub const BUFFER_PACKETS: usize = 256;
/// The wait for a receipt.
const PATIENCE: Time = Time::from_millis(100);
/// A node waits from one to two of these before it sends. Its own store or producer has answered by
/// then, and neighbours that heard the same frame do not start together.
const PAUSE: Time = Time::from_millis(1);

#[derive(Default)]
pub struct Spray {
    buffer: Buffer,
    plain: Plain,
    /// The earliest timer that is set.
    alarm: Option<Time>,
}

impl Spray {
    fn wired_next_hop(cx: &Context, name: &Name) -> Option<NodeId> {
        cx.routes.next_hop(name).filter(|next| cx.profile.wired.contains(next))
    }

    fn wake_at(&mut self, cx: &mut Context, at: Time) {
        if self.alarm.is_none_or(|alarm| at < alarm) {
            self.alarm = Some(at);
            cx.wake_at(at, 0);
        }
    }

    fn wake_soon(&mut self, cx: &mut Context) {
        if self.buffer.parcels.iter().any(|parcel| parcel.copies > 0) {
            let pause = PAUSE.mul_f64(cx.random.random_range(1.0..2.0));
            self.wake_at(cx, cx.now + pause);
        }
    }

    fn carry(&mut self, cx: &mut Context, parcel: Parcel) {
        self.buffer.add(parcel, cx.profile.id, cx.now);
        self.wake_soon(cx);
    }

    /// A receipt is a Nack that names the request. With `Copies`, it tells the sender to keep its
    /// own, because this RSU has no sure way to the content.
    fn send_receipt(cx: &mut Context, face: Face, name: &Name, request: Request, is_final: bool) {
        let mut header = Box::<Header>::default();
        request.write(&mut header);
        if !is_final {
            header.set(Field::Copies, 1);
        }
        let (name, nonce) = (name.clone(), request.nonce);
        let interest = Interest { name, nonce, lifetime: PATIENCE, must_be_fresh: false };
        let packet = Packet::Nack(interest, NackReason::DUPLICATE);
        cx.orders.push(Order::Send { face, packet, header, encoded: None });
    }

    fn unpack(cx: &Context, request: Request, load: Load, arrival: &mut Arrival) -> Parcel {
        let mut parcel = Parcel::unpack(request, load, &mut arrival.header, cx.now);
        parcel.header.remove(Field::Unasked);
        parcel.via = arrival.peer();
        parcel.met.extend(arrival.peer());
        parcel
    }
}

impl Forwarding for Spray {
    fn forward(&mut self, cx: &mut Context, interest: &Interest, arrival: &Arrival) {
        let (key, profile) = (interest.name.key(), cx.profile);
        if let Some(next) = Self::wired_next_hop(cx, &interest.name) {
            return cx.forward(key, Face::Peer(next));
        }
        if cx.routes.prefixes.longest_match(&interest.name).is_none() {
            // With no word of where the source is, as in an ndnSIM script, every wire is asked.
            let wires = profile.wired.iter().map(|peer| Face::Peer(*peer));
            wires.filter(|wire| *wire != arrival.from).for_each(|wire| cx.forward(key, wire));
        }
        if arrival.from == Face::App && profile.radios > 0 {
            let request = Request { key, requester: profile.id, nonce: interest.nonce };
            let (load, expires) = (Load::Interest(interest.clone()), cx.now + interest.lifetime);
            let parcel = Parcel::new(request, load, Header::default(), expires);
            if self.buffer.remember(&parcel, cx.now) {
                self.carry(cx, parcel);
            }
        }
    }

    fn screen(&mut self, cx: &mut Context, interest: &Interest, arrival: &Arrival) -> bool {
        let (name, now) = (&interest.name, cx.now);
        let Some(request) = Request::read(name.key(), &arrival.header) else {
            self.plain.add(cx, interest, arrival);
            return true;
        };
        let has_missed = self.plain.give_up(cx, request, arrival);
        let is_rsu = cx.profile.role == Role::Rsu;
        if request.requester == cx.profile.id || (is_rsu && arrival.header.has(Field::Unasked)) {
            return false;
        }
        if is_rsu {
            let is_final = cx.profile.serves(name) || Self::wired_next_hop(cx, name).is_some();
            Self::send_receipt(cx, arrival.from, name, request, is_final);
        }
        if self.buffer.is_answered(request) {
            return false;
        }
        let parcel = Self::unpack(cx, request, Load::Interest(interest.clone()), &mut { *arrival });
        let is_new = self.buffer.remember(&parcel, now);
        if self.buffer.merge(&parcel) {
            self.wake_soon(cx);
        } else if is_new || parcel.copies > 0 {
            self.carry(cx, parcel);
        }
        // The forwarder would count a second lookup and a second request, and only a wire could
        // take the Interest further.
        is_new && !(has_missed && cx.profile.wired.is_empty())
    }

    /// One way's refusal says nothing of the other copies.
    fn retries(&mut self, _: &mut Context, _: &Interest) -> bool {
        true
    }

    fn on_timer(&mut self, cx: &mut Context, _: u64) {
        if self.alarm.take_if(|alarm| *alarm <= cx.now).is_some() {
            self.buffer.drop_expired(cx.now);
            let next = self.buffer.parcels.iter_mut().filter_map(|it| it.advance(cx)).min();
            next.into_iter().for_each(|at| self.wake_at(cx, at));
        }
    }

    fn carrier(&mut self) -> Option<&mut dyn Carrier> {
        Some(self)
    }
}

impl Carrier for Spray {
    fn screen_data(
        &mut self,
        cx: &mut Context,
        data: &Data,
        encoded: &[u8],
        arrival: &mut Arrival,
    ) -> bool {
        let (own_id, now) = (cx.profile.id, cx.now);
        self.buffer.parcels.iter_mut().for_each(|parcel| parcel.is_arriving = false);
        let mut arriving = Vec::new();
        if let Some(request) = Request::read(data.name.key(), &arrival.header) {
            let parcel =
                Self::unpack(cx, request, Load::Data(data.clone(), encoded.into()), arrival);
            if request.requester == own_id {
                Self::send_receipt(cx, arrival.from, &data.name, request, true);
            }
            if !self.buffer.remember(&parcel, now) {
                if self.buffer.merge(&parcel) {
                    self.wake_soon(cx);
                }
                return false;
            }
            arriving.extend(Some(parcel).filter(|_| request.requester != own_id));
            // A carrier need not have seen the Interest, and may cache the Data all the same.
            arrival.header.set(Field::Unasked, 1);
        }
        let mut header = arrival.header;
        header.remove(Field::Unasked);
        // A bystander that was only asked owes nobody a Data that it gets from elsewhere.
        if cx.profile.role != Role::Rsu {
            self.buffer.parcels.retain(|it| it.copies > 0 || it.request.key != data.name.key());
        }
        arriving.extend(self.buffer.answer((data, encoded), &header, own_id, now));
        for mut parcel in arriving {
            parcel.is_arriving = true;
            self.carry(cx, parcel);
        }
        true
    }

    fn screen_nack(&mut self, cx: &mut Context, interest: &Interest, arrival: &Arrival) -> bool {
        let Some(request) = Request::read(interest.name.key(), &arrival.header) else {
            return true;
        };
        if arrival.peer() == Some(request.requester) {
            self.buffer.parcels.retain(|it| it.request != request);
        } else if !arrival.header.has(Field::Copies) {
            self.buffer.parcels.retain(|it| it.request != request || it.is_data());
        } else if let Some(parcel) = self.buffer.find(request, false) {
            parcel.met.extend(arrival.peer());
            self.wake_soon(cx);
        }
        false
    }

    fn after_passage(&mut self, onward: &Header) {
        for parcel in self.buffer.parcels.iter_mut().filter(|parcel| parcel.is_arriving) {
            (parcel.header, parcel.is_arriving) = (*onward, false);
        }
    }

    fn takes_over(
        &mut self,
        cx: &mut Context,
        peer: NodeId,
        data: &Data,
        encoded: &[u8],
        header: &Header,
    ) -> bool {
        for parcel in self.buffer.answer((data, encoded), header, cx.profile.id, cx.now) {
            self.carry(cx, parcel);
        }
        !self.plain.answer(data.name.key(), peer) && !cx.profile.wired.contains(&peer)
    }

    fn after_beacon(&mut self, cx: &mut Context) {
        self.wake_soon(cx);
    }
}
