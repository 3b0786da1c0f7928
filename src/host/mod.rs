//! What lies under the Agents: time, radios and wires. All that differs between hosts is here.
//!
//! Imports: `model`, `scheme`, `forwarding`, `policy`, `node`, `mobility`, `simulation`, `plugin`.

#[cfg(feature = "bridge")]
pub mod ns3;
