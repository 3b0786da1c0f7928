//! Consistent hashing with virtual nodes, on a ring of 2³² points.

use crate::model::{Key, NodeId};

#[derive(Clone, Debug, Default)]
pub struct Ring {
    /// In clockwise order.
    points: Vec<(u32, NodeId)>,
}

fn point_of(key: Key) -> u32 {
    (key.0 >> 32) as u32
}

impl Ring {
    /// Each of `nodes` gets `virtual_nodes` points, which depend on its id alone.
    pub fn new(nodes: &[NodeId], virtual_nodes: u32) -> Self {
        let place = |node: NodeId, replica: u32| {
            let seed = u64::from(node) << 32 | u64::from(replica);
            (point_of(Key::of(&seed.to_be_bytes())), node)
        };
        let mut points: Vec<_> =
            nodes.iter().flat_map(|node| (0..virtual_nodes).map(|n| place(*node, n))).collect();
        points.sort_unstable();
        Self { points }
    }

    /// The first node clockwise from the content. `None` on an empty ring.
    pub fn owner(&self, content: Key) -> Option<NodeId> {
        let next = self.points.partition_point(|(point, _)| *point < point_of(content));
        self.points.get(next).or(self.points.first()).map(|(_, node)| *node)
    }
}
