//! The containers that policies keep slots in. Each grows with the highest slot it has held.

mod heap;
mod list;
mod scout;
mod table;

pub use heap::SlotHeap;
pub use list::SlotList;
pub use scout::Scout;
pub use table::KeyTable;

use super::Slot;

/// Sets a slot's place in a table that is indexed by slot, and grows the table if need be.
#[inline]
pub fn put<V: Clone>(table: &mut Vec<V>, slot: Slot, value: V) {
    match table.get_mut(slot as usize) {
        Some(place) => *place = value,
        None => table.resize(slot as usize + 1, value),
    }
}
