//! What others build on: the Rust API, the installed C library, and plugins.

mod api;
mod cooperation;
mod installed;
mod plugins;
mod python;
mod released;
#[path = "../support/mod.rs"]
mod support;
