//! Whole runs on the hosts, against theory and against each other.

mod agreement;
mod medium;
mod stack;
#[path = "../support/mod.rs"]
mod support;
