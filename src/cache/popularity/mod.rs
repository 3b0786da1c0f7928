//! Estimators of how often a name will be requested.

mod average;
mod counts;
mod regression;
mod sketch;

pub use average::{Level, MovingAverage};
pub use counts::Counts;
pub use regression::{Forecast, Parabola};
pub use sketch::Sketch;
