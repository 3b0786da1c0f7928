//! Events in order of time, and within an instant in the order in which they were added.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// An instant or a span, in nanoseconds.
pub type Ns = u64;

struct Entry<E> {
    at: Ns,
    turn: u64,
    event: E,
}

impl<E> Entry<E> {
    /// One number compares without a branch.
    fn rank(&self) -> u128 {
        u128::from(self.at) << 64 | u128::from(self.turn)
    }
}

impl<E> Ord for Entry<E> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.rank().cmp(&self.rank())
    }
}

impl<E> PartialOrd for Entry<E> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    fn le(&self, other: &Self) -> bool {
        other.rank() <= self.rank()
    }
}

impl<E> PartialEq for Entry<E> {
    fn eq(&self, other: &Self) -> bool {
        self.turn == other.turn
    }
}

impl<E> Eq for Entry<E> {}

pub struct Agenda<E> {
    entries: BinaryHeap<Entry<E>>,
    added: u64,
}

impl<E> Default for Agenda<E> {
    fn default() -> Self {
        Self { entries: BinaryHeap::new(), added: 0 }
    }
}

impl<E> Agenda<E> {
    pub fn add(&mut self, at: Ns, event: E) {
        self.added += 1;
        self.entries.push(Entry { at, turn: self.added, event });
    }

    pub fn next_time(&self) -> Option<Ns> {
        self.entries.peek().map(|entry| entry.at)
    }

    /// The next event, if it is due by `until`.
    pub fn take(&mut self, until: Ns) -> Option<(Ns, E)> {
        self.next_time().filter(|at| *at <= until)?;
        self.entries.pop().map(|entry| (entry.at, entry.event))
    }
}
