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
use crate::experiment::{Job, checksum};
use crate::policy::Policy;
use crate::scenario::{Scenario, ScenarioError};
use crate::simulation::Plan;

/// Starts a varied key that is a parameter of the policies, and not a key of the scenario.
const OF_POLICY: &str = "policy.";

pub struct GridSpec {
    pub name: String,
    pub scenario: Scenario,
    pub policies: Vec<String>,
    pub seeds: Range<u64>,
    pub vary: Table,
    /// What a varied path is relative to.
    pub folder: Option<PathBuf>,
    /// The expected seconds of one run.
    pub cost_s: f64,
}

impl GridSpec {
    pub fn new(scenario: Scenario, policies: Vec<String>, seeds: Range<u64>) -> Self {
        let (name, vary, folder) = Default::default();
        Self { name, scenario, policies, seeds, vary, folder, cost_s: 1.0 }
    }

    /// The scenario at a point, and the point with each value in the scenario's own spelling.
    pub(super) fn at(
        &self,
        point: &[(&str, &toml::Value)],
    ) -> Result<(Scenario, Point), ScenarioError> {
        let (mut scenario, mut at) = (self.scenario.clone(), Point::new());
        for &(key, given) in point {
            let mut shown = given.clone();
            if !key.starts_with(OF_POLICY) {
                scenario.set(key, given, self.folder.as_deref())?;
                if scenario.inputs().all(|(input, _)| input != key) {
                    shown = scenario.values()[key].clone();
                }
            }
            at.insert(key.into(), json!(shown));
        }
        Ok((scenario, at))
    }
}

impl Study {
    /// Checks every value, but reads no more of the input files than their checksums.
    pub(super) fn expand(&mut self, spec: &GridSpec) -> Result<Grid, ScenarioError> {
        let axes = axis::axes(&spec.vary)?;
        let cells = axis::count(&axes).saturating_mul(spec.policies.len() as u64);
        check_size(cells, spec.seeds.end - spec.seeds.start)?;
        let policies = parse_policies(&spec.policies)?;
        check_parameters(&axes, &policies)?;
        let mut grid = Grid {
            name: spec.name.clone(),
            scenario: spec.scenario.base().into(),
            seeds: spec.seeds.clone(),
            axes: axes.iter().map(|axis| axis.keys.clone()).collect(),
            ..Grid::default()
        };
        let mut seen = BTreeSet::new();
        for point in axis::points(&axes) {
            let (scenario, at) = spec.at(&point)?;
            if !seen.insert(describe(&at)) {
                return Err(format!("[vary] gives {} twice", describe(&at)).into());
            }
            let mut setting = BTreeMap::from([("host".to_owned(), json!(self.host))]);
            setting.insert("base".into(), scenario.base().into());
            setting.extend(scenario.values().iter().map(|(key, it)| (key.clone(), json!(it))));
            let mut inputs = BTreeMap::new();
            for (key, path) in scenario.inputs() {
                let sum = self.checksum(path)?;
                setting.insert(key.into(), format!("a file with SHA-256 {sum}").into());
                if let Some(name) = at.get(key) {
                    grid.setting.insert(format!("the SHA-256 of {}", plain(name)), json!(sum));
                }
                inputs.insert(path.to_owned(), sum);
            }
            let mut deciding = setting.clone();
            deciding.retain(|key, _| !scenario.is_implied(key));
            for listed in &policies {
                let policy = with_parameters(listed, &at)?;
                let plugins = policy.plugins();
                let sums: Vec<&String> = plugins.iter().map(|plugin| &plugin.sha256).collect();
                if !sums.is_empty() {
                    grid.setting.insert(format!("the SHA-256 of {listed}'s plugins"), json!(sums));
                }
                let id = checksum::short(json!([deciding, policy.resolved(), sums]).to_string());
                let job =
                    Job { inputs: inputs.clone(), ..Job::new(&scenario, &policy, 0, self.host) };
                self.recipes.cells.entry(id.clone()).or_insert((job, spec.cost_s));
                grid.cells.push(Cell {
                    at: at.clone(),
                    policy: listed.to_string(),
                    reconstruction: listed.scheme.about.summary.starts_with("a reconstruction"),
                    id,
                    ..Cell::default()
                });
            }
            grid.setting.extend(setting.into_iter().filter(|(key, _)| !at.contains_key(key)));
        }
        Ok(grid)
    }

    /// Makes a plan at each point, which finds every other fault of the input before a simulation
    /// starts, and marks the policies that mean nothing there. Returns the plans' notes.
    pub(super) fn survey(&mut self, grid: &mut Grid) -> Result<Vec<String>, ScenarioError> {
        let mut last: Option<(&Scenario, Plan, String)> = None;
        let mut notes = Vec::new();
        for cell in &mut grid.cells {
            let job = &self.recipes.cells[&cell.id].0;
            let (_, plan, motion) = match last.take_if(|(scenario, ..)| **scenario == job.scenario)
            {
                Some(same) => last.insert(same),
                None => {
                    let plan = job.scenario.plan(1).map_err(|error| match error {
                        ScenarioError::Setting(cause) if !cell.at.is_empty() => {
                            format!("at {}: {cause}", describe(&cell.at)).into()
                        }
                        other => other,
                    })?;
                    let fresh = plan.notes.iter().filter(|note| !notes.contains(*note));
                    notes.extend(fresh.cloned().collect::<Vec<_>>());
                    let motion = digest_motion(&plan);
                    last.insert((&job.scenario, plan, motion))
                }
            };
            self.motions.insert(cell.id.clone(), motion.clone());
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
