//! Caching schemes for vehicular named data networks.
//!
//! The supported Rust API is what these pages show:
//!
//! - [`plugin`]: write a scheme or a replacement policy, and compare it with the built-in ones on
//!   every scenario of the `roadcache` command, or in an ndnSIM script.
//! - [`Store`]: one cache under any replacement policy, with no network around it.
//!
//! Neither needs ns-3, so depend on the crate with `default-features = false`. To host whole Agents
//! in another simulator, use the C ABI of `include/roadcache.h`.
//!
//! The other modules serve the binary, the C++ module and the project's own tests. They are hidden,
//! and may change in any release.
#![warn(missing_docs)]

pub mod plugin;

pub use model::Error;
pub use policy::lone::{Insertion, Store, key};

#[doc(hidden)]
pub mod cache;
mod capi;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod experiment;
#[doc(hidden)]
pub mod forwarding;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod input;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod mobility;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod node;
#[doc(hidden)]
pub mod policy;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod scenario;
#[doc(hidden)]
pub mod scheme;
#[doc(hidden)]
pub mod simulation;
