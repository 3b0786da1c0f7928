//! The comparison that `roadcache run` prints: a column for each policy, a row for each metric.

use serde_json::Value;

use super::Record;
use super::statistics::{Estimate, estimate, relative_change};

/// A record's field, its label, the factor to the label's unit, and the decimals shown.
type Row<'a> = (&'a str, &'a str, f64, usize);

const ROWS: [Row; 13] = [
    ("requests", "requests", 1.0, 0),
    ("delivery_ratio", "delivery ratio", 1.0, 4),
    ("delay_mean_s", "mean delay (ms)", 1e3, 2),
    ("delay_p95_s", "95th pct delay (ms)", 1e3, 2),
    ("hops_mean", "mean hops", 1.0, 3),
    ("hit_ratio", "hit ratio", 1.0, 3),
    ("offload_ratio", "offload ratio", 1.0, 3),
    ("local_ratio", "local ratio", 1.0, 3),
    ("eviction_ratio", "eviction ratio", 1.0, 3),
    ("pit_satisfaction", "PIT satisfaction", 1.0, 3),
    ("frames_sent", "frames sent", 1.0, 0),
    ("data_bytes", "Data on air (MB)", 1e-6, 2),
    ("control_bytes", "control on air (MB)", 1e-6, 2),
];

/// One policy's finished runs.
pub struct Column<'a> {
    pub policy: String,
    pub records: Vec<&'a Record>,
}

impl Column<'_> {
    /// The seeds and values of a field. A mean over nothing is null, and is left out.
    fn values<'b>(&'b self, path: &'b [&str]) -> impl Iterator<Item = (u64, f64)> + 'b {
        self.records.iter().filter_map(move |record| {
            let value =
                path[1..].iter().try_fold(record.get(path[0])?, |value, key| value.get(key))?;
            Some((record.get("seed")?.as_u64()?, value.as_f64()?))
        })
    }

    fn cell(&self, path: &[&str], factor: f64, decimals: usize) -> String {
        let samples: Vec<f64> = self.values(path).map(|(_, value)| value * factor).collect();
        match estimate(&samples) {
            None => "-".into(),
            Some(Estimate { mean, margin: None }) => format!("{mean:.decimals$}"),
            Some(Estimate { mean, margin: Some(margin) }) => {
                format!("{mean:.decimals$} ±{margin:.decimals$}")
            }
        }
    }

    fn change(&self, first: &Self, field: &str) -> String {
        let path = [field];
        let partner = |seed| first.values(&path).find(|(other, _)| *other == seed);
        let pairs: Vec<_> =
            self.values(&path).filter_map(|(seed, it)| Some((partner(seed)?.1, it))).collect();
        match relative_change(&pairs) {
            Some(_) if field == "requests" => String::new(),
            Some(Estimate { mean, margin: None }) => format!("{:+.1}%", mean * 100.0),
            Some(Estimate { mean, margin: Some(margin) }) => {
                format!("{:+.1}% ±{:.1}", mean * 100.0, margin * 100.0)
            }
            None => String::new(),
        }
    }
}

pub fn render(columns: &[Column]) -> String {
    let Some(first) = columns.first() else { return String::new() };
    let line =
        |label: &str, cell: &dyn Fn(&Column) -> String, change: &dyn Fn(&Column) -> String| {
            let others = columns[1..].iter().flat_map(|column| [cell(column), change(column)]);
            [label.to_owned(), cell(first)].into_iter().chain(others).collect::<Vec<_>>()
        };
    let mut lines = vec![line("", &|it| it.policy.clone(), &|_| format!("vs {}", first.policy))];
    for (field, label, factor, decimals) in ROWS {
        lines.push(line(label, &|it| it.cell(&[field], factor, decimals), &|it| {
            it.change(first, field)
        }));
    }
    for (scheme, figure) in scheme_figures(columns) {
        lines.push(line(
            &figure.replace('_', " "),
            &|it| it.cell(&[scheme, figure], 1.0, 2),
            &|_| String::new(),
        ));
    }
    align(&lines)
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

/// The first column to the left, and the others to the right.
fn align(lines: &[Vec<String>]) -> String {
    let width =
        |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let pad = |(column, cell): (usize, &String)| match column {
        0 => format!("{cell:<0$}", width(0)),
        _ => format!("  {cell:>0$}", width(column)),
    };
    let text = |line: &Vec<String>| {
        line.iter().enumerate().map(pad).collect::<String>().trim_end().to_owned() + "\n"
    };
    lines.iter().map(text).collect()
}
