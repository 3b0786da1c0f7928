//! What a grid's runs warn of, and the policies that it cannot tell apart.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Cell, Grid, Point, Records, describe, joined};
use crate::experiment::script::Script;

/// Two runs that agree in all of these did the same.
const TELLING: [&str; 6] = [
    "satisfied",
    "delay_mean_s",
    "hops_mean",
    "offload_ratio",
    "frames_sent",
    "distinct_at_warmup",
];

/// A line for each kind of warning, and for each set of policies with the same results. Each
/// begins with `place`, if that is not empty.
pub fn of(grid: &Grid, records: &Records, place: &str) -> Vec<String> {
    let (mut runs, mut found) = (0, BTreeMap::new());
    for cell in &grid.cells {
        for (seed, record) in records.of(grid, cell) {
            runs += 1;
            for warning in record.get("warnings").and_then(Value::as_array).into_iter().flatten() {
                let [code, text] =
                    ["code", "text"].map(|it| warning[it].as_str().unwrap_or_default());
                found.entry(code).or_insert((0, cell, seed, text)).0 += 1;
            }
        }
    }
    let line = |(code, (count, cell, seed, text)): (_, (usize, &Cell, u64, _))| {
        let run = joined(&[&cell.policy, &describe(&cell.at), &format!("seed {seed}")], ", ");
        format!("{code}, in {count} of {runs} runs. Under {run}, {text}")
    };
    let lines = found.into_iter().map(line).chain(alike(grid, records));
    lines.map(|text| joined(&[place, &text], ": ")).collect()
}

fn alike(grid: &Grid, records: &Records) -> Vec<String> {
    let groups = grid.groups(&Point::new(), "");
    let mut points: BTreeMap<Vec<&str>, Vec<&Point>> = BTreeMap::new();
    for (at, cells) in &groups {
        let mut policies: BTreeMap<String, Vec<&str>> = BTreeMap::new();
        for cell in cells.iter().filter(|cell| records.of(grid, cell).next().is_some()) {
            let results = TELLING.map(|path| records.values(grid, cell, path));
            policies.entry(format!("{results:?}")).or_default().push(&cell.policy);
        }
        for same in policies.into_values().filter(|it| it.len() > 1) {
            points.entry(same).or_default().push(at);
        }
    }
    let [smaller, router] = match grid.scenario == Script::BASE {
        true => ["the size in `setCsSize`", "that node's"],
        false => ["`cache.vehicle`", "`cache.router`"],
    };
    let line = |(policies, points): (Vec<&str>, Vec<&Point>)| {
        let at = match points[..] {
            _ if points.len() == groups.len() => String::new(),
            [only] => format!(" at {}", describe(only)),
            _ => format!(" at {} of {} points", points.len(), groups.len()),
        };
        format!(
            "{} gave the same results{at}, so what sets them apart never acted. If no cache filled, \
             lower {smaller}; if a copy went to a node with no cache, raise {router}",
            policies.join(" and ")
        )
    };
    points.into_iter().map(line).collect()
}
