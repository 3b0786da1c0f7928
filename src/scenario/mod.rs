//! Scenarios: TOML in, a plan out.
//!
//! Imports: `model`, `forwarding`, `input`, `mobility`, `simulation`.

mod backbone;
mod city;
mod common;
mod demand;
mod grid;
mod highway;
mod keys;
mod limits;
mod listed;
mod placement;
mod porto;
mod recorded;
mod trace;

use std::collections::BTreeMap;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use crate::input::{self, InputError, excerpt};
use crate::mobility::MobilityError;
use crate::model::unknown_name;
use crate::simulation::Plan;
use keys::Rule;
use limits::Size;

/// The version of the scenario format that this release writes, and the newest that it reads.
pub const FORMAT: i64 = 1;

const MAX_TYPES: usize = 1000;

pub struct Builtin {
    pub name: &'static str,
    pub text: &'static str,
    plan: fn(&Scenario, seed: u64) -> Result<Plan, ScenarioError>,
}

macro_rules! builtins {
    ($($name:literal: $base:ident),*) => {
        &[$(Builtin {
            name: $name,
            text: include_str!(concat!("../../scenarios/", $name, ".toml")),
            plan: $base::plan,
        }),*]
    };
}

/// A file whose `base` is not its own name lists only what it changes.
pub const BUILTINS: &[Builtin] = builtins![
    "highway": highway,
    "porto": porto,
    "grid": grid,
    "city": city,
    "trace": trace,
    "highway-calibrated": highway,
    "porto-calibrated": porto,
    "grid-calibrated": grid,
    "city-calibrated": city
];

impl Builtin {
    pub fn find(name: &str) -> Result<&'static Self, ScenarioError> {
        let found = BUILTINS.iter().find(|builtin| builtin.name.eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            unknown_name("scenario", &excerpt(name), BUILTINS.iter().map(|it| it.name)).into()
        })
    }

    /// The comment on the file's first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ScenarioError {
    #[error("{0}")]
    Setting(String),
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    Mobility(#[from] MobilityError),
}

impl ScenarioError {
    /// Whether the user can mend it by changing the input. Otherwise a program or a write failed.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Mobility(MobilityError::Failed(_)))
    }
}

impl From<String> for ScenarioError {
    fn from(cause: String) -> Self {
        Self::Setting(cause)
    }
}

/// A built-in scenario with a user's changes. Every value has been checked on its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Written", into = "Written")]
pub struct Scenario {
    base: String,
    /// By dotted key.
    values: BTreeMap<String, Value>,
}

/// A scenario as a record holds it, without the keys that are implied.
#[derive(Serialize, Deserialize)]
struct Written {
    base: String,
    #[serde(flatten)]
    values: BTreeMap<String, Value>,
}

impl From<Scenario> for Written {
    fn from(Scenario { base, mut values }: Scenario) -> Self {
        values.retain(|key, value| keys::implied(&base, key).as_ref() != Some(value));
        Self { base, values }
    }
}

impl From<Written> for Scenario {
    fn from(Written { base, mut values }: Written) -> Self {
        let all = Builtin::find(&base).map(|it| Self::builtin(it).values).unwrap_or_default();
        for (key, value) in all.into_iter().filter(|(key, _)| keys::implied(&base, key).is_some()) {
            values.entry(key).or_insert(value);
        }
        Self { base, values }
    }
}

impl Scenario {
    /// A built-in scenario by its name, or else a TOML file.
    pub fn load(name: &str) -> Result<Self, ScenarioError> {
        match Builtin::find(name) {
            Ok(builtin) => Ok(Self::builtin(builtin)),
            Err(_) if name.contains(['.', '/']) || Path::new(name).is_file() => {
                Self::read(name.as_ref())
            }
            Err(error) => Err(error),
        }
    }

    fn builtin(builtin: &Builtin) -> Self {
        let mut table: Table = builtin.text.parse().expect("built-in scenarios are valid TOML");
        let base = table["base"].as_str().expect("a base's name").to_owned();
        table.retain(|key, _| !["format", "base"].contains(&key));
        let mut scenario = match Builtin::find(&base) {
            Ok(base) if base.name != builtin.name => Self::builtin(base),
            _ => Self { base, values: BTreeMap::new() },
        };
        scenario.values.extend(flatten(table));
        scenario
    }

    fn read(path: &Path) -> Result<Self, ScenarioError> {
        let mut table = input::read_settings(path, FORMAT)?;
        let at = |key: &str, cause: &dyn std::fmt::Display| InputError::at_key(path, key, cause);
        let Some(Value::String(base)) = table.remove("base") else {
            let cause =
                "it must name the built-in scenario that it changes, such as base = \"highway\"";
            return Err(at("base", &cause).into());
        };
        let mut scenario = Self::builtin(Builtin::find(&base).map_err(|error| at("base", &error))?);
        for (key, value) in flatten(table) {
            scenario.set(&key, &value, path.parent()).map_err(|error| at(&key, &error))?;
        }
        Ok(scenario)
    }

    pub fn base(&self) -> &str {
        &self.base
    }

    pub fn values(&self) -> &BTreeMap<String, Value> {
        &self.values
    }

    /// Whether `key` has the value that a record means by leaving it out. Such a key is no part of
    /// a run's id, so that result folders from before the key existed resume.
    pub fn is_implied(&self, key: &str) -> bool {
        keys::implied(&self.base, key).is_some_and(|value| self.values.get(key) == Some(&value))
    }

    /// The files and folders that a plan is read from, by key.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, &Path)> {
        self.values.iter().filter_map(|(key, value)| {
            let is_path = matches!(keys::rule(&self.base, key), Some(Rule::Path));
            let path = value.as_str().filter(|path| is_path && !path.is_empty())?;
            Some((key.as_str(), Path::new(path)))
        })
    }

    /// Applies `key=value` from a command line, where a text needs no quotes.
    pub fn assign(&mut self, assignment: &str) -> Result<(), ScenarioError> {
        let (key, text) = assignment
            .split_once('=')
            .ok_or_else(|| format!("expected key=value after --set, not `{assignment}`"))?;
        let (key, text) = (key.trim(), text.trim());
        let is_text = matches!(keys::rule(&self.base, key), Some(Rule::Text | Rule::Path));
        let parsed = text.parse::<Value>().ok().filter(|value| !is_text || value.is_str());
        self.set(key, &parsed.unwrap_or_else(|| text.into()), None)
    }

    /// A relative path in `value` is taken from `folder`.
    pub fn set(
        &mut self,
        key: &str,
        value: &Value,
        folder: Option<&Path>,
    ) -> Result<(), ScenarioError> {
        let is_known = self.values.contains_key(key) || key.starts_with("types.");
        let Some(rule) = keys::rule(&self.base, key).filter(|_| is_known) else {
            return Err(match keys::rule(&self.base, key) {
                Some(_) => format!("the `{}` scenario has no key `{key}`", self.base),
                None => unknown_name("key", &excerpt(key), self.values.keys()),
            }
            .into());
        };
        let may_be_full = !self.values.contains_key(key) && self.values.len() >= 2 * MAX_TYPES;
        if may_be_full && self.keys_under("types.").count() >= 2 * MAX_TYPES {
            return Err(format!("there are more than the limit of {MAX_TYPES} [types]").into());
        }
        let mut checked = rule.check(value).ok_or_else(|| {
            format!("`{key}` must be {}, not {}", rule.expected(), excerpt(&value.to_string()))
        })?;
        if let (Rule::Path, Value::String(path), Some(folder)) = (rule, &mut checked, folder)
            && !path.is_empty()
        {
            *path = folder.join(&path).to_string_lossy().into_owned();
        }
        self.values.insert(key.into(), checked);
        Ok(())
    }

    /// Checks the values together, reads the input files and draws what the seed fixes.
    pub fn plan(&self, seed: u64) -> Result<Plan, ScenarioError> {
        Size::of_keys(self).check(self)?;
        let plan = (Builtin::find(&self.base)?.plan)(self, seed)?;
        Size::of_plan(&plan).check(self)?;
        limits::check_positions(&plan)?;
        Ok(plan)
    }

    fn keys_under<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = (&'a String, &'a Value)> {
        self.values.range(prefix.to_owned()..).take_while(move |(key, _)| key.starts_with(prefix))
    }

    /// The keys under `name`, or with an empty name the keys at the top, as a struct.
    fn section<T: DeserializeOwned>(&self, name: &str) -> Result<T, ScenarioError> {
        let fields = self.keys_under(name).filter_map(|(key, value)| {
            let (section, field) = key.rsplit_once('.').unwrap_or(("", key));
            (section == name).then(|| (field.to_owned(), value.clone()))
        });
        let table: Table = fields.collect();
        table.try_into().map_err(|error| format!("in [{name}]: {}", error.message()).into())
    }
}

/// Nested tables as dotted keys.
pub fn flatten(table: Table) -> Vec<(String, Value)> {
    let entries = table.into_iter().flat_map(|(key, value)| match value {
        Value::Table(inner) => {
            flatten(inner).into_iter().map(|(k, v)| (format!("{key}.{k}"), v)).collect()
        }
        value => vec![(key, value)],
    });
    entries.collect()
}
