//! The prefixes that producers announce, and one node's next hop to each.

use std::sync::Arc;

use super::{KeyMap, Name, NodeId};

/// Announced prefixes, numbered in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub struct Prefixes(KeyMap<usize>);

impl Prefixes {
    pub fn add(&mut self, prefix: &Name) -> usize {
        let next = self.0.len();
        *self.0.entry(prefix.key()).or_insert(next)
    }

    pub fn longest_match(&self, name: &Name) -> Option<usize> {
        name.prefix_keys().filter_map(|key| self.0.get(&key).copied()).last()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Routes {
    pub prefixes: Arc<Prefixes>,
    /// By prefix number. Empty under a forwarding that is given no routes.
    pub next_hops: Vec<Option<NodeId>>,
}

impl Routes {
    pub fn next_hop(&self, name: &Name) -> Option<NodeId> {
        *self.next_hops.get(self.prefixes.longest_match(name)?)?
    }
}
