//! The C ABI. cbindgen makes `include/roadcache.h` of this folder, comments included.
//!
//! What is released never changes. A struct that starts with `size` may gain fields at its end,
//! beyond its present `sizeof`, and zero must mean in them what their absence meant.
//!
//! The header lists the functions in the order of these modules.
//!
//! Imports: `model`, `cache`, `scheme`, `forwarding`, `policy`, `node`.
#![allow(non_camel_case_types, unsafe_code)]

pub mod status;

mod listing;

mod lone;

pub mod config;

mod agent;

mod action;

mod report;

mod formulas;

pub mod kernels;

pub mod callbacks;

pub mod node;

pub mod scheme;

pub mod input;
