//! A paper's headline claims over many settings of the values that it leaves open: how near each
//! setting's baselines come to the paper's, and how far each claimed effect spreads.

use std::collections::BTreeMap;

use serde_json::Value;

use super::metric::Metric;
use super::{Cell, Claim, Figure, Grid, Point, Records, Stated, Test, plain};

/// A trend that goes the wrong way counts as a value that is this far off, in the logarithm.
const WRONG_TREND: f64 = 0.2;
/// A key with more values than this is cut into so many equal groups.
const MOST_GROUPS: usize = 4;

/// One number that a paper states.
pub struct Statement<'a> {
    claim: &'a Claim,
    metric: Metric<'a>,
    pub policy: &'a str,
    pub kind: Kind<'a>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Value(f64),
    /// In percent against a rival.
    Change(&'a str, Stated),
    /// From the first value of the figure's `x` to the last.
    Rises,
}

impl Statement<'_> {
    pub fn label(&self) -> String {
        let Self { metric, policy, .. } = self;
        match self.kind {
            Kind::Value(_) => format!("{}: {policy}", metric.label()),
            Kind::Change(rival, _) => format!("{}: {policy} against {rival}", metric.name),
            Kind::Rises => format!("{}: {policy} with {}", metric.name, self.claim.over),
        }
    }

    pub fn paper(&self) -> String {
        match self.kind {
            Kind::Value(paper) => self.show(paper),
            Kind::Change(_, stated) => stated.to_string(),
            Kind::Rises => "rises".into(),
        }
    }

    pub fn show(&self, ours: f64) -> String {
        match self.kind {
            Kind::Value(_) => self.metric.show(ours, None),
            _ => format!("{ours:+.1}%"),
        }
    }

    /// The logarithm of ours over the paper's.
    fn miss(&self, ours: f64) -> f64 {
        match self.kind {
            Kind::Value(paper) => (ours / paper).ln(),
            Kind::Change(_, stated) => ((100.0 + ours) / (100.0 + stated.middle())).ln(),
            Kind::Rises if ours > 0.0 => 0.0,
            Kind::Rises => WRONG_TREND,
        }
    }
}

/// The settings of a figure's grid. Its `x` is no open value, but one that the paper varies.
pub struct Settings<'a> {
    figure: &'a Figure,
    grid: &'a Grid,
    records: &'a Records,
    groups: Vec<(Point, Vec<&'a Cell>)>,
    /// Those that need no policy but the grid's.
    pub statements: Vec<Statement<'a>>,
}

/// A setting whose runs are all there.
pub struct Fit<'a> {
    pub at: &'a Point,
    /// By statement.
    pub ours: Vec<f64>,
    /// The root mean square of the logarithms of ours over the paper's.
    pub distance: f64,
}

/// One claimed change, in percent, over the settings.
pub struct Spread {
    pub label: String,
    pub paper: Stated,
    /// In ascending order.
    pub changes: Vec<f64>,
    /// The key that moves it most, and the share of its variance that the key explains.
    pub mover: Option<(String, f64)>,
}

impl Spread {
    /// Between the two nearest values, as R and NumPy have it by default.
    pub fn percentile(&self, percent: f64) -> f64 {
        let place = percent / 100.0 * (self.changes.len() - 1) as f64;
        let (low, high) =
            (self.changes[place.floor() as usize], self.changes[place.ceil() as usize]);
        low + place.fract() * (high - low)
    }

    pub fn share_on_papers_side(&self) -> f64 {
        let agree = self.changes.iter().filter(|it| **it * self.paper.middle() > 0.0);
        agree.count() as f64 / self.changes.len() as f64
    }
}

impl<'a> Settings<'a> {
    pub fn new(figure: &'a Figure, grid: &'a Grid, records: &'a Records) -> Self {
        let has = |policy: &str| grid.cells.iter().any(|cell| cell.policy == policy);
        let mut statements = Vec::new();
        for claim in &figure.claims {
            let stated: Vec<(&String, Kind)> = match &claim.test {
                Test::Value(values) => {
                    values.iter().map(|(it, to)| (it, Kind::Value(*to))).collect()
                }
                Test::Change { policy, against } => {
                    let rivals = against.iter().filter(|(rival, _)| has(rival));
                    rivals.map(|(rival, stated)| (policy, Kind::Change(rival, *stated))).collect()
                }
                Test::Rises(policies) => policies.iter().map(|it| (it, Kind::Rises)).collect(),
                _ => continue,
            };
            for metric in claim.metrics.iter().map(|path| Metric::of(path)) {
                let known = stated.iter().filter(|(policy, _)| has(policy));
                statements.extend(known.map(|&(policy, kind)| Statement {
                    claim,
                    metric,
                    policy,
                    kind,
                }));
            }
        }
        Self { figure, grid, records, groups: grid.groups(&figure.at, &figure.x), statements }
    }

    /// `None` while a run is missing, or has no value.
    fn measure(&self, statement: &Statement, cells: &[&Cell]) -> Option<f64> {
        let mut filter = statement.claim.at.clone();
        filter.retain(|key, _| *key == self.figure.x);
        let means = |policy: &str| -> Option<Vec<f64>> {
            let mean = |cell: &&Cell| {
                let (found, seeds) =
                    self.records.estimate(self.grid, cell, statement.metric.path)?;
                (seeds == self.grid.seeds.clone().count()).then_some(found.mean)
            };
            cells.iter().filter(|it| it.policy == policy && it.passes(&filter)).map(mean).collect()
        };
        let own = means(statement.policy)?;
        let sum: f64 = own.iter().sum();
        let value = match statement.kind {
            Kind::Value(_) => sum / own.len() as f64,
            Kind::Change(rival, _) => 100.0 * (sum / means(rival)?.iter().sum::<f64>() - 1.0),
            Kind::Rises => 100.0 * (own.last()? / own.first()? - 1.0),
        };
        value.is_finite().then_some(value)
    }

    /// The nearest first.
    pub fn fits(&self) -> Vec<Fit<'_>> {
        let mut fits = Vec::new();
        for (at, cells) in &self.groups {
            let ours = self.statements.iter().map(|it| self.measure(it, cells));
            let Some(ours) = ours.collect::<Option<Vec<_>>>() else { continue };
            let squares =
                self.statements.iter().zip(&ours).map(|(it, ours)| it.miss(*ours).powi(2));
            fits.push(Fit {
                at,
                distance: (squares.sum::<f64>() / ours.len() as f64).sqrt(),
                ours,
            });
        }
        fits.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        fits
    }

    /// Of each change that is claimed for one of `policies`.
    pub fn spreads(&self, policies: &[String]) -> Vec<Spread> {
        let spread = |statement: &Statement| {
            let Kind::Change(_, paper) = statement.kind else { return None };
            let measure = |(at, cells): &'_ (Point, Vec<&Cell>)| {
                Some((at.clone(), self.measure(statement, cells)?))
            };
            let found: Vec<(Point, f64)> = self.groups.iter().filter_map(measure).collect();
            let explained = |key: &String| Some((key.clone(), explained_by(key, &found)?));
            // Of keys that are tied, the first.
            let keys = found.first()?.0.keys().rev().filter_map(explained);
            let mover = keys.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|it| it.1 > 0.0);
            let mut changes: Vec<f64> = found.iter().map(|it| it.1).collect();
            changes.sort_by(f64::total_cmp);
            Some(Spread { label: statement.label(), paper, changes, mover })
        };
        let chosen =
            self.statements.iter().filter(|it| policies.iter().any(|own| own == it.policy));
        chosen.filter_map(spread).collect()
    }
}

/// ω² of a one-way analysis of variance: the share of the variance that lies between the key's
/// groups, less what so many groups explain by chance.
fn explained_by(key: &str, found: &[(Point, f64)]) -> Option<f64> {
    let mut groups: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    found.iter().for_each(|(at, it)| groups.entry(plain(&at[key])).or_default().push(*it));
    let numbers: Option<Vec<f64>> =
        found.iter().map(|(at, _)| at.get(key).and_then(Value::as_f64)).collect();
    if let Some(numbers) = numbers.filter(|_| groups.len() > MOST_GROUPS) {
        groups.clear();
        for (number, (_, change)) in numbers.iter().zip(found) {
            let below = numbers.iter().filter(|it| *it < number).count();
            groups
                .entry((below * MOST_GROUPS / found.len()).to_string())
                .or_default()
                .push(*change);
        }
    }
    let squares = |values: &[f64]| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.iter().map(|it| (it - mean).powi(2)).sum::<f64>()
    };
    let total = squares(&Vec::from_iter(found.iter().map(|it| it.1)));
    let within: f64 = groups.values().map(|it| squares(it)).sum();
    let error = within / (found.len() - groups.len()) as f64;
    let share = (total - within - (groups.len() - 1) as f64 * error) / (total + error);
    share.is_finite().then_some(share)
}
