//! The tables for a terminal: policies side by side, and hosts side by side.

use serde_json::Value;

use super::Record;
use super::results::confirmation::{Agreement, Comparison, Row};
use super::results::metric::{self, Metric};
use super::statistics::{Estimate, estimate, relative_change};

/// One policy's finished runs.
pub struct Column<'a> {
    pub policy: String,
    pub records: Vec<&'a Record>,
}

impl Column<'_> {
    /// The seeds and values of a field. A mean over nothing is null, and is left out.
    fn values(&self, path: &str) -> impl Iterator<Item = (u64, f64)> {
        self.records.iter().filter_map(move |record| {
            Some((record.get("seed")?.as_u64()?, metric::find(record, path)?.as_f64()?))
        })
    }

    fn cell(&self, metric: &Metric) -> String {
        let samples: Vec<f64> = self.values(metric.path).map(|(_, value)| value).collect();
        let shown = |it: Estimate| metric.show(it.mean, it.margin) + &self.fewer(samples.len());
        estimate(&samples).map_or("-".into(), shown)
    }

    /// Marks a figure that rests on only some of the seeds.
    fn fewer(&self, seeds: usize) -> String {
        if seeds < self.records.len() { format!(" (n={seeds})") } else { String::new() }
    }

    fn change(&self, first: &Self, field: &str) -> String {
        let partner = |seed| first.values(field).find(|(other, _)| *other == seed);
        let pairs: Vec<_> =
            self.values(field).filter_map(|(seed, it)| Some((partner(seed)?.1, it))).collect();
        let fewer = self.fewer(pairs.len());
        match relative_change(&pairs) {
            Some(_) if field == "requests" => String::new(),
            Some(Estimate { mean, margin: None }) => format!("{:+.1}%{fewer}", mean * 100.0),
            Some(Estimate { mean, margin: Some(margin) }) => {
                format!("{:+.1}% ±{:.1}{fewer}", mean * 100.0, margin * 100.0)
            }
            None => String::new(),
        }
    }
}

/// A column for each policy, and a row for each metric.
pub fn render(columns: &[Column]) -> String {
    let Some(first) = columns.first() else { return String::new() };
    let line =
        |label: &str, cell: &dyn Fn(&Column) -> String, change: &dyn Fn(&Column) -> String| {
            let others = columns[1..].iter().flat_map(|column| [cell(column), change(column)]);
            [label.to_owned(), cell(first)].into_iter().chain(others).collect::<Vec<_>>()
        };
    let mut lines = vec![line("", &|it| it.policy.clone(), &|_| format!("vs {}", first.policy))];
    for metric in metric::MAIN {
        lines.push(line(&metric.label(), &|it| it.cell(metric), &|it| {
            it.change(first, metric.path)
        }));
    }
    for (scheme, figure) in scheme_figures(columns) {
        let path = format!("{scheme}.{figure}");
        let metric = Metric { decimals: 2, ..Metric::of(&path) };
        let label = format!("{scheme}: {}", figure.replace('_', " "));
        lines.push(line(&label, &|it| it.cell(&metric), &|_| String::new()));
    }
    align(&lines, 1)
}

/// The two hosts side by side. With `brief`, only the means that are beyond the tolerance.
pub fn render_comparison(comparison: &Comparison, brief: bool) -> String {
    let rows = comparison.rows.iter().filter(|row| !brief || row.agreement != Agreement::Within);
    let mut lines: Vec<_> = [comparison.header()].into_iter().chain(rows.map(Row::texts)).collect();
    let skipped = usize::from(comparison.rows.iter().all(|row| row.at.is_empty()));
    lines.iter_mut().for_each(|line| _ = line.drain(..skipped));
    let table = if lines.len() > 1 { align(&lines, 3 - skipped) } else { String::new() };
    format!("Confirmation: {}\n{}\n{table}", comparison.title, comparison.summary())
}

/// The figures that any of the schemes adds, each once.
fn scheme_figures<'a>(columns: &[Column<'a>]) -> Vec<(&'a str, &'a str)> {
    let mut figures = Vec::new();
    for record in columns.iter().filter_map(|column| column.records.first().copied()) {
        let resolved = record.get("policy_resolved").and_then(Value::as_str).unwrap_or_default();
        let scheme = resolved.split('+').next().unwrap_or_default();
        for (figure, value) in record.get(scheme).and_then(Value::as_object).into_iter().flatten() {
            if !value.is_object() && !figures.contains(&(scheme, figure.as_str())) {
                figures.push((scheme, figure.as_str()));
            }
        }
    }
    figures
}

/// The first `texts` columns to the left, and the others to the right.
fn align(lines: &[Vec<String>], texts: usize) -> String {
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let pad = |(column, cell): (usize, &String)| match column {
        0 => format!("{cell:<0$}", width(0)),
        _ if column < texts => format!("  {cell:<0$}", width(column)),
        _ => format!("  {cell:>0$}", width(column)),
    };
    let text = |line: &Vec<String>| {
        line.iter().enumerate().map(pad).collect::<String>().trim_end().to_owned() + "\n"
    };
    lines.iter().map(text).collect()
}
