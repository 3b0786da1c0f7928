//! Who can reach whom, and the shortest paths that `routed` forwarding follows.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::model::{NodeId, Vec2};

/// One node's radio on one channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Antenna {
    pub channel: usize,
    pub range_m: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Topology {
    pub antennas: Vec<(NodeId, Antenna)>,
    pub wires: Vec<(NodeId, NodeId)>,
    /// Whether the longer of two ranges links two nodes, rather than the shorter.
    pub longer_range_links: bool,
}

/// The links that work both ways at one instant.
pub struct Graph {
    pub radio: Vec<Vec<NodeId>>,
    wired: Vec<Vec<NodeId>>,
    positions: Vec<Vec2>,
}

impl Topology {
    /// `positions` is by node id, and `None` for a node that is not there.
    pub fn graph(&self, positions: &[Option<Vec2>]) -> Graph {
        let position = |id: NodeId| positions.get(id as usize).copied().flatten();
        let link = |lists: &mut [Vec<NodeId>], a: NodeId, b: NodeId| {
            lists[a as usize].push(b);
            lists[b as usize].push(a);
        };
        let mut wired = vec![Vec::new(); positions.len()];
        for &(a, b) in &self.wires {
            if position(a).and(position(b)).is_some() {
                link(&mut wired, a, b);
            }
        }
        let present: Vec<(NodeId, Antenna, Vec2)> =
            self.antennas.iter().filter_map(|&(id, it)| Some((id, it, position(id)?))).collect();
        let side_m = present.iter().map(|(_, it, _)| it.range_m).fold(1.0, f64::max);
        let mut cells: FxHashMap<(i64, i64), Vec<usize>> = FxHashMap::default();
        let mut radio = vec![Vec::new(); positions.len()];
        for (index, &(a, own, at)) in present.iter().enumerate() {
            let (x, y) = at.cell(side_m);
            let around = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| (x, y)));
            for &(b, other, there) in
                around.filter_map(|it| cells.get(&it)).flatten().map(|i| &present[*i])
            {
                let pick = if self.longer_range_links { f64::max } else { f64::min };
                if own.channel == other.channel
                    && at.distance(there) <= pick(own.range_m, other.range_m)
                {
                    link(&mut radio, a, b);
                }
            }
            cells.entry((x, y)).or_default().push(index);
        }
        Graph {
            radio,
            wired,
            positions: positions.iter().map(|it| it.unwrap_or_default()).collect(),
        }
    }
}

impl Graph {
    fn neighbours(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        self.radio[id as usize].iter().chain(&self.wired[id as usize]).copied()
    }

    /// Each node's next hop on a path of fewest links to any of `sources`. A tie goes to the nearer
    /// neighbour, then to the lower id.
    pub fn next_hops(&self, sources: &[NodeId]) -> Vec<Option<NodeId>> {
        let count = self.positions.len();
        let mut hops = vec![u32::MAX; count];
        let mut next: Vec<Option<NodeId>> = vec![None; count];
        let mut queue: VecDeque<NodeId> =
            sources.iter().copied().filter(|id| (*id as usize) < count).collect();
        queue.iter().for_each(|id| hops[*id as usize] = 0);
        while let Some(via) = queue.pop_front() {
            let reach = hops[via as usize] + 1;
            for node in self.neighbours(via).map(|id| id as usize) {
                let rank =
                    |id: NodeId| (self.positions[node].distance(self.positions[id as usize]), id);
                if hops[node] == u32::MAX {
                    (hops[node], next[node]) = (reach, Some(via));
                    queue.push_back(node as NodeId);
                } else if hops[node] == reach && next[node].is_some_and(|old| rank(via) < rank(old))
                {
                    next[node] = Some(via);
                }
            }
        }
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// RSUs 0 and 1 at 0 m and 500 m, and vehicles 2, 3 and 4 at 300 m, 340 m and 420 m.
    fn road(longer_range_links: bool) -> Vec<Option<NodeId>> {
        let nodes = [(0.0, 500.0), (500.0, 500.0), (300.0, 100.0), (340.0, 100.0), (420.0, 100.0)];
        let antennas =
            (0..).zip(nodes.map(|(_, range_m)| Antenna { channel: 0, range_m })).collect();
        let topology = Topology { antennas, wires: Vec::new(), longer_range_links };
        topology.graph(&nodes.map(|(x, _)| Some(Vec2::new(x, 0.0)))).next_hops(&[0, 1])
    }

    #[test]
    fn the_longer_range_leads_straight_to_the_nearer_rsu() {
        assert_eq!(road(true), [None, None, Some(1), Some(1), Some(1)]);
    }

    #[test]
    fn two_way_links_need_relays() {
        assert_eq!(road(false), [None, None, Some(3), Some(4), Some(1)]);
    }
}
