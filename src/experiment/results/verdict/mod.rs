//! Judges a paper's claims. `docs/reproduce.md` states the rules.

mod trial;

use std::collections::BTreeMap;
use std::fmt;

use super::metric::Metric;
use super::{Claim, Grid, Part, Records, Test, describe};
use trial::{Trial, absolute};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Reproduced,
    SameDirection,
    NotReproduced,
    Inconclusive,
    /// A time on another machine.
    NotJudged,
    #[default]
    NoData,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reproduced => "reproduced",
            Self::SameDirection => "same direction",
            Self::NotReproduced => "not reproduced",
            Self::Inconclusive => "inconclusive",
            Self::NotJudged => "not judged",
            Self::NoData => "no data",
        })
    }
}

/// One row of the claims table.
#[derive(Clone, Debug, Default)]
pub struct Finding {
    pub figure: String,
    pub headline: bool,
    pub claim: String,
    /// The point of the grid.
    pub at: String,
    pub paper: String,
    pub measured: String,
    pub interval: String,
    pub verdict: Verdict,
    /// The compared policies' delivery ratios, where only satisfied requests count.
    pub delivery: String,
    /// Those with a value for every run that the claim needs.
    pub seeds: usize,
    pub scale: String,
    /// The same claim on the reference host, from its own seeds alone.
    pub confirmation: Option<Box<Finding>>,
}

pub fn findings(part: &Part, records: &Records) -> Vec<Finding> {
    let mut findings = Vec::new();
    for claim in &part.claims {
        findings.extend(computed(&claim.test, blank(claim)));
        let Some(grid) = part.grid(&claim.grid) else { continue };
        // A confirmation has every cell that a headline claim needs, and so the same findings.
        let again = part.confirmations.iter().filter(|it| claim.headline && it.name == grid.name);
        let mut again = again.flat_map(|grid| judge(claim, grid, records)).map(Box::new);
        let own = judge(claim, grid, records).into_iter();
        findings.extend(own.map(|it| Finding { confirmation: again.next(), ..it }));
    }
    findings
}

fn blank(claim: &Claim) -> Finding {
    Finding { figure: claim.figure.clone(), headline: claim.headline, ..Finding::default() }
}

fn judge(claim: &Claim, grid: &Grid, records: &Records) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (point, mut cells) in grid.groups(&claim.at, &claim.over) {
        cells.retain(|cell| claim.test.policies().contains(&&cell.policy));
        for metric in claim.metrics.iter().filter(|_| !cells.is_empty()) {
            let blank = Finding { at: describe(&point), ..blank(claim) };
            let metric = Metric::of(metric);
            let found = Trial { claim, grid, records, cells: &cells, metric, blank }.judge();
            findings.extend(
                found.into_iter().map(|it| Finding { scale: grid.scale_with(it.seeds), ..it }),
            );
        }
    }
    findings
}

/// Such as `3 reproduced, 1 inconclusive`.
pub fn tally(findings: &[Finding]) -> String {
    let mut counts = BTreeMap::new();
    findings.iter().for_each(|it| *counts.entry(it.verdict).or_insert(0) += 1);
    counts
        .iter()
        .map(|(verdict, count)| format!("{count} {verdict}"))
        .collect::<Vec<_>>()
        .join(", ")
}

fn computed(test: &Test, blank: Finding) -> Option<Finding> {
    Some(match *test {
        Test::BestBeta { cores, paper, ours } => Finding {
            claim: "the analytical model's best β".into(),
            at: format!("{cores} cores in a cluster"),
            paper: paper.to_string(),
            measured: format!("{:.3}", ours?),
            verdict: absolute(ours?, paper),
            scale: "computed from Table III".into(),
            ..blank
        },
        Test::PacketTime { ref policy, paper, ours } => Finding {
            claim: format!("time for 10,000 packets: {policy}"),
            paper: format!("{} ms", paper * 1e3),
            measured: ours.map_or("-".into(), |it| format!("{:.2} ms", it * 1e3)),
            verdict: if ours.is_some() { Verdict::NotJudged } else { Verdict::NoData },
            scale: "CPU time of the decisions alone, on another machine than the paper's".into(),
            ..blank
        },
        _ => return None,
    })
}
