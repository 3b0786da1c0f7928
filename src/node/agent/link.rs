//! Frames in and out, and beacons.

use rand::Rng;

use super::{Action, Agent, Hook, Timer};
use crate::model::message::{Motion, Wire};
use crate::model::tlv::Malformed;
use crate::model::{Arrival, Data, Face, Field, Header, NodeId, Packet, Profile, Refusal, Role};
use crate::node::wire;
use crate::scheme::interface;

fn arrival_of(frame: &wire::Frame, from: NodeId, radio: Option<u8>) -> Arrival {
    let mut header = frame.header;
    header.set(Field::Hops, header.get(Field::Hops).unwrap_or(0).saturating_add(1));
    Arrival { from: Face::Peer(from), radio, header, refused: false }
}

impl Agent {
    /// Takes a frame from a neighbour, heard on `radio` or else on a wire. Returns the Interest,
    /// Data or Nack that the host's forwarder should see, if any.
    pub fn receive(
        &mut self,
        from: NodeId,
        radio: Option<u8>,
        frame: &[u8],
    ) -> Option<(Packet, Arrival)> {
        let decoded = wire::decode(frame);
        let arrival = self.hear(from, radio, wire::Heard { bytes: frame, frame: &decoded })?;
        Some((decoded.ok()?.packet, arrival))
    }

    /// The same for a frame that is decoded already.
    pub fn hear(&mut self, from: NodeId, radio: Option<u8>, heard: wire::Heard) -> Option<Arrival> {
        self.try_to_hear(from, radio, heard).unwrap_or_else(|_| {
            self.count(|tally| tally.malformed_frames += 1);
            None
        })
    }

    fn try_to_hear(
        &mut self,
        from: NodeId,
        radio: Option<u8>,
        heard: wire::Heard,
    ) -> Result<Option<Arrival>, Malformed> {
        let frame = heard.frame.as_ref().map_err(|malformed| *malformed)?;
        let mut arrival = arrival_of(frame, from, radio);
        let goes_on = match &frame.packet {
            Packet::Interest(it) => self.with_forwarding(|way, cx| way.screen(cx, it, &arrival)),
            Packet::Data(data) => self.hear_data(data, heard.bytes, &mut arrival),
            Packet::Nack(it, _) => {
                let screened =
                    self.with_carrier(|carrier, cx| carrier.screen_nack(cx, it, &arrival));
                screened.unwrap_or(true) && !self.hear_nack_of_fetch(it)
            }
            Packet::Beacon(bytes) => self.hear_beacon(from, bytes).map(|()| false)?,
            Packet::Message(bytes) => {
                let makes_sense = self.with_scheme(|it, node| it.on_message(node, from, bytes));
                makes_sense.then_some(false).ok_or(Malformed("the scheme cannot read it"))?
            }
        };
        Ok(goes_on.then_some(arrival))
    }

    /// Whether the host must pass on to [`Self::overhear`] what its radios catch.
    pub fn overhears(&self) -> bool {
        self.scheme.registration.abilities.overhears
    }

    /// Takes a frame that was sent `to` another node. If it is a Data that the scheme wants, returns
    /// how it arrived, and the host goes on as with a pushed one from [`Self::hear`].
    pub fn overhear(
        &mut self,
        from: NodeId,
        to: NodeId,
        radio: u8,
        heard: wire::Heard,
    ) -> Option<Arrival> {
        let frame = heard.frame.as_ref().ok().filter(|_| self.overhears())?;
        let mut arrival = arrival_of(frame, from, Some(radio));
        // The copies to carry, and the receipt to give, are the addressee's.
        for field in [Field::Request, Field::Copies, Field::RemainingMs] {
            arrival.header.remove(field);
        }
        arrival.header.set_overheard();
        let packet = match &frame.packet {
            Packet::Interest(interest) => interface::Packet::interest(&interest.name, &arrival),
            Packet::Data(data) => self.as_heard(data, &arrival),
            _ => return None,
        };
        let is_wanted = self.with_scheme(|scheme, node| scheme.on_overhear(node, &packet, to));
        let Packet::Data(data) = &frame.packet else { return None };
        (is_wanted && self.take_data(data, heard.bytes, &mut arrival)).then_some(arrival)
    }

    fn as_heard<'a>(&self, data: &'a Data, arrival: &'a Arrival) -> interface::Packet<'a> {
        let pending = self.live_pending(data.name.key());
        interface::Packet {
            interest_hops: pending.map_or(0, |it| it.nearest_hops()),
            solicited: pending.is_some(),
            requested_here: pending.is_some_and(|it| it.is_awaited_by(Face::App)),
            fetched: self.is_fetching(data.name.key()),
            ..interface::Packet::data(data, arrival)
        }
    }

    fn hear_data(&mut self, data: &Data, frame: &[u8], arrival: &mut Arrival) -> bool {
        if arrival.header.has(Field::Unasked) {
            let packet = self.as_heard(data, arrival);
            let is_awaited = packet.solicited || packet.fetched;
            if !is_awaited && !self.with_scheme(|scheme, node| scheme.on_push(node, &packet)) {
                return false;
            }
        }
        self.take_data(data, frame, arrival)
    }

    fn take_data(&mut self, data: &Data, frame: &[u8], arrival: &mut Arrival) -> bool {
        let Profile { refusal_rate, refusal, .. } = self.local.profile;
        arrival.refused = refusal_rate > 0.0 && self.refusals.random_bool(refusal_rate);
        let packet = self.as_heard(data, arrival);
        let interface::Packet { requested_here, solicited, fetched, .. } = packet;
        let heir =
            self.tell(Hook::Receive, |scheme, node| scheme.on_receive(node, &packet)).flatten();
        if arrival.refused && refusal == Refusal::Drop && !requested_here {
            return false;
        }
        let screened =
            self.with_carrier(|it, cx| it.screen_data(cx, data, wire::packet_in(frame), arrival));
        let goes_on = screened.unwrap_or(true);
        if let Some(heir) = heir.filter(|_| goes_on) {
            self.hand_over(heir, data, wire::packet_in(frame), arrival);
        }
        if fetched && !solicited && !arrival.header.has(Field::Unasked) {
            arrival.header.set(Field::Unasked, 1);
        }
        goes_on
    }

    /// Counts a frame that the host hands to a link.
    pub fn note_sent(&mut self, face: Face, packet: &Packet, header: &Header, bytes: usize) {
        if matches!(face, Face::Peer(peer) if self.local.profile.wired.contains(&peer)) {
            return;
        }
        self.count(|tally| {
            *match packet {
                Packet::Interest(_) | Packet::Nack(..) => &mut tally.interest_bytes,
                Packet::Data(_) if !header.has(Field::Unasked) => &mut tally.data_bytes,
                _ => &mut tally.control_bytes,
            } += bytes as u64;
            tally.overhead_packets += u64::from(match packet {
                Packet::Interest(_) => true,
                Packet::Data(_) => header.has(Field::Unasked),
                _ => false,
            });
        });
    }

    /// Encodes and counts a frame.
    pub fn frame(&mut self, face: Face, packet: &Packet, header: &Header) -> Vec<u8> {
        let frame = wire::encode(packet, header);
        self.note_sent(face, packet, header, frame.len());
        frame
    }

    pub(super) fn transmit(&mut self, face: Face, packet: &Packet) {
        let frame = self.frame(face, packet, &Header::default());
        self.actions.push_back(Action::Transmit { face, frame });
    }

    pub(super) fn start_beacons(&mut self) {
        if self.local.profile.radios > 0 && (self.local.carries || self.beacons) {
            let phase = self.local.profile.beacon_interval.mul_f64(self.local.random.random());
            self.set_timer(self.local.now + phase, Timer::Beacon);
        }
    }

    pub(super) fn send_beacon(&mut self) {
        self.local.neighbours.forget_lost(self.local.now);
        let mut bytes = self.local.motion.to_bytes();
        bytes.push((self.local.profile.role == Role::Rsu).into());
        if self.beacons {
            bytes.extend(self.with_scheme(|scheme, node| scheme.write_beacon(node)));
        }
        let beacon = Packet::Beacon(bytes);
        for radio in 0..self.local.profile.radios {
            self.transmit(Face::Broadcast(radio), &beacon);
        }
        let jitter = Profile::BEACON_JITTER * self.local.random.random_range(-1.0..1.0);
        let gap = self.local.profile.beacon_interval.mul_f64(1.0 + jitter);
        self.set_timer(self.local.now + gap, Timer::Beacon);
    }

    fn hear_beacon(&mut self, id: NodeId, mut bytes: &[u8]) -> Result<(), Malformed> {
        let motion = Motion::take(&mut bytes)?;
        let is_rsu = u8::take(&mut bytes)? != 0;
        if self.local.carries || self.beacons {
            self.local.neighbours.hear(id, is_rsu, self.local.now, motion, bytes);
        }
        self.with_carrier(|carrier, cx| carrier.after_beacon(cx));
        if self.beacons {
            let motion = interface::Motion::of(motion);
            let from =
                interface::Neighbour { id, is_rsu, heard: self.local.now, motion, note: bytes };
            self.tell(Hook::Beacon, |scheme, node| scheme.on_beacon(node, &from));
        }
        Ok(())
    }
}
