//! A doubly linked list whose links are indexed by slot.

use super::{Slot, put};

const END: Slot = Slot::MAX;

#[derive(Clone, Copy, Debug)]
struct Link {
    previous: Slot,
    next: Slot,
}

/// A queue of slots with removal from anywhere, all in constant time.
///
/// The caller knows which slots are members: it inserts only others, and names only members.
#[derive(Debug)]
pub struct SlotList {
    links: Vec<Link>,
    front: Slot,
    back: Slot,
    len: usize,
}

impl Default for SlotList {
    fn default() -> Self {
        Self { links: Vec::new(), front: END, back: END, len: 0 }
    }
}

fn member(slot: Slot) -> Option<Slot> {
    (slot != END).then_some(slot)
}

impl SlotList {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn front(&self) -> Option<Slot> {
        member(self.front)
    }

    /// The neighbour of `slot` toward the back.
    pub fn next(&self, slot: Slot) -> Option<Slot> {
        member(self.links[slot as usize].next)
    }

    #[inline]
    pub fn push_back(&mut self, slot: Slot) {
        self.link(self.back, slot, END);
    }

    /// Puts `slot` just behind `previous`, or at the front.
    #[inline]
    pub fn insert_after(&mut self, previous: Option<Slot>, slot: Slot) {
        let next = previous.map_or(self.front, |previous| self.links[previous as usize].next);
        self.link(previous.unwrap_or(END), slot, next);
    }

    /// The neighbour of `slot` toward the front.
    pub fn previous(&self, slot: Slot) -> Option<Slot> {
        member(self.links[slot as usize].previous)
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) {
        let Link { previous, next } = self.links[slot as usize];
        *self.forward_link(previous) = next;
        *self.backward_link(next) = previous;
        self.len -= 1;
    }

    #[inline]
    pub fn pop_front(&mut self) -> Option<Slot> {
        self.front().inspect(|&slot| self.remove(slot))
    }

    #[inline]
    pub fn move_to_back(&mut self, slot: Slot) {
        self.remove(slot);
        self.push_back(slot);
    }

    /// Makes room for `slot`, so that inserting it later allocates nothing.
    pub fn reserve(&mut self, slot: Slot) {
        if self.links.len() <= slot as usize {
            put(&mut self.links, slot, Link { previous: END, next: END });
        }
    }

    #[inline]
    fn link(&mut self, previous: Slot, slot: Slot, next: Slot) {
        put(&mut self.links, slot, Link { previous, next });
        *self.forward_link(previous) = slot;
        *self.backward_link(next) = slot;
        self.len += 1;
    }

    fn forward_link(&mut self, slot: Slot) -> &mut Slot {
        self.links.get_mut(slot as usize).map_or(&mut self.front, |link| &mut link.next)
    }

    fn backward_link(&mut self, slot: Slot) -> &mut Slot {
        self.links.get_mut(slot as usize).map_or(&mut self.back, |link| &mut link.previous)
    }
}
