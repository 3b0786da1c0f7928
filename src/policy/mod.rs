//! From a policy's text to a scheme and a replacement: the grammar, the registry of built-in and
//! loaded names, and the lone store that a text alone makes.
//!
//! Imports: `model`, `cache`, `scheme`.

mod grammar;
pub mod lone;
pub mod registry;

pub use grammar::{Policy, PolicyError};
