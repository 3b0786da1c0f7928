//! The vocabulary that every layer shares. Nothing here makes a decision.

mod geometry;
mod name;
pub mod parameter;
mod random;
mod spelling;

pub use geometry::Vec2;
pub use name::{Key, KeyMap, Name};
pub use random::{Random, random_stream};
pub use spelling::unknown_name;

/// A span of simulated time, or an instant counted from the start of the run.
pub type Time = std::time::Duration;
