//! Centrality within one hop: equation 1 of CCMPCH (Yao, Xu, Deng, Wu and Li, IEEE T-ITS 2022).

use crate::model::NodeId;

/// A beacon lists no more than this.
pub const MOST_NEIGHBOURS: usize = 255;

type Row = [u64; MOST_NEIGHBOURS.div_ceil(64)];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Centrality {
    pub degree: usize,
    /// The share of the shortest paths between two neighbours that pass through the node, averaged
    /// over all pairs. Only the node and its neighbours can be on a path.
    pub betweenness: f64,
}

impl Centrality {
    /// `neighbours` is in order of id, and `hears(i)` gives whom the i-th of them hears. Two are
    /// linked if either hears the other.
    pub fn of<I>(neighbours: &[NodeId], hears: impl Fn(usize) -> I) -> Self
    where
        I: IntoIterator<Item = NodeId>,
    {
        let neighbours = &neighbours[..neighbours.len().min(MOST_NEIGHBOURS)];
        let degree = neighbours.len();
        if degree < 2 {
            return Self { degree, betweenness: 0.0 };
        }
        let mut links = vec![Row::default(); degree];
        for a in 0..degree {
            for b in hears(a).into_iter().filter_map(|id| neighbours.binary_search(&id).ok()) {
                links[a][b / 64] |= 1 << (b % 64);
                links[b][a / 64] |= 1 << (a % 64);
            }
        }
        let mut paths = 0.0;
        for (a, row) in links.iter().enumerate() {
            for b in (0..a).filter(|b| row[b / 64] >> (b % 64) & 1 == 0) {
                let others: u32 =
                    row.iter().zip(&links[b]).map(|(x, y)| (x & y).count_ones()).sum();
                paths += 1.0 / f64::from(1 + others);
            }
        }
        Self { degree, betweenness: paths / (degree * (degree - 1) / 2) as f64 }
    }

    /// Equation 1.
    pub fn bridging(self) -> f64 {
        self.degree as f64 * self.betweenness
    }
}
