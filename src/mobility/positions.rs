//! Tables of `time,node,x,y`, or with `lon,lat` in degrees.

use std::path::Path;

use super::projection::look_like_degrees;
use super::samples::Samples;
use super::{Projection, Trace, Waypoint};
use crate::input::{Column, InputError, Row, Table};
use crate::model::Vec2;

const TIME: Column = &["time", "times", "timesec", "timeseconds", "t", "timesteptime"];
pub const NODE: Column = &["node", "nodeid", "vehicle", "vehicleid", "id"];
const METRES: [Column; 2] = [&["x", "xm", "vehiclex"], &["y", "ym", "vehicley"]];
const DEGREES: [Column; 2] =
    [&["longitude", "lon", "lng", "long", "stoplon"], &["latitude", "lat", "stoplat"]];

pub fn find(path: &Path) -> Result<Option<Table>, InputError> {
    Coordinates::find(path, &[TIME])
}

pub fn read(table: &Table) -> Result<Trace, InputError> {
    let (time, node) = (table.index(TIME)?, table.index(NODE)?);
    let (coordinates, mut samples) = (Coordinates::of(table)?, Samples::default());
    table.for_each_row(|row| {
        let sample = Waypoint { time_s: row.number(time)?, at: coordinates.point(row)? };
        samples.add(row.line, row.id(node)?, sample)
    })?;
    let projection = coordinates.projection(table, samples.points())?;
    samples.into_trace(table.path(), "csv", projection)
}

/// The two columns of a table that hold a position. Their names give the unit.
pub struct Coordinates {
    columns: [usize; 2],
    in_degrees: bool,
}

impl Coordinates {
    /// The table with a position and the `other` columns, if `path` holds one.
    pub fn find(path: &Path, other: &[Column]) -> Result<Option<Table>, InputError> {
        match Table::find(path, &[other, &METRES].concat())? {
            None => Table::find(path, &[other, &DEGREES].concat()),
            found => Ok(found),
        }
    }

    pub fn of(table: &Table) -> Result<Self, InputError> {
        let in_degrees = !METRES.iter().all(|column| table.has(column));
        let [x, y] = if in_degrees { DEGREES } else { METRES };
        Ok(Self { columns: [table.index(x)?, table.index(y)?], in_degrees })
    }

    pub fn point(&self, row: &Row) -> Result<Vec2, String> {
        Ok(Vec2::new(row.number(self.columns[0])?, row.number(self.columns[1])?))
    }

    /// The projection around `points`, or none if they are in metres.
    pub fn projection(
        &self,
        table: &Table,
        points: impl Iterator<Item = Vec2> + Clone,
    ) -> Result<Option<Projection>, InputError> {
        if !self.in_degrees && look_like_degrees(points.clone()) {
            let cause = "x and y are metres, but these look like degrees; \
                         if they are, name the columns lon and lat";
            return Err(InputError::new(table.path(), cause));
        }
        Ok(self.in_degrees.then(|| Projection::around(points)))
    }
}
