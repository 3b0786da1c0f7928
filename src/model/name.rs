//! NDN names, and the keys that tables index them by.

use std::fmt;
use std::sync::Arc;

use super::tlv::{self, Malformed};

const GENERIC: u64 = 8;
const SEGMENT: u64 = 50;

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

impl Name {
    /// A name from the value of a Name element.
    pub fn from_wire(wire: &[u8]) -> Result<Self, Malformed> {
        let mut rest = wire;
        while !rest.is_empty() {
            if !(1..=0xffff).contains(&tlv::take(&mut rest)?.0) {
                return Err(Malformed("a name component's type is out of range"));
            }
        }
        Ok(Self::trusted(wire))
    }

    /// A name of generic components from text such as `/origin/7`, with no escapes.
    pub fn from_path(path: &str) -> Self {
        let mut wire = Vec::with_capacity(path.len() + 8);
        for component in path.split('/').filter(|component| !component.is_empty()) {
            tlv::put(&mut wire, GENERIC, component.as_bytes());
        }
        Self::trusted(&wire)
    }

    fn trusted(wire: &[u8]) -> Self {
        Self { key: Key::of(wire), wire: wire.into() }
    }

    #[must_use]
    pub fn with_segment(&self, segment: u32) -> Self {
        let mut wire = self.wire.to_vec();
        tlv::put_integer(&mut wire, SEGMENT, segment.into());
        Self::trusted(&wire)
    }

    pub fn key(&self) -> Key {
        self.key
    }

    pub fn wire(&self) -> &[u8] {
        &self.wire
    }

    pub fn is_prefix_of(&self, other: &Self) -> bool {
        other.wire.starts_with(&self.wire)
    }

    /// Each component's type and value, and the offset at which it ends.
    fn components(&self) -> impl Iterator<Item = (u64, &[u8], usize)> {
        let mut rest = self.wire();
        std::iter::from_fn(move || {
            let (kind, value) = tlv::take(&mut rest).ok()?;
            Some((kind, value, self.wire.len() - rest.len()))
        })
    }

    /// The keys of every prefix, from the empty one to the whole name.
    pub fn prefix_keys(&self) -> impl Iterator<Item = Key> {
        let ends = self.components().map(|(_, _, end)| end);
        std::iter::once(0).chain(ends).map(|end| Key::of(&self.wire[..end]))
    }

    /// The offsets at which the components end, a segment number aside.
    fn content_ends(&self) -> impl Iterator<Item = usize> {
        self.components().take_while(|(kind, ..)| *kind != SEGMENT).map(|(_, _, end)| end)
    }

    /// The key that all segments of one content share.
    pub fn content_key(&self) -> Key {
        Key::of(&self.wire[..self.content_ends().last().unwrap_or(0)])
    }

    /// The key of the name without its item and segment.
    pub fn parent_key(&self) -> Key {
        let depth = self.content_ends().count();
        self.prefix_keys().nth(depth.saturating_sub(1)).unwrap_or(self.key)
    }

    /// The categories of `/root/a/b/item`: `a` and `a/b`. They are the same under every root.
    pub fn categories(&self) -> impl Iterator<Item = Key> {
        let count = self.content_ends().count().saturating_sub(2);
        let mut ends = self.content_ends();
        let root = ends.next().unwrap_or(0);
        ends.take(count).map(move |end| Key::of(&self.wire[root..end]))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.wire.is_empty() {
            return f.write_str("/");
        }
        self.components().try_for_each(|(kind, value, _)| match (kind, tlv::integer(value)) {
            (GENERIC, _) => write!(f, "/{}", value.escape_ascii()),
            (SEGMENT, Ok(segment)) => write!(f, "/seg={segment}"),
            _ => write!(f, "/{kind}={}", value.escape_ascii()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn categories_leave_out_root_item_and_segment() {
        let name = Name::from_path("/p1/sport/tennis/7").with_segment(2);
        let expected = [Name::from_path("sport").key(), Name::from_path("sport/tennis").key()];
        assert_eq!(name.categories().collect::<Vec<_>>(), expected);
        assert_eq!(Name::from_path("/p1/7").categories().count(), 0);
        assert_eq!(name.content_key(), Name::from_path("/p1/sport/tennis/7").key());
        assert_eq!(name.parent_key(), Name::from_path("/p1/sport/tennis").key());
        assert_eq!(name.to_string(), "/p1/sport/tennis/7/seg=2");
    }

    #[test]
    fn a_prefix_ends_at_a_component() {
        assert!(Name::from_path("/p1").is_prefix_of(&Name::from_path("/p1/7")));
        assert!(!Name::from_path("/p1").is_prefix_of(&Name::from_path("/p12/7")));
    }
}
