//! The files of `scenarios/papers`, and the choice among a paper's figures.

use serde::Deserialize;
use toml::{Table, Value};

use crate::experiment::results::{Cell, Claim, Figure, Point, View};

macro_rules! papers {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../scenarios/papers/", $name, ".toml")))),*]
    };
}

pub const PAPERS: &[(&str, &str)] = papers![
    "cscoc",
    "cspc",
    "ctxcap",
    "ccmpch",
    "league",
    "cscoc-calibrated",
    "cspc-calibrated",
    "ctxcap-calibrated",
    "ccmpch-calibrated"
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    pub title: String,
    #[serde(default)]
    pub citation: String,
    pub remarks: Vec<String>,
    /// The paper of which this is another reading.
    extends: Option<String>,
    /// By varied key, a factor for the values that the extended paper gives it.
    #[serde(default)]
    scale: Table,
    /// What each grid has unless it says otherwise.
    pub all: Table,
    /// The values that the paper leaves open, from which a grid with `samples` draws.
    #[serde(default)]
    pub open: Table,
    pub grids: Table,
    #[serde(rename = "figure")]
    pub figures: Vec<Figure>,
    #[serde(default, rename = "claim")]
    pub claims: Vec<Claim>,
}

impl Definition {
    /// `name` is one of [`PAPERS`].
    pub fn of(name: &str) -> Self {
        let (_, text) = PAPERS.iter().find(|it| it.0 == name).expect("a paper's name");
        let mut paper: Self = toml::from_str(text).expect("the definitions are valid");
        if let Some(name) = paper.extends.take() {
            paper.inherit(Self::of(&name));
        }
        let headline: Vec<_> = paper.claims.iter().filter(|it| it.headline).cloned().collect();
        for figure in &mut paper.figures {
            if matches!(figure.view, View::Fit | View::Spread) {
                figure.claims.clone_from(&headline);
            }
        }
        paper
    }

    /// Takes the figures and claims that depend on the reading, and the grids that this has not.
    fn inherit(&mut self, mut paper: Self) {
        const OF_ONE_READING: &str = "sensitivity";
        paper.figures.retain(|it| it.number != OF_ONE_READING);
        paper.claims.retain(|it| it.figure != OF_ONE_READING && !it.grid.is_empty());
        for (key, factor) in &self.scale {
            let factor = factor.as_float().expect("a factor has a decimal point");
            let scale = |it: f64| (it * factor).round() as i64;
            let filters = paper.figures.iter_mut().map(|it| &mut it.at);
            let filters = filters.chain(paper.claims.iter_mut().map(|it| &mut it.at));
            filters.for_each(|at| scale_filter(at, key, scale));
            scale_varied(&mut paper.grids, key, scale);
        }
        paper.all.extend(std::mem::take(&mut self.all));
        paper.grids.extend(std::mem::take(&mut self.grids));
        paper.figures.append(&mut self.figures);
        paper.claims.append(&mut self.claims);
        (self.citation, self.all, self.grids) = (paper.citation, paper.all, paper.grids);
        (self.figures, self.claims) = (paper.figures, paper.claims);
    }

    pub fn numbers(&self) -> impl Iterator<Item = &str> {
        let claimed = self.claims.iter().map(|claim| claim.figure.as_str());
        self.figures.iter().map(|figure| figure.number.as_str()).chain(claimed)
    }

    pub fn select(&mut self, figure: Option<&str>, headline: bool) {
        if let Some(number) = figure {
            self.figures.retain(|figure| figure_number(&figure.number) == figure_number(number));
            self.claims.retain(|claim| figure_number(&claim.figure) == figure_number(number));
        }
        if headline {
            self.claims.retain(|claim| claim.headline);
            let is_claimed = |number: &str| self.claims.iter().any(|it| it.figure == number);
            self.figures.retain(|it| it.view == View::Front && is_claimed(&it.number));
            for claim in &self.claims {
                let same = |it: &&mut Figure| {
                    (&it.number, &it.grid, &it.at, &it.x)
                        == (&claim.figure, &claim.grid, &claim.at, &claim.over)
                };
                match self.figures.iter_mut().find(same) {
                    Some(figure) if figure.view == View::Front => {}
                    Some(figure) => {
                        let new = claim.metrics.iter().filter(|it| !figure.metrics.contains(it));
                        figure.metrics.extend(new.cloned().collect::<Vec<_>>());
                    }
                    None => self.figures.push(Figure {
                        number: claim.figure.clone(),
                        title: "The headline points".into(),
                        grid: claim.grid.clone(),
                        at: claim.at.clone(),
                        view: if claim.over.is_empty() { View::Bars } else { View::Lines },
                        x: claim.over.clone(),
                        metrics: claim.metrics.clone(),
                        ..Figure::default()
                    }),
                }
            }
        }
    }

    /// Drops what runs on a file that no assignment in `set` gives, and returns the keys of those.
    pub fn drop_without_files(&mut self, set: &[String]) -> Vec<String> {
        let mut keys = Vec::new();
        for (name, grid) in &self.grids {
            let Some(key) = grid.get("file").and_then(Value::as_str) else { continue };
            if self.uses(name) && set.iter().all(|it| key_of(it) != key) {
                self.figures.retain(|it| it.grid != *name);
                self.claims.retain(|it| it.grid != *name);
                keys.push(key.to_owned());
            }
        }
        keys
    }

    pub fn uses(&self, grid: &str) -> bool {
        self.figures.iter().any(|it| it.grid == grid)
            || self.claims.iter().any(|it| it.grid == grid)
    }

    /// The `headline` figures show what their claims need, and ask for nothing more.
    pub fn needs(&self, grid: &str, cell: &Cell, headline: bool) -> bool {
        self.claims.iter().any(|claim| claim.grid == grid && claim.needs(cell))
            || !headline && self.figures.iter().any(|it| it.grid == grid && it.shows(cell))
    }
}

/// `Table 3`, `table-3` and `table3` are one.
pub fn figure_number(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

pub fn key_of(assignment: &str) -> &str {
    assignment.split('=').next().unwrap_or_default().trim()
}

fn scale_filter(at: &mut Point, key: &str, scale: impl Fn(f64) -> i64) {
    let values = match at.get_mut(key) {
        Some(serde_json::Value::Array(values)) => values.as_mut_slice(),
        value => value.map(std::slice::from_mut).unwrap_or_default(),
    };
    values.iter_mut().for_each(|it| *it = scale(it.as_f64().expect("a number")).into());
}

/// Every list under `key`, however deep.
fn scale_varied(table: &mut Table, key: &str, scale: impl Fn(f64) -> i64 + Copy) {
    for (name, value) in table.iter_mut() {
        match value {
            Value::Table(inner) => scale_varied(inner, key, scale),
            Value::Array(values) if name == key => {
                let whole = |it: &Value| it.as_integer().expect("a whole number") as f64;
                values.iter_mut().for_each(|it| *it = scale(whole(it)).into());
            }
            _ => {}
        }
    }
}
