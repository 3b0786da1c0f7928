//! How a script finds ns-3's libraries, and gets the module loaded exactly once.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::{Deserialize, Serialize};

const MODULE: &str = "libroadcache-ndnsim.so";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Linkage {
    /// `None` where the program is linked with it, or none was found.
    module: Option<PathBuf>,
    /// For `LD_LIBRARY_PATH`. Absolute, since a run has another working folder.
    search: Vec<PathBuf>,
    /// Those of ns-3, ndnSIM and the module that the program is linked with. People change them as
    /// they change their scripts.
    libraries: Vec<PathBuf>,
}

impl Linkage {
    pub fn of(program: &Path, module: Option<&Path>, folder: &Path) -> Result<Self, String> {
        let given = env::var_os("LD_LIBRARY_PATH").unwrap_or_default();
        let given = env::split_paths(&given).filter_map(|it| std::path::absolute(it).ok());
        let mut linkage = Self { module: None, search: given.collect(), libraries: Vec::new() };
        linkage.search.extend(waf_libraries(program));
        linkage.libraries = linkage.linked_with(program)?;
        // A second copy would register each of its types again, which ns-3 takes for fatal.
        let is_linked = linkage.libraries.iter().any(|it| name_of(it).contains("roadcache"));
        linkage.module = match module {
            Some(none) if none == Path::new("none") => None,
            Some(_) if is_linked => {
                return Err("the program is linked with the module already: name no other".into());
            }
            Some(path) => {
                Some(folder.join(path).canonicalize().map_err(|error| {
                    format!("cannot find the module {}: {error}", path.display())
                })?)
            }
            None if is_linked => None,
            None => beside_this_binary(),
        };
        let mut paths = linkage.module.iter().chain(&linkage.search);
        match paths.find(|it| it.to_string_lossy().contains([':', ';'])) {
            Some(path) => Err(format!("the loader cannot spell the path {}", path.display())),
            None => Ok(linkage),
        }
    }

    /// Nothing for a program that is no dynamic executable, such as a shell script.
    fn linked_with(&self, program: &Path) -> Result<Vec<PathBuf>, String> {
        let mut ldd = Command::new("ldd");
        self.apply(ldd.arg(program).env("LC_ALL", "C").stdin(Stdio::null()));
        let listed = ldd.output().map(|it| it.stdout).unwrap_or_default();
        let mut libraries = Vec::new();
        for line in String::from_utf8_lossy(&listed).lines() {
            let Some((name, place)) = line.trim().split_once(" => ") else { continue };
            let Some((path, _address)) = place.rsplit_once(" (") else {
                return Err(format!(
                    "{} needs {name}, which is not found: add its folder to LD_LIBRARY_PATH",
                    program.display()
                ));
            };
            if name.starts_with("libns3") || name == MODULE {
                libraries.push(path.into());
            }
        }
        Ok(libraries)
    }

    pub fn files(&self) -> impl Iterator<Item = (String, &Path)> {
        let module = self.module.iter().map(|it| ("the module".to_owned(), it.as_path()));
        module.chain(self.libraries.iter().map(|it| (name_of(it), it.as_path())))
    }

    /// Whether the module is known to be in the program's process.
    pub fn has_module(&self) -> bool {
        self.module.is_some() || self.libraries.iter().any(|it| name_of(it).contains("roadcache"))
    }

    pub fn apply(&self, command: &mut Command) {
        let mut search: Vec<&Path> = self.search.iter().map(PathBuf::as_path).collect();
        if let Some(module) = &self.module {
            let mut preload = OsString::from(module);
            // The loader splits this variable at spaces, and its search path not.
            if module.to_string_lossy().contains(' ') {
                preload = name_of(module).into();
                search.splice(..0, module.parent());
            }
            if let Some(others) = env::var_os("LD_PRELOAD") {
                preload = [others, preload].join(":".as_ref());
            }
            command.env("LD_PRELOAD", preload);
        }
        if let Some(path) = env::join_paths(search).ok().filter(|it| !it.is_empty()) {
            command.env("LD_LIBRARY_PATH", path);
        }
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Waf gives its programs no run path: `./waf --run` sets one.
fn waf_libraries(program: &Path) -> Option<PathBuf> {
    let program = program.canonicalize().ok()?;
    let has_ns3 = |folder: &PathBuf| {
        let mut files = folder.read_dir().into_iter().flatten().flatten();
        files.any(|it| it.file_name().to_string_lossy().starts_with("libns3"))
    };
    program.ancestors().skip(1).map(|it| it.join("lib")).find(has_ns3)
}

/// Where `make ndnsim` leaves it, for either of the binaries in `target`, or an installed `lib`.
fn beside_this_binary() -> Option<PathBuf> {
    let binary = env::current_exe().ok()?;
    let places = [".", "../ndnsim", "../lib"].into_iter();
    places.filter_map(|it| binary.parent()?.join(it).join(MODULE).canonicalize().ok()).next()
}
