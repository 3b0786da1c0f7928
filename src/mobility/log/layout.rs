//! What the columns of one file of fixes mean: from `--columns`, its header or its shape.

use super::sets::{DataSet, SETS};
use crate::input::{InputError, Peeked, Row, Table, TimeColumns, Unheaded, excerpt, plain_name};
use crate::mobility::coordinates::{Coordinates, NODE};
use crate::model::unknown_name;

/// A header is looked for in this many lines.
const HEADER_LINES: usize = 50;

pub struct Layout {
    pub table: Table,
    pub set: Option<&'static DataSet>,
    pub time: TimeColumns,
    pub coordinates: Coordinates,
    pub node: Option<usize>,
    pub site: Option<usize>,
    /// The vehicle of a file that has no column for it.
    file_id: String,
}

impl Layout {
    /// `before` is the layout of the file before it in a folder. `None` for no table of fixes.
    pub fn find(
        file: &Peeked,
        columns: Option<&str>,
        before: Option<&Self>,
    ) -> Result<Option<Self>, InputError> {
        let rows = Unheaded::find(file);
        let named = |rows: &Unheaded, columns, set| Self::of(rows.named(&file.path, columns)?, set);
        if let Some(columns) = columns {
            check_names(columns).map_err(|cause| InputError::new(&file.path, cause))?;
            let Some(rows) = &rows else { return Ok(None) };
            let cause =
                "--columns must name a `time`, and `lon` and `lat`, `x` and `y`, or a point";
            let layout = named(rows, columns, None)?;
            return layout.map(Some).ok_or_else(|| InputError::new(&file.path, cause));
        }
        // A taxi of a data set may have nothing but lost fixes in its first rows.
        if let Some((rows, before)) = rows.as_ref().zip(before)
            && let Some(set) = before.set.filter(|_| before.table.header_line() == 0)
            && rows.first.0 == 1
            && rows.width == before.table.headings().len()
        {
            return named(rows, set.columns, Some(set));
        }
        let fits = |it: &Table| {
            !matches!(TimeColumns::of(it), Ok(None)) && !matches!(Coordinates::of(it), Ok(None))
        };
        let headed = match Table::among(&file.path, file.lines().take(HEADER_LINES), fits) {
            Some(table) => {
                let set = SETS.iter().find(|set| table.has(set.heading));
                Self::of(table, set)?
            }
            None => None,
        };
        let is_clear = headed.as_ref().is_some_and(|it| !it.coordinates.may_be_swapped());
        let has_row_of = |set: &&DataSet| {
            let mut rows = rows.iter().flat_map(|it| &it.rows);
            rows.any(|row| set.has(row))
        };
        match rows.as_ref().zip(SETS.iter().find(has_row_of)) {
            Some((rows, set)) if !is_clear => named(rows, set.columns, Some(set)),
            _ => Ok(headed),
        }
    }

    fn of(table: Table, set: Option<&'static DataSet>) -> Result<Option<Self>, InputError> {
        let Some((time, coordinates)) = TimeColumns::of(&table)?.zip(Coordinates::of(&table)?)
        else {
            return Ok(None);
        };
        let (node, site) = (table.optional(NODE)?, table.optional(set.map_or(&[], |it| it.site))?);
        let name = table.path().file_name().unwrap_or_default().to_string_lossy();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let file_id = stem.strip_prefix(set.map_or("", |it| it.prefix)).unwrap_or(stem).to_owned();
        Ok(Some(Self { table, set, time, coordinates, node, site, file_id }))
    }

    pub fn id<'a>(&'a self, row: &'a Row) -> Result<&'a str, String> {
        self.node.map_or(Ok(&self.file_id), |column| row.id(column))
    }

    /// The headings of the columns that are read.
    pub fn used(&self) -> Vec<&str> {
        let columns = self.node.into_iter().chain(self.time.indices());
        let columns = columns.chain(self.coordinates.indices());
        columns.map(|index| self.table.headings()[index].as_str()).collect()
    }
}

fn check_names(columns: &str) -> Result<(), String> {
    let known = || TimeColumns::names().chain(Coordinates::names()).chain([NODE]).flatten();
    let is_known = |name: &String| name.is_empty() || known().any(|it| it == name);
    match columns.split(',').map(plain_name).find(|name| !is_known(name)) {
        Some(name) => {
            let usual = ["node", "time", "date", "lon", "lat", "x", "y", "lonlat", "latlon"];
            let cause = unknown_name("column", &excerpt(&name), usual);
            Err(format!("in --columns, where `_` skips a column: {cause}"))
        }
        None => Ok(()),
    }
}
