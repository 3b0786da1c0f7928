//! One run of a plan, with no I/O: a host supplies time and links, and carries out its commands.

mod catalogue;
mod consumer;
mod plan;
mod run;
mod station;

pub use catalogue::{Catalogue, ContentType};
pub use plan::{
    Arrivals, Channel, Demand, Link, Loss, Plan, RadioModel, Standard, Station, Trip, Wire,
};
pub use run::{Command, Host, Run};
