//! The one interface of schemes, built in or loaded: the hooks, and what a hook may know and do.
//!
//! What is `pub` here is the supported API, as `roadcache::plugin`.

mod about;
pub(crate) mod erased;
mod hooks;
pub(crate) mod node;
mod values;

pub use about::{About, Parameter};
pub use hooks::Scheme;
pub use node::Node;
pub use values::{Ask, Motion, Neighbour, Packet, Profile, Role, Stored, To};
