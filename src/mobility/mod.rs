//! Where vehicles are: readers of movement files, and generators.
//!
//! Imports: `model`, `input`.

mod city;
mod driver;
mod export;
mod fcd;
mod format;
mod grid;
mod gtfs;
mod highway;
mod limits;
mod ns2;
mod one;
mod porto;
mod positions;
mod projection;
mod samples;
mod sites;
mod streets;
mod sumo;
mod taxi;
mod trace;
mod track;
mod window;
mod xml;

pub use city::{City, CityMotion, CityVehicle, Kind, Profile};
pub use export::{write_csv, write_ns2};
pub use format::{read, read_window};
pub use grid::Grid;
pub use highway::Highway;
pub use porto::{Porto, PortoMotion};
pub use projection::Projection;
pub use sites::read_sites;
pub use trace::{Trace, Vehicle};
pub use track::{Leg, Stretch, Track, Waypoint};
pub use window::Window;

/// Why a generator made no motion.
#[derive(Debug, thiserror::Error)]
pub enum MobilityError {
    /// A file that the user must correct.
    #[error(transparent)]
    Input(#[from] crate::input::InputError),
    /// A setting that the user must correct, or a program to install.
    #[error("{0}")]
    Setting(String),
    /// SUMO or a write failed.
    #[error("{0}")]
    Failed(String),
}

fn require(holds: bool, otherwise: &str) -> Result<(), MobilityError> {
    if holds { Ok(()) } else { Err(MobilityError::Setting(otherwise.to_owned())) }
}
