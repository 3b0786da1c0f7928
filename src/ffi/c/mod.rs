//! The C ABI. cbindgen makes `include/roadcache.h` of this folder, comments included.
//!
//! What is released never changes. A struct that starts with `size` may gain fields at its end,
//! beyond its present `sizeof`, and zero must mean in them what their absence meant.
#![allow(non_camel_case_types)]

pub mod input;
pub mod plugin;
pub mod status;
