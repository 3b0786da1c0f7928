//! Sets the runs of `--confirm` beside those of the same seeds on the part's own host.
//!
//! The hosts share a seed's motion and requests, but not the radio's random draws. So a pair of runs
//! differs by chance as well, and each warning says whether the seeds can tell the two apart.

use std::collections::BTreeMap;

use super::metric::Metric;
use super::{Cell, Grid, Part, Records, describe, joined};
use crate::experiment::statistics::{Estimate, estimate, relative_change};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tolerance {
    /// A share of the reference's mean.
    Share(f64),
    Points(f64),
}

const AMOUNT: Tolerance = Tolerance::Share(0.02);
const RATIO: Tolerance = Tolerance::Points(0.01);
const COMPARED: [(&str, Tolerance); 10] = [
    ("delivery_ratio", RATIO),
    ("delay_mean_s", AMOUNT),
    ("hops_mean", AMOUNT),
    ("hit_ratio", RATIO),
    ("offload_ratio", RATIO),
    ("local_ratio", RATIO),
    ("eviction_ratio", RATIO),
    ("pit_satisfaction", RATIO),
    ("frames_sent", AMOUNT),
    ("airtime_s", AMOUNT),
];

impl Tolerance {
    /// From the first of each pair to the second, in this tolerance's terms.
    fn gap(self, pairs: &[(f64, f64)]) -> Option<Estimate> {
        let plain = estimate(&Vec::from_iter(pairs.iter().map(|(from, to)| to - from)))?;
        // Any amount is infinitely more than none.
        let from_zero = Estimate { mean: plain.mean * f64::INFINITY, margin: None };
        match self {
            Self::Share(_) if plain.mean == 0.0 => relative_change(pairs).or(Some(plain)),
            Self::Share(_) => relative_change(pairs).or(Some(from_zero)),
            Self::Points(_) => Some(plain),
        }
    }

    fn allows(self, gap: Estimate) -> bool {
        let (Self::Share(most) | Self::Points(most)) = self;
        gap.mean.abs() <= most + 1e-12
    }

    pub fn show(self, Estimate { mean, margin }: Estimate) -> String {
        let (factor, decimals, unit) = match self {
            Self::Share(_) => (100.0, 1, "%"),
            Self::Points(_) => (1.0, 3, ""),
        };
        let margin = margin.map(|it| format!(" ±{:.decimals$}", it * factor)).unwrap_or_default();
        format!("{:+.decimals$}{unit}{margin}", mean * factor)
    }

    pub fn label(self) -> String {
        match self {
            Self::Share(most) => format!("{}%", most * 100.0),
            Self::Points(most) => most.to_string(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    /// Beyond the tolerance, and the interval is on one side of zero.
    Differs,
    /// Beyond the tolerance, as far as too few seeds can tell.
    Unclear,
    Within,
}

impl Agreement {
    pub fn label(self) -> &'static str {
        match self {
            Self::Differs => "differs",
            Self::Unclear => "unclear",
            Self::Within => "within",
        }
    }
}

/// One metric of one cell.
#[derive(Debug)]
pub struct Row {
    pub at: String,
    pub policy: String,
    pub metric: Metric<'static>,
    pub tolerance: Tolerance,
    /// On the part's own host and on the reference, over the same seeds.
    pub means: [Option<f64>; 2],
    /// From the reference to the part's own host. `None` where only one of them has a value.
    pub gap: Option<Estimate>,
    pub seeds: usize,
    pub agreement: Agreement,
}

/// Of one grid.
#[derive(Debug)]
pub struct Comparison {
    /// The part's own host, and the reference.
    pub hosts: [String; 2],
    pub title: String,
    pub rows: Vec<Row>,
    /// The surest first.
    pub warnings: Vec<String>,
}

pub fn compare(part: &Part, records: &Records) -> Vec<Comparison> {
    let one = |again: &Grid| Some(Hosts { own: part.grid(&again.name)?, again, records }.compare());
    part.confirmations.iter().filter_map(one).collect()
}

fn is_sure(gap: Estimate) -> bool {
    gap.margin.is_some_and(|margin| gap.mean.abs() > margin)
}

fn doubt(seeds: usize) -> String {
    let seeds = if seeds == 1 { "One seed".into() } else { format!("{seeds} seeds") };
    format!("{seeds} cannot tell that from scatter: confirm with more")
}

struct Hosts<'a> {
    own: &'a Grid,
    again: &'a Grid,
    records: &'a Records,
}

impl Hosts<'_> {
    fn compare(&self) -> Comparison {
        let (mut rows, mut warnings) = (Vec::new(), Vec::new());
        for (point, cells) in self.again.groups(&Default::default(), "") {
            let at = describe(&point);
            for cell in &cells {
                let of_metric = |(path, tolerance)| self.row(&at, cell, path, tolerance);
                rows.extend(COMPARED.into_iter().filter_map(of_metric));
            }
            for (place, first) in cells.iter().enumerate() {
                for second in &cells[place + 1..] {
                    let of_metric = |compared| self.swap(&at, [first, second], compared);
                    warnings.extend(COMPARED.into_iter().filter_map(of_metric));
                }
            }
        }
        warnings.extend(rows.iter().filter_map(|row| Some((row.agreement, self.warning(row)?))));
        warnings.sort_by_key(|(agreement, _)| *agreement);
        let model = self.again.setting.get("radio.model").map(super::plain);
        let model = model.map(|it| format!("radio.model={it}")).unwrap_or_default();
        Comparison {
            hosts: [self.own.host(), self.again.host()],
            title: joined(&[&self.again.scenario, &self.again.scale, &model], ", "),
            rows,
            warnings: warnings.into_iter().map(|(_, text)| text).collect(),
        }
    }

    /// By seed, for each seed that both hosts have run: the values on the own host and the reference.
    fn values(&self, again: &Cell, path: &str) -> BTreeMap<u64, [Option<f64>; 2]> {
        let own = self.own.cells.iter().find(|it| it.is_like(again));
        let own: BTreeMap<_, _> = own.iter().flat_map(|it| self.records.of(self.own, it)).collect();
        let both = |(seed, record)| {
            let value = |record| super::metric::find(record, path).and_then(|it| it.as_f64());
            Some((seed, [value(*own.get(&seed)?), value(record)]))
        };
        self.records.of(self.again, again).filter_map(both).collect()
    }

    fn row(&self, at: &str, cell: &Cell, path: &'static str, tolerance: Tolerance) -> Option<Row> {
        let mut values: Vec<_> = self.values(cell, path).into_values().collect();
        let pairs: Vec<_> = values.iter().filter_map(|[own, again]| again.zip(*own)).collect();
        if !pairs.is_empty() {
            values.retain(|it| it.iter().all(Option::is_some));
        }
        let means = [0, 1].map(|host| {
            Some(estimate(&Vec::from_iter(values.iter().filter_map(|it| it[host])))?.mean)
        });
        means[0].or(means[1])?;
        let gap = tolerance.gap(&pairs);
        let agreement = match gap {
            Some(gap) if tolerance.allows(gap) => Agreement::Within,
            Some(gap) if is_sure(gap) => Agreement::Differs,
            _ => Agreement::Unclear,
        };
        let (at, policy, metric, seeds) = (at.into(), cell.label(), Metric::of(path), values.len());
        Some(Row { at, policy, metric, tolerance, means, gap, seeds, agreement })
    }

    fn warning(&self, row: &Row) -> Option<String> {
        let ending = match row.agreement {
            Agreement::Within => return None,
            Agreement::Unclear => doubt(row.seeds),
            Agreement::Differs => "That is more than scatter".into(),
        };
        let what = joined(&[&format!("{} of {}", row.metric.name, row.policy), &row.at], " at ");
        let (own, again, most) = (self.own.host(), self.again.host(), row.tolerance.label());
        Some(match row.gap.map(|gap| row.tolerance.show(gap)) {
            Some(gap) => format!("{what}: {gap} on {own} against {again}, beyond {most}. {ending}"),
            None => format!("{what}: no seed has a value on both hosts. {ending}"),
        })
    }

    /// Whether the hosts order two policies differently. Two that are within the tolerance and within
    /// scatter of each other on both hosts have no order.
    fn swap(
        &self,
        at: &str,
        cells: [&Cell; 2],
        (path, tolerance): (&str, Tolerance),
    ) -> Option<(Agreement, String)> {
        let [first, second] = cells.map(|cell| self.values(cell, path));
        let whole = |(seed, from): (&u64, &[Option<f64>; 2])| {
            let to = second.get(seed)?;
            Some([from[0].zip(to[0])?, from[1].zip(to[1])?])
        };
        let seeds: Vec<_> = first.iter().filter_map(whole).collect();
        let gap = |host: usize| tolerance.gap(&Vec::from_iter(seeds.iter().map(|it| it[host])));
        let gaps = [gap(0)?, gap(1)?];
        let is_tie = gaps.iter().all(|gap| tolerance.allows(*gap) && !is_sure(*gap));
        (gaps[0].mean * gaps[1].mean < 0.0 && !is_tie).then(|| {
            let (agreement, ending) = match gaps.into_iter().all(is_sure) {
                true => (Agreement::Differs, "That is more than scatter".into()),
                false => (Agreement::Unclear, doubt(seeds.len())),
            };
            let [first, second] = cells.map(Cell::label);
            let what = joined(&[Metric::of(path).name, at], " at ");
            let [own, again] = gaps.map(|gap| tolerance.show(gap));
            let text = format!(
                "the hosts order {first} and {second} differently in {what}: the second is {own} \
                 on {} and {again} on {}. {ending}",
                self.own.host(),
                self.again.host()
            );
            (agreement, text)
        })
    }
}

impl Comparison {
    pub fn header(&self) -> Vec<String> {
        let [own, again] = &self.hosts;
        ["at", "policy", "metric", own, again, "difference", "tolerance", "seeds", "agreement"]
            .map(String::from)
            .into()
    }

    /// Such as `19 of 20 means are within the tolerance`.
    pub fn summary(&self) -> String {
        let within = self.rows.iter().filter(|row| row.agreement == Agreement::Within).count();
        match self.rows.len() {
            0 => "No seed has a result on both hosts".into(),
            count => format!("{within} of {count} means are within the tolerance"),
        }
    }
}

impl Row {
    /// In the order of [`Comparison::header`].
    pub fn texts(&self) -> Vec<String> {
        let [own, again] =
            self.means.map(|it| it.map_or("-".into(), |it| self.metric.show(it, None)));
        vec![
            self.at.clone(),
            self.policy.clone(),
            self.metric.label(),
            own,
            again,
            self.gap.map_or("-".into(), |gap| self.tolerance.show(gap)),
            self.tolerance.label(),
            self.seeds.to_string(),
            self.agreement.label().into(),
        ]
    }
}
