//! Turns a sweep file or a paper's definition into cells, and into the jobs that fill them.

mod assumptions;
mod axis;
mod grid;
mod packet_time;
pub mod paper;
mod sweep;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use grid::{GridSpec, parse_policies};
pub use packet_time::packet_time;

use super::Job;
use super::results::{Grid, Part, RunId};
use crate::host::Host;
use crate::policy::Policy;
use crate::scenario::ScenarioError;
use crate::scheme::Needs;

/// A replay is a few hundred kilobytes of the report.
const MOST_FILMS: usize = 3;

/// How to make the runs of a set of cells.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Recipes {
    /// By cell: the job of any of its seeds, and the seconds that it is expected to take.
    cells: BTreeMap<String, (Job, f64)>,
    filmed: BTreeSet<RunId>,
}

impl Recipes {
    pub fn job(&self, run: &RunId) -> Job {
        Job { seed: run.seed, film: self.filmed.contains(run), ..self.cells[&run.cell].0.clone() }
    }

    pub fn cost_s(&self, run: &RunId) -> f64 {
        self.cells[&run.cell].1
    }
}

/// All that one command asks for.
pub struct Study {
    pub parts: Vec<Part>,
    pub recipes: Recipes,
    /// By cell, a digest of seed 1's tracks.
    pub motions: BTreeMap<String, String>,
    /// Whether the recipes' costs are seconds, and not only weights.
    pub is_timed: bool,
    pub host: Host,
    command: String,
    checksums: BTreeMap<PathBuf, String>,
}

impl Study {
    pub fn new(host: Host, command: String) -> Result<Self, ScenarioError> {
        host.available().map_err(str::to_owned)?;
        let (parts, recipes, motions, checksums) = Default::default();
        Ok(Self { parts, recipes, motions, is_timed: false, host, command, checksums })
    }

    /// Each once, though grids may share them.
    pub fn runs(&self) -> Vec<RunId> {
        let mut seen = BTreeSet::new();
        let runs = self.parts.iter().flat_map(|part| &part.grids).flat_map(Grid::runs);
        runs.map(|(_, run)| run).filter(|run| seen.insert(run.clone())).collect()
    }

    fn add(&mut self, mut part: Part) {
        let mut scenarios = BTreeSet::new();
        for grid in part.grids.iter().filter(|grid| scenarios.insert(&grid.scenario)) {
            let runs = grid.runs().take_while(|(cell, run)| {
                cell.at == grid.cells[0].at && run.seed == grid.seeds.start
            });
            let mut runs: Vec<RunId> = runs.map(|(_, run)| run).collect();
            // Schemes that steer are the ones with clusters to show.
            runs.sort_by_cached_key(|run| {
                let policy = self.recipes.job(run).policy.parse::<Policy>();
                !policy.is_ok_and(|it| (it.scheme.needs)(&it.settings) == Needs::Steering)
            });
            self.recipes.filmed.extend(runs.into_iter().take(MOST_FILMS));
        }
        part.assumptions = assumptions::of(&part, &self.recipes);
        part.command.clone_from(&self.command);
        self.parts.push(part);
    }
}
