//! A feed's stops and shapes, in metres.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::load::{Ids, MAX_IDS, Source, whole};
use crate::input::InputError;
use crate::mobility::Projection;
use crate::mobility::limits::{Budget, MAX_POSITIONS};
use crate::model::Vec2;

struct Stop {
    line: u64,
    degrees: Option<Vec2>,
    /// Its place in the file, once a trip calls at it.
    served: Option<usize>,
}

pub struct Stops {
    path: PathBuf,
    ids: Ids<Stop>,
}

/// The stops that trips call at, in order of id. Others, such as entrances, need no position.
pub struct Served {
    pub points: Vec<Vec2>,
    /// For each number that `Stops::serve` gave, the index of its point.
    pub indices: Vec<usize>,
    pub projection: Projection,
}

impl Stops {
    pub fn read(source: &Source) -> Result<Self, InputError> {
        let (table, [id, x, y]) =
            source.required("stops", MAX_IDS, [&["stopid"], &["stoplon"], &["stoplat"]])?;
        let mut ids = Ids::default();
        table.for_each_row(|row| {
            let degrees = match row.optional(Some(x)).and(row.optional(Some(y))) {
                Some(_) => Some(Vec2::new(row.number(x)?, row.number(y)?)),
                None => None,
            };
            let new = || Stop { line: row.line, degrees, served: None };
            match ids.entry(row.required(id)?, new)? {
                stop if stop.degrees == degrees => Ok(()),
                stop => Err(format!("line {} puts stop `{}` elsewhere", stop.line, row.text(id))),
            }
        })?;
        Ok(Self { path: table.path().to_owned(), ids })
    }

    pub fn count(&self) -> usize {
        self.ids.values.len()
    }

    /// Notes that a trip calls at the stop, and numbers it.
    pub fn serve(&mut self, id: &str) -> Result<u32, String> {
        let index = self.ids.index(id).ok_or_else(|| format!("stop `{id}` is not in stops.txt"))?;
        self.ids.values[index].served = Some(index);
        Ok(index as u32)
    }

    /// Without a `projection` the map is centred on the served stops.
    pub fn into_served(self, projection: Option<Projection>) -> Result<Served, InputError> {
        let error = |line, cause: String| InputError::at_line(&self.path, line, cause);
        let (mut indices, mut degrees) = (vec![0; self.count()], Vec::new());
        for (_, Stop { line, degrees: at, served }) in self.ids.into_sorted() {
            if let Some(number) = served {
                indices[number] = degrees.len();
                degrees.push((
                    line,
                    at.ok_or_else(|| error(line, "this stop has no position".into()))?,
                ));
            }
        }
        let projection =
            projection.unwrap_or_else(|| Projection::around(degrees.iter().map(|it| it.1)));
        let metres = |(line, at)| projection.metres(at).map_err(|cause| error(line, cause));
        let points = degrees.into_iter().map(metres).collect::<Result<_, _>>()?;
        Ok(Served { points, indices, projection })
    }
}

pub fn shapes(
    source: &Source,
    projection: Projection,
) -> Result<BTreeMap<String, Vec<Vec2>>, InputError> {
    let columns = [&["shapeid"][..], &["shapeptlon"], &["shapeptlat"], &["shapeptsequence"]];
    let Some((table, [id, x, y, sequence])) = source.optional("shapes", MAX_POSITIONS, columns)?
    else {
        return Ok(BTreeMap::new());
    };
    let (mut shapes, mut budget) = (Ids::<Vec<_>>::default(), Budget::default());
    table.for_each_row(|row| {
        let at = projection.metres(Vec2::new(row.number(x)?, row.number(y)?))?;
        shapes.entry(row.required(id)?, Vec::new)?.push((whole(row, sequence)?, row.line, at));
        budget.spend(1)
    })?;
    let in_order = |(id, mut points): (String, Vec<(u32, u64, Vec2)>)| {
        points.sort_by_key(|point| point.0);
        if let Some(pair) = points.windows(2).find(|it| it[0].0 == it[1].0 && it[0].2 != it[1].2) {
            let cause = format!("line {} puts this point of shape `{id}` elsewhere", pair[0].1);
            return Err(InputError::at_line(table.path(), pair[1].1, cause));
        }
        Ok((id, points.iter().map(|point| point.2).collect()))
    };
    shapes.into_sorted().into_iter().map(in_order).collect()
}
