//! The vocabulary that every layer shares: names, packets, profiles, parameters and errors. Nothing
//! here makes a decision.
//!
//! Imports: nothing.

mod density;
mod error;
mod geometry;
pub mod guard;
mod header;
pub mod message;
mod name;
mod packet;
pub mod parameter;
mod profile;
mod random;
mod routes;
mod spelling;
mod text;
pub mod tlv;
mod trail;

pub use density::DensityMap;
pub use error::Error;
pub use geometry::Vec2;
pub use header::{Answerer, Field, Header};
pub use name::{Key, KeyMap, Name};
pub use packet::{Arrival, Data, Face, Interest, NackReason, Packet};
pub use profile::{Kind, NodeId, Privacy, Profile, Refusal, Role};
pub use random::{Random, random_stream};
pub use routes::{Prefixes, Routes};
pub use spelling::unknown_name;
pub use trail::Trail;

/// A span of simulated time, or an instant counted from the start of the run.
pub type Time = std::time::Duration;
