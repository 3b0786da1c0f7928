//! One node: its Agent, its store and its forwarder.

mod agent;
mod forwarder;
mod pit;
mod standalone;
pub mod store;
mod tally;
pub mod wire;

pub use agent::{Action, Agent, Lookup, Outlet, Passage, Setup};
pub use forwarder::{Forwarder, Output};
pub use standalone::Standalone;
pub use tally::Tally;
