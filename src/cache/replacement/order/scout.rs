//! A search of a list that resumes where it stopped.

use super::{Slot, SlotList};

/// Lets a policy name its victim without moving anything, and without passing the same entries
/// each time that it is asked.
///
/// It holds while a slot that was passed over would be passed over again, and slots join the list
/// only at the back. The policy resets it when it evicts, which pays for the search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scout {
    last_passed: Option<Slot>,
}

impl Scout {
    /// The first slot from `start` to the back that is `wanted`.
    pub fn find(
        &mut self,
        list: &SlotList,
        start: Option<Slot>,
        wanted: impl Fn(Slot) -> bool,
    ) -> Option<Slot> {
        loop {
            let slot = self.last_passed.map_or(start, |passed| list.next(passed))?;
            if wanted(slot) {
                return Some(slot);
            }
            self.last_passed = Some(slot);
        }
    }

    /// `slot` is about to leave `list`, which is searched from `start`.
    pub fn before_remove(&mut self, list: &SlotList, start: Option<Slot>, slot: Slot) {
        if self.last_passed == Some(slot) {
            self.last_passed = list.previous(slot).filter(|_| start != Some(slot));
        }
    }
}
