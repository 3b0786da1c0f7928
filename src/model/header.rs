//! The link header: the fields that travel beside an Interest or a Data.

use std::ops::Range;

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
    /// Data: sent with no Interest pending. Interest: sent to every neighbour. It is 1 on the wire.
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

/// The fields of ProbCache, CSPC and ctxCAP. A plugin's bytes lie in their place, which keeps a
/// header at two cache lines, so a packet has either the one or the other.
const SHARED: Range<usize> = Field::PathLength as usize..Field::MobileSource as usize + 1;
const SHARED_BITS: u32 = (1 << SHARED.end) - (1 << SHARED.start);

/// In [`Field::Unasked`], once this node has taken in a packet that was sent to another.
const OVERHEARD: u64 = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    present: u32,
    byte_count: u32,
    values: [[u8; 8]; Field::ALL.len()],
}

impl Header {
    /// The most of a plugin's own bytes.
    pub const MOST_BYTES: usize = 8 * (SHARED.end - SHARED.start);
    pub const EMPTY: Self = Self { present: 0, byte_count: 0, values: [[0; 8]; Field::ALL.len()] };

    #[inline]
    pub fn get(&self, field: Field) -> Option<u64> {
        self.has(field).then_some(u64::from_ne_bytes(self.values[field as usize]))
    }

    #[inline]
    pub fn has(&self, field: Field) -> bool {
        self.present & 1 << field as u32 != 0
    }

    #[inline]
    pub fn set(&mut self, field: Field, value: u64) {
        if SHARED.contains(&(field as usize)) {
            self.set_bytes(&[]);
        }
        self.present |= 1 << field as u32;
        self.values[field as usize] = value.to_ne_bytes();
    }

    #[inline]
    pub fn remove(&mut self, field: Field) {
        if self.has(field) {
            self.present &= !(1 << field as u32);
            self.values[field as usize] = [0; 8];
        }
    }

    /// A plugin's own. They travel as [`Field::Plugin`] does.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.values[SHARED].as_flattened()[..self.byte_count as usize]
    }

    /// Takes up to [`Self::MOST_BYTES`].
    #[inline]
    pub fn set_bytes(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() || self.byte_count > 0 {
            let place = self.values[SHARED].as_flattened_mut();
            place.fill(0);
            place[..bytes.len()].copy_from_slice(bytes);
            (self.present, self.byte_count) = (self.present & !SHARED_BITS, bytes.len() as u32);
        }
    }

    /// A plugin's field and bytes.
    #[inline]
    pub fn mark(&self) -> (Option<u64>, &[u8]) {
        (self.get(Field::Plugin), self.bytes())
    }

    #[inline]
    pub fn set_mark(&mut self, (field, bytes): (Option<u64>, &[u8])) {
        self.assign(Field::Plugin, field);
        self.set_bytes(bytes);
    }

    #[inline]
    pub fn is_overheard(&self) -> bool {
        self.get(Field::Unasked) == Some(OVERHEARD)
    }

    pub fn set_overheard(&mut self) {
        self.set(Field::Unasked, OVERHEARD);
    }

    #[inline]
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_disturb_no_field_but_those_whose_place_they_take() {
        assert_eq!((size_of::<Header>(), Header::MOST_BYTES), (128, 40));
        for field in Field::ALL {
            let (mut header, is_shared) = (Header::EMPTY, SHARED.contains(&(field as usize)));
            header.set(field, 7);
            header.set_bytes(&[9; 40]);
            assert_eq!(header.get(field), (!is_shared).then_some(7));
            header.remove(field);
            assert_eq!(header.bytes(), [9; 40]);
            header.set(field, 8);
            assert_eq!((header.get(field), header.bytes().is_empty()), (Some(8), is_shared));
            header.remove(field);
            header.set_bytes(&[]);
            assert_eq!(header, Header::EMPTY);
        }
    }
}
