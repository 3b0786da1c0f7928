//! What lies under the Agents: time, radios and wires. All that differs between hosts is here.
//!
//! Imports: `model`, `scheme`, `forwarding`, `policy`, `node`, `mobility`, `simulation`, `plugin`.

#[cfg(feature = "cli")]
mod choice;
#[cfg(feature = "cli")]
pub mod native;
#[cfg(feature = "bridge")]
mod ns3;

#[cfg(feature = "cli")]
pub use choice::Host;
