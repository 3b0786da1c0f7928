//! The borders with other languages. This is the only unsafe code.
//!
//! `c` is the C ABI, and `plugin` calls code that is written against it. The rest is what the C++
//! module calls: there cxx turns a C++ exception into an error, and aborts on a panic, so neither
//! crosses the border.
#![allow(unsafe_code)]

#[cfg(feature = "bridge")]
mod bridge;
pub mod c;
#[cfg(feature = "bridge")]
mod convert;
pub mod plugin;
#[cfg(feature = "bridge")]
mod port;
#[cfg(feature = "bridge")]
mod script;
#[cfg(feature = "ns3")]
mod session;

#[cfg(feature = "ns3")]
pub use session::simulate;
