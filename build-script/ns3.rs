//! Finds an ns-3 that is already installed or built.

use std::path::{Path, PathBuf};
use std::{env, fs};

const SUPPORTED: [u32; 3] = [35, 37, 44];

const ADVICE: &str = "roadcache needs ns-3 (3.35, 3.37 or 3.44), and found none. Do one of these:
  make deps                             installs it, with or without root
  apt-get install libns3-dev            Debian 12's ns-3.37
  NS3_DIR=DIR cargo build --release     an installed or built ns-3, or PyPI's `ns3` wheel
  cargo build --no-default-features     the library alone, which needs no ns-3";

pub struct Ns3 {
    pub minor: u32,
    pub includes: Vec<PathBuf>,
    pub lib_dir: PathBuf,
    /// The core library's name, such as `ns3.35-core-optimized`.
    core: String,
    pub defines: Vec<String>,
}

impl Ns3 {
    pub fn library(&self, module: &str) -> String {
        self.core.replacen("-core", &format!("-{module}"), 1)
    }
}

fn variable(name: &str) -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

pub fn find() -> Result<Ns3, String> {
    let ns3 = if cfg!(feature = "ndnsim") {
        ndnsim(
            &variable("NDNSIM")
                .ok_or("the `ndnsim` feature needs NDNSIM=DIR, a built ndnSIM 2.9")?,
        )?
    } else if let Some(dir) = variable("NS3_DIR") {
        let places = [dir.clone(), dir.join("build"), dir.join("ns3")];
        (places.iter().find_map(|place| under(place))).ok_or_else(|| {
            format!("NS3_DIR is {}, which holds no built ns-3.\n{ADVICE}", dir.display())
        })?
    } else {
        // The last is where `make deps` puts the wheel.
        let places = ["/usr/local", "/usr", "target/ns3-wheel/ns3"];
        let found: Vec<Ns3> = places.iter().filter_map(|place| under(place.as_ref())).collect();
        found.into_iter().min_by_key(|ns3| !SUPPORTED.contains(&ns3.minor)).ok_or(ADVICE)?
    };
    if !SUPPORTED.contains(&ns3.minor) {
        return Err(format!("{} holds ns-3.{}.\n{ADVICE}", ns3.lib_dir.display(), ns3.minor));
    }
    Ok(ns3)
}

fn ndnsim(tree: &Path) -> Result<Ns3, String> {
    let is_built =
        |ns3: &Ns3| ns3.lib_dir.join(format!("lib{}.so", ns3.library("ndnSIM"))).exists();
    let mut ns3 = under(&tree.join("build")).filter(is_built).ok_or_else(|| {
        format!("NDNSIM is {}, which has no build/lib with ndnSIM's library; give the folder that holds waf", tree.display())
    })?;
    // Installed headers lack two generated files, so the build tree's are used.
    let headers = ns3.includes[0].join("ns3/ndnSIM");
    ns3.includes.extend([headers.join("NFD"), headers.join("NFD/daemon"), headers]);
    Ok(ns3)
}

fn under(prefix: &Path) -> Option<Ns3> {
    let prefix = prefix.canonicalize().ok()?;
    let multiarch = format!("lib/{}-linux-gnu", env::consts::ARCH);
    let (lib_dir, core) = ["lib", "lib64", &multiarch].iter().find_map(|dir| {
        let files = fs::read_dir(prefix.join(dir)).ok()?.flatten();
        let names = files.filter_map(|file| file.file_name().into_string().ok());
        let cores = names.filter(|name| {
            name.starts_with("libns3") && name.contains("-core") && !name.contains("-test")
        });
        // Of a tree that was built in several profiles, the optimised one sorts last.
        let core =
            cores.filter_map(|name| Some(name.strip_suffix(".so")?[3..].to_owned())).max()?;
        Some((prefix.join(dir), core))
    })?;
    let named_minor = core.strip_prefix("ns3.").and_then(leading_number);
    let versioned = prefix.join(format!("include/ns3.{}", named_minor.unwrap_or(0)));
    let include = [prefix.join("include"), versioned, prefix]
        .into_iter()
        .find(|dir| dir.join("ns3/node.h").exists())?;
    let minor = named_minor.or_else(|| {
        let defines = fs::read_to_string(include.join("ns3/version-defines.h")).ok()?;
        leading_number(defines.split_once("#define NS3_VERSION_MINOR")?.1.trim_start())
    })?;
    let defines: &[&str] = match core.rsplit('-').next() {
        Some("debug") => &["NS3_BUILD_PROFILE_DEBUG", "NS3_ASSERT_ENABLE", "NS3_LOG_ENABLE"],
        Some("optimized") => &["NS3_BUILD_PROFILE_OPTIMIZED"],
        _ => &["NS3_BUILD_PROFILE_RELEASE"],
    };
    Some(Ns3 {
        minor,
        includes: vec![include],
        lib_dir,
        core,
        defines: defines.iter().map(|it| (*it).into()).collect(),
    })
}

fn leading_number(text: &str) -> Option<u32> {
    text.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
