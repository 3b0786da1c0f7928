//! One run, with no I/O: its plan, the demand, and in `network` all its Agents with their routes
//! and metrics. A host supplies time and links.
//!
//! Imports: `model`, `scheme`, `forwarding`, `policy`, `node`, `mobility`.

#[cfg(feature = "cli")]
mod births;
#[cfg(feature = "cli")]
mod catalogue;
#[cfg(feature = "cli")]
mod consumer;
#[cfg(feature = "cli")]
mod course;
pub mod network;
#[cfg(feature = "cli")]
mod plan;
#[cfg(feature = "cli")]
mod regions;
#[cfg(feature = "cli")]
mod requests;
#[cfg(feature = "cli")]
mod run;
#[cfg(feature = "cli")]
mod stack;
#[cfg(feature = "cli")]
mod station;
#[cfg(feature = "cli")]
mod vitals;

#[cfg(feature = "cli")]
pub use catalogue::{Catalogue, ContentType};
#[cfg(feature = "cli")]
pub use course::Course;
#[cfg(feature = "cli")]
pub use plan::{
    Arrivals, Channel, Demand, Link, Loss, Plan, RadioModel, Standard, Station, Trip, Wire,
};
#[cfg(feature = "cli")]
pub use regions::Regions;
#[cfg(feature = "cli")]
pub use requests::{Pace, Requests};
#[cfg(feature = "cli")]
pub use run::{Run, Watch};
#[cfg(feature = "cli")]
pub use stack::{Command, Errand, FORWARDER, Hop, NewStack, Orders, Stack};
