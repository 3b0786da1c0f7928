//! The formulas of CSPC and ctxCAP that the C ABI offers alone.

#[allow(clippy::duplicate_mod)]
#[path = "ctxcap/score.rs"]
mod score;

pub use score::{Content, Proximity};

/// CSPC's equation 8: 1 for the most popular contents, `levels` for the least.
pub fn level(popularity: f64, lowest: f64, highest: f64, levels: u64) -> u64 {
    if highest <= lowest {
        return 1;
    }
    // The nudge keeps a count that lies exactly on a boundary from being rounded below it.
    let steps = levels as f64 * (popularity / lowest).ln() / (highest / lowest).ln() + 1e-9;
    levels.saturating_sub(steps as u64).max(1)
}

/// CSPC's equation 6.
pub fn probability(weights: [f64; 3], terms: [f64; 3]) -> f64 {
    weights.iter().zip(terms).map(|(weight, term)| weight * term).sum::<f64>().clamp(0.0, 1.0)
}
