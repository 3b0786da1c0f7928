//! Whole runs on the hosts, against theory and against each other.

mod stack;
#[path = "../support/mod.rs"]
mod support;
