//! Interest and Data in NDN packet format 0.3.

use crate::model::tlv::{self, Malformed};
use crate::model::{Data, Interest, Name, Packet, Time};

pub const INTEREST: u64 = 5;
pub const DATA: u64 = 6;
pub const NAME: u64 = 7;
const NONCE: u64 = 10;
const LIFETIME: u64 = 12;
const MUST_BE_FRESH: u64 = 18;
const META_INFO: u64 = 20;
const CONTENT: u64 = 21;
const SIGNATURE_INFO: u64 = 22;
const SIGNATURE_VALUE: u64 = 23;
const FRESHNESS: u64 = 25;
const SIGNATURE_TYPE: u64 = 27;
const FORWARDING_HINT: u64 = 30;
const CAN_BE_PREFIX: u64 = 33;
/// The signature type for a packet that is not signed, as is usual in simulation.
const NULL_SIGNATURE: u64 = 200;
const DEFAULT_LIFETIME: Time = Time::from_secs(4);

pub fn put_interest(out: &mut Vec<u8>, interest: &Interest) {
    tlv::put_nested(out, INTEREST, |out| {
        tlv::put(out, NAME, interest.name.wire());
        if interest.must_be_fresh {
            tlv::put(out, MUST_BE_FRESH, &[]);
        }
        tlv::put(out, NONCE, &interest.nonce.to_be_bytes());
        if interest.lifetime != DEFAULT_LIFETIME {
            tlv::put_integer(out, LIFETIME, interest.lifetime.as_millis() as u64);
        }
    });
}

/// The payload is written as zeros.
pub fn put_data(out: &mut Vec<u8>, data: &Data) {
    out.reserve(data.payload_bytes as usize + data.name.wire().len() + 48);
    tlv::put_nested(out, DATA, |out| {
        tlv::put(out, NAME, data.name.wire());
        if !data.freshness.is_zero() {
            let freshness_ms = data.freshness.as_millis() as u64;
            tlv::put_nested(out, META_INFO, |out| tlv::put_integer(out, FRESHNESS, freshness_ms));
        }
        tlv::put_head(out, CONTENT, data.payload_bytes as usize);
        out.resize(out.len() + data.payload_bytes as usize, 0);
        tlv::put_nested(out, SIGNATURE_INFO, |out| {
            tlv::put_integer(out, SIGNATURE_TYPE, NULL_SIGNATURE);
        });
        tlv::put(out, SIGNATURE_VALUE, &[]);
    });
}

/// Reads one whole Interest or Data.
pub fn decode(mut bytes: &[u8]) -> Result<Packet, Malformed> {
    let (kind, mut body) = tlv::take(&mut bytes)?;
    if !bytes.is_empty() {
        return Err(Malformed("bytes follow the packet"));
    }
    let (NAME, name) = tlv::take(&mut body)? else {
        return Err(Malformed("it does not begin with a name"));
    };
    match kind {
        INTEREST => decode_interest(Name::from_wire(name)?, body).map(Packet::Interest),
        DATA => decode_data(Name::from_wire(name)?, body).map(Packet::Data),
        _ => Err(Malformed("it is neither Interest nor Data")),
    }
}

fn decode_interest(name: Name, mut body: &[u8]) -> Result<Interest, Malformed> {
    let mut interest =
        Interest { name, nonce: 0, lifetime: DEFAULT_LIFETIME, must_be_fresh: false };
    while !body.is_empty() {
        match tlv::take(&mut body)? {
            (MUST_BE_FRESH, _) => interest.must_be_fresh = true,
            (NONCE, value) => {
                let nonce = value.try_into().map_err(|_| Malformed("a nonce is not 4 bytes"))?;
                interest.nonce = u32::from_be_bytes(nonce);
            }
            (LIFETIME, value) => interest.lifetime = Time::from_millis(tlv::integer(value)?),
            (CAN_BE_PREFIX | FORWARDING_HINT, _) => {}
            (other, _) => skip_unless_critical(other)?,
        }
    }
    Ok(interest)
}

fn decode_data(name: Name, mut body: &[u8]) -> Result<Data, Malformed> {
    let mut data = Data { name, freshness: Time::ZERO, payload_bytes: 0 };
    let mut signed = false;
    while !body.is_empty() {
        match tlv::take(&mut body)? {
            (META_INFO, mut meta) => {
                while !meta.is_empty() {
                    if let (FRESHNESS, value) = tlv::take(&mut meta)? {
                        data.freshness = Time::from_millis(tlv::integer(value)?);
                    }
                }
            }
            (CONTENT, payload) => data.payload_bytes = payload.len() as u32,
            (SIGNATURE_INFO, _) => {}
            (SIGNATURE_VALUE, _) => signed = true,
            (other, _) => skip_unless_critical(other)?,
        }
    }
    if signed { Ok(data) } else { Err(Malformed("a Data has no signature")) }
}

fn skip_unless_critical(kind: u64) -> Result<(), Malformed> {
    if kind < 32 || kind % 2 == 1 { Err(Malformed("a critical field is unknown")) } else { Ok(()) }
}
