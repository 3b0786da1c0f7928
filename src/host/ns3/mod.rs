//! Hosts `ns3` and `ndnsim`, and a user's own ndnSIM script: what the C++ module calls.
//!
//! cxx turns a C++ exception into an error, and aborts on a panic, so neither crosses the border.
#![allow(unsafe_code)]

mod bridge;
mod convert;
#[cfg(feature = "ns3")]
mod launch;
#[cfg(feature = "ndnsim")]
mod nfd;
mod port;
mod script;
#[cfg(feature = "ns3")]
mod session;
mod sidecar;
mod values;

#[cfg(feature = "ns3")]
pub use launch::on_ns3;
#[cfg(feature = "ndnsim")]
pub use {launch::on_ndnsim, nfd::NFD};
