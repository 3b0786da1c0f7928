//! Caching schemes for vehicular named data networks.
//!
//! The modules below serve the `roadcache` binary, the C++ module and the project's own tests.
//! They are hidden because they are not a supported Rust API, and may change in any release.

mod error;
mod guard;
#[warn(missing_docs)]
pub mod plugin;

pub use error::Error;
#[doc(hidden)]
pub use ffi::plugin::exit_on_fault;

#[doc(hidden)]
pub mod cluster;
#[doc(hidden)]
pub mod context;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod experiment;
mod ffi;
#[doc(hidden)]
pub mod forwarding;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod input;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod mobility;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod network;
#[doc(hidden)]
pub mod node;
#[doc(hidden)]
pub mod policy;
#[doc(hidden)]
pub mod popularity;
#[doc(hidden)]
pub mod registry;
#[doc(hidden)]
pub mod replacement;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod scenario;
#[doc(hidden)]
pub mod scheme;
#[doc(hidden)]
#[cfg(feature = "cli")]
pub mod simulation;
