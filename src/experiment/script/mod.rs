//! A user's own built ndnSIM script as the subject of many runs.

mod launch;
mod linkage;
mod program;
mod workplace;

pub use launch::{Launch, changed_input};
pub use program::{Options, Script};
pub use workplace::OUTPUTS;
