//! A result folder: what was asked for, the records of the runs, and what is read from them.

mod cell;
mod claim;
pub mod confirmation;
mod folder;
mod manifest;
mod merge;
pub mod metric;
mod pack;
mod records;
pub mod rows;
pub mod settings;
pub mod verdict;
pub mod warnings;

pub use cell::{Cell, Point};
pub use claim::{Claim, Stated, Test};
pub use folder::{Folder, RunId, Writer};
pub use manifest::*;
pub use records::{Records, Results};
