//! What a test may need from outside the project, and how it says that it lacks it.

use std::env;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Past the test harness's capture, so that it shows in a run that passes.
pub fn skip(why: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    std::io::stderr().write_all(format!("SKIPPED {test}: {why}\n").as_bytes()).unwrap();
}

/// A published data file, if it is at hand. CONTRIBUTING.md lists them.
pub fn published(name: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let path = env::var_os("ROADCACHE_DATA").map_or_else(beside, PathBuf::from).join(name);
    if !path.exists() {
        skip(&format!("the folder ROADCACHE_DATA has no {name}"));
    }
    path.exists().then_some(path)
}

pub fn is_installed(program: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

pub fn has_sumo() -> bool {
    let found = is_installed("sumo");
    if !found {
        skip("SUMO is not on PATH; `make test` installs it");
    }
    found
}
