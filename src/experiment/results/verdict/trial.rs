//! The rules, applied to one claim's records.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Finding, Verdict};
use crate::experiment::results::metric::Metric;
use crate::experiment::results::{Cell, Claim, Grid, Records, Stated, Test, joined, plain};
use crate::experiment::statistics::{Estimate, estimate, relative_change};

fn within_a_quarter(ours: f64, paper: f64) -> bool {
    (ours - paper).abs() <= paper.abs() / 4.0
}

fn reproduced_if(is_so: bool) -> Verdict {
    if is_so { Verdict::Reproduced } else { Verdict::NotReproduced }
}

pub fn absolute(ours: f64, paper: f64) -> Verdict {
    reproduced_if((ours - paper).abs() <= paper.abs() / 10.0)
}

/// The side of zero that the whole interval is on. One seed has no interval.
fn side(Estimate { mean, margin }: Estimate) -> Ordering {
    match margin {
        Some(margin) if mean.abs() > margin => mean.total_cmp(&0.0),
        _ => Ordering::Equal,
    }
}

fn by_seed(first: &BTreeMap<u64, f64>, second: &BTreeMap<u64, f64>) -> Vec<(f64, f64)> {
    first.iter().filter_map(|(seed, it)| Some((*it, *second.get(seed)?))).collect()
}

/// One claim on one metric, over the cells of one group.
pub struct Trial<'a> {
    pub claim: &'a Claim,
    pub grid: &'a Grid,
    pub records: &'a Records,
    pub cells: &'a [&'a Cell],
    pub metric: Metric<'a>,
    pub blank: Finding,
}

impl<'a> Trial<'a> {
    pub fn judge(&self) -> Vec<Finding> {
        let over = self.claim.over.as_str();
        let trend = |policies: &[String], rises: bool| {
            let word = if rises { "rises" } else { "falls" };
            let one = |policy: &String| {
                let cells = self.of(policy);
                let steps =
                    cells.windows(2).map(|it| if rises { (it[0], it[1]) } else { (it[1], it[0]) });
                self.steps(format!("{policy} {word} with {over}"), steps.collect())
            };
            policies.iter().map(one).collect()
        };
        match &self.claim.test {
            Test::Change { policy, against } => {
                let one = |(rival, stated): (&String, &Stated)| {
                    self.change(
                        &format!("{policy} against {rival}"),
                        &self.of(rival),
                        &self.of(policy),
                        *stated,
                    )
                };
                against.iter().map(one).collect()
            }
            Test::UpTo { policy, against, paper } => {
                Vec::from_iter(self.up_to(policy, against, *paper))
            }
            Test::Kinds { policies, higher, lower } => vec![self.kinds(policies, higher, lower)],
            Test::Value(values) => {
                values.iter().map(|(it, paper)| self.value(it, *paper)).collect()
            }
            Test::Order(ranks) => vec![self.order(ranks)],
            Test::Rises(policies) => trend(policies, true),
            Test::Falls(policies) => trend(policies, false),
            Test::Level(policy) => vec![self.level(policy)],
            Test::Lowest { policy, at } => {
                let (best, others): (Vec<_>, Vec<_>) =
                    self.of(policy).into_iter().partition(|cell| cell.at.get(over) == Some(at));
                let steps = best.iter().flat_map(|best| others.iter().map(|other| (*best, *other)));
                vec![
                    self.steps(
                        format!("{policy} is lowest at {over}={}", plain(at)),
                        steps.collect(),
                    ),
                ]
            }
            Test::BestBeta { .. } | Test::PacketTime { .. } => Vec::new(),
        }
    }

    fn of(&self, policy: &str) -> Vec<&'a Cell> {
        self.cells.iter().copied().filter(|cell| cell.policy == policy).collect()
    }

    /// For each seed that all the cells have, their mean.
    fn pooled(&self, cells: &[&Cell], path: &str) -> BTreeMap<u64, f64> {
        let each: Vec<_> =
            cells.iter().map(|it| self.records.values(self.grid, it, path)).collect();
        let mean = |seed: &u64| {
            let sum: f64 = each.iter().map(|values| values.get(seed)).sum::<Option<f64>>()?;
            Some((*seed, sum / each.len() as f64))
        };
        each.first().into_iter().flat_map(BTreeMap::keys).filter_map(mean).collect()
    }

    fn pairs(&self, before: &[&Cell], after: &[&Cell]) -> Vec<(f64, f64)> {
        by_seed(&self.pooled(before, self.metric.path), &self.pooled(after, self.metric.path))
    }

    fn mean(&self, cells: &[&Cell], path: &str) -> Option<(Estimate, usize)> {
        let values: Vec<f64> = self.pooled(cells, path).into_values().collect();
        Some((estimate(&values)?, values.len()))
    }

    fn is_of_satisfied_requests(&self) -> bool {
        ["delay_mean_s", "delay_p95_s", "hops_mean"].contains(&self.metric.path)
    }

    fn delivery(&self, cells: &[&Cell]) -> Option<f64> {
        let (delivery, _) = self.mean(cells, "delivery_ratio")?;
        self.is_of_satisfied_requests().then_some(delivery.mean)
    }

    /// The lowest and highest of the cells' delivery ratios.
    fn deliveries(&self, cells: impl Iterator<Item = &'a Cell>) -> String {
        let mut each: Vec<f64> = cells.filter_map(|cell| self.delivery(&[cell])).collect();
        each.sort_by(f64::total_cmp);
        let ends = each.first().zip(each.last());
        ends.map(|(low, high)| format!("{low:.3} to {high:.3}")).unwrap_or_default()
    }

    /// The values of `over` among the cells, such as `cache.vehicle=10/20`.
    fn span(&self, cells: &[&Cell]) -> String {
        let mut values: Vec<String> = Vec::new();
        for value in cells.iter().filter_map(|cell| cell.at.get(&self.claim.over)).map(plain) {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        if values.is_empty() {
            String::new()
        } else {
            format!("{}={}", self.claim.over, values.join("/"))
        }
    }

    fn start(&self, claim: &str, cells: &[&Cell], paper: String) -> Finding {
        let at = joined(&[&self.span(cells), &self.blank.at], ", ");
        let reading = if self.claim.reading.is_empty() {
            String::new()
        } else {
            format!("({})", self.claim.reading)
        };
        let claim = joined(&[&format!("{}: {claim}", self.metric.name), &reading], " ");
        Finding { claim, at, paper, ..self.blank.clone() }
    }

    fn up_to(&self, policy: &str, rivals: &[String], paper: f64) -> Option<Finding> {
        let pairs = rivals.iter().flat_map(|rival| self.of(rival).into_iter().zip(self.of(policy)));
        let gain = |&(before, after): &(&Cell, &Cell)| {
            let change = relative_change(&self.pairs(&[before], &[after]));
            change.map_or(f64::MIN, |it| it.mean * paper.signum())
        };
        let (before, after) = pairs.max_by(|a, b| gain(a).total_cmp(&gain(b)))?;
        let claim = format!("{policy} at its best, against {}", before.policy);
        Some(self.change(&claim, &[before], &[after], Stated::One(paper)))
    }

    fn change(&self, claim: &str, before: &[&Cell], after: &[&Cell], stated: Stated) -> Finding {
        let blank = self.start(claim, after, stated.to_string());
        let pairs = self.pairs(before, after);
        let Some(change) = relative_change(&pairs) else { return blank };
        let percent = change.mean * 100.0;
        let is_near = match stated {
            Stated::One(paper) => within_a_quarter(percent, paper),
            Stated::Range(low, high) => (low.min(high)..=low.max(high)).contains(&percent),
        };
        let interval =
            |margin: f64| format!("{:+.1}% to {:+.1}%", percent - margin, percent + margin);
        let delivery = self.delivery(after).zip(self.delivery(before));
        Finding {
            measured: format!("{percent:+.1}%"),
            interval: change.margin.map(|it| interval(it * 100.0)).unwrap_or_default(),
            verdict: match side(change) {
                Ordering::Equal => Verdict::Inconclusive,
                side if side != stated.middle().total_cmp(&0.0) => Verdict::NotReproduced,
                _ if is_near => Verdict::Reproduced,
                _ => Verdict::SameDirection,
            },
            delivery: delivery.map(|(a, b)| format!("{a:.3} against {b:.3}")).unwrap_or_default(),
            seeds: pairs.len(),
            ..blank
        }
    }

    fn show(&self, value: f64) -> String {
        joined(&[&self.metric.show(value, None), self.metric.unit], " ")
    }

    fn value(&self, policy: &str, paper: f64) -> Finding {
        let cells = self.of(policy);
        let decimals = (paper * self.metric.factor * 1e6).round() / 1e6;
        let blank =
            self.start(policy, &cells, joined(&[&decimals.to_string(), self.metric.unit], " "));
        let Some((Estimate { mean, margin }, seeds)) = self.mean(&cells, self.metric.path) else {
            return blank;
        };
        let interval =
            |it| format!("{} to {}", self.metric.show(mean - it, None), self.show(mean + it));
        Finding {
            measured: self.show(mean),
            interval: margin.map(interval).unwrap_or_default(),
            verdict: absolute(mean, paper),
            delivery: self.delivery(&cells).map(|it| format!("{it:.3}")).unwrap_or_default(),
            seeds,
            ..blank
        }
    }

    fn level(&self, policy: &str) -> Finding {
        let cells = self.of(policy);
        let claim = format!("{policy} stays level with {}", self.claim.over);
        let blank = self.start(&claim, &cells, "level".into());
        let means = cells.iter().map(|cell| Some(self.mean(&[cell], self.metric.path)?.0.mean));
        let Some(means) = means.collect::<Option<Vec<f64>>>() else { return blank };
        let low = means.iter().copied().fold(f64::MAX, f64::min);
        let high = means.iter().copied().fold(f64::MIN, f64::max);
        Finding {
            measured: format!("{} to {}", self.metric.show(low, None), self.show(high)),
            verdict: reproduced_if(within_a_quarter(high, low)),
            delivery: self.deliveries(cells.iter().copied()),
            seeds: self.pooled(&cells, self.metric.path).len(),
            ..blank
        }
    }

    fn order(&self, ranks: &[Vec<String>]) -> Finding {
        let of_rank = |rank: &[String]| rank.iter().flat_map(|it| self.of(it)).collect::<Vec<_>>();
        let mut steps = Vec::new();
        for pair in ranks.windows(2) {
            for high in of_rank(&pair[0]) {
                let lows = of_rank(&pair[1]).into_iter().filter(|low| low.at == high.at);
                steps.extend(lows.map(|low| (low, high)));
            }
        }
        let ranks: Vec<String> = ranks.iter().map(|rank| rank.join(", ")).collect();
        self.steps(ranks.join(" > "), steps)
    }

    /// The paper has the second of each pair of cells higher.
    fn steps(&self, claim: String, steps: Vec<(&'a Cell, &'a Cell)>) -> Finding {
        let mut cells = self.cells.to_vec();
        cells.retain(|cell| {
            steps.iter().any(|(a, b)| std::ptr::eq(*a, *cell) || std::ptr::eq(*b, *cell))
        });
        let pairs = steps.iter().map(|(low, high)| self.pairs(&[low], &[high]));
        self.all_rise(&claim, cells, pairs)
    }

    fn kinds(&self, policies: &[String], higher: &[String], lower: &[String]) -> Finding {
        let cells: Vec<_> = policies.iter().flat_map(|policy| self.of(policy)).collect();
        let mut steps = Vec::new();
        for cell in &cells {
            let at = |kind| self.pooled(&[cell], &format!("by_kind.{kind}.{}", self.metric.path));
            for high in higher {
                steps.extend(lower.iter().map(|low| by_seed(&at(low), &at(high))));
            }
        }
        let claim = format!("at {} > at {}", higher.join(", "), lower.join(", "));
        self.all_rise(&claim, cells, steps.into_iter())
    }

    /// Each step has a pair of values for each seed.
    fn all_rise(
        &self,
        claim: &str,
        cells: Vec<&'a Cell>,
        steps: impl Iterator<Item = Vec<(f64, f64)>>,
    ) -> Finding {
        let blank = self.start(claim, &cells, "every step".into());
        let rise = |pairs: Vec<(f64, f64)>| {
            let rises: Vec<f64> = pairs.iter().map(|(low, high)| high - low).collect();
            Some((side(estimate(&rises)?), rises.len()))
        };
        let Some(sides) = steps.map(rise).collect::<Option<Vec<_>>>() else { return blank };
        let Some(seeds) = sides.iter().map(|(_, seeds)| *seeds).min() else { return blank };
        let count = |wanted| sides.iter().filter(|(side, _)| *side == wanted).count();
        let (agree, oppose) = (count(Ordering::Greater), count(Ordering::Less));
        Finding {
            measured: format!("{agree} of {} agree, {oppose} oppose", sides.len()),
            verdict: match oppose {
                0 if agree == sides.len() => Verdict::Reproduced,
                0 => Verdict::Inconclusive,
                _ => Verdict::NotReproduced,
            },
            delivery: self.deliveries(cells.into_iter()),
            seeds,
            ..blank
        }
    }
}
