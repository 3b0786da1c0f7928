//! Frames in NDNLPv2.
//!
//! Our fields use header types that other NDNLPv2 receivers ignore: multiples of 4 from 800 to
//! 959. A beacon or a message is such a field in a frame with no fragment.

mod network;

pub use network::{NAME, decode as decode_packet, put_data, put_interest};

use crate::model::tlv::{self, Malformed};
use crate::model::{Field, Header, NackReason, Packet};

const LP_PACKET: u64 = 100;
const FRAGMENT: u64 = 80;
const NACK: u64 = 800;
const NACK_REASON: u64 = 801;
/// [`Header::bytes`].
const BYTES: u64 = 868;
const BEACON: u64 = 872;
const MESSAGE: u64 = 876;
/// The type of the first [`Field`]. Each next one is 4 higher.
const FIRST_FIELD: u64 = 880;
/// What a stock ndnSIM face sends in place of [`Field::Hops`].
const NDNSIM_HOP_COUNT: u64 = 84;
/// Sequence, PitToken and ndnSIM's GeoTag.
const FOREIGN_FIELDS: [u64; 3] = [81, 98, 85];

const _: () = assert!(FIRST_FIELD + 4 * (Field::ALL.len() as u64 - 1) <= 959);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub packet: Packet,
    pub header: Header,
}

pub type Decoded = Result<Frame, Malformed>;

/// A frame's bytes and what [`decode`] made of them, which all receivers of a broadcast can share.
#[derive(Clone, Copy)]
pub struct Heard<'a> {
    pub bytes: &'a [u8],
    pub frame: &'a Decoded,
}

pub fn encode(packet: &Packet, header: &Header) -> Vec<u8> {
    match packet {
        Packet::Interest(interest) => wrap(header, None, |out| put_interest(out, interest)),
        Packet::Data(data) => wrap(header, None, |out| put_data(out, data)),
        Packet::Nack(interest, why) => wrap(header, Some(*why), |out| put_interest(out, interest)),
        Packet::Beacon(bytes) => lp_packet(|out| tlv::put(out, BEACON, bytes)),
        Packet::Message(bytes) => lp_packet(|out| tlv::put(out, MESSAGE, bytes)),
    }
}

/// A frame around the Interest or Data that `put_packet` writes.
pub fn wrap(
    header: &Header,
    nack: Option<NackReason>,
    put_packet: impl FnOnce(&mut Vec<u8>),
) -> Vec<u8> {
    lp_packet(|out| {
        if let Some(NackReason(code)) = nack {
            tlv::put_nested(out, NACK, |out| tlv::put_integer(out, NACK_REASON, code));
        }
        if !header.bytes().is_empty() {
            tlv::put(out, BYTES, header.bytes());
        }
        for (field, value) in header.iter() {
            tlv::put_integer(out, FIRST_FIELD + 4 * field as u64, value);
        }
        tlv::put_nested(out, FRAGMENT, put_packet);
    })
}

fn lp_packet(fill: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut out = Vec::with_capacity(96);
    tlv::put_nested(&mut out, LP_PACKET, fill);
    out
}

/// The Interest or Data in a frame that [`decode`] accepts, still encoded.
pub fn packet_in(frame: &[u8]) -> &[u8] {
    let Ok((LP_PACKET, mut body)) = tlv::take(&mut &*frame) else { return frame };
    let fields = std::iter::from_fn(|| tlv::take(&mut body).ok());
    fields.filter(|(kind, _)| *kind == FRAGMENT).last().map_or(frame, |(_, packet)| packet)
}

/// Reads an LpPacket, or a bare Interest or Data.
pub fn decode(bytes: &[u8]) -> Result<Frame, Malformed> {
    let mut header = Header::default();
    let mut rest = bytes;
    let (LP_PACKET, mut body) = tlv::take(&mut rest)? else {
        return Ok(Frame { packet: decode_packet(bytes)?, header });
    };
    if !rest.is_empty() {
        return Err(Malformed("bytes follow the frame"));
    }
    let (mut packet, mut nack) = (None, None);
    while !body.is_empty() {
        match tlv::take(&mut body)? {
            (FRAGMENT, fragment) => packet = Some(decode_packet(fragment)?),
            (BEACON, value) => packet = Some(Packet::Beacon(value.into())),
            (MESSAGE, value) => packet = Some(Packet::Message(value.into())),
            (BYTES, value) if value.len() <= Header::MOST_BYTES => header.set_bytes(value),
            (NACK, []) => nack = Some(NackReason(0)),
            (NACK, mut value) => nack = Some(NackReason(tlv::integer(tlv::take(&mut value)?.1)?)),
            (kind, value) if (800..=959).contains(&kind) && kind % 4 == 0 => {
                let index = kind.checked_sub(FIRST_FIELD).map(|offset| offset as usize / 4);
                if let Some(field) = index.and_then(|index| Field::ALL.get(index)) {
                    header.set(*field, tlv::integer(value)?);
                }
            }
            (NDNSIM_HOP_COUNT, value) => header.set(Field::Hops, tlv::integer(value)?),
            (kind, _) if FOREIGN_FIELDS.contains(&kind) => {}
            _ => return Err(Malformed("a link header field is unknown")),
        }
    }
    match (packet, nack) {
        (Some(packet), None) => Ok(Frame { packet, header }),
        (Some(Packet::Interest(it)), Some(why)) => {
            Ok(Frame { packet: Packet::Nack(it, why), header })
        }
        _ => Err(Malformed("it holds no packet, or a Nack without an Interest")),
    }
}
