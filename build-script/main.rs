//! Generates the cxx bridge and, with the `ns3` feature, compiles the C++ module against ns-3.

#[cfg(feature = "ns3")]
#[path = "build/module.rs"]
mod module;
#[cfg(feature = "ns3")]
#[path = "build/ns3.rs"]
mod ns3;

fn main() {
    println!("cargo::rerun-if-changed=src/ffi/bridge.rs");
    #[cfg(feature = "bridge")]
    {
        let mut build = cxx_build::bridge("src/ffi/bridge.rs");
        build.include("ndnsim-module").std("c++17").opt_level(2).debug(false);
        #[cfg(feature = "ns3")]
        match ns3::find() {
            Ok(ns3) => module::compile(&mut build, &ns3),
            Err(advice) => {
                eprintln!("{advice}");
                std::process::exit(1);
            }
        }
        #[cfg(not(feature = "ns3"))]
        build.compile("roadcache-module");
    }
}
