//! Turns a sweep file or a paper's definition into cells, and into the jobs that fill them.

mod assumptions;
mod axis;
mod confirm;
mod curves;
mod definition;
mod grid;
mod packet_time;
pub mod paper;
mod sample;
mod sweep;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use grid::{GridSpec, parse_policies};
pub use packet_time::packet_time;

use super::results::{Folder, Grid, Part, RunId};
use super::{Job, Subject};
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

    /// The same for a run that is kept in `folder`.
    pub fn job_in(&self, folder: &Folder, run: &RunId) -> Job {
        Job { home: Some((folder.path().into(), run.to_string())), ..self.job(run) }
    }

    pub fn subject(&self, run: &RunId) -> &Subject {
        &self.cells[&run.cell].0.subject
    }

    pub fn cost_s(&self, run: &RunId) -> f64 {
        self.cells[&run.cell].1
    }
}

/// How a study's runs are to be made.
#[derive(Debug, Default)]
pub struct Terms {
    pub host: Option<Host>,
    /// So many seeds of the headline cells are run on the reference host too.
    pub confirm: Option<u64>,
    /// No folder keeps the runs, so they need no checksums and no films.
    pub is_passing: bool,
    /// For the report.
    pub command: String,
}

/// All that one command asks for.
pub struct Study {
    pub parts: Vec<Part>,
    pub recipes: Recipes,
    /// By cell, a digest of seed 1's tracks.
    pub motions: BTreeMap<String, String>,
    /// Whether the recipes' costs are seconds, and not only weights.
    pub is_timed: bool,
    /// As the command line gives it.
    host: Option<Host>,
    confirm: Option<u64>,
    is_kept: bool,
    command: String,
    checksums: BTreeMap<PathBuf, String>,
}

impl Study {
    pub fn new(Terms { host, confirm, is_passing, command }: Terms) -> Self {
        let (parts, recipes, motions, checksums) = Default::default();
        let is_kept = !is_passing;
        Self {
            parts,
            recipes,
            motions,
            is_timed: false,
            host,
            confirm,
            is_kept,
            command,
            checksums,
        }
    }

    /// The host for scenarios: the command line's, else a sweep file's, else this binary's default.
    fn choose_host(&self, of_file: Option<Host>) -> Result<Host, ScenarioError> {
        let chosen = self.host.or(of_file);
        let host = chosen.unwrap_or_default();
        host.available().map_err(str::to_owned)?;
        if self.confirm.is_some() {
            let (own, reference) = (host.name(), Host::REFERENCE.name());
            let refuse =
                |cause: &str| format!("--confirm repeats runs on host {reference}, {cause}");
            Host::REFERENCE.available().map_err(|cause| refuse(&format!("but {cause}")))?;
            if !host.needs_confirming() {
                return Err(refuse(&format!("so it goes with --host native, not {own}")).into());
            }
        }
        if chosen.is_none() && host != Host::REFERENCE {
            eprintln!("This binary was built without ns-3, so it runs on host {}", host.name());
        }
        Ok(host)
    }

    /// Of roadcache, and of the simulators in this binary that the runs use.
    pub fn versions(&self) -> BTreeMap<String, String> {
        let mut versions = BTreeMap::from([("roadcache".into(), env!("CARGO_PKG_VERSION").into())]);
        for (job, _) in self.recipes.cells.values() {
            if matches!(job.subject, Subject::Scenario(_)) {
                versions.extend(job.host.versions().into_iter().map(|(it, of)| (it.into(), of)));
            }
        }
        versions
    }

    /// Each once, though grids may share them.
    pub fn runs(&self) -> Vec<RunId> {
        let mut seen = BTreeSet::new();
        let runs = self.parts.iter().flat_map(Part::all_grids).flat_map(Grid::runs);
        runs.map(|(_, run)| run).filter(|run| seen.insert(run.clone())).collect()
    }

    fn add(&mut self, mut part: Part) {
        let mut scenarios = BTreeSet::new();
        for grid in
            part.grids.iter().filter(|grid| self.is_kept && scenarios.insert(&grid.scenario))
        {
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
