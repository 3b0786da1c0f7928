//! One run: a scenario or a script, a policy and a seed.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::script::Launch;
use super::{Film, Record, Subject};
use crate::host::Host;
use crate::plugin::Plugin;
use crate::policy::Policy;
use crate::scenario::Scenario;
use crate::simulation::{Run, network};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    pub subject: Subject,
    pub policy: String,
    /// What `Policy::plugins` gives: the files that the worker loads, if they have not changed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub plugins: Vec<Plugin>,
    pub seed: u64,
    pub host: Host,
    /// The start of the capture files' paths; empty for no capture.
    pub pcap_prefix: String,
    /// The checksums that the input files must still have.
    pub inputs: BTreeMap<PathBuf, String>,
    pub film: bool,
    /// The result folder and the run's name in it, for the files that a script writes.
    pub home: Option<(PathBuf, String)>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub record: Record,
    pub film: Option<Film>,
}

impl Job {
    pub fn new(subject: impl Into<Subject>, policy: &Policy, seed: u64, host: Host) -> Self {
        Self {
            subject: subject.into(),
            policy: policy.to_string(),
            plugins: policy.plugins(),
            seed,
            host,
            pcap_prefix: String::new(),
            inputs: BTreeMap::new(),
            film: false,
            home: None,
        }
    }

    /// Runs in this process, which can do so once. `progress` gets the share that is done.
    pub fn execute(&self, progress: Box<dyn FnMut(f64)>) -> anyhow::Result<Outcome> {
        let Self { policy, plugins, seed, home, .. } = self;
        plugins.iter().try_for_each(crate::plugin::load_unchanged)?;
        match &self.subject {
            Subject::Scenario(scenario) => self.simulate(scenario, progress),
            Subject::Script(script) => {
                let launch = Launch { script, policy, plugins, seed: *seed, home: home.as_ref() };
                Ok(Outcome { record: launch.run()?, film: None })
            }
        }
    }

    fn simulate(
        &self,
        scenario: &Scenario,
        mut progress: Box<dyn FnMut(f64)>,
    ) -> anyhow::Result<Outcome> {
        let started = std::time::Instant::now();
        let policy: Policy = self.policy.parse()?;
        let plan = scenario.plan(self.seed)?;
        for (path, sum) in &self.inputs {
            let is_same = super::checksum::of_input(path)? == *sum;
            anyhow::ensure!(is_same, "{} has changed since the command began", path.display());
        }
        let notes = plan.notes.clone();
        let camera = Rc::new(RefCell::new(self.film.then(|| super::Camera::new(&plan))));
        let watching = Rc::clone(&camera);
        let watch = Box::new(move |now: crate::model::Time, run: &mut Run| {
            progress(now.div_duration_f64(run.plan.duration).min(1.0));
            watching.borrow_mut().iter_mut().for_each(|camera| camera.look(now, run));
        });
        let metrics = (self.host.simulate(plan, policy.clone(), self.pcap_prefix.clone(), watch))
            .map_err(anyhow::Error::msg)?;
        let record = network::Record {
            format: network::Record::FORMAT,
            policy: policy.to_string(),
            seed: self.seed,
            host: self.host.name(),
            metrics,
            wall_s: started.elapsed().as_secs_f64(),
            policy_resolved: policy.resolved(),
            plugins: policy.plugins(),
            scenario: serde_json::to_value(scenario)?,
            notes,
            versions: self.host.versions(),
        };
        let record = serde_json::from_value(serde_json::to_value(record)?)?;
        Ok(Outcome { record, film: camera.take().map(|camera| camera.film) })
    }
}
