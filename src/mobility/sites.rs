//! Tables of RSU sites, in metres or degrees.

use std::collections::BTreeMap;
use std::path::Path;

use super::coordinates::{Coordinates, NODE};
use super::limits::MAX_NODES;
use super::log::ask_for_columns;
use super::{Projection, Trace, Track, Vehicle};
use crate::input::{Column, InputError, Peeked, Table, first_lines};
use crate::model::Vec2;

struct Site {
    line: u64,
    id: String,
    at: Vec2,
}

/// The sites in the file's order, in metres. Degrees need the `projection` of the vehicles' trace.
pub fn read_sites(path: &Path, projection: Option<Projection>) -> Result<Vec<Vec2>, InputError> {
    let (mut sites, own_projection) = rows(path, &[])?;
    if own_projection.is_some() {
        let cause = "these sites are in degrees and the vehicles in metres; give `x` and `y`";
        project(path, &mut sites, projection.ok_or_else(|| InputError::new(path, cause))?)?;
    }
    Ok(sites.into_iter().map(|site| site.at).collect())
}

/// Without ids, sites could not be told from one vehicle's samples under a time column that we
/// do not know.
pub fn fits(path: &Path) -> Result<bool, InputError> {
    Ok(find(path, &[NODE])?.is_some())
}

fn find(path: &Path, others: &[Column]) -> Result<Option<(Table, Coordinates)>, InputError> {
    let fits = |table: &Table| {
        others.iter().all(|it| table.has(it)) && !matches!(Coordinates::of(table), Ok(None))
    };
    let lines = first_lines(path)?;
    let Some(table) = Table::among(path, lines.iter().map(String::as_str).take(50), fits) else {
        return Ok(None);
    };
    Ok(Coordinates::of(&table)?.map(|coordinates| (table, coordinates)))
}

/// The sites as nodes that never move.
pub fn read_as_trace(path: &Path) -> Result<Trace, InputError> {
    let (mut sites, projection) = rows(path, &[NODE])?;
    if let Some(projection) = projection {
        project(path, &mut sites, projection)?;
    }
    let mut lines = BTreeMap::new();
    for Site { line, id, .. } in &sites {
        if let Some(earlier) = lines.insert(id, line) {
            let advice = ask_for_columns(&Peeked::open(path)?).map(|it| format!(": {}", it.cause));
            let cause = format!(
                "`{id}` is on line {earlier} too; if it moves, it needs a column `time`{}",
                advice.unwrap_or_default()
            );
            return Err(InputError::at_line(path, *line, cause));
        }
    }
    let nodes = sites.into_iter().map(|site| Vehicle { id: site.id, track: Track::fixed(site.at) });
    Ok(Trace { projection, ..Trace::new("sites", nodes.collect()) })
}

fn rows(path: &Path, others: &[Column]) -> Result<(Vec<Site>, Option<Projection>), InputError> {
    let (table, coordinates) = find(path, others)?.ok_or_else(|| {
        InputError::new(path, "no header names the columns `x` and `y`, or `lon` and `lat`")
    })?;
    let id = table.optional(NODE)?;
    let mut sites = Vec::new();
    table.for_each_row(|row| {
        if sites.len() == MAX_NODES {
            return Err(format!("the file has more than the limit of {MAX_NODES} sites"));
        }
        let id = id.map_or(Ok(""), |id| row.id(id))?.to_owned();
        sites.push(Site { line: row.line, id, at: coordinates.point(row)? });
        Ok(())
    })?;
    if sites.is_empty() {
        return Err(InputError::new(table.path(), "the file has a header and no sites"));
    }
    let projection = coordinates.projection(sites.iter().map(|site| site.at));
    Ok((sites, projection.map_err(|cause| InputError::new(path, cause))?))
}

fn project(path: &Path, sites: &mut [Site], projection: Projection) -> Result<(), InputError> {
    for Site { line, at, .. } in sites {
        *at = projection.metres(*at).map_err(|cause| InputError::at_line(path, *line, cause))?;
    }
    Ok(())
}
