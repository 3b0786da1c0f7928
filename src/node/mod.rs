//! One node: its Agent, the frames that it sends, and the forwarder that stands in for NFD.
//!
//! Imports: `model`, `cache`, `scheme`, `forwarding`, `policy`.

mod agent;
mod forwarder;
mod pit;
mod standalone;
mod tally;
pub mod wire;

pub use agent::{Action, Agent, Lookup, Outlet, Passage, Setup};
pub use forwarder::{Forwarder, Output};
pub use standalone::Standalone;
pub use tally::Tally;
