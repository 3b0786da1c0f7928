//! A scheme's own measurements.

use std::collections::BTreeMap;

/// Named ratios of two sums. A mean is the case where each amount comes with a `per` of 1.
#[derive(Clone, Debug, Default)]
pub struct Figures(BTreeMap<&'static str, (f64, f64)>);

impl Figures {
    pub fn add(&mut self, figure: &'static str, amount: f64, per: f64) {
        let sums = self.0.entry(figure).or_default();
        *sums = (sums.0 + amount, sums.1 + per);
    }

    pub fn merge(&mut self, other: &Self) {
        for (figure, (amount, per)) in &other.0 {
            self.add(figure, *amount, *per);
        }
    }

    /// The two sums, which can be added to those of other nodes.
    pub fn sums(&self, figure: &str) -> (f64, f64) {
        self.0.get(figure).copied().unwrap_or_default()
    }

    /// `None` for a ratio over nothing.
    pub fn get(&self, figure: &str) -> Option<f64> {
        self.0.get(figure).filter(|(_, per)| *per > 0.0).map(|(amount, per)| amount / per)
    }
}
