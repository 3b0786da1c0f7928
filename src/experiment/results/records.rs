//! A folder's finished runs, in memory.

use std::collections::{BTreeMap, BTreeSet};

use super::{Cell, Folder, Grid, Manifest, Part, RunId, metric};
use crate::experiment::Record;
use crate::experiment::script::Script;
use crate::experiment::statistics::{Estimate, estimate};
use crate::input::InputError;

/// By cell and seed.
#[derive(Debug, Default)]
pub struct Records(BTreeMap<String, BTreeMap<u64, Record>>);

impl Records {
    pub fn insert(&mut self, run: RunId, record: Record) {
        self.0.entry(run.cell).or_default().insert(run.seed, record);
    }

    /// A cell's finished runs. The folder may hold more seeds than this grid asks for.
    pub fn of<'a>(
        &'a self,
        grid: &Grid,
        cell: &Cell,
    ) -> impl Iterator<Item = (u64, &'a Record)> + use<'a> {
        let seeds = grid.seeds.clone();
        let runs = self.0.get(&cell.id).into_iter().flatten();
        runs.filter(move |(seed, _)| seeds.contains(seed)).map(|(seed, record)| (*seed, record))
    }

    /// A metric by seed. A mean over nothing is null, and is left out.
    pub fn values(&self, grid: &Grid, cell: &Cell, path: &str) -> BTreeMap<u64, f64> {
        let value = |(seed, record)| Some((seed, metric::find(record, path)?.as_f64()?));
        self.of(grid, cell).filter_map(value).collect()
    }

    /// What the module says of a script's runs, which no plan foretells: each note of a cell's first
    /// run, after the policies that have it.
    pub fn script_notes(&self, grid: &Grid) -> Vec<String> {
        let mut notes: Vec<(&str, BTreeSet<&str>)> = Vec::new();
        for cell in grid.cells.iter().filter(|_| grid.scenario == Script::BASE) {
            let first = self.of(grid, cell).next().and_then(|(_, it)| it.get("notes")?.as_array());
            for note in first.into_iter().flatten().filter_map(|it| it.as_str()) {
                match notes.iter_mut().find(|(known, _)| *known == note) {
                    Some((_, policies)) => _ = policies.insert(&cell.policy),
                    None => notes.push((note, [cell.policy.as_str()].into())),
                }
            }
        }
        let line = |(note, policies): (&str, BTreeSet<&str>)| {
            format!("{}, in the first run: {note}", Vec::from_iter(policies).join(", "))
        };
        notes.into_iter().map(line).collect()
    }

    /// With the number of seeds that it rests on.
    pub fn estimate(&self, grid: &Grid, cell: &Cell, path: &str) -> Option<(Estimate, usize)> {
        let values: Vec<f64> = self.values(grid, cell, path).into_values().collect();
        Some((estimate(&values)?, values.len()))
    }
}

pub struct Results {
    pub manifest: Manifest,
    pub records: Records,
    /// The runs with no record: what they are, and why.
    pub missing: BTreeMap<RunId, (String, String)>,
}

impl Results {
    pub const NOT_RUN: &str = "not run yet";

    pub fn read(folder: &Folder) -> Result<Self, InputError> {
        let manifest = folder.manifest()?;
        let (mut records, mut missing, mut seen) =
            (Records::default(), BTreeMap::new(), BTreeSet::new());
        for grid in manifest.parts.iter().flat_map(Part::all_grids) {
            for (cell, run) in grid.runs().filter(|(_, run)| seen.insert(run.clone())) {
                let why = match folder.record(&run) {
                    Ok(Some(record)) => {
                        records.insert(run, record);
                        continue;
                    }
                    Ok(None) => folder.failure(&run).unwrap_or_else(|| Self::NOT_RUN.into()),
                    Err(damage) => damage.to_string(),
                };
                let what = grid.describe_run(cell, run.seed);
                missing.insert(run, (what, why));
            }
        }
        Ok(Self { manifest, records, missing })
    }
}

impl Grid {
    /// Seed by seed, so that a sweep that is cut short has every cell.
    pub fn runs(&self) -> impl Iterator<Item = (&Cell, RunId)> {
        self.seeds.clone().flat_map(|seed| {
            let cells = self.cells.iter().filter(|cell| cell.not_applicable.is_none());
            cells.map(move |cell| (cell, RunId { cell: cell.id.clone(), seed }))
        })
    }

    /// Such as `10 seeds of 120 s on host ns3; reduced`.
    pub fn describe_scale(&self, remarks: &[String]) -> String {
        let count = self.seeds.end - self.seeds.start;
        let seconds = self.setting.get("duration").filter(|it| it.is_number());
        let seconds = seconds.map(|it| format!(" of {it} s")).unwrap_or_default();
        let plural = if count == 1 { "" } else { "s" };
        let size = format!("{count} seed{plural}{seconds} on host {}", self.host());
        [&[size], remarks].concat().join("; ")
    }

    /// The scale of a result that has a value for only so many of the seeds.
    pub fn scale_with(&self, seeds: usize) -> String {
        match seeds < self.seeds.clone().count() {
            true => format!("{}; AS FEW AS {seeds} with a value", self.scale),
            false => self.scale.clone(),
        }
    }

    pub fn describe_run(&self, cell: &Cell, seed: u64) -> String {
        let (at, seed) =
            (super::describe(&cell.at), format!("seed {seed} on host {}", self.host()));
        super::joined(&[&self.scenario, &cell.policy, &at, &seed], ", ")
    }
}
