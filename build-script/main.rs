//! Generates the cxx bridge and, with the `ns3` feature, compiles the C++ module against ns-3.

#[cfg(feature = "ns3")]
mod module;
#[cfg(feature = "ns3")]
mod ns3;

fn main() {
    let bridges = ["src/host/ns3/values.rs", "src/host/ns3/bridge.rs"];
    bridges.iter().for_each(|path| println!("cargo::rerun-if-changed={path}"));
    #[cfg(feature = "bridge")]
    {
        let mut build = cxx_build::bridges(bridges);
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
