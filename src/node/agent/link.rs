//! Frames in and out, and beacons.

use rand::Rng;

use super::{Action, Agent, Timer};
use crate::model::message::{Motion, Wire};
use crate::model::tlv::Malformed;
use crate::model::{Arrival, Data, Face, Field, Header, NodeId, Packet, Profile, Refusal, Role};
use crate::node::wire;
use crate::scheme::context::Neighbour;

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
        let mut header = frame.header;
        header.set(Field::Hops, header.get(Field::Hops).unwrap_or(0).saturating_add(1));
        let mut arrival = Arrival { from: Face::Peer(from), radio, header, refused: false };
        let goes_on = match &frame.packet {
            Packet::Interest(it) => self.with_forwarding(|way, cx| way.screen(cx, it, &arrival)),
            Packet::Data(data) => self.hear_data(data, heard.bytes, &mut arrival),
            Packet::Nack(it, _) => self
                .with_carrier(|carrier, cx| carrier.screen_nack(cx, it, &arrival))
                .unwrap_or(true),
            Packet::Beacon(bytes) => self.hear_beacon(from, bytes).map(|()| false)?,
            Packet::Message(bytes) => {
                self.with_scheme(|scheme, cx| scheme.on_message(cx, from, bytes)).map(|()| false)?
            }
        };
        Ok(goes_on.then_some(arrival))
    }

    fn hear_data(&mut self, data: &Data, frame: &[u8], arrival: &mut Arrival) -> bool {
        let pending = self.live_pending(data.name.key());
        let own_request = pending.is_some_and(|pending| pending.is_awaited_by(Face::App));
        if arrival.header.has(Field::Unasked) && pending.is_none() && !self.scheme.takes_pushes() {
            return false;
        }
        let Profile { refusal_rate, refusal, .. } = self.local.profile;
        arrival.refused = refusal_rate > 0.0 && self.refusals.random_bool(refusal_rate);
        self.with_scheme(|scheme, cx| scheme.after_hearing(cx, data, arrival));
        if arrival.refused && refusal == Refusal::Drop && !own_request {
            return false;
        }
        let encoded = wire::packet_in(frame);
        let screened = self.with_carrier(|it, cx| it.screen_data(cx, data, encoded, arrival));
        let goes_on = screened.unwrap_or(true);
        if goes_on && own_request {
            self.hand_over(data, encoded, arrival);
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
        if self.local.profile.radios > 0 && (self.local.carries || self.scheme.beacons()) {
            let phase = self.local.profile.beacon_interval.mul_f64(self.local.random.random());
            self.set_timer(self.local.now + phase, Timer::Beacon);
        }
    }

    pub(super) fn send_beacon(&mut self) {
        self.local.neighbours.forget_lost(self.local.now);
        let mut bytes = self.local.motion.to_bytes();
        bytes.push((self.local.profile.role == Role::Rsu).into());
        if self.scheme.beacons() {
            bytes.extend(self.with_scheme(|scheme, cx| scheme.before_beacon(cx)));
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
        if self.local.carries || self.scheme.beacons() {
            let heard = self.local.now;
            self.local.neighbours.insert(Neighbour {
                id,
                is_rsu,
                heard,
                motion,
                note: bytes.into(),
            });
        }
        self.with_carrier(|carrier, cx| carrier.after_beacon(cx));
        if self.scheme.beacons() {
            self.with_scheme(|scheme, cx| scheme.after_beacon(cx, id));
        }
        Ok(())
    }
}
