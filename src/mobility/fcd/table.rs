//! Floating-car data as a table, from SUMO itself or from its `xml2csv.py`.

use std::path::Path;

use super::{NO_VEHICLES, Recording, seconds};
use crate::input::{Column, InputError, Table};
use crate::mobility::Trace;
use crate::mobility::limits::{Budget, ById};
use crate::mobility::trace::{HEIGHTS, count};
use crate::model::Vec2;

const COLUMNS: [Column; 4] = [&["timesteptime"], &["vehicleid"], &["vehiclex"], &["vehicley"]];

struct Sighting {
    line: u64,
    time_s: f64,
    at: Vec2,
    speed_mps: Option<f64>,
}

pub fn find(path: &Path) -> Result<Option<Table>, InputError> {
    Table::find(path, &COLUMNS)
}

pub fn read(path: &Path) -> Result<Trace, InputError> {
    let table =
        find(path)?.ok_or_else(|| InputError::new(path, "no header names SUMO's columns"))?;
    let [time, id, x, y] = COLUMNS.map(|column| table.index(column));
    let (time, id, x, y) = (time?, id?, x?, y?);
    let (z, speed) = (table.optional(&["vehiclez"])?, table.optional(&["vehiclespeed"])?);
    let others = [table.optional(&["personid"])?, table.optional(&["containerid"])?];
    let (mut recording, mut budget) = (Recording::default(), Budget::default());
    let (mut vehicles, mut steps_s) = (ById::<Vec<Sighting>>::default(), Vec::new());
    table.for_each_row(|row| {
        budget.spend(1)?;
        let text = row.text(time);
        let time_s = if text.contains(':') { seconds(text)? } else { row.number(time)? };
        if steps_s.last() != Some(&time_s) {
            steps_s.push(time_s);
        }
        let is_other = others.iter().any(|column| row.optional(*column).is_some());
        count(&mut recording.dropped, NO_VEHICLES, is_other.into());
        // A step with no vehicle has a row too.
        if [id, x, y].iter().all(|column| row.text(*column).is_empty()) {
            return Ok(());
        }
        let given = |column: Option<usize>| {
            column.filter(|it| !row.text(*it).is_empty()).map(|it| row.number(it)).transpose()
        };
        let (at, speed_mps) = (Vec2::new(row.number(x)?, row.number(y)?), given(speed)?);
        count(&mut recording.dropped, HEIGHTS, given(z)?.is_some_and(|z| z != 0.0).into());
        let sightings = vehicles.entry(row.required(id)?, || Vec::with_capacity(1))?;
        sightings.push(Sighting { line: row.line, time_s, at, speed_mps });
        Ok(())
    })?;

    // A spreadsheet may have sorted the rows, so each vehicle is played on its own.
    steps_s.sort_by(f64::total_cmp);
    steps_s.dedup();
    for (id, mut sightings) in vehicles.into_sorted() {
        sightings.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
        for Sighting { line, time_s, at, speed_mps } in sightings {
            let earlier = &steps_s[..steps_s.partition_point(|step_s| *step_s < time_s)];
            (recording.previous_time_s, recording.time_s) = (earlier.last().copied(), Some(time_s));
            let added = recording.add(&id, at, speed_mps);
            added.map_err(|cause| InputError::at_line(table.path(), line, cause))?;
        }
    }
    recording.into_trace("csv").map_err(|cause| InputError::new(table.path(), cause))
}
