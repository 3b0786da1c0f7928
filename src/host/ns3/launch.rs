//! Hands a run to the C++ hosts. ns-3's simulator is global, so a process can do that once.

use super::bridge::calls;
use super::session::Session;
use crate::simulation::{Run, Watch};

fn launch(
    host: fn(&mut Session) -> Result<(), cxx::Exception>,
    mut session: Session,
) -> Result<Run, String> {
    host(&mut session).map_err(|exception| exception.what().to_owned())?;
    Ok(session.run)
}

pub fn on_ns3(run: Run, pcap_prefix: String, watch: Watch) -> Result<Run, String> {
    launch(calls::run_on_ns3, Session { run, pcap_prefix, watch })
}

#[cfg(feature = "ndnsim")]
pub fn on_ndnsim(run: Run, pcap_prefix: String, watch: Watch) -> Result<Run, String> {
    launch(calls::run_on_ndnsim, Session { run, pcap_prefix, watch })
}
