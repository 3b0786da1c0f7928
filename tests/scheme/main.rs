//! The schemes: their kernels, and their stories in virtual time.

mod ccmpch;
mod city;
mod conformance;
mod convoy;
mod cscoc;
mod demand;
mod interface;
mod kernels;
mod placement;
mod roster;
#[path = "../support/mod.rs"]
mod support;
