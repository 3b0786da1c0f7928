//! Schemes and replacement policies of your own.
//!
//! Implement [`Scheme`], [`Replacement`] or both. In a `cdylib` crate,
//! [`export_plugin`](crate::export_plugin) makes them a file for `roadcache --plugin FILE` and
//! ndnSIM's `--cs-plugin=FILE`. [`Definition::register`] adds them to the present process instead.
//!
//! ```
//! use roadcache::plugin::{About, Definition, Node, Packet, Scheme};
//!
//! struct Edge;
//!
//! impl Scheme for Edge {
//!     const ABOUT: About = About::new("edge", "keep a copy one link from the consumer");
//!
//!     fn new(_: &Node) -> Self {
//!         Self
//!     }
//!
//!     fn admit(&mut self, _: &Node, data: &Packet) -> bool {
//!         data.interest_hops == 1
//!     }
//! }
//!
//! roadcache::export_plugin!(Definition::new().scheme::<Edge>());
//! ```

// Besides that API, this folder loads plugins and calls them as schemes and replacements.
//
// Imports: `model`, `cache`, `scheme`, `policy`, `capi`.
#![allow(unsafe_code)]

mod convert;
mod definition;
mod entry;
mod fault;
mod file;
mod node;
mod python;
mod remote;
mod replacement;
mod rules;
mod rust;
mod scheme;
mod toolbox;

use std::path::Path;

#[doc(hidden)]
pub use fault::exit_on_fault;
#[cfg(feature = "cli")]
pub(crate) use file::load_unchanged;

use crate::model::Error;
pub use crate::policy::registry::Plugin;
pub use crate::scheme::interface::{
    About, Ask, Motion, Neighbour, Node, Packet, Parameter, Profile, Role, Scheme, Stored, To,
};
pub use crate::scheme::kernels;
pub use rust::evicting::{Cache, Entry, Replacement};
pub use rust::export::Definition;

/// Loads a plugin's shared library or Python file, so that a policy's text can name what it defines.
///
/// This runs the file's code with all the rights of the process, so load only what you would run.
/// It is never unloaded. Loading the same bytes again returns the first load.
///
/// # Errors
/// [`Error::BadPlugin`] if the file is no plugin, is for another ABI version, or defines a name that
/// is invalid or taken.
pub fn load(path: &Path) -> Result<Plugin, Error> {
    file::load(path)
}

/// Every file that [`load`] has loaded, in order.
pub fn loaded() -> Vec<Plugin> {
    crate::policy::registry::plugins()
}

/// Makes a `cdylib` crate a plugin, from a [`Definition`]. Use it once in a crate.
#[macro_export]
macro_rules! export_plugin {
    ($definition:expr) => {
        #[unsafe(no_mangle)]
        extern "C" fn roadcache_plugin_entry() -> *const ::std::ffi::c_void {
            static DEFINITION: ::std::sync::OnceLock<$crate::plugin::Definition> =
                ::std::sync::OnceLock::new();
            DEFINITION.get_or_init(|| $definition).as_ptr()
        }
    };
}
