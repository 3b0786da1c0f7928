//! One node's frames, forwarder and forwarding, in virtual time.

mod forwarder;
mod peer;
mod spray;
#[path = "../support/mod.rs"]
mod support;
mod wire;
