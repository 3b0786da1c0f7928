//! The C ABI's two calls that add a plugin.

use std::ffi::c_char;
use std::path::Path;

use super::{definition, file};
use crate::capi::input::{check_pointer, text};
use crate::capi::scheme::roadcache_plugin;
use crate::capi::status::{call, roadcache_status};

/// Adds a scheme or a replacement that is part of this program. The structs and texts are copied,
/// and the callbacks must stay callable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_plugin_register(
    plugin: *const roadcache_plugin,
) -> roadcache_status {
    call(|| {
        check_pointer(plugin, "plugin")?;
        Ok(unsafe { definition::register(plugin, None) }?)
    })
}

/// Loads a shared library or a Python file, runs its code, and adds what it defines. It is never
/// unloaded. Loading the same bytes again does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_plugin_load(path: *const c_char) -> roadcache_status {
    call(|| Ok(file::load(Path::new(unsafe { text(path, "path") }?)).map(drop)?))
}
