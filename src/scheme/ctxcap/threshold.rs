//! The least P that a node admits.

use std::collections::VecDeque;

use crate::scheme::interface::Node;

/// Scenario 2 of the paper lets density set the rest, up to 1.
const DENSITY_FLOOR: f64 = 0.7;
/// The P values that `auto` looks back over.
const HISTORY: usize = 256;

pub enum Threshold {
    Fixed(f64),
    /// Higher where vehicles are many.
    Dense,
    Sparse,
    Auto(Quantile),
}

impl Threshold {
    /// The threshold that a newcomer of value `score` meets.
    pub fn against(&mut self, node: &Node, score: f64) -> f64 {
        match self {
            Self::Fixed(threshold) => *threshold,
            Self::Dense => DENSITY_FLOOR + (1.0 - DENSITY_FLOOR) * node.density(),
            Self::Sparse => DENSITY_FLOOR + (1.0 - DENSITY_FLOOR) * (1.0 - node.density()),
            Self::Auto(quantile) => quantile.add(score),
        }
    }
}

/// A quantile of the last [`HISTORY`] values.
pub struct Quantile {
    share: f64,
    by_age: VecDeque<f64>,
    by_size: Vec<f64>,
}

impl Quantile {
    pub fn new(share: f64) -> Self {
        Self { share, by_age: VecDeque::new(), by_size: Vec::new() }
    }

    /// Returns the quantile by nearest rank, `value` included.
    fn add(&mut self, value: f64) -> f64 {
        let place = |sorted: &[f64], value: f64| sorted.partition_point(|other| *other < value);
        if self.by_age.len() == HISTORY
            && let Some(oldest) = self.by_age.pop_front()
        {
            self.by_size.remove(place(&self.by_size, oldest));
        }
        self.by_age.push_back(value);
        self.by_size.insert(place(&self.by_size, value), value);
        let rank = (self.share * self.by_size.len() as f64).ceil() as usize;
        self.by_size[rank.saturating_sub(1)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quantile_follows_the_recent_values() {
        let mut quantile = Quantile::new(0.75);
        assert_eq!([4.0, 1.0, 3.0, 2.0].map(|value| quantile.add(value)), [4.0, 4.0, 4.0, 3.0]);
        // Of 745 to 1,000, the 192nd.
        assert_eq!((5..=1000).map(|value| quantile.add(value.into())).last(), Some(936.0));
    }
}
