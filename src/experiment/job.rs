//! One run: a scenario, a policy and a seed.

use serde::{Deserialize, Serialize};

use crate::network::Record;
use crate::plugin::Plugin;
use crate::scenario::Scenario;
use crate::simulation::Host;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub scenario: Scenario,
    pub policy: String,
    /// What `Policy::plugins` gives: the files that the worker loads, if they have not changed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub plugins: Vec<Plugin>,
    pub seed: u64,
    pub host: Host,
    /// The start of the capture files' paths; empty for no capture.
    pub pcap_prefix: String,
}

/// Says why this binary cannot run on `host`, if it cannot.
pub fn check_host(host: Host) -> Result<(), &'static str> {
    match host {
        _ if !cfg!(feature = "ns3") => Err("this binary was built without the `ns3` feature"),
        Host::Ndnsim if !cfg!(feature = "ndnsim") => Err(
            "this binary was built without ndnSIM; `make ndnsim NDNSIM=DIR` builds target/ndnsim/roadcache, which has both hosts",
        ),
        _ => Ok(()),
    }
}

impl Job {
    /// Runs in this process, which can do so once. `progress` gets the share that is done.
    #[cfg(feature = "ns3")]
    pub fn execute(&self, mut progress: Box<dyn FnMut(f64)>) -> anyhow::Result<Record> {
        let started = std::time::Instant::now();
        self.plugins.iter().try_for_each(crate::ffi::plugin::load_unchanged)?;
        let policy: crate::policy::Policy = self.policy.parse()?;
        let plan = self.scenario.plan(self.seed)?;
        let notes = plan.notes.clone();
        let run = crate::simulation::Run::new(plan, policy.clone(), self.host);
        let watch = Box::new(move |now: crate::model::Time, run: &mut crate::simulation::Run| {
            progress(now.div_duration_f64(run.plan.duration).min(1.0));
        });
        let metrics = crate::ffi::simulate(run, self.host, self.pcap_prefix.clone(), watch)
            .map_err(anyhow::Error::msg)?;
        Ok(Record {
            format: Record::FORMAT,
            policy: policy.to_string(),
            seed: self.seed,
            host: if self.host == Host::Ns3 { "ns3" } else { "ndnsim" },
            metrics,
            wall_s: started.elapsed().as_secs_f64(),
            policy_resolved: policy.resolved(),
            plugins: policy.plugins(),
            scenario: serde_json::to_value(&self.scenario)?,
            notes,
            versions: Record::versions(env!("ROADCACHE_NS3_MINOR").parse()?),
        })
    }

    #[cfg(not(feature = "ns3"))]
    pub fn execute(&self, _: Box<dyn FnMut(f64)>) -> anyhow::Result<Record> {
        anyhow::bail!(check_host(self.host).unwrap_err())
    }
}
