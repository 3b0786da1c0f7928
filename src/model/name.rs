//! NDN names, and the keys that tables index them by.

use std::sync::Arc;

/// A fixed 64-bit hash of a name.
///
/// Tables treat equal keys as equal names. Among a million names the chance of any collision is
/// 3 in 100 million.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(pub u64);

impl Key {
    pub fn of(bytes: &[u8]) -> Self {
        Self(xxhash_rust::xxh3::xxh3_64(bytes))
    }
}

/// A map with no per-process seed. No result may depend on its iteration order.
pub type KeyMap<V> = rustc_hash::FxHashMap<Key, V>;

/// A name as its encoded components. Cloning does not copy them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    key: Key,
    wire: Arc<[u8]>,
}
