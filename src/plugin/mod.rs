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

use std::path::Path;

use crate::Error;
pub use crate::ffi::plugin::export::Definition;
pub use crate::ffi::plugin::lent::{Cache, Entry, Motion, Neighbour, Node, Packet, Role};
pub use crate::ffi::plugin::traits::{About, Parameter, Replacement, Scheme};
pub use crate::registry::Plugin;

/// Loads a plugin's shared library, so that a policy's text can name what it defines.
///
/// This runs the file's code with all the rights of the process, so load only what you would run.
/// It is never unloaded. Loading the same bytes again returns the first load.
///
/// # Errors
/// [`Error::BadPlugin`] if the file is no plugin, is for another ABI version, or defines a name that
/// is invalid or taken.
pub fn load(path: &Path) -> Result<Plugin, Error> {
    crate::ffi::plugin::load(path)
}

/// Every file that [`load`] has loaded, in order.
pub fn loaded() -> Vec<Plugin> {
    crate::registry::plugins()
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
