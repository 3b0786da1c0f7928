//! Runs in processes of their own, and what is made of their records.

mod job;
mod pool;
pub mod statistics;
pub mod table;

pub use job::{Job, check_host};
pub use pool::{Event, run_all, serve};

/// A run's record, as parsed JSON. It is passed on whole, whatever fields it has.
pub type Record = serde_json::Map<String, serde_json::Value>;
