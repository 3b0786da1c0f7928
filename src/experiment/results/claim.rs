//! What a paper says, as its definition and `experiment.json` hold it.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::cell::{Cell, Point};

/// It is judged at each point of the axes that `over` leaves.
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
    /// Where the test is our reading of the paper and not its words, how.
    #[serde(default)]
    pub reading: String,
    pub test: Test,
}

impl Claim {
    pub fn needs(&self, cell: &Cell) -> bool {
        cell.passes(&self.at) && self.test.policies().contains(&&cell.policy)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Test {
    /// The change in percent against each rival, over the mean of the points.
    Change {
        policy: String,
        against: BTreeMap<String, Stated>,
    },
    /// The same at the rival and the point where it goes furthest in the paper's direction.
    UpTo {
        policy: String,
        against: Vec<String>,
        paper: f64,
    },
    /// Each policy's mean.
    Value(BTreeMap<String, f64>),
    /// Each policy of a rank lies above each of the next, at every point.
    Order(Vec<Vec<String>>),
    /// Under each policy, each of these kinds of node lies above each of those.
    Kinds {
        policies: Vec<String>,
        higher: Vec<String>,
        lower: Vec<String>,
    },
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
            Self::Change { policy, against } => against.keys().chain([policy]).collect(),
            Self::UpTo { policy, against, .. } => against.iter().chain([policy]).collect(),
            Self::Value(values) => values.keys().collect(),
            Self::Order(ranks) => ranks.iter().flatten().collect(),
            Self::Rises(policies) | Self::Falls(policies) | Self::Kinds { policies, .. } => {
                policies.iter().collect()
            }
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

impl Stated {
    pub fn ends(self) -> [f64; 2] {
        match self {
            Self::One(it) => [it, it],
            Self::Range(low, high) => [low, high],
        }
    }

    pub fn middle(self) -> f64 {
        let [low, high] = self.ends();
        low.midpoint(high)
    }
}

impl fmt::Display for Stated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(it) => write!(f, "{it:+}%"),
            Self::Range(low, high) => write!(f, "{low:+}% to {high:+}%"),
        }
    }
}
