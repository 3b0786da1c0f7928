//! A map that gives each key a slot, so that names outside the store can be put in order too.

use std::collections::hash_map::Entry;
use std::ops::{Index, IndexMut};

use super::{Slot, put};
use crate::model::{Key, KeyMap};

/// Values by key and by slot. Its slots are its own, not the store's.
#[derive(Debug, Default)]
pub struct KeyTable<V> {
    slots: KeyMap<Slot>,
    rows: Vec<(Key, V)>,
    vacant: Vec<Slot>,
}

impl<V: Clone + Default> KeyTable<V> {
    pub fn find(&self, key: Key) -> Option<Slot> {
        self.slots.get(&key).copied()
    }

    /// The slot of `key`, and whether it is new and so holds the default value.
    #[inline]
    pub fn find_or_add(&mut self, key: Key) -> (Slot, bool) {
        match self.slots.entry(key) {
            Entry::Occupied(entry) => (*entry.get(), false),
            Entry::Vacant(entry) => {
                let slot = self.vacant.pop().unwrap_or(self.rows.len() as Slot);
                put(&mut self.rows, slot, (key, V::default()));
                (*entry.insert(slot), true)
            }
        }
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) {
        self.slots.remove(&self.rows[slot as usize].0);
        self.vacant.push(slot);
    }
}

impl<V> Index<Slot> for KeyTable<V> {
    type Output = V;
    fn index(&self, slot: Slot) -> &V {
        &self.rows[slot as usize].1
    }
}

impl<V> IndexMut<Slot> for KeyTable<V> {
    fn index_mut(&mut self, slot: Slot) -> &mut V {
        &mut self.rows[slot as usize].1
    }
}
