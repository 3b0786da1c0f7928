//! The papers' figures and claims, from `scenarios/papers`.

use std::collections::BTreeSet;

use serde::Deserialize;
use toml::{Table, Value};

use super::confirm::is_at_an_end;
use super::definition::{Definition, PAPERS, figure_number, key_of};
use super::grid::parse_policies;
use super::{GridSpec, Study, packet_time, sample};
use crate::experiment::Subject;
use crate::experiment::results::{Cell, Part, Test};
use crate::host::Host;
use crate::model::unknown_name;
use crate::scenario::{Scenario, ScenarioError, flatten};
use crate::scheme::HopModel;

/// What the user asks of the papers.
#[derive(Debug, Default)]
pub struct Wishes {
    pub figure: Option<String>,
    pub headline: bool,
    pub quick: bool,
    pub runs: Option<u64>,
    /// Each `key=value`, for every scenario that has the key.
    pub set: Vec<String>,
    /// Further lines for each figure.
    pub policies: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GridDefinition {
    scenario: String,
    /// The key whose file, which the user gives, becomes `mobility.file`.
    file: Option<String>,
    policies: Vec<String>,
    runs: u64,
    /// The CPU time of one run on the machine of `docs/performance.md`.
    seconds: f64,
    #[serde(default)]
    set: Table,
    #[serde(default)]
    vary: Table,
    /// So many settings of the paper's open values are varied too.
    samples: Option<usize>,
    /// Laid over the rest under `--quick`.
    #[serde(default, rename = "quick")]
    _quick: Table,
}

impl Study {
    /// `name` is a paper's, or `all`.
    pub fn add_papers(&mut self, name: &str, wishes: &Wishes) -> Result<(), ScenarioError> {
        let name = name.to_lowercase();
        let chosen: Vec<_> = PAPERS.iter().filter(|it| name == "all" || name == it.0).collect();
        if chosen.is_empty() {
            let names = PAPERS.iter().map(|it| it.0).chain(["all"]);
            return Err(unknown_name("paper", &name, names).into());
        }
        let host = self.choose_host(None)?;
        let (mut numbers, mut unused) = (BTreeSet::new(), wishes.set.iter().collect());
        for (name, _) in chosen {
            let mut paper = Definition::of(name);
            numbers.extend(paper.numbers().map(str::to_owned));
            paper.select(wishes.figure.as_deref(), wishes.headline);
            for key in paper.drop_without_files(&wishes.set) {
                if paper.figures.is_empty() {
                    return Err(format!("this figure needs a file: add `--set {key}=FILE`").into());
                }
                paper.remarks.push(format!("The runs on `{key}` are left out: it was not given."));
            }
            if !paper.figures.is_empty() || !paper.claims.is_empty() {
                let part = self.paper(name, paper, host, wishes, &mut unused)?;
                self.add(part);
            }
        }
        self.is_timed = true;
        if self.parts.is_empty() {
            let known = Vec::from_iter(numbers).join(", ");
            return Err(format!("`{name}` has no such figure; it has {known}").into());
        }
        // The first scenario's own refusal names the nearest key.
        let grid = self.parts.iter().flat_map(|part| &part.grids).next();
        let scenario = grid.map_or("highway", |grid| &grid.scenario);
        let Some(assignment) = unused.first() else { return Ok(()) };
        let key = key_of(assignment);
        let mut grids = self.parts.iter().flat_map(|part| &part.grids);
        if !grids.any(|grid| grid.axes.iter().flatten().any(|it| it == key)) {
            Scenario::load(scenario)?.assign(assignment)?;
        }
        Err(format!(
            "`--set {assignment}` changes nothing: each chosen figure varies that key, or lacks it"
        )
        .into())
    }

    fn paper<'a>(
        &mut self,
        name: &str,
        mut paper: Definition,
        host: Host,
        wishes: &'a Wishes,
        unused: &mut BTreeSet<&'a String>,
    ) -> Result<Part, ScenarioError> {
        let own = match wishes.policies.is_empty() {
            true => Vec::new(),
            false => parse_policies(&wishes.policies)?.iter().map(|it| it.to_string()).collect(),
        };
        let (mut grids, mut remarks) = (Vec::new(), std::mem::take(&mut paper.remarks));
        let mut confirmations = Vec::new();
        let has_headline = paper.claims.iter().any(|it| it.headline && !it.grid.is_empty());
        for (name, table) in paper.grids.iter().filter(|(name, _)| paper.uses(name)) {
            let table = overlay(&paper.all, table.as_table().expect("a grid is a table"));
            let (mut spec, changes) = specify(name, &table, &paper.open, wishes, unused)?;
            spec.policies.extend(
                own.iter().filter(|it| !spec.policies.contains(it)).cloned().collect::<Vec<_>>(),
            );
            let mut grid = self.expand(&spec, host)?;
            grid.scenario = table["scenario"].as_str().expect("a scenario's name").into();
            let needed = grid.cells.iter().filter(|cell| paper.needs(name, cell, wishes.headline));
            let needed: Vec<Cell> = needed.cloned().collect();
            grid.cells.retain(|cell| {
                let is_own = own.contains(&cell.policy);
                needed.iter().any(|it| it.at == cell.at && (is_own || it.policy == cell.policy))
            });
            for note in self.survey(&mut grid)? {
                if !remarks.contains(&note) {
                    remarks.push(note);
                }
            }
            grid.scale = grid.describe_scale(&changes);
            let is_headline = |cell: &Cell| {
                let mut claims = paper.claims.iter().filter(|it| it.headline && it.grid == *name);
                let is_own = own.contains(&cell.policy);
                match has_headline {
                    true => claims.any(|it| it.needs(cell) || is_own && cell.passes(&it.at)),
                    false => is_at_an_end(&grid, cell),
                }
            };
            confirmations.extend(self.confirmation(&spec, &grid, &changes, is_headline)?);
            grids.push(grid);
        }
        for figure in paper.figures.iter_mut().filter(|it| !it.policies.is_empty()) {
            figure.policies.extend(own.iter().cloned());
        }
        self.add_curves(&mut paper.figures, &grids);
        paper.claims.iter_mut().for_each(|claim| compute(&mut claim.test));
        let selection = wishes.figure.as_deref().map(figure_number);
        let selection = selection.into_iter().chain(wishes.headline.then(|| "headline".into()));
        let Definition { title, citation, figures, claims, .. } = paper;
        let name = selection.fold(name.to_owned(), |name, it| format!("{name}-{it}"));
        Ok(Part {
            name,
            title,
            citation,
            remarks,
            grids,
            confirmations,
            figures,
            claims,
            ..Part::default()
        })
    }
}

/// `over` wins, table by table.
fn overlay(under: &Table, over: &Table) -> Table {
    let mut merged = under.clone();
    for (key, value) in over {
        let value = match (under.get(key), value) {
            (Some(Value::Table(under)), Value::Table(over)) => overlay(under, over).into(),
            _ => value.clone(),
        };
        merged.insert(key.clone(), value);
    }
    merged
}

/// A grid under the user's wishes, and the ways in which it then differs from the paper's.
fn specify<'a>(
    name: &str,
    table: &Table,
    open: &Table,
    wishes: &'a Wishes,
    unused: &mut BTreeSet<&'a String>,
) -> Result<(GridSpec, Vec<String>), ScenarioError> {
    let read = |table: &Table| {
        let mut grid: GridDefinition = table.clone().try_into().expect("a valid grid");
        let drawn = grid.samples.map(|count| sample::draw(open, count));
        grid.vary = drawn.into_iter().chain(grid.vary).collect();
        grid
    };
    let quick = table.get("quick").and_then(Value::as_table).filter(|_| wishes.quick);
    let (full, grid) = (read(table), read(&overlay(table, quick.unwrap_or(&Table::new()))));
    let mut scenario = Scenario::load(&grid.scenario)?;
    flatten(grid.set).iter().try_for_each(|(key, value)| scenario.set(key, value, None))?;
    for assignment in wishes.set.iter().filter(|it| Some(key_of(it)) == grid.file.as_deref()) {
        unused.remove(assignment);
        let (_, path) = assignment.split_once('=').unwrap_or_default();
        scenario.assign(&format!("mobility.file={path}"))?;
    }
    let varied: Vec<String> =
        super::axis::axes(&grid.vary)?.into_iter().flat_map(|it| it.keys).collect();

    let mut remarks = Vec::new();
    if wishes.quick {
        let set = quick.and_then(|it| it.get("set")?.as_table()).cloned().unwrap_or_default();
        let shown =
            flatten(set).into_iter().filter(|(key, _)| key != "duration" && !varied.contains(key));
        let fewer = (grid.vary != full.vary).then(|| "fewer points".to_owned());
        let changes: Vec<_> =
            shown.map(|(key, value)| format!("{key}={value}")).chain(fewer).collect();
        let colon = if changes.is_empty() { "" } else { ": " };
        remarks.push(format!("REDUCED by --quick{colon}{}", changes.join(", ")));
    }
    let defined = scenario.clone();
    for assignment in &wishes.set {
        let key = key_of(assignment);
        if varied.iter().any(|it| it == key) {
            continue;
        }
        if scenario.values().contains_key(key) {
            unused.remove(assignment);
            scenario.assign(assignment)?;
            let is_the_papers = ["mobility.taxis", "mobility.gtfs"].contains(&key);
            if !is_the_papers && scenario.values()[key] != defined.values()[key] {
                remarks.push(format!("CHANGED: {key}={}", scenario.values()[key]));
            }
        } else if key.starts_with("types.") && scenario.base() == "porto" {
            unused.remove(assignment);
            scenario.assign(assignment)?;
            remarks.push(format!("CHANGED: {assignment}"));
        }
    }
    // A quick look needs no download. A full run is refused without the files, before it starts.
    let has_motion = scenario.inputs().any(|(key, _)| key.starts_with("mobility."));
    if wishes.quick
        && !has_motion
        && scenario.values().get("mobility.generated") == Some(&false.into())
    {
        scenario.assign("mobility.generated=true")?;
        remarks.push("GENERATED motion, not Porto's".into());
    }
    let duration =
        |it: &Scenario| serde_json::json!(it.values()["duration"]).as_f64().unwrap_or(1.0);
    let cost_s = grid.seconds * duration(&scenario) / duration(&defined);
    let seeds = 1..1 + wishes.runs.unwrap_or(grid.runs);
    let spec = GridSpec::new(Subject::Scenario(scenario), grid.policies, seeds);
    Ok((GridSpec { name: name.into(), vary: grid.vary, cost_s, ..spec }, remarks))
}

fn compute(test: &mut Test) {
    match test {
        Test::BestBeta { cores, ours, .. } => *ours = Some(HopModel::table_iii(*cores).best_beta()),
        Test::PacketTime { policy, ours, .. } => {
            *ours = policy.parse().ok().and_then(|it| packet_time(&it)).map(|it| it.as_secs_f64());
        }
        _ => {}
    }
}
