//! Hands a run to the C++ hosts.

use super::bridge::calls;
use super::session::{Session, Watch};
use crate::simulation::network::Metrics;
use crate::simulation::{Host, Run};

/// Runs to the end inside ns-3, whose simulator is global: once for each process.
pub fn simulate(
    run: Run,
    host: Host,
    pcap_prefix: String,
    watch: Watch,
) -> Result<Metrics, String> {
    let mut session = Session { run, pcap_prefix, watch };
    let outcome = match host {
        Host::Ns3 => calls::run_on_ns3(&mut session),
        #[cfg(feature = "ndnsim")]
        Host::Ndnsim => calls::run_on_ndnsim(&mut session),
        #[cfg(not(feature = "ndnsim"))]
        Host::Ndnsim => return Err("this binary was built without ndnSIM".into()),
    };
    outcome.map_err(|exception| exception.what().to_owned())?;
    session.run.metrics().ok_or_else(|| "the simulator stopped before the run's end".into())
}
