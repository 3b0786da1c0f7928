//! What a run simulates: one of our scenarios, or a user's script.

use std::path::Path;

use serde::{Deserialize, Serialize};
use toml::Value;

use super::script::Script;
use crate::scenario::{Scenario, ScenarioError};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Subject {
    Scenario(Scenario),
    Script(Box<Script>),
}

impl From<&Scenario> for Subject {
    fn from(scenario: &Scenario) -> Self {
        Self::Scenario(scenario.clone())
    }
}

impl Subject {
    pub fn base(&self) -> &str {
        match self {
            Self::Scenario(scenario) => scenario.base(),
            Self::Script(_) => Script::BASE,
        }
    }

    /// Applies `key=value` from a command line.
    pub fn assign(&mut self, assignment: &str) -> Result<(), ScenarioError> {
        match self {
            Self::Scenario(scenario) => scenario.assign(assignment),
            Self::Script(script) => Ok(script.assign(assignment)?),
        }
    }

    /// Returns the value as a reader should see it. A scenario takes a relative path from `folder`.
    pub fn set(
        &mut self,
        key: &str,
        value: &Value,
        folder: Option<&Path>,
    ) -> Result<Value, ScenarioError> {
        match self {
            Self::Scenario(scenario) => {
                scenario.set(key, value, folder)?;
                if scenario.inputs().all(|(input, _)| input != key) {
                    return Ok(scenario.values()[key].clone());
                }
            }
            Self::Script(script) => script.set(key, value)?,
        }
        Ok(value.clone())
    }
}
