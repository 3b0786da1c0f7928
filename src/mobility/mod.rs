//! Where vehicles are: readers of movement files, and generators.
//!
//! Imports: `model`, `input`.

mod area;
mod city;
mod clean;
mod coordinates;
mod driver;
mod export;
mod extent;
mod fcd;
mod format;
mod grid;
mod gtfs;
mod highway;
mod limits;
mod log;
mod ns2;
mod one;
mod plot;
mod porto;
mod projection;
mod samples;
mod selection;
mod sites;
mod streets;
mod sumo;
mod taxi;
mod trace;
mod track;
mod window;
mod xml;

pub use area::Area;
pub use city::{City, CityMotion, CityVehicle, Kind, Profile};
pub use export::{write_csv, write_ns2};
pub use extent::bounds;
pub use format::{read, read_selected};
pub use grid::Grid;
pub use highway::Highway;
pub use plot::plot;
pub use porto::{Porto, PortoMotion};
pub use projection::Projection;
pub use selection::Selection;
pub use sites::read_sites;
pub use trace::{Trace, Vehicle};
pub use track::{Leg, Stretch, Track, Waypoint};
use window::Window;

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
