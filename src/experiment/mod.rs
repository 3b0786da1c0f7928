//! Many runs: `design` lists them, worker processes make them, `results` keeps and judges their
//! records, and `report` draws them.
//!
//! Imports: `model`, `scheme`, `forwarding`, `policy`, `node`, `plugin`, `input`, `simulation`,
//! `scenario`, `host`.

pub mod bound;
pub mod campaign;
mod checksum;
pub mod design;
mod film;
mod job;
mod pool;
mod progress;
pub mod report;
pub mod results;
pub mod script;
pub mod slurm;
pub mod statistics;
mod subject;
pub mod table;

pub use film::{Camera, Film};
pub use job::{Job, Outcome};
pub use pool::serve;
use pool::{Event, run_all};
pub use progress::Progress;
pub use subject::Subject;

/// A run's record, as parsed JSON. It is passed on whole, whatever fields it has.
pub type Record = serde_json::Map<String, serde_json::Value>;
