//! The four schemes that CCMPCH is compared with.
//!
//! Each is a reconstruction from the few lines that CCMPCH's paper gives it, not from its own paper.

pub mod ccmp;
pub mod ccsamp;
pub mod comp;
pub mod dpc;
mod selection;
mod shares;
