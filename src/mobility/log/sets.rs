//! The public data sets that are known by the shape of their rows. A new one is one more entry.

use crate::input::{Column, shape_of_time};
use crate::mobility::coordinates::{NGSIM_TIME, pair};

pub struct DataSet {
    pub name: &'static str,
    /// As `--columns` takes them. Without a `node`, each file is a vehicle.
    pub columns: &'static str,
    /// Whether a row is one of its own. It must lie near the set's city: elsewhere the same shape
    /// may have latitude and longitude the other way round.
    fits: fn(&[&str]) -> bool,
    /// A heading that tells a copy with a header.
    pub heading: Column,
    /// Taken off a file's name to give the vehicle's id.
    pub prefix: &'static str,
    /// If ids are used again: an id that returns after this many seconds is another vehicle.
    pub reuse_s: Option<f64>,
    /// A column that must have one value in all the rows that are kept.
    pub site: Column,
}

impl DataSet {
    /// A row may end in its separator.
    pub fn has(&self, row: &[String]) -> bool {
        let width = row.iter().rposition(|it| !it.is_empty()).map_or(0, |last| last + 1);
        (self.fits)(&row[..width].iter().map(String::as_str).collect::<Vec<_>>())
    }
}

const PLAIN: DataSet = DataSet {
    name: "",
    columns: "",
    fits: |_| false,
    heading: &[],
    prefix: "",
    reuse_s: None,
    site: &[],
};

pub const SETS: &[DataSet] = &[
    // CRAWDAD roma/taxi. Unlike in well-known text, its POINT has the latitude first.
    DataSet {
        name: "rome",
        columns: "node,time,latlon",
        fits: |row| {
            matches!(row, [_, time, point] if is_date(time)
                && pair(point).is_some_and(|(lat, lon)| is_near((lon, lat), (12.5, 41.9))))
        },
        ..PLAIN
    },
    // Microsoft Research's sample of Beijing's taxis.
    DataSet {
        name: "t-drive",
        columns: "node,time,lon,lat",
        fits: |row| {
            matches!(row, [_, time, lon, lat] if is_date(time)
                && is_near((value(lon), value(lat)), (116.4, 39.9)))
        },
        ..PLAIN
    },
    // CRAWDAD epfl/mobility. The third column says whether the cab has a fare.
    DataSet {
        name: "cabspotting",
        columns: "lat,lon,_,time",
        fits: |row| {
            matches!(row, [lat, lon, "0" | "1", time] if value(time) > 1e9
                && is_near((value(lon), value(lat)), (-122.4, 37.8)))
        },
        prefix: "new_",
        ..PLAIN
    },
    // The text files have 18 columns for freeways and 24 for streets, and a frame each 0.1 s.
    DataSet {
        name: "ngsim",
        columns: "Vehicle_ID,_,_,Global_Time,_,_,Global_X,Global_Y",
        fits: |row| {
            matches!(row.len(), 18 | 24 | 25)
                && (1.1e12..1.2e12).contains(&value(row[3]))
                && row[6..8].iter().all(|feet| value(feet) > 1e6)
        },
        heading: NGSIM_TIME,
        reuse_s: Some(5.0),
        site: &["location"],
        ..PLAIN
    },
];

fn value(text: &str) -> f64 {
    text.replacen(',', ".", 1).parse().unwrap_or(f64::NAN)
}

fn is_date(text: &str) -> bool {
    shape_of_time(text).0
}

fn is_near((lon, lat): (f64, f64), city: (f64, f64)) -> bool {
    (lon - city.0).abs() < 3.0 && (lat - city.1).abs() < 3.0
}
