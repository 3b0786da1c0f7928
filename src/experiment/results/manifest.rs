//! `experiment.json`: everything that a report needs beside the records.
//!
//! It is spelt out in full, so that a later release needs neither this one's defaults nor its
//! plugins to open the folder. These types are therefore a file format: see `docs/sweeps.md`.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The values of a grid's varied keys.
pub type Point = serde_json::Map<String, Value>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// Of roadcache and ns-3.
    pub versions: BTreeMap<String, String>,
    /// The checksums of the binaries that have run here.
    pub builds: Vec<String>,
    pub parts: Vec<Part>,
}

impl Manifest {
    pub const FORMAT: u32 = 1;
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
    pub figures: Vec<Figure>,
    pub claims: Vec<Claim>,
}

impl Part {
    /// Only papers share a folder.
    pub fn is_paper(&self) -> bool {
        !["run", "sweep"].contains(&self.name.as_str())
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
    /// How much was run, and how that differs from the paper. It stands beside every result.
    pub scale: String,
    pub seeds: Range<u64>,
    /// What all cells share. Runs that differ in any of it do not belong in one folder.
    pub setting: BTreeMap<String, Value>,
    /// The keys of one axis change together.
    pub axes: Vec<Vec<String>>,
    pub cells: Vec<Cell>,
}

impl Grid {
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

/// One policy at one point.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Cell {
    pub at: Point,
    /// As the grid lists it, without the varied parameters.
    pub policy: String,
    pub reconstruction: bool,
    /// A digest of all that decides a run but its seed. It names the records' files.
    pub id: String,
    /// A digest of the first seed's tracks.
    pub motion: String,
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

    pub fn label(&self) -> String {
        format!("{}{}", self.policy, if self.reconstruction { " (reconstruction)" } else { "" })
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
    /// Lines that are computed and not simulated.
    pub curves: Vec<(String, Vec<(f64, f64)>)>,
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
}

/// What a paper says. It is judged at each point of the axes that `over` leaves.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    pub figure: String,
    #[serde(default)]
    pub headline: bool,
    #[serde(default)]
    pub grid: String,
    #[serde(default)]
    pub metrics: Vec<String>,
    #[serde(default)]
    pub at: Point,
    #[serde(default)]
    pub over: String,
    pub test: Test,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Test {
    /// The change in percent against each rival, over the mean of the points. With `largest`, at
    /// the point where it goes furthest in the paper's direction.
    Change {
        policy: String,
        against: BTreeMap<String, Stated>,
        #[serde(default)]
        largest: bool,
    },
    /// Each policy's mean.
    Value(BTreeMap<String, f64>),
    /// Each policy of a rank lies above each of the next, at every point.
    Order(Vec<Vec<String>>),
    /// These policies rise from each point to the next.
    Rises(Vec<String>),
    Falls(Vec<String>),
    /// The policy's highest mean is within a quarter of its lowest.
    Level(String),
    /// The policy is lower at this value of `over` than at any other.
    Lowest {
        policy: String,
        at: Value,
    },
    /// The β with the fewest hops in CCMPCH's model, for a number of cores.
    BestBeta {
        cores: u32,
        paper: f64,
        ours: Option<f64>,
    },
    /// Seconds to handle 10,000 packets.
    PacketTime {
        policy: String,
        paper: f64,
        ours: Option<f64>,
    },
}

impl Test {
    pub fn policies(&self) -> Vec<&String> {
        match self {
            Self::Change { policy, against, .. } => against.keys().chain([policy]).collect(),
            Self::Value(values) => values.keys().collect(),
            Self::Order(ranks) => ranks.iter().flatten().collect(),
            Self::Rises(policies) | Self::Falls(policies) => policies.iter().collect(),
            Self::Level(policy) | Self::Lowest { policy, .. } => vec![policy],
            Self::BestBeta { .. } | Self::PacketTime { .. } => Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Stated {
    One(f64),
    Range(f64, f64),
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
