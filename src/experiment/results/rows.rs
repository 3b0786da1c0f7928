//! `runs.csv`, and how any CSV of ours is written.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::{Part, Results};

/// A spreadsheet takes a text that starts like a formula for one, unless an apostrophe leads.
pub fn text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

pub fn number(number: Option<f64>) -> String {
    number.map(|it| it.to_string()).unwrap_or_default()
}

pub fn to_csv(
    header: &[&str],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> anyhow::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header.iter().map(|name| text(name)))?;
    rows.into_iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner().map_err(|error| error.into_error())?)
}

/// Columns in the order of their first appearance.
#[derive(Default)]
struct Columns {
    names: Vec<String>,
    places: BTreeMap<String, usize>,
}

impl Columns {
    fn place(&mut self, name: &str) -> usize {
        self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.into(), self.names.len());
            self.names.push(name.into());
            self.names.len() - 1
        })
    }

    /// Nested fields get dotted names. A list, or a table by number, stays JSON in one cell.
    fn put(&mut self, row: &mut Vec<String>, name: &str, value: &Value) {
        let is_numbered = name.ends_with("_by_hops") || name.ends_with("_by_node");
        let cell = match value {
            Value::Object(fields) if !is_numbered => {
                return fields
                    .iter()
                    .for_each(|(key, it)| self.put(row, &format!("{name}.{key}"), it));
            }
            Value::Null => String::new(),
            Value::String(words) => text(words),
            other => other.to_string(),
        };
        let place = self.place(name);
        row.resize(row.len().max(place + 1), String::new());
        row[place] = cell;
    }
}

/// One row for each finished run of each part, though several of the part's grids may share it.
pub fn runs_csv(Results { manifest, records, .. }: &Results) -> anyhow::Result<Vec<u8>> {
    let grids =
        || manifest.parts.iter().flat_map(|part| part.all_grids().map(move |it| (part, it)));
    let mut varied = Columns::default();
    grids().flat_map(|(_, grid)| grid.axes.iter().flatten()).for_each(|key| _ = varied.place(key));
    let mut columns = Columns::default();
    let of_papers = manifest.parts.iter().any(Part::is_paper);
    let leading = ["paper", "scale"].into_iter().filter(|_| of_papers);
    // A script's flag may have the name of a field.
    let all =
        || grids().flat_map(|(_, grid)| grid.cells.iter().flat_map(|it| records.of(grid, it)));
    let heading = |key: &String| match all().any(|(_, record)| record.contains_key(key)) {
        true => format!("flag.{key}"),
        false => key.clone(),
    };
    let headings: Vec<String> = varied.names.iter().map(heading).collect();
    let leading = leading.chain(headings.iter().map(String::as_str)).chain(["policy", "seed"]);
    leading.for_each(|name| _ = columns.place(name));

    let (mut rows, mut seen) = (Vec::new(), BTreeSet::new());
    for (part, grid) in grids() {
        for cell in &grid.cells {
            let identity = |seed: u64| (&part.name, &cell.id, seed);
            for (_, record) in
                records.of(grid, cell).filter(|(seed, _)| seen.insert(identity(*seed)))
            {
                let mut row = Vec::new();
                if of_papers {
                    columns.put(&mut row, "paper", &part.name.as_str().into());
                    columns.put(&mut row, "scale", &grid.scale.as_str().into());
                }
                for (key, heading) in varied.names.iter().zip(&headings) {
                    // A record leaves out a later key at its default.
                    let asked = || cell.at.get(key).or(grid.setting.get(key)).cloned();
                    let implied = || asked().filter(|_| !key.starts_with("policy."));
                    let value = value_of(key, record).or_else(implied);
                    columns.put(&mut row, heading, &value.unwrap_or_default());
                }
                record.iter().for_each(|(name, value)| columns.put(&mut row, name, value));
                // The record spells its policy as the first grid to ask for the run did.
                columns.put(&mut row, "policy", &cell.policy.as_str().into());
                rows.push(row);
            }
        }
    }
    rows.iter_mut().for_each(|row| row.resize(columns.names.len(), String::new()));
    to_csv(&columns.names.iter().map(String::as_str).collect::<Vec<_>>(), rows)
}

/// What the run itself had for a varied key, if its policy or scenario has it.
fn value_of(key: &str, record: &crate::experiment::Record) -> Option<Value> {
    match key.strip_prefix("policy.") {
        Some(name) => record.get("policy_resolved").and_then(Value::as_str).and_then(|policy| {
            let value =
                policy.split(':').find_map(|it| it.strip_prefix(name)?.strip_prefix('='))?;
            Some(serde_json::from_str(value).unwrap_or_else(|_| value.into()))
        }),
        None => {
            record.get("scenario").and_then(|it| it.get("flags").unwrap_or(it).get(key)).cloned()
        }
    }
}
