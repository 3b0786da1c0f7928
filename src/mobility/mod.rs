//! Where vehicles are: readers of movement files, and generators.

mod format;
mod highway;
mod ns2;
mod trace;
mod track;

pub use format::read;
pub use highway::Highway;
pub use trace::{Trace, Vehicle};
pub use track::{Leg, Track, Waypoint};
