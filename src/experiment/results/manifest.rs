//! `experiment.json`: everything that a report needs beside the records.
//!
//! It is spelt out in full, so that a later release needs neither this one's defaults nor its
//! plugins to open the folder. These types are therefore a file format: see `docs/sweeps.md`.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Cell, Claim, Point};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// Of roadcache and ns-3.
    pub versions: BTreeMap<String, String>,
    /// The checksums of the binaries that have run here.
    pub builds: Vec<String>,
    /// A digest of seed 1's tracks, for every cell that was ever asked for here.
    pub motions: BTreeMap<String, String>,
    pub parts: Vec<Part>,
}

impl Manifest {
    pub const FORMAT: u32 = 1;

    /// Names become file names, and sizes become loops, so a damaged file must not get further.
    pub(super) fn check(&self) -> Result<(), String> {
        let is_name = |it: &str| it.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'-');
        for part in &self.parts {
            let cells = part.all_grids().flat_map(|grid| &grid.cells).map(|cell| &cell.id);
            let figures = part.figures.iter().map(|figure| &figure.number);
            if let Some(name) = cells.chain(figures).chain([&part.name]).find(|it| !is_name(it)) {
                return Err(format!("`{name}` may hold only letters, digits and hyphens"));
            }
            for grid in part.all_grids() {
                let seeds = grid.seeds.end.saturating_sub(grid.seeds.start);
                check_size(grid.cells.len() as u64, seeds)?;
            }
        }
        Ok(())
    }
}

pub fn check_size(cells: u64, seeds: u64) -> Result<(), String> {
    const MOST_CELLS: u64 = 20_000;
    const MOST_RUNS: u64 = 200_000;
    if cells > MOST_CELLS {
        return Err(format!(
            "{cells} pairs of a point and a policy are over the limit of {MOST_CELLS}"
        ));
    }
    match cells.saturating_mul(seeds) {
        runs if runs > MOST_RUNS => Err(format!("{runs} runs are over the limit of {MOST_RUNS}")),
        _ => Ok(()),
    }
}

/// What one command asked of one paper, or a sweep, or a `run`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Part {
    pub name: String,
    pub title: String,
    pub citation: String,
    pub command: String,
    /// The sweep file that the command names.
    pub source: String,
    pub remarks: Vec<String>,
    pub assumptions: Vec<Assumption>,
    pub grids: Vec<Grid>,
    /// Some cells and seeds of the grids of the same names, on the reference host.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub confirmations: Vec<Grid>,
    pub figures: Vec<Figure>,
    pub claims: Vec<Claim>,
}

impl Part {
    /// Only papers share a folder.
    pub fn is_paper(&self) -> bool {
        !["run", "sweep"].contains(&self.name.as_str())
    }

    /// With the confirmations.
    pub fn all_grids(&self) -> impl Iterator<Item = &Grid> {
        self.grids.iter().chain(&self.confirmations)
    }

    pub fn grid(&self, name: &str) -> Option<&Grid> {
        self.grids.iter().find(|grid| grid.name == name)
    }
}

/// A value that no paper gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Assumption {
    pub name: String,
    pub value: String,
    pub meaning: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grid {
    pub name: String,
    pub scenario: String,
    /// How much was run on which host, and how that differs from the paper. It stands beside every result.
    pub scale: String,
    pub seeds: Range<u64>,
    /// What all cells share. Runs that differ in any of it do not belong in one folder.
    pub setting: BTreeMap<String, Value>,
    /// The keys of one axis change together.
    pub axes: Vec<Vec<String>>,
    pub cells: Vec<Cell>,
}

impl Grid {
    pub fn host(&self) -> String {
        self.setting.get("host").map(plain).unwrap_or_default()
    }

    /// The cells that pass a filter, grouped by their point without the axis of the key `over`.
    pub fn groups(&self, filter: &Point, over: &str) -> Vec<(Point, Vec<&Cell>)> {
        let axis = self.axes.iter().find(|keys| keys.iter().any(|key| key == over));
        let (mut groups, mut places) = (Vec::new(), BTreeMap::new());
        for cell in self.cells.iter().filter(|cell| cell.passes(filter)) {
            let mut rest = cell.at.clone();
            rest.retain(|key, _| !axis.is_some_and(|keys| keys.contains(key)));
            let place = *places.entry(describe(&rest)).or_insert(groups.len());
            if place == groups.len() {
                groups.push((rest, Vec::new()));
            }
            groups[place].1.push(cell);
        }
        groups
    }
}

/// A chart for each metric at each point of the axes that `x` leaves.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Figure {
    pub number: String,
    pub title: String,
    pub grid: String,
    pub at: Point,
    /// Empty for all of the grid's.
    pub policies: Vec<String>,
    pub view: View,
    /// The varied key along the horizontal axis, for [`View::Lines`].
    pub x: String,
    pub metrics: Vec<String>,
    /// A definition's wish for CCMPCH's analytical model, with so many cores in a cluster.
    pub model_cores: Vec<u32>,
    /// Lines that are computed and not simulated. [`View::Front`] has the floor of delay over the
    /// delivery ratio, under the description of each point that has one.
    pub curves: Vec<(String, Vec<(f64, f64)>)>,
    /// The paper's headline claims, for [`View::Fit`] and [`View::Spread`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub claims: Vec<Claim>,
    /// Of those policies whose claims [`View::Spread`] shows.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub claimants: Vec<String>,
}

impl Figure {
    pub fn shows(&self, cell: &Cell) -> bool {
        cell.passes(&self.at) && (self.policies.is_empty() || self.policies.contains(&cell.policy))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum View {
    #[default]
    Lines,
    /// A bar for each policy.
    Bars,
    /// The metric for each kind of node, and for all.
    Kinds,
    /// How answers are spread over hop counts, for each kind of node and for all.
    Hops,
    /// A metric that lists a value for each node.
    Nodes,
    /// A row for each policy and a column for each metric.
    Table,
    /// The scenario's map.
    Map,
    /// The settings, by how near their baselines come to the paper's.
    Fit,
    /// Each claimed change over the settings.
    Spread,
    /// Each policy's delay against its airtime.
    Front,
}

/// A text without its quotes, and anything else as JSON.
pub fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// Such as `radio.link=sender, cache.vehicle=100`.
pub fn describe(point: &Point) -> String {
    let pairs = point.iter().map(|(key, value)| format!("{key}={}", plain(value)));
    pairs.collect::<Vec<_>>().join(", ")
}

/// The texts that are not empty, with `separator` between them.
pub fn joined(texts: &[&str], separator: &str) -> String {
    texts.iter().copied().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(separator)
}
