//! Sweep files, and `run`, which is a sweep of one point.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::axis::Axis;
use super::confirm::is_at_an_end;
use super::{GridSpec, Study, axis, parse_policies};
use crate::experiment::Subject;
use crate::experiment::results::{Cell, Figure, Part, Point, View, check_size};
use crate::experiment::script::{Options, Script};
use crate::host::Host;
use crate::input::{self, InputError};
use crate::model::unknown_name;
use crate::policy::{Policy, registry};
use crate::scenario::{Builtin, Scenario, ScenarioError, flatten};

/// The version of the sweep format that this release reads.
const FORMAT: i64 = 1;
const KEYS: [&str; 11] = [
    "scenario", "script", "policies", "runs", "host", "set", "vary", "headline", "module",
    "inputs", "timeout",
];
const OF_SCRIPTS: [&str; 3] = ["module", "inputs", "timeout"];
const SCENARIO: &str = "a built-in scenario's name or a file's path";
const METRICS: [&str; 6] =
    ["delay_mean_s", "delivery_ratio", "hops_mean", "hit_ratio", "offload_ratio", "airtime_s"];

impl Study {
    pub fn add_sweep(&mut self, path: &Path) -> Result<(), ScenarioError> {
        let (spec, host) = read(path)?;
        let host = self.host_for(&spec.subject, host)?;
        let mut source = String::new();
        if path.is_file() {
            input::open(path)?
                .read_to_string(&mut source)
                .map_err(|it| InputError::new(path, it))?;
        }
        let title = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let part = Part { name: "sweep".into(), title, source, ..Part::default() };
        self.add_grid(part, &spec, host).map_err(|error| match error {
            ScenarioError::Setting(cause) => InputError::new(path, cause).into(),
            other => other,
        })
    }

    pub fn add_run(&mut self, title: String, spec: &GridSpec) -> Result<(), ScenarioError> {
        let host = self.host_for(&spec.subject, None)?;
        self.add_grid(Part { name: "run".into(), title, ..Part::default() }, spec, host)
    }

    fn host_for(&self, subject: &Subject, of_file: Option<Host>) -> Result<Host, ScenarioError> {
        let is_elsewhere = self.host.or(of_file).is_some_and(|host| host != Host::Ndnsim);
        match subject {
            Subject::Scenario(_) => self.choose_host(of_file),
            Subject::Script(_) if is_elsewhere || self.confirm.is_some() => {
                Err("a script runs in its own ndnSIM, with no other host and no --confirm"
                    .to_owned()
                    .into())
            }
            Subject::Script(_) => Ok(Host::Ndnsim),
        }
    }

    fn add_grid(
        &mut self,
        mut part: Part,
        spec: &GridSpec,
        host: Host,
    ) -> Result<(), ScenarioError> {
        let mut grid = self.expand(spec, host)?;
        part.remarks = self.survey(&mut grid)?;
        if let Some(why) = grid.cells.iter().find_map(|cell| cell.not_applicable.clone()) {
            return Err(why.into());
        }
        grid.scale = grid.describe_scale(&[]);
        let is_headline = |cell: &Cell| match spec.headline.is_empty() {
            true => is_at_an_end(&grid, cell),
            false => cell.passes(&spec.headline),
        };
        if !grid.cells.iter().any(is_headline) {
            return Err("no point of [vary] has all the values of [headline]".to_owned().into());
        }
        part.confirmations.extend(self.confirmation(spec, &grid, &[], is_headline)?);
        let mut metrics = METRICS.map(String::from).to_vec();
        metrics.extend(figures_of_plugins(&parse_policies(&spec.policies)?));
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

/// The paths of the single numbers that the plugins' schemes add to a record, each once.
fn figures_of_plugins(policies: &[Policy]) -> Vec<String> {
    let mut schemes = BTreeSet::new();
    let mut paths = Vec::new();
    for scheme in policies.iter().map(|policy| policy.scheme) {
        let name = scheme.about.name;
        if registry::plugin_of(name).is_some() && schemes.insert(name) {
            let figures = scheme.figures.iter().filter(|it| !it.ends_with("_by_node"));
            paths.extend(figures.map(|figure| format!("{name}.{figure}")));
        }
    }
    paths
}

/// Each fault that one key is to blame for is given that key's line.
fn read(path: &Path) -> Result<(GridSpec, Option<Host>), InputError> {
    let table = input::read_settings(path, FORMAT)?;
    let at = |key: &str, cause: &dyn Display| InputError::at_key(path, key, cause);
    if let Some(key) = table.keys().find(|key| !KEYS.contains(&key.as_str())) {
        return Err(at(key, &unknown_name("key", &input::excerpt(key), KEYS)));
    }
    let wrong = |key: &str, expected: &str| at(key, &format!("`{key}` must be {expected}"));
    let mut subject = subject(path, &table)?;
    let host = optional(path, &table, "host", "\"ns3\", \"ndnsim\" or \"native\"")?;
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
        subject.set(&key, &value, path.parent()).map_err(|error| blame(&error))?;
    }
    let folder = path.parent().map(Path::to_owned);
    let mut spec = GridSpec { vary, folder, ..GridSpec::new(subject, policies, 1..1 + runs) };
    for axis in &axes {
        for point in axis::points(std::slice::from_ref(axis)) {
            spec.at(&point).map_err(|error| at(&format!("vary.{}", axis.name), &error))?;
        }
    }
    spec.headline = headline(&spec, &axes, section("headline")?)
        .map_err(|(key, cause)| at(&format!("headline.{key}"), &cause))?;
    Ok((spec, host))
}

/// The filter, with each value in the spelling of a point. An error comes with its key.
fn headline(spec: &GridSpec, axes: &[Axis], table: Table) -> Result<Point, (String, String)> {
    let mut filter = Point::new();
    for (key, wanted) in flatten(table) {
        let spelt = |value: &Value| Some(spec.at(&[(&key, value)]).ok()?.1[&key].clone());
        let steps = axes.iter().find_map(|axis| {
            let place = axis.keys.iter().position(|it| *it == key)?;
            Some(Vec::from_iter(axis.steps.iter().filter_map(|step| spelt(&step[place]))))
        });
        let Some(steps) = steps else {
            return Err((key.clone(), format!("`{key}` is in [headline], and not in [vary]")));
        };
        let wanted = wanted.as_array().cloned().unwrap_or(vec![wanted]);
        let known = |value: &Value| {
            let lacks = || (key.clone(), format!("[vary] does not give `{key}` the value {value}"));
            spelt(value).filter(|it| steps.contains(it)).ok_or_else(lacks)
        };
        filter.insert(key.clone(), wanted.iter().map(known).collect::<Result<_, _>>()?);
    }
    Ok(filter)
}

fn subject(path: &Path, table: &Table) -> Result<Subject, InputError> {
    let at = |key: &str, cause: &dyn Display| InputError::at_key(path, key, cause);
    let Some(script) = table.get("script") else {
        if let Some(key) = OF_SCRIPTS.iter().find(|key| table.contains_key(**key)) {
            return Err(at(key, &format!("`{key}` goes with `script`, not with `scenario`")));
        }
        let name = optional::<String>(path, table, "scenario", SCENARIO)?;
        let name = name.ok_or_else(|| at("scenario", &format!("`scenario` must be {SCENARIO}")))?;
        return load(&name, path.parent()).map(Subject::Scenario).map_err(|it| at("scenario", &it));
    };
    if table.contains_key("scenario") {
        return Err(at("script", &"`script` takes the place of `scenario`: give one of them"));
    }
    let words = match script.as_str() {
        Some(line) => Script::split(line).map_err(|cause| at("script", &cause))?,
        None => optional(path, table, "script", "a text, or a list of words")?.unwrap_or_default(),
    };
    let options = Options {
        module: optional(path, table, "module", "a file's path, or \"none\"")?,
        inputs: optional(path, table, "inputs", "a list of paths")?.unwrap_or_default(),
        timeout_s: optional(path, table, "timeout", "a number of seconds")?,
    };
    let script = Script::new(&words, path.parent().unwrap_or(Path::new("")), &options);
    Ok(Subject::Script(script.map_err(|cause| at("script", &cause))?.into()))
}

fn optional<T: DeserializeOwned>(
    path: &Path,
    table: &Table,
    key: &str,
    expected: &str,
) -> Result<Option<T>, InputError> {
    let value = table.get(key).map(|it| it.clone().try_into()).transpose();
    value.map_err(|_| InputError::at_key(path, key, format!("`{key}` must be {expected}")))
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
