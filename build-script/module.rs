//! Compiles the C++ module, and tells the linker and the Makefile about ns-3.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::ns3::Ns3;

const MODULES: [&str; 6] = ["wifi", "point-to-point", "propagation", "mobility", "network", "core"];

fn sources(dir: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(dir).into_iter().flatten().flatten().map(|it| it.path()).collect();
    paths.sort();
    let below = |path: PathBuf| if path.is_dir() { sources(&path) } else { vec![path] };
    paths
        .into_iter()
        .flat_map(below)
        .filter(|it| it.extension().is_some_and(|it| it == "cpp"))
        .collect()
}

/// ns-3's and NFD's headers take most of the time, so each group of files is one translation unit.
fn unit(path: PathBuf, files: &[PathBuf]) -> PathBuf {
    let mut text = String::new();
    for file in files {
        let _ = writeln!(text, "#include \"{}\"", file.display());
    }
    fs::write(&path, text).expect("OUT_DIR is writable");
    path
}

pub fn compile(build: &mut cc::Build, ns3: &Ns3) {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let mut files = Vec::new();
    for dir in ["ndnsim-module/model", "ndnsim-module/helper"] {
        println!("cargo::rerun-if-changed={dir}");
        files.extend(
            sources(dir.as_ref()).into_iter().map(|it| it.iter().skip(1).collect::<PathBuf>()),
        );
    }
    let named = |word: &'static str| move |path: &PathBuf| path.to_string_lossy().contains(word);
    let (nfd, files): (Vec<_>, Vec<_>) = files.into_iter().partition(named("nfd"));
    let (radio, rest): (Vec<_>, Vec<_>) = files.into_iter().partition(named("radio"));
    build.file(unit(out.join("radio.cpp"), &radio)).file(unit(out.join("hosts.cpp"), &rest));
    let mut libraries: Vec<String> = MODULES.iter().map(|module| ns3.library(module)).collect();
    if cfg!(feature = "ndnsim") {
        build.file(unit(out.join("nfd.cpp"), &nfd));
        libraries.insert(0, ns3.library("ndnSIM"));
    }

    // GCC takes a source that is included for a header, and warns of what it hides.
    build.flag_if_supported("-Wno-subobject-linkage");
    let mut flags = vec![format!("-DROADCACHE_NS3_MINOR={}", ns3.minor)];
    flags.extend(ns3.defines.iter().map(|define| format!("-D{define}")));
    if cfg!(feature = "ndnsim") {
        // ndn-cxx's scheduler.hpp uses it without including it, which GCC 12 no longer forgives.
        flags.push("-includeoptional".into());
    }
    // As a system folder, /usr/include would come before the C++ library's own headers.
    let includes = ns3.includes.iter().filter(|dir| *dir != Path::new("/usr/include"));
    flags.extend(includes.map(|dir| format!("-isystem{}", dir.display())));
    let standard = if ns3.minor >= 44 { "c++20" } else { "c++17" };
    flags
        .iter()
        .fold(build, |build, flag| build.flag(flag))
        .std(standard)
        .compile("roadcache-module");

    let lib_dir = ns3.lib_dir.display();
    println!("cargo::rustc-env=ROADCACHE_NS3_MINOR={}", ns3.minor);
    println!("cargo::rustc-link-search=native={lib_dir}");
    libraries.iter().for_each(|library| println!("cargo::rustc-link-lib=dylib={library}"));
    // Unlike RUNPATH, RPATH also serves the libraries that ns-3's own libraries need.
    let rpath = format!("-Wl,--disable-new-dtags,-rpath,{lib_dir}");
    println!("cargo::rustc-link-arg={rpath}");

    let links: Vec<String> = libraries.iter().map(|library| format!("-l{library}")).collect();
    let (flags, links, out_dir) = (flags.join(" "), links.join(" "), out.display());
    let text = format!(
        "NS3_CXXFLAGS='-std={standard} {flags} -isystem{out_dir}/cxxbridge/include'\n\
         NS3_LDLIBS='-L{lib_dir} {rpath} {links}'\nMODULE_ARCHIVE='{out_dir}/libroadcache-module.a'\n"
    );
    // For whatever compiles C++ against the module: its tests, its examples and clang-tidy.
    if let Some(profile_dir) = out.ancestors().nth(3) {
        fs::write(profile_dir.join("module.env"), text).expect("the target folder is writable");
    }
}
