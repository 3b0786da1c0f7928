//! A result folder: what was asked for, the records of the runs, and what is read from them.

mod claim;
pub mod confirmation;
mod folder;
mod manifest;
mod merge;
pub mod metric;
mod records;
pub mod rows;
pub mod verdict;

pub use claim::{Claim, Stated, Test};
pub use folder::{Folder, RunId, Writer};
pub use manifest::*;
pub use records::{Records, Results};
