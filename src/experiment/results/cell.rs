//! The unit of a grid, as `experiment.json` holds it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The values of a grid's varied keys.
pub type Point = serde_json::Map<String, Value>;

/// One policy at one point.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cell {
    pub at: Point,
    /// As the grid lists it, without the varied parameters.
    pub policy: String,
    pub reconstruction: bool,
    /// A digest of all that decides a run but its seed. It names the records' files.
    pub id: String,
    /// Why it is not run.
    pub not_applicable: Option<String>,
}

impl Cell {
    /// A filter gives each of its keys one value, or a list to choose from.
    pub fn passes(&self, filter: &Point) -> bool {
        filter.iter().all(|(key, wanted)| {
            let choices = wanted.as_array().map_or(std::slice::from_ref(wanted), Vec::as_slice);
            self.at.get(key).is_some_and(|value| choices.contains(value))
        })
    }

    /// Whether it has the same policy and point, on whichever host.
    pub fn is_like(&self, other: &Self) -> bool {
        self.policy == other.policy && self.at == other.at
    }

    pub fn label(&self) -> String {
        format!("{}{}", self.policy, if self.reconstruction { " (reconstruction)" } else { "" })
    }
}
