//! Sweep files, and `run --out`, which is a sweep of one point.

use std::io::Read;
use std::path::Path;

use serde::Deserialize;
use toml::Table;

use super::{GridSpec, Study};
use crate::experiment::results::{Figure, Part, View};
use crate::input::{self, InputError};
use crate::model::unknown_name;
use crate::scenario::{Builtin, Scenario, ScenarioError, flatten};

/// The version of the sweep format that this release reads.
const FORMAT: i64 = 1;
const KEYS: [&str; 5] = ["scenario", "policies", "runs", "set", "vary"];
const METRICS: [&str; 6] =
    ["delay_mean_s", "delivery_ratio", "hops_mean", "hit_ratio", "offload_ratio", "airtime_s"];

#[derive(Deserialize)]
struct Sweep {
    scenario: String,
    policies: Vec<String>,
    runs: Option<u32>,
    #[serde(default)]
    set: Table,
    #[serde(default)]
    vary: Table,
}

impl Study {
    pub fn add_sweep(&mut self, path: &Path) -> Result<(), ScenarioError> {
        let table = input::read_settings(path, FORMAT)?;
        let mut source = String::new();
        if path.is_file() {
            input::open(path)?
                .read_to_string(&mut source)
                .map_err(|it| InputError::new(path, it))?;
        }
        let title = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let part = Part { name: "sweep".into(), title, source, ..Part::default() };
        let added = read(table, path.parent()).and_then(|spec| self.add_grid(part, &spec));
        added.map_err(|error| match error {
            ScenarioError::Setting(cause) => InputError::new(path, cause).into(),
            other => other,
        })
    }

    pub fn add_run(&mut self, title: String, spec: &GridSpec) -> Result<(), ScenarioError> {
        self.add_grid(Part { name: "run".into(), title, ..Part::default() }, spec)
    }

    fn add_grid(&mut self, mut part: Part, spec: &GridSpec) -> Result<(), ScenarioError> {
        let mut grid = self.expand(spec)?;
        part.remarks = self.survey(&mut grid)?;
        if let Some(why) = grid.cells.iter().find_map(|cell| cell.not_applicable.clone()) {
            return Err(why.into());
        }
        grid.scale = grid.describe_scale(&[]);
        let metrics = METRICS.map(String::from).to_vec();
        let x = grid.axes.first().map(|keys| keys[0].clone()).unwrap_or_default();
        let view = if x.is_empty() { View::Bars } else { View::Lines };
        let figure = Figure { view, x, metrics, ..Figure::default() };
        part.figures =
            vec![figure.clone(), Figure { view: View::Table, x: String::new(), ..figure }];
        part.grids.push(grid);
        self.add(part);
        Ok(())
    }
}

fn read(table: Table, folder: Option<&Path>) -> Result<GridSpec, ScenarioError> {
    if let Some(key) = table.keys().find(|key| !KEYS.contains(&key.as_str())) {
        return Err(unknown_name("key", key, KEYS).into());
    }
    let sweep: Sweep =
        table.try_into().map_err(|error| error.to_string().trim().replace('\n', " "))?;
    let mut scenario =
        match (Builtin::find(&sweep.scenario), folder.map(|it| it.join(&sweep.scenario))) {
            (Err(_), Some(file)) if file.is_file() || sweep.scenario.contains(['.', '/']) => {
                Scenario::load(&Path::new(".").join(file).to_string_lossy())?
            }
            (builtin, _) => Scenario::load(builtin?.name)?,
        };
    let varied = super::axis::axes(&sweep.vary)?;
    for (key, value) in flatten(sweep.set) {
        if varied.iter().any(|axis| axis.keys.contains(&key)) {
            return Err(format!("`{key}` is in both [set] and [vary]").into());
        }
        scenario.set(&key, &value, folder)?;
    }
    let seeds = 1..1 + u64::from(sweep.runs.unwrap_or(1));
    if seeds.is_empty() {
        return Err("`runs` must be 1 or more".to_owned().into());
    }
    let folder = folder.map(Path::to_owned);
    Ok(GridSpec { vary: sweep.vary, folder, ..GridSpec::new(scenario, sweep.policies, seeds) })
}
