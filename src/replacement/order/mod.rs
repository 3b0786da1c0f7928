//! The containers that policies keep slots in. Each grows with the highest slot it has held.

mod heap;
mod list;

pub use heap::SlotHeap;
pub use list::SlotList;

use super::Slot;

/// Sets a slot's place in a table that is indexed by slot, and grows the table if need be.
#[inline]
pub fn put<V: Clone>(table: &mut Vec<V>, slot: Slot, value: V) {
    match table.get_mut(slot as usize) {
        Some(place) => *place = value,
        None => table.resize(slot as usize + 1, value),
    }
}
