//! Loads a plugin's file.

use std::error::Error as _;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
use sha2::{Digest, Sha256};

use crate::capi::scheme::roadcache_plugin;
use crate::model::Error;
use crate::policy::registry::{self, Plugin};

type Entry = unsafe extern "C" fn() -> *const roadcache_plugin;

/// Two threads that load one file must not both find it new.
static LOADING: Mutex<()> = Mutex::new(());

fn bad(path: &Path, cause: impl Display) -> Error {
    Error::BadPlugin(format!("plugin {}: {cause}", path.display()))
}

pub fn load(path: &Path) -> Result<Plugin, Error> {
    open(identify(path).map_err(|cause| bad(path, cause))?)
}

/// Loads what another process has loaded. Of a file that has changed since, no code runs.
#[cfg(feature = "cli")]
pub fn load_unchanged(plugin: &Plugin) -> Result<(), Error> {
    check_unchanged(plugin)?;
    open(plugin.clone()).map(drop)
}

fn check_unchanged(Plugin { path, sha256 }: &Plugin) -> Result<(), Error> {
    match identify(path).map_err(|cause| bad(path, cause))?.sha256 {
        now if now == *sha256 => Ok(()),
        now => Err(bad(
            path,
            format!("it has changed since it was loaded: its SHA-256 was {sha256}, and is {now}"),
        )),
    }
}

fn identify(path: &Path) -> Result<Plugin, Box<dyn std::error::Error>> {
    // The loader would look for a bare name on its own search path.
    let path: PathBuf = path.canonicalize()?;
    if !path.is_file() {
        return Err("it is not a file".into());
    }
    path.to_str().ok_or("its path is not UTF-8, so no record could name it")?;
    let bytes = fs::read(&path)?;
    if !is_python(&path) {
        if !bytes.starts_with(b"\x7fELF") {
            return Err("it is not a shared library, nor named as a Python file; compile it with \
                        -shared -fPIC"
                .into());
        }
        if is_truncated(&bytes) {
            return Err("it is truncated".into());
        }
    }
    Ok(Plugin { path, sha256: format!("{:x}", Sha256::digest(bytes)) })
}

fn is_python(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "py")
}

/// The loader maps such a file, and then dies of SIGBUS. Linkers put the section table last.
fn is_truncated(elf: &[u8]) -> bool {
    let is_64_bit_little_endian = elf.get(4..6) == Some(&[2, 1]);
    let Some(header) = elf.first_chunk::<64>() else { return true };
    let number = |at: usize, width: usize| {
        header[at..at + width].iter().rev().fold(0, |sum, byte| sum << 8 | u64::from(*byte))
    };
    let (table, entry_size, entries) = (number(40, 8), number(58, 2), number(60, 2));
    is_64_bit_little_endian && table.saturating_add(entry_size * entries) > elf.len() as u64
}

fn open(plugin: Plugin) -> Result<Plugin, Error> {
    let _alone = LOADING.lock().unwrap_or_else(PoisonError::into_inner);
    for known in registry::plugins() {
        if known.sha256 == plugin.sha256 {
            return Ok(known);
        }
        if known.path == plugin.path {
            return Err(bad(
                &known.path,
                "it has changed since it was loaded, and cannot be loaded twice",
            ));
        }
    }
    let path = plugin.path.as_path();
    if is_python(path) {
        let defined = super::python::load(path).map_err(|cause| bad(path, cause))?;
        check_unchanged(&plugin)?;
        unsafe { super::definition::register(defined, Some(plugin.clone())) }?;
        return Ok(plugin);
    }
    // With RTLD_NOW a missing symbol is an error here, and not in the middle of a run.
    let library = unsafe { Library::open(Some(path), RTLD_NOW | RTLD_LOCAL) }.map_err(|error| {
        let cause = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        bad(path, cause.trim_start_matches(&format!("{}: ", path.display())))
    })?;
    check_unchanged(&plugin)?;
    let entry = unsafe { library.get::<Entry>(c"roadcache_plugin_entry") }.map_err(|_| {
        bad(path, "it has no `roadcache_plugin_entry`; define one with ROADCACHE_PLUGIN")
    })?;
    unsafe { super::definition::register(entry(), Some(plugin.clone())) }?;
    // The registry holds its callbacks from now on.
    library.into_raw();
    Ok(plugin)
}
