//! One carried Interest or Data, and what its carrier does with it at a contact.

use std::sync::Arc;

use super::{COPIES, PATIENCE};
use crate::model::{Data, Face, Field, Header, Interest, Key, NodeId, Packet, Time};
use crate::scheme::context::{Context, Neighbour, Order};

/// Bounds what a header can make a node remember.
const LONGEST_LIFE: Time = Time::from_secs(3600);

/// One Interest of one requester. Its copies, and every answer to it, bear this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Request {
    pub key: Key,
    pub requester: NodeId,
    pub nonce: u32,
}

impl Request {
    pub fn read(key: Key, header: &Header) -> Option<Self> {
        let value = header.get(Field::Request)?;
        Some(Self { key, requester: (value >> 32) as NodeId, nonce: value as u32 })
    }

    pub fn write(self, header: &mut Header) {
        header.set(Field::Request, u64::from(self.requester) << 32 | u64::from(self.nonce));
    }
}

#[derive(Clone)]
pub enum Load {
    Interest(Interest),
    /// With the packet's own bytes.
    Data(Data, Arc<[u8]>),
}

pub struct Parcel {
    pub request: Request,
    pub load: Load,
    /// What it goes on with, the fields of spraying aside.
    pub header: Header,
    /// The copies that this node stands for. With none, an Interest only waits for this node's own
    /// answer.
    pub copies: u64,
    pub expires: Time,
    /// The neighbour that brought it, or the Interest that it answers.
    pub via: Option<NodeId>,
    /// Neighbours that are known to have had it.
    pub met: Vec<NodeId>,
    /// Its header is still the one that the Data arrived with.
    pub is_arriving: bool,
    /// When each destination was last tried.
    tried: Vec<(NodeId, Time)>,
    /// The vehicles that were in range when the Interest was broadcast. `None` until it has been.
    asked: Option<Vec<NodeId>>,
}

impl Parcel {
    pub fn new(request: Request, load: Load, header: Header, expires: Time) -> Self {
        Self {
            request,
            load,
            header,
            copies: COPIES,
            expires,
            via: None,
            met: Vec::new(),
            is_arriving: false,
            tried: Vec::new(),
            asked: None,
        }
    }

    /// Takes the fields of spraying out of `header`.
    pub fn unpack(request: Request, load: Load, header: &mut Header, now: Time) -> Self {
        let remaining = Time::from_millis(header.get(Field::RemainingMs).unwrap_or(0));
        let copies = header.get(Field::Copies).unwrap_or(0).min(COPIES);
        [Field::Request, Field::Copies, Field::RemainingMs]
            .into_iter()
            .for_each(|it| header.remove(it));
        Self { copies, ..Self::new(request, load, *header, now + remaining.min(LONGEST_LIFE)) }
    }

    pub fn is_data(&self) -> bool {
        matches!(self.load, Load::Data(..))
    }

    /// Uses the present contacts. Returns when to look again even if no beacon is heard.
    pub fn advance(&mut self, cx: &mut Context) -> Option<Time> {
        if self.copies == 0 || self.expires < cx.now + Time::from_millis(1) {
            return None;
        }
        // Copies are for reaching a destination that is out of range, or that gave no receipt.
        if self.awaited(cx.now).is_none() && self.destination(cx).is_none() {
            self.spray(cx);
        }
        if !self.is_data() {
            self.ask_around(cx);
        }
        self.awaited(cx.now).or_else(|| self.deliver(cx))
    }

    /// Binary spraying: half of the copies to each new contact, until one is left. A copy that the
    /// link loses is not taken back, so there are never too many.
    fn spray(&mut self, cx: &mut Context) {
        while self.copies > 1 {
            // An RSU is where an Interest is delivered, not a carrier of it.
            let is_new = |it: &&Neighbour| {
                it.id != self.request.requester
                    && !self.met.contains(&it.id)
                    && (self.is_data() || !it.is_rsu)
                    && cx.reaches(it)
            };
            let way_back = self.via.and_then(|via| cx.neighbours.get(via, cx.now)).filter(is_new);
            let next = way_back.or_else(|| cx.nearest(cx.neighbours.iter(cx.now).filter(is_new)));
            let Some(peer) = next.map(|it| it.id) else { return };
            let handed = self.copies / 2;
            self.copies -= handed;
            self.met.push(peer);
            self.send(cx, Face::Peer(peer), handed);
        }
    }

    /// Any vehicle may hold the content, so each new contact is asked, though it gets no copy.
    fn ask_around(&mut self, cx: &mut Context) {
        let is_first = self.asked.is_none() && self.via.is_none();
        let asked = self.asked.get_or_insert_default();
        let known = asked.len();
        for id in cx.vehicles_in_range().map(|it| it.id) {
            if id != self.request.requester && !self.met.contains(&id) && !asked.contains(&id) {
                asked.push(id);
            }
        }
        // The requester asks at once, since a neighbour's first beacon may be yet to come.
        if is_first || asked.len() > known {
            (0..cx.profile.radios).for_each(|radio| self.send(cx, Face::Broadcast(radio), 0));
        }
    }

    /// Until when a receipt is awaited, if one is.
    fn awaited(&self, now: Time) -> Option<Time> {
        self.tried.last().map(|(_, at)| *at + PATIENCE).filter(|until| now < *until)
    }

    /// The requester for a Data and the nearest RSU for an Interest, once for each beacon heard
    /// from it.
    fn destination(&self, cx: &Context) -> Option<NodeId> {
        let is_due =
            |it: &&Neighbour| !self.tried.iter().any(|(id, at)| *id == it.id && it.heard <= *at);
        let requester = self.request.requester;
        if !self.is_data() {
            let rsus =
                cx.neighbours.iter(cx.now).filter(|it| it.is_rsu && !self.met.contains(&it.id));
            cx.nearest(rsus.filter(is_due)).map(|it| it.id)
        } else if self.via == Some(requester) && self.tried.is_empty() {
            Some(requester)
        } else {
            cx.neighbours.get(requester, cx.now).filter(is_due).map(|it| it.id)
        }
    }

    /// Returns until when a receipt is awaited.
    fn deliver(&mut self, cx: &mut Context) -> Option<Time> {
        let peer = self.destination(cx)?;
        self.tried.retain(|(id, _)| *id != peer);
        self.tried.push((peer, cx.now));
        self.send(cx, Face::Peer(peer), 0);
        Some(cx.now + PATIENCE)
    }

    fn send(&self, cx: &mut Context, face: Face, copies: u64) {
        let (mut header, remaining) = (Box::new(self.header), self.expires - cx.now);
        self.request.write(&mut header);
        header.set(Field::RemainingMs, remaining.as_millis() as u64);
        if copies > 0 {
            header.set(Field::Copies, copies);
        }
        let (packet, encoded) = match &self.load {
            Load::Data(data, encoded) => (Packet::Data(data.clone()), Some(encoded.clone())),
            Load::Interest(interest) => {
                let mut lifetime = remaining;
                if matches!(face, Face::Broadcast(_)) {
                    // A bystander's PIT need hold it only while the bystander answers.
                    lifetime = lifetime.min(PATIENCE);
                    header.set(Field::Unasked, 1);
                }
                (Packet::Interest(Interest { lifetime, ..interest.clone() }), None)
            }
        };
        cx.orders.push(Order::Send { face, packet, header, encoded });
    }
}
