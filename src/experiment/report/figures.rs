//! Reads a figure's charts from the records.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::chart::{Chart, Mark, Series, Style};
use crate::experiment::Record;
use crate::experiment::results::metric::{self, Metric};
use crate::experiment::results::{Cell, Figure, Grid, Records, View, describe, joined, plain};
use crate::experiment::statistics::{Estimate, estimate};

const KINDS: [(&str, &str); 5] = [
    ("vehicle", "consumers"),
    ("producer_vehicle", "producers"),
    ("rsu", "RSUs"),
    ("router", "routers"),
    ("", "all nodes"),
];
/// A sweep over many keys has its other points in the table and in `runs.csv`.
pub const MOST_GROUPS: usize = 24;

/// One figure over the cells of one group.
struct Source<'a> {
    figure: &'a Figure,
    grid: &'a Grid,
    records: &'a Records,
    cells: Vec<&'a Cell>,
    at: String,
}

/// With the number of groups that were left out.
pub fn charts(figure: &Figure, grid: &Grid, records: &Records) -> (Vec<Chart>, usize) {
    let (mut charts, groups) = (Vec::new(), grid.groups(&figure.at, &figure.x));
    let left_out = groups.len().saturating_sub(MOST_GROUPS);
    for (point, mut cells) in groups.into_iter().take(MOST_GROUPS) {
        cells.retain(|cell| figure.shows(cell) && cell.not_applicable.is_none());
        let source = Source { figure, grid, records, cells, at: describe(&point) };
        let metrics = figure.metrics.iter().map(|path| Metric::of(path));
        match figure.view {
            View::Lines | View::Bars => charts.extend(metrics.map(|it| source.by_key(it))),
            View::Kinds => charts.extend(metrics.map(|it| source.by_kind(it))),
            View::Nodes => charts.extend(metrics.map(|it| source.by_node(it))),
            View::Hops => charts.extend(KINDS.map(|kind| source.by_hops(kind))),
            _ => {}
        }
    }
    charts.retain(|chart| chart.marks().next().is_some());
    (charts, left_out)
}

fn mark(x: f64, samples: &[f64], factor: f64) -> Option<Mark> {
    let Estimate { mean, margin } = estimate(samples)?;
    let y = Estimate { mean: mean * factor, margin: margin.map(|it| it * factor) };
    Some(Mark { x, y, seeds: samples.len() })
}

impl Source<'_> {
    /// A series for each policy, of the marks that `marks` makes of each of its cells.
    fn chart(&self, subject: &str, y_label: String, marks: impl Fn(&Cell) -> Vec<Mark>) -> Chart {
        let mut series: Vec<Series> = Vec::new();
        for cell in &self.cells {
            let label = cell.label();
            match series.iter_mut().find(|it| it.label == label) {
                Some(series) => series.points.extend(marks(cell)),
                None => series.push(Series { label, look: series.len(), points: marks(cell) }),
            }
        }
        series.retain(|series| !series.points.is_empty());
        series.iter_mut().for_each(|it| it.points.sort_by(|a, b| a.x.total_cmp(&b.x)));
        let title = joined(&[&self.grid.scenario, &self.at, subject], ", ");
        let seeds = series.iter().flat_map(|it| &it.points).map(|mark| mark.seeds).min();
        Chart {
            title,
            scale: self.grid.scale_with(seeds.unwrap_or(0)),
            y_label,
            series,
            ..Chart::default()
        }
    }

    fn mark(&self, cell: &Cell, x: f64, path: &str, factor: f64) -> Option<Mark> {
        mark(x, &Vec::from_iter(self.records.values(self.grid, cell, path).into_values()), factor)
    }

    fn by_key(&self, metric: Metric) -> Chart {
        let key = &self.figure.x;
        let tied =
            self.grid.axes.iter().find(|keys| keys.contains(key)).map_or(&[][..], Vec::as_slice);
        let name = |cell: &Cell| {
            tied.iter().filter_map(|key| cell.at.get(key).map(plain)).collect::<Vec<_>>().join(", ")
        };
        let number = |cell: &Cell| cell.at.get(key).and_then(Value::as_f64);
        // Tied keys may differ where the first does not.
        let mut places = BTreeSet::new();
        let is_placed =
            |cell: &&Cell| number(cell).is_some_and(|x| places.insert((x.to_bits(), cell.label())));
        let mut categories: Vec<String> = Vec::new();
        if self.figure.view == View::Bars || !self.cells.iter().all(is_placed) {
            let mut seen = BTreeSet::new();
            categories
                .extend(self.cells.iter().map(|it| name(it)).filter(|it| seen.insert(it.clone())));
        }
        let mut chart = self.chart("", metric.label(), |cell| {
            let place = categories.iter().position(|it| *it == name(cell)).map(|it| it as f64);
            Vec::from_iter(
                place.or(number(cell)).and_then(|x| self.mark(cell, x, metric.path, metric.factor)),
            )
        });
        for (label, points) in &self.figure.curves {
            let computed = |&(x, mean)| Mark { x, y: Estimate { mean, margin: None }, seeds: 0 };
            let (label, look) = (label.clone(), chart.series.len());
            chart.series.push(Series {
                label,
                look,
                points: points.iter().map(computed).collect(),
            });
        }
        let style = if categories.is_empty() { Style::Lines } else { Style::Bars };
        let named = if style == Style::Bars { tied } else { std::slice::from_ref(key) };
        let x_label = named.iter().map(|key| metric::key_label(key)).collect::<Vec<_>>().join(", ");
        Chart { x_label, categories, style, ..chart }
    }

    fn by_kind(&self, metric: Metric) -> Chart {
        let chart = self.chart("", metric.label(), |cell| {
            let of_kind = |(place, (kind, _)): (u8, (&str, &str))| {
                let prefix =
                    if kind.is_empty() { String::new() } else { format!("by_kind.{kind}.") };
                self.mark(cell, place.into(), &(prefix + metric.path), metric.factor)
            };
            (0..).zip(KINDS).filter_map(of_kind).collect()
        });
        let x_label = "kind of node; consumers and producers are vehicles".into();
        Chart {
            x_label,
            categories: KINDS.map(|it| it.1.into()).into(),
            style: Style::Bars,
            ..chart
        }
    }

    fn by_node(&self, metric: Metric) -> Chart {
        let chart = self.chart("", metric.label(), |cell| {
            let mut samples: BTreeMap<u32, Vec<f64>> = BTreeMap::new();
            for (_, record) in self.records.of(self.grid, cell) {
                numbered(metric::find(record, metric.path))
                    .for_each(|(node, value)| samples.entry(node).or_default().push(value));
            }
            samples
                .iter()
                .filter_map(|(node, it)| mark((*node).into(), it, metric.factor))
                .collect()
        });
        Chart { x_label: "node id".into(), style: Style::Dots, ..chart }
    }

    /// A seed in which such nodes gave no answer has no shares, and is left out.
    fn by_hops(&self, (kind, name): (&str, &str)) -> Chart {
        let mobile = if kind.ends_with("vehicle") { "mobile " } else { "" };
        let chart = self.chart(
            &format!("answers by {mobile}{name}"),
            "share of answers (%)".into(),
            |cell| {
                let runs =
                    self.records.of(self.grid, cell).map(|(_, record)| answers(record, kind));
                let runs: Vec<_> = runs.filter(|counts| !counts.is_empty()).collect();
                let seen: BTreeSet<u32> = runs.iter().flat_map(BTreeMap::keys).copied().collect();
                let at = |hops: u32| {
                    let share = |it: &BTreeMap<u32, f64>| {
                        it.get(&hops).unwrap_or(&0.0) / it.values().sum::<f64>()
                    };
                    mark(hops.into(), &runs.iter().map(share).collect::<Vec<_>>(), 100.0)
                };
                let farthest = seen.last().map_or(0, |hops| (*hops).min(255));
                (0..=farthest).filter_map(at).collect()
            },
        );
        Chart { x_label: "hops".into(), ..chart }
    }
}

/// The entries of a field that is a table by number.
fn numbered(field: Option<&Value>) -> impl Iterator<Item = (u32, f64)> {
    let entries = field.and_then(Value::as_object).into_iter().flatten();
    entries.filter_map(|(key, value)| Some((key.parse().ok()?, value.as_f64()?)))
}

/// By hops, for one kind of node, or with an empty name for all.
fn answers(record: &Record, kind: &str) -> BTreeMap<u32, f64> {
    let mut counts = BTreeMap::new();
    let kinds = record.get("by_kind").and_then(Value::as_object).into_iter().flatten();
    for (_, fields) in kinds.filter(|(name, _)| kind.is_empty() || *name == kind) {
        for (hops, count) in numbered(fields.get("answers_by_hops")) {
            *counts.entry(hops).or_default() += count;
        }
    }
    counts
}
