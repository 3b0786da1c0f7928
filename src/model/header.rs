//! The link header: the fields that travel beside an Interest or a Data.

use super::Kind;

/// A header field. Each is a non-negative integer on the wire, and costs airtime only when set.
///
/// The order fixes the NDNLPv2 types, so new fields go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// Links crossed so far.
    Hops,
    /// Data: an [`Answerer`]. It serves the metrics; a scheme reads only its own node's.
    Answerer,
    /// Data: the sender's popularity value, as a 32-bit float.
    Popularity,
    /// Interest: caches that may still be asked, this one included, before a Nack comes back.
    Lookups,
    /// Data: sent with no Interest pending. Interest: sent to every neighbour.
    Unasked,
    /// Data: links that the Interest crossed to be answered.
    PathLength,
    /// Data: CSPC's popularity level less one.
    Interval,
    /// Data: nodes passed since the last copy.
    SinceCopy,
    /// Data: ctxCAP's count of requests.
    Frequency,
    /// Data: the node that answered is a vehicle.
    MobileSource,
    /// Data: when it was produced, in milliseconds.
    ProducedMs,
    /// Sprayed: the requester's id in the upper 32 bits, and its Interest's nonce in the lower.
    Request,
    /// Sprayed: the copies that the receiver may hold and hand on.
    Copies,
    /// Sprayed: the milliseconds until the request's time is over.
    RemainingMs,
    /// A plugin's own. It goes with an Interest to whoever answers, and back with the Data.
    Plugin,
}

impl Field {
    pub const ALL: [Self; 15] = [
        Self::Hops,
        Self::Answerer,
        Self::Popularity,
        Self::Lookups,
        Self::Unasked,
        Self::PathLength,
        Self::Interval,
        Self::SinceCopy,
        Self::Frequency,
        Self::MobileSource,
        Self::ProducedMs,
        Self::Request,
        Self::Copies,
        Self::RemainingMs,
        Self::Plugin,
    ];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    present: u32,
    values: [u64; Field::ALL.len()],
}

impl Header {
    pub fn get(&self, field: Field) -> Option<u64> {
        self.has(field).then_some(self.values[field as usize])
    }

    pub fn has(&self, field: Field) -> bool {
        self.present & 1 << field as u32 != 0
    }

    pub fn set(&mut self, field: Field, value: u64) {
        self.present |= 1 << field as u32;
        self.values[field as usize] = value;
    }

    pub fn remove(&mut self, field: Field) {
        self.present &= !(1 << field as u32);
        self.values[field as usize] = 0;
    }

    pub fn assign(&mut self, field: Field, value: Option<u64>) {
        match value {
            Some(value) => self.set(field, value),
            None => self.remove(field),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Field, u64)> {
        Field::ALL.into_iter().filter_map(|field| Some((field, self.get(field)?)))
    }

    pub fn popularity(&self) -> Option<f64> {
        let bits = u32::try_from(self.get(Field::Popularity)?).ok()?;
        Some(f64::from(f32::from_bits(bits))).filter(|value| value.is_finite() && *value >= 0.0)
    }

    pub fn set_popularity(&mut self, popularity: f64) {
        self.set(Field::Popularity, (popularity as f32).to_bits().into());
    }

    pub fn answerer(&self) -> Option<Answerer> {
        let code = self.get(Field::Answerer)?;
        let kind = *Kind::ALL.get(usize::try_from(code >> 1).ok()?)?;
        Some(Answerer { kind, from_cache: code & 1 == 1 })
    }

    pub fn set_answerer(&mut self, answerer: Answerer) {
        self.set(Field::Answerer, (answerer.kind as u64) << 1 | u64::from(answerer.from_cache));
    }
}

/// Who answered an Interest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answerer {
    pub kind: Kind,
    pub from_cache: bool,
}
