//! A hash table that gives each key a slot.

use std::ops::{Index, IndexMut};

use super::Slot;
use crate::model::Key;

const END: Slot = Slot::MAX;
/// Most buckets are empty, so most misses end at the first read.
const BUCKETS_PER_KEY: usize = 8;
/// 2^64 over the golden ratio, which spreads even consecutive keys.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Debug)]
struct Row<V> {
    key: Key,
    /// The next row of the same bucket or, in a vacant row, the next vacant one.
    next: Slot,
    value: Option<V>,
}

/// Values by key and by slot. The slot that was freed last is the next to be given out.
///
/// A full store removes a key for each one that it adds. Chains through the rows make that cheap,
/// where a general map would fill with tombstones and hold each key twice.
#[derive(Debug)]
pub struct KeyTable<V> {
    /// The first row of each chain. Their number is a power of two.
    buckets: Vec<Slot>,
    rows: Vec<Row<V>>,
    first_vacant: Slot,
    len: usize,
}

impl<V> Default for KeyTable<V> {
    fn default() -> Self {
        Self { buckets: vec![END; BUCKETS_PER_KEY], rows: Vec::new(), first_vacant: END, len: 0 }
    }
}

impl<V> KeyTable<V> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn key(&self, slot: Slot) -> Key {
        self.rows[slot as usize].key
    }

    /// In slot order.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &V)> {
        self.rows.iter().filter_map(|row| Some((row.key, row.value.as_ref()?)))
    }

    #[inline]
    pub fn find(&self, key: Key) -> Option<Slot> {
        let mut slot = self.buckets[self.bucket(key)];
        loop {
            let row = self.rows.get(slot as usize)?;
            if row.key == key {
                return Some(slot);
            }
            slot = row.next;
        }
    }

    /// Adds a key that is not there.
    #[inline]
    pub fn add(&mut self, key: Key, value: V) -> Slot {
        if self.first_vacant == END {
            self.grow();
        }
        let (slot, bucket) = (self.first_vacant, self.bucket(key));
        let next = std::mem::replace(&mut self.buckets[bucket], slot);
        let row = &mut self.rows[slot as usize];
        self.first_vacant = row.next;
        *row = Row { key, next, value: Some(value) };
        self.len += 1;
        slot
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) -> (Key, V) {
        let row = &mut self.rows[slot as usize];
        let (key, value) = (row.key, row.value.take().expect("the slot is in use"));
        let next = std::mem::replace(&mut row.next, self.first_vacant);
        let bucket = self.bucket(key);
        let mut link = &mut self.buckets[bucket];
        while *link != slot {
            let passed = *link as usize;
            link = &mut self.rows[passed].next;
        }
        *link = next;
        self.first_vacant = slot;
        self.len -= 1;
        (key, value)
    }

    #[inline]
    fn bucket(&self, key: Key) -> usize {
        (key.0.wrapping_mul(SPREAD) >> 32) as usize & (self.buckets.len() - 1)
    }

    /// Adds one vacant row to a table that has none.
    #[cold]
    fn grow(&mut self) {
        assert!(self.len < END as usize, "a table holds under 2^32 keys");
        if self.len * BUCKETS_PER_KEY >= self.buckets.len() {
            self.buckets = vec![END; 2 * self.buckets.len()];
            for slot in 0..self.len {
                let bucket = self.bucket(self.rows[slot].key);
                self.rows[slot].next = std::mem::replace(&mut self.buckets[bucket], slot as Slot);
            }
        }
        self.first_vacant = self.len as Slot;
        self.rows.push(Row { key: Key(0), next: END, value: None });
    }
}

impl<V> Index<Slot> for KeyTable<V> {
    type Output = V;
    fn index(&self, slot: Slot) -> &V {
        self.rows[slot as usize].value.as_ref().expect("the slot is in use")
    }
}

impl<V> IndexMut<Slot> for KeyTable<V> {
    fn index_mut(&mut self, slot: Slot) -> &mut V {
        self.rows[slot as usize].value.as_mut().expect("the slot is in use")
    }
}
