//! A scenario, policies and varied keys, spelt out as cells.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use toml::Table;
use xxhash_rust::xxh3::Xxh3;

use super::Study;
use super::axis::{self, Axis};
use crate::experiment::results::{Cell, Grid, Point, check_size, describe, plain};
use crate::experiment::{Job, Subject, checksum};
use crate::host::Host;
use crate::policy::Policy;
use crate::scenario::{Scenario, ScenarioError};
use crate::simulation::Plan;

/// Starts a varied key that is a parameter of the policies, and not a key of the scenario.
const OF_POLICY: &str = "policy.";

pub struct GridSpec {
    pub name: String,
    pub subject: Subject,
    pub policies: Vec<String>,
    pub seeds: Range<u64>,
    pub vary: Table,
    /// What a varied path is relative to.
    pub folder: Option<PathBuf>,
    /// The points to confirm. Empty for the first and the last.
    pub headline: Point,
    /// The expected seconds of one run on the reference host.
    pub cost_s: f64,
}

impl GridSpec {
    pub fn new(subject: Subject, policies: Vec<String>, seeds: Range<u64>) -> Self {
        let (name, vary, folder, headline) = Default::default();
        Self { name, subject, policies, seeds, vary, folder, headline, cost_s: 1.0 }
    }

    /// The subject at a point, and the point with each value in the subject's own spelling.
    pub(super) fn at(
        &self,
        point: &[(&str, &toml::Value)],
    ) -> Result<(Subject, Point), ScenarioError> {
        let (mut subject, mut at) = (self.subject.clone(), Point::new());
        for &(key, given) in point {
            let shown = match key.starts_with(OF_POLICY) {
                true => given.clone(),
                false => subject.set(key, given, self.folder.as_deref())?,
            };
            at.insert(key.into(), json!(shown));
        }
        Ok((subject, at))
    }
}

/// By key, all that decides a run beside its policy and its seed.
type Setting = BTreeMap<String, Value>;

impl Study {
    /// Checks every value, but reads no more of the input files than their checksums.
    pub(super) fn expand(&mut self, spec: &GridSpec, host: Host) -> Result<Grid, ScenarioError> {
        let axes = axis::axes(&spec.vary)?;
        let cells = axis::count(&axes).saturating_mul(spec.policies.len() as u64);
        if self.is_kept {
            check_size(cells, spec.seeds.end - spec.seeds.start)?;
        }
        let policies = parse_policies(&spec.policies)?;
        check_parameters(&axes, &policies)?;
        let mut grid = Grid {
            name: spec.name.clone(),
            scenario: spec.subject.base().into(),
            seeds: spec.seeds.clone(),
            axes: axes.iter().map(|axis| axis.keys.clone()).collect(),
            ..Grid::default()
        };
        let mut seen = BTreeSet::new();
        for point in axis::points(&axes) {
            let (subject, at) = spec.at(&point)?;
            if !seen.insert(describe(&at)) {
                return Err(format!("[vary] gives {} twice", describe(&at)).into());
            }
            let (setting, inputs) = self.setting(&subject, host)?;
            let mut deciding = setting.clone();
            if let Subject::Scenario(scenario) = &subject {
                deciding.retain(|key, _| !scenario.is_implied(key));
                for (key, path) in scenario.inputs() {
                    if let Some((name, sum)) = at.get(key).zip(inputs.get(path)) {
                        grid.setting.insert(format!("the SHA-256 of {}", plain(name)), json!(sum));
                    }
                }
            }
            for listed in &policies {
                let policy = with_parameters(listed, &at)?;
                let plugins = policy.plugins();
                let sums: Vec<&String> = plugins.iter().map(|plugin| &plugin.sha256).collect();
                if !sums.is_empty() {
                    grid.setting.insert(format!("the SHA-256 of {listed}'s plugins"), json!(sums));
                }
                let id = match self.is_kept {
                    true => checksum::short(json!([deciding, policy.resolved(), sums]).to_string()),
                    // Each record then spells its policy as it was given.
                    false => format!("{}-{}", host.name(), grid.cells.len()),
                };
                let job = Job::new(subject.clone(), &policy, 0, host);
                let recipe = (Job { inputs: inputs.clone(), ..job }, spec.cost_s * host.cost());
                self.recipes.cells.entry(id.clone()).or_insert(recipe);
                grid.cells.push(Cell {
                    at: at.clone(),
                    policy: listed.to_string(),
                    reconstruction: listed.scheme.about.summary.starts_with("a reconstruction"),
                    id,
                    ..Cell::default()
                });
            }
            let is_varied = |key: &str| match subject {
                Subject::Scenario(_) => at.contains_key(key),
                Subject::Script(_) => key.strip_prefix("--").is_some_and(|it| at.contains_key(it)),
            };
            grid.setting.extend(setting.into_iter().filter(|(key, _)| !is_varied(key)));
        }
        Ok(grid)
    }

    /// With the checksums that a scenario's input files must still have when a run reads them.
    fn setting(
        &mut self,
        subject: &Subject,
        host: Host,
    ) -> Result<(Setting, BTreeMap<PathBuf, String>), ScenarioError> {
        let mut setting = Setting::from([("host".into(), json!(host))]);
        setting.insert("base".into(), subject.base().into());
        let files: Vec<(String, &Path)> = match subject {
            Subject::Scenario(scenario) => {
                setting.extend(scenario.values().iter().map(|(key, it)| (key.clone(), json!(it))));
                scenario.inputs().map(|(key, path)| (key.into(), path)).collect()
            }
            Subject::Script(script) => {
                setting.insert("the arguments".into(), json!(script.arguments()));
                setting
                    .extend(script.flags().iter().map(|(key, it)| (format!("--{key}"), json!(it))));
                script.code().collect()
            }
        };
        let mut inputs = BTreeMap::new();
        for (key, path) in if self.is_kept { files } else { Vec::new() } {
            let sum = self.checksum(path)?;
            setting.insert(key, format!("a file with SHA-256 {sum}").into());
            // A script's run looks at its files' times, since its libraries can fill a gigabyte.
            if matches!(subject, Subject::Scenario(_)) {
                inputs.insert(path.to_owned(), sum);
            }
        }
        Ok((setting, inputs))
    }

    /// Makes a plan at each point, which finds every other fault of the input before a simulation
    /// starts, and marks the policies that mean nothing there. Returns the plans' notes.
    pub(super) fn survey(&mut self, grid: &mut Grid) -> Result<Vec<String>, ScenarioError> {
        let mut last: Option<(&Scenario, Plan, Option<String>)> = None;
        let seed = if self.is_kept { 1 } else { grid.seeds.start };
        let mut notes = Vec::new();
        for cell in &mut grid.cells {
            let job = &self.recipes.cells[&cell.id].0;
            let Subject::Scenario(scenario) = &job.subject else { continue };
            let (_, plan, motion) = match last.take_if(|(known, ..)| *known == scenario) {
                Some(same) => last.insert(same),
                None => {
                    let plan = scenario.plan(seed).map_err(|error| match error {
                        ScenarioError::Setting(cause) if !cell.at.is_empty() => {
                            format!("at {}: {cause}", describe(&cell.at)).into()
                        }
                        other => other,
                    })?;
                    let fresh = plan.notes.iter().filter(|note| !notes.contains(*note));
                    notes.extend(fresh.cloned().collect::<Vec<_>>());
                    let motion = self.is_kept.then(|| digest_motion(&plan));
                    last.insert((scenario, plan, motion))
                }
            };
            self.motions.extend(motion.clone().map(|motion| (cell.id.clone(), motion)));
            cell.not_applicable = plan.check(&parse(&job.policy)?).err();
        }
        Ok(notes)
    }

    fn checksum(&mut self, path: &Path) -> Result<String, ScenarioError> {
        if !self.checksums.contains_key(path) {
            self.checksums.insert(path.into(), checksum::of_input(path)?);
        }
        Ok(self.checksums[path].clone())
    }
}

fn parse(text: &str) -> Result<Policy, String> {
    text.parse().map_err(|error| format!("{error}"))
}

pub fn parse_policies(texts: &[String]) -> Result<Vec<Policy>, String> {
    let mut seen = BTreeSet::new();
    let once = |text: &String| match parse(text)? {
        policy if seen.insert(policy.to_string()) => Ok(policy),
        policy => Err(format!("policy `{policy}` is given twice")),
    };
    if texts.is_empty() {
        Err("no policy is given".into())
    } else {
        texts.iter().map(once).collect()
    }
}

fn check_parameters(axes: &[Axis], policies: &[Policy]) -> Result<(), String> {
    let known = || policies.iter().flat_map(Policy::parameters).map(|parameter| parameter.name);
    let keys = axes.iter().flat_map(|axis| &axis.keys);
    match keys
        .filter_map(|key| key.strip_prefix(OF_POLICY))
        .find(|name| known().all(|it| it != *name))
    {
        Some(name) => Err(crate::model::unknown_name("parameter of these policies", name, known())),
        None => Ok(()),
    }
}

/// The policy with those of the point's parameters that it has.
fn with_parameters(policy: &Policy, at: &Point) -> Result<Policy, String> {
    let given = |name: &str| -> Option<&Value> { at.get(&format!("{OF_POLICY}{name}")) };
    let added = policy
        .parameters()
        .filter_map(|it| Some(format!(":{}={}", it.name, plain(given(it.name)?))));
    parse(&format!("{policy}{}", added.collect::<String>()))
}

/// A `.sumocfg` names further files, and SUMO's traffic changes with its version. Neither shows in
/// a checksum of the scenario's own files.
fn digest_motion(plan: &Plan) -> String {
    let mut hash = Xxh3::new();
    let trips = plan.stations.iter().flat_map(|station| &station.trips);
    for point in trips.flat_map(|trip| trip.track.waypoints()) {
        // To the millimetre, so that another C library's last digit makes no difference.
        for number in [point.time_s, point.at.x, point.at.y] {
            hash.update(&((number * 1e3).round() as i64).to_le_bytes());
        }
    }
    format!("{:016x}", hash.digest())
}
