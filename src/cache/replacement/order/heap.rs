//! A binary heap that can find a slot, to move or remove it.

use super::{Slot, put};

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Node<R> {
    /// The rank, then when it was set.
    order: (R, u64),
    slot: Slot,
}

/// Slots by rank, lowest first. Among equals, the one whose rank was set first comes first.
///
/// A rank is never NaN.
#[derive(Debug)]
pub struct SlotHeap<R> {
    nodes: Vec<Node<R>>,
    positions: Vec<u32>,
    ranks_set: u64,
}

impl<R> Default for SlotHeap<R> {
    fn default() -> Self {
        Self { nodes: Vec::new(), positions: Vec::new(), ranks_set: 0 }
    }
}

impl<R: Copy + PartialOrd> SlotHeap<R> {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn lowest(&self) -> Option<(Slot, R)> {
        self.nodes.first().map(|node| (node.slot, node.order.0))
    }

    pub fn rank(&self, slot: Slot) -> Option<R> {
        self.position(slot).map(|at| self.nodes[at].order.0)
    }

    /// Inserts `slot`, or moves it.
    pub fn set(&mut self, slot: Slot, rank: R) {
        self.ranks_set += 1;
        let node = Node { order: (rank, self.ranks_set), slot };
        let at = self.position(slot).unwrap_or_else(|| {
            put(&mut self.positions, slot, ABSENT);
            self.nodes.push(node);
            self.nodes.len() - 1
        });
        self.settle(at, node);
    }

    /// Removes `slot` if it is there.
    pub fn remove(&mut self, slot: Slot) -> Option<R> {
        let at = self.position(slot)?;
        let removed = self.nodes.swap_remove(at);
        self.positions[slot as usize] = ABSENT;
        if let Some(&moved) = self.nodes.get(at) {
            self.settle(at, moved);
        }
        Some(removed.order.0)
    }

    pub fn pop(&mut self) -> Option<(Slot, R)> {
        self.lowest().inspect(|&(slot, _)| {
            self.remove(slot);
        })
    }

    /// Removes the lowest slot if its rank is at most `limit`.
    pub fn pop_up_to(&mut self, limit: R) -> Option<(Slot, R)> {
        self.lowest().filter(|(_, rank)| *rank <= limit).and_then(|_| self.pop())
    }

    fn position(&self, slot: Slot) -> Option<usize> {
        self.positions.get(slot as usize).filter(|&&at| at != ABSENT).map(|&at| at as usize)
    }

    /// Moves the hole at `at` up or down to where `node` belongs, and fills it.
    fn settle(&mut self, mut at: usize, node: Node<R>) {
        while at > 0 && node.order < self.nodes[(at - 1) / 2].order {
            self.place(at, self.nodes[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        while let Some(child) = self.lower_child(at).filter(|&c| self.nodes[c].order < node.order) {
            self.place(at, self.nodes[child]);
            at = child;
        }
        self.place(at, node);
    }

    fn lower_child(&self, at: usize) -> Option<usize> {
        let left = self.nodes.get(2 * at + 1)?;
        let right_is_lower = self.nodes.get(2 * at + 2).is_some_and(|r| r.order < left.order);
        Some(2 * at + 1 + usize::from(right_is_lower))
    }

    fn place(&mut self, at: usize, node: Node<R>) {
        self.nodes[at] = node;
        self.positions[node.slot as usize] = at as u32;
    }
}
