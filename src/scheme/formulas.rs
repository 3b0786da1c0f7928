//! The formulas of CSPC and ctxCAP that the C ABI offers alone.

pub use super::cspc::{level, probability};
pub use super::ctxcap::score::{Content, Proximity};
