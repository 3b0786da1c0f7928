//! One node: its Agent, its store and its forwarder.

pub mod store;
