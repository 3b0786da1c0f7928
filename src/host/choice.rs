//! The hosts that a run can be given to, behind one interface.

use std::collections::BTreeMap;

use crate::policy::Policy;
use crate::simulation::network::{Metrics, Record};
use crate::simulation::{FORWARDER, NewStack, Plan, Run, Watch};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Host {
    /// Our own forwarder on ns-3's devices: the reference
    Ns3,
    /// ndnSIM's NFD
    Ndnsim,
    /// The forwarder of ns3 on our own 802.11 model: many times as fast
    Native,
}

/// A host that this binary has.
struct Driver {
    stack: NewStack,
    /// Takes the start of the capture files' paths, and returns the run at its end.
    simulate: fn(Run, String, Watch) -> Result<Run, String>,
}

/// ns-3 where the binary has it.
impl Default for Host {
    fn default() -> Self {
        if Self::Ns3.available().is_ok() { Self::Ns3 } else { Self::Native }
    }
}

impl Host {
    /// The host that others are checked against.
    pub const REFERENCE: Self = Self::Ns3;

    /// Whether its radio is another than the reference's.
    pub fn needs_confirming(self) -> bool {
        self == Self::Native
    }

    /// A run's rough CPU time, as a share of the reference's with `radio.model = "fastest"`.
    pub fn cost(self) -> f64 {
        if self == Self::Native { 0.1 } else { 1.0 }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Ns3 => "ns3",
            Self::Ndnsim => "ndnsim",
            Self::Native => "native",
        }
    }

    fn driver(self) -> Result<Driver, &'static str> {
        match self {
            Self::Native => Ok(Driver { stack: FORWARDER, simulate: super::native::simulate }),
            #[cfg(feature = "ns3")]
            Self::Ns3 => Ok(Driver { stack: FORWARDER, simulate: super::ns3::on_ns3 }),
            #[cfg(not(feature = "ns3"))]
            Self::Ns3 => Err(
                "this binary was built without ns-3, and has host native alone; `make build` builds one with both",
            ),
            #[cfg(feature = "ndnsim")]
            Self::Ndnsim => Ok(Driver { stack: super::ns3::NFD, simulate: super::ns3::on_ndnsim }),
            #[cfg(not(feature = "ndnsim"))]
            Self::Ndnsim => Err(
                "this binary was built without ndnSIM; `make ndnsim NDNSIM=DIR` builds target/ndnsim/roadcache, which has every host",
            ),
        }
    }

    /// Says why this binary cannot run on this host, if it cannot.
    pub fn available(self) -> Result<(), &'static str> {
        self.driver().map(drop)
    }

    /// Says why this host cannot write capture files, if it cannot.
    pub fn check_capture(self) -> Result<(), &'static str> {
        match self {
            Self::Native => {
                Err("host native writes no capture: leave out --pcap, or use --host ns3")
            }
            _ => Ok(()),
        }
    }

    /// Of roadcache and of any simulator under it, as a record gives them.
    pub fn versions(self) -> BTreeMap<&'static str, String> {
        let minor = option_env!("ROADCACHE_NS3_MINOR").and_then(|it| it.parse().ok());
        let mut versions = Record::versions(minor.unwrap_or(0));
        versions.retain(|program, _| *program != "ns3" || self != Self::Native);
        versions
    }

    /// Runs a plan to its end. `pcap_prefix` is empty for no capture.
    pub fn simulate(
        self,
        plan: Plan,
        policy: Policy,
        pcap_prefix: String,
        watch: Watch,
    ) -> Result<Metrics, String> {
        let Driver { stack, simulate } = self.driver()?;
        if !pcap_prefix.is_empty() {
            self.check_capture()?;
        }
        let mut run = simulate(Run::new(plan, policy, stack), pcap_prefix, watch)?;
        Ok(run.metrics().ok_or("the simulator stopped before the run's end")?)
    }
}
