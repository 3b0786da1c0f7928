//! The plugin's side of the C ABI, for a plugin in Rust.
//!
//! Rust has no stable ABI of its own, so a Rust plugin goes through the C one, and need not be built
//! by the compiler that built its host.

pub mod evicting;
pub mod export;
