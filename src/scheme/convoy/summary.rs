//! What a node broadcasts of itself: its course, and a Bloom filter of its store.

use crate::scheme::interface::Motion;

/// A node tests some twenty filters for each miss, so each must be wrong very seldom.
const BITS_PER_ENTRY: usize = 16;
const PROBES: u64 = 8;
/// The role, then the position and the velocity.
const HEAD_BYTES: usize = 17;
/// What fits into a message.
const MOST_FILTER_BYTES: usize = 1400 - HEAD_BYTES;
pub const MOST_ENTRIES: usize = MOST_FILTER_BYTES * 8 / BITS_PER_ENTRY;

pub struct Summary {
    pub is_rsu: bool,
    pub motion: Motion,
    filter: Vec<u8>,
}

impl Summary {
    /// Of up to [`MOST_ENTRIES`] keys.
    pub fn new(is_rsu: bool, motion: Motion, keys: &[u64]) -> Self {
        let mut filter = vec![0; keys.len().max(1) * BITS_PER_ENTRY / 8];
        let bytes = filter.len();
        for (byte, mask) in keys.iter().flat_map(|key| probes(*key, bytes)) {
            filter[byte] |= mask;
        }
        Self { is_rsu, motion, filter }
    }

    /// The length of the message for so many entries.
    pub fn bytes_for(entries: usize) -> usize {
        HEAD_BYTES + entries.min(MOST_ENTRIES) * BITS_PER_ENTRY / 8
    }

    pub fn lists(&self, key: u64) -> bool {
        probes(key, self.filter.len()).all(|(byte, mask)| self.filter[byte] & mask != 0)
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let numbers = [self.motion.position, self.motion.velocity].into_iter().flatten();
        let mut bytes = vec![self.is_rsu.into()];
        bytes.extend(numbers.flat_map(|number| (number as f32).to_le_bytes()));
        bytes.extend(&self.filter);
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (head, filter) = bytes.split_at_checked(HEAD_BYTES).filter(|it| !it.1.is_empty())?;
        let (numbers, _) = head[1..].as_chunks();
        let number = |index: usize| f64::from(f32::from_le_bytes(numbers[index]));
        let motion = Motion { position: [0, 1].map(number), velocity: [2, 3].map(number) };
        let summary = Self { is_rsu: head[0] != 0, motion, filter: filter.to_vec() };
        (0..4).all(|index| number(index).is_finite()).then_some(summary)
    }
}

/// Each is a byte's index and a bit of it. A key is a hash already, so a generator spreads it.
fn probes(key: u64, bytes: usize) -> impl Iterator<Item = (usize, u8)> {
    (0..PROBES).scan(key, move |state, _| {
        *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let bit = ((*state >> 32) * (8 * bytes as u64)) >> 32;
        Some(((bit / 8) as usize, 1 << (bit % 8)))
    })
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::model::random_stream;

    #[test]
    fn a_summary_lists_its_keys_and_others_at_blooms_rate() {
        let mut random = random_stream(1, "keys", 0);
        let keys: Vec<u64> = (0..MOST_ENTRIES).map(|_| random.random()).collect();
        let motion = Motion { position: [1200.5, -3.0], velocity: [8.25, 0.0] };
        let bytes = Summary::new(true, motion, &keys).to_bytes();
        assert_eq!(bytes.len(), Summary::bytes_for(keys.len()));
        assert!(bytes.len() <= 1400);
        let read = Summary::from_bytes(&bytes).unwrap();
        assert!(read.is_rsu && read.motion == motion && keys.iter().all(|key| read.lists(*key)));
        // (1 - e^(-8/16))^8 is 0.000574.
        let wrong = (0..500_000).filter(|_| read.lists(random.random())).count();
        assert!((200..380).contains(&wrong), "{wrong}");
        assert!(Summary::from_bytes(&bytes[..HEAD_BYTES]).is_none());
        assert!(Summary::from_bytes(&[0xff; 30]).is_none());
    }
}
