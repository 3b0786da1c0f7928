//! Sweep files, and `run --out`, which is a sweep of one point.

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use toml::{Table, Value};

use super::{GridSpec, Study, axis, parse_policies};
use crate::experiment::results::{Figure, Part, View, check_size};
use crate::input::{self, InputError};
use crate::model::unknown_name;
use crate::scenario::{Builtin, Scenario, ScenarioError, flatten};

/// The version of the sweep format that this release reads.
const FORMAT: i64 = 1;
const KEYS: [&str; 5] = ["scenario", "policies", "runs", "set", "vary"];
const METRICS: [&str; 6] =
    ["delay_mean_s", "delivery_ratio", "hops_mean", "hit_ratio", "offload_ratio", "airtime_s"];

impl Study {
    pub fn add_sweep(&mut self, path: &Path) -> Result<(), ScenarioError> {
        let spec = read(path)?;
        let mut source = String::new();
        if path.is_file() {
            input::open(path)?
                .read_to_string(&mut source)
                .map_err(|it| InputError::new(path, it))?;
        }
        let title = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let part = Part { name: "sweep".into(), title, source, ..Part::default() };
        self.add_grid(part, &spec).map_err(|error| match error {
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

/// Each fault that one key is to blame for is given that key's line.
fn read(path: &Path) -> Result<GridSpec, InputError> {
    let table = input::read_settings(path, FORMAT)?;
    let at = |key: &str, cause: &dyn Display| InputError::at_key(path, key, cause);
    if let Some(key) = table.keys().find(|key| !KEYS.contains(&key.as_str())) {
        return Err(at(key, &unknown_name("key", &input::excerpt(key), KEYS)));
    }
    let wrong = |key: &str, expected: &str| at(key, &format!("`{key}` must be {expected}"));
    let name = table.get("scenario").and_then(Value::as_str);
    let name =
        name.ok_or_else(|| wrong("scenario", "a built-in scenario's name or a file's path"))?;
    let mut scenario = load(name, path.parent()).map_err(|error| at("scenario", &error))?;
    let policies: Option<Vec<String>> =
        table.get("policies").and_then(|it| it.clone().try_into().ok());
    let policies =
        policies.ok_or_else(|| wrong("policies", "a list such as [\"lce\", \"cscoc\"]"))?;
    parse_policies(&policies).map_err(|error| at("policies", &error))?;
    let runs = table
        .get("runs")
        .map_or(Some(1.0), |it| it.as_str().map_or(it.to_string(), str::to_owned).parse().ok());
    let runs = runs.filter(|runs: &f64| (1.0..1e15).contains(runs) && runs.fract() == 0.0);
    let runs = runs.ok_or_else(|| wrong("runs", "1 or more, and whole"))? as u64;
    let section = |key| {
        table
            .get(key)
            .map_or(Some(Table::new()), |it| it.as_table().cloned())
            .ok_or_else(|| wrong(key, "a table"))
    };
    let (set, vary) = (section("set")?, section("vary")?);

    let axes = axis::axes(&vary).map_err(|error| at("vary", &error))?;
    let cells = axis::count(&axes).saturating_mul(policies.len() as u64);
    check_size(cells, runs).map_err(|error| InputError::new(path, error))?;
    for (key, value) in flatten(set) {
        let blame = |cause: &dyn Display| at(&format!("set.{key}"), cause);
        if axes.iter().any(|axis| axis.keys.contains(&key)) {
            return Err(blame(&format!("`{key}` is in both [set] and [vary]")));
        }
        scenario.set(&key, &value, path.parent()).map_err(|error| blame(&error))?;
    }
    let folder = path.parent().map(Path::to_owned);
    let spec = GridSpec { vary, folder, ..GridSpec::new(scenario, policies, 1..1 + runs) };
    for axis in &axes {
        for point in axis::points(std::slice::from_ref(axis)) {
            spec.at(&point).map_err(|error| at(&format!("vary.{}", axis.name), &error))?;
        }
    }
    Ok(spec)
}

fn load(name: &str, folder: Option<&Path>) -> Result<Scenario, ScenarioError> {
    let file = Path::new(".").join(folder.unwrap_or(Path::new(""))).join(name);
    match Builtin::find(name) {
        Err(_) if file.is_file() || name.contains(['.', '/']) => {
            Scenario::load(&file.to_string_lossy())
        }
        builtin => Scenario::load(builtin?.name),
    }
}
