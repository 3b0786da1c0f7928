//! Works out the `--columns` to suggest for a table whose columns are not known.

use std::collections::BTreeSet;

use crate::input::{InputError, Peeked, Unheaded, shape_of_time};
use crate::mobility::coordinates::pair;

/// The error for `file`, if it is a table at all.
pub fn ask_for_columns(file: &Peeked) -> Option<InputError> {
    let table = Unheaded::find(file).filter(|table| table.width >= 2)?;
    let (line, text) = &table.first;
    let cause = format!(
        "no header names the node, time and position in `{text}`; {} \
         (`mobility.columns` in a scenario; `_` skips a column)",
        suggestion(&table)
    );
    Some(InputError::at_line(&file.path, *line, cause))
}

pub fn suggestion(table: &Unheaded) -> String {
    let names = guess(table).join(",");
    let swapped =
        names.replace("either", "latlon").replace("first", "lat").replace("second", "lon");
    let names = names.replace("either", "lonlat").replace("first", "lon").replace("second", "lat");
    if names == swapped {
        return format!("name its columns, such as --columns {names}");
    }
    format!(
        "latitude and longitude could be swapped, so give --columns {swapped} or --columns {names}"
    )
}

/// A name for each column. Degrees in an unknown order are `first` and `second`, or `either`.
fn guess(table: &Unheaded) -> Vec<&'static str> {
    let column = |index: usize| table.rows.iter().map(move |row| row[index].as_str());
    let value = |text: &str| text.replacen(',', ".", 1).parse::<f64>().ok();
    let sizes = |index| column(index).filter_map(value).map(f64::abs);
    let is_numeric = |index| sizes(index).count() == table.rows.len();
    let largest = |index| sizes(index).fold(0.0, f64::max);
    let mut names = vec!["_"; table.width];
    for (index, text) in table.rows[0].iter().enumerate() {
        let name = match (shape_of_time(text), value(text), pair(text)) {
            ((true, false), ..) => "date",
            ((_, true), ..) => "time",
            (_, Some(3e8..), _) => "time",
            (_, None, Some((a, _))) if a.abs() > 90.0 => "lonlat",
            (_, None, Some((_, b))) if b.abs() > 90.0 => "latlon",
            (_, None, Some(_)) => "either",
            _ => continue,
        };
        if !names.contains(&name) {
            names[index] = name;
        }
    }
    let free = |names: &[&str]| (0..table.width).filter(|it| names[*it] == "_").collect::<Vec<_>>();
    if !names.iter().any(|name| ["lonlat", "latlon", "either"].contains(name)) {
        // The two neighbours with most decimals, and of equals the last.
        let decimals = |text: &str| text.split_once(['.', ',']).map_or(0, |it| it.1.len());
        let decimals = |index| column(index).map(decimals).max();
        let numeric: Vec<_> = free(&names).into_iter().filter(|it| is_numeric(*it)).collect();
        let best = numeric.windows(2).max_by_key(|it| decimals(it[0]).min(decimals(it[1])));
        if let Some(&[a, b]) = best {
            [names[a], names[b]] = match (largest(a), largest(b)) {
                _ if decimals(a).min(decimals(b)) < Some(3) => ["x", "y"],
                (..=90.0, ..=90.0) => ["first", "second"],
                (..=180.0, ..=90.0) => ["lon", "lat"],
                (..=90.0, ..=180.0) => ["lat", "lon"],
                _ => ["x", "y"],
            };
        }
    }
    if !names.contains(&"time") {
        let variety = |index: &usize| column(*index).collect::<BTreeSet<_>>().len();
        let numeric = free(&names).into_iter().filter(|it| is_numeric(*it));
        numeric.max_by_key(variety).into_iter().for_each(|index| names[index] = "time");
    }
    free(&names).first().into_iter().for_each(|index| names[*index] = "node");
    names
}
