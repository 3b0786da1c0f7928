//! The Porto taxi trips of the ECML/PKDD 2015 challenge: one trip a row, a point each 15 s.
//!
//! The whole file is 1.9 GB, so it is streamed and only the trips near the window are kept.

mod clean;
mod polyline;

use std::collections::BTreeMap;
use std::path::Path;

use chrono::{DateTime, NaiveDate, TimeDelta};
use chrono_tz::Tz;

use super::limits::{Budget, ById};
use super::trace::count;
use super::{Projection, Selection, Trace, Vehicle, Window};
use crate::input::{Column, InputError, Row, Table};
use crate::model::Vec2;
use clean::{Cleaner, Trip};

const TAXI: Column = &["taxiid"];
const START: Column = &["timestamp"];
const POINTS: Column = &["polyline"];
const HAS_HOLES: Column = &["missingdata"];

const ZONE: Tz = chrono_tz::Europe::Lisbon;

/// Fixed, so that a trip has the same coordinates whichever extract of the data it is read from.
pub const PROJECTION: Projection = Projection { origin: Vec2::new(-8.61, 41.15) };

/// Trips this near the window tell where a taxi waits at its start and heads for at its end.
const MARGIN_S: f64 = 6.0 * 3600.0;

pub struct Taxis {
    pub trace: Trace,
    pub date: NaiveDate,
    /// Each taxi's time on trips within the window.
    pub driving_s: BTreeMap<String, f64>,
}

pub fn find(path: &Path) -> Result<Option<Table>, InputError> {
    Table::find(path, &[POINTS])
}

pub fn open(path: &Path) -> Result<Table, InputError> {
    let cause = "no header names TAXI_ID, TIMESTAMP and POLYLINE";
    find(path)?.ok_or_else(|| InputError::new(path, cause))
}

pub fn read_trace(path: &Path, selection: &Selection) -> Result<Trace, InputError> {
    let trace = read(&open(path)?, &selection.window(), selection.silence_s)?.trace;
    selection.without_window().apply(trace).map_err(|cause| InputError::new(path, cause))
}

/// A taxi is absent between trips that are more than `silence_s` apart.
pub fn read(table: &Table, window: &Window, silence_s: Option<f64>) -> Result<Taxis, InputError> {
    let error = |cause| InputError::new(table.path(), cause);
    let (taxi, start, points) = (table.index(TAXI)?, table.index(START)?, table.index(POINTS)?);
    let has_holes = table.optional(HAS_HOLES)?;
    let date = window.date.map_or_else(|| first_full_day(table, window), Ok)?;
    let (from_s, to_s) = window.span(date, ZONE).map_err(error)?;

    let mut trips = ById::<Vec<Trip>>::default();
    let (mut rows, mut starts) = (0, 0);
    let (mut first_s, mut last_s) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut budget = Budget::default();
    table.for_each_row(|row| {
        let (id, start_s) = (row.id(taxi)?, start_time(row, start)?);
        rows += 1;
        (first_s, last_s) = (first_s.min(start_s), last_s.max(start_s));
        starts += usize::from((from_s..to_s).contains(&start_s));
        let kept = trips.entry(id, Vec::new)?;
        if (from_s - MARGIN_S..to_s + MARGIN_S).contains(&start_s) {
            let degrees = polyline::parse(row.text(points))?;
            let has_holes = has_holes.map_or(Ok(false), |index| flag(row.text(index)))?;
            budget.spend(degrees.len() + 1)?;
            kept.reserve_exact(usize::from(kept.is_empty()));
            kept.push(Trip { start_s: start_s - from_s, degrees, has_holes });
        }
        Ok(())
    })?;

    let starts_inside = |trip: &Trip| (0.0..to_s - from_s).contains(&trip.start_s);
    let starters = trips.values.iter().filter(|trips| trips.iter().any(starts_inside)).count();
    let facts = vec![
        ("date", date.to_string().into()),
        ("start", format!("{} {ZONE}", window.start).into()),
        ("trips_in_file", rows.into()),
        ("taxis_in_file", trips.values.len().into()),
        ("trips_starting", starts.into()),
        ("taxis_starting", starters.into()),
    ];
    let mut cleaner = Cleaner::new(to_s - from_s, silence_s);
    let (mut vehicles, mut driving_s) = (Vec::new(), BTreeMap::new());
    for (id, trips) in trips.into_sorted() {
        if let Some((tracks, on_trips_s)) = cleaner.tracks(trips) {
            driving_s.insert(id.clone(), on_trips_s);
            vehicles.extend(tracks.into_iter().map(|track| Vehicle { id: id.clone(), track }));
        }
    }
    if vehicles.is_empty() {
        let (first, last) = (local(first_s), local(last_s));
        return Err(error(format!(
            "no usable trip lies in the window on {date}; the file has {rows} trips, \
             which start from {first} to {last}"
        )));
    }
    let mut dropped = cleaner.dropped;
    count(&mut dropped, "trips outside the window", rows - cleaner.trips_in_window);
    let trace =
        Trace { dropped, projection: Some(PROJECTION), facts, ..Trace::new("taxi", vehicles) };
    Ok(Taxis { trace, date, driving_s })
}

/// The first day on which the window has at least half as many trips as on the busiest. The
/// busiest itself would be a festival, and the very first may be a stray hour.
fn first_full_day(table: &Table, window: &Window) -> Result<NaiveDate, InputError> {
    let start = table.index(START)?;
    let mut days = BTreeMap::<NaiveDate, (u64, u64)>::new();
    table.for_each_row(|row| {
        let local = local(start_time(row, start)?);
        let is_early = local.time() < window.start;
        let date = local.date() - TimeDelta::days(is_early.into());
        let into_s = (local - date.and_time(window.start)).as_seconds_f64();
        let is_inside = window.duration_s.map_or(!is_early, |duration_s| into_s < duration_s);
        days.entry(date).or_default().0 += u64::from(is_inside);
        days.entry(local.date()).or_default().1 += 1;
        Ok(())
    })?;
    // A short window may hold no start on any day, and still cut through trips.
    let (inside, all) = days.values().copied().max().unwrap_or_default();
    let is_full = |day: (u64, u64)| if inside > 0 { day.0 * 2 >= inside } else { day.1 * 2 >= all };
    let date = days.into_iter().find(|(_, trips)| is_full(*trips)).map(|(date, _)| date);
    date.ok_or_else(|| InputError::new(table.path(), "the file has a header and no trips"))
}

fn local(unix_s: f64) -> chrono::NaiveDateTime {
    DateTime::from_timestamp(unix_s as i64, 0)
        .unwrap_or_default()
        .with_timezone(&ZONE)
        .naive_local()
}

fn start_time(row: &Row, index: usize) -> Result<f64, String> {
    let text = row.text(index);
    if text.contains(':') {
        let instant = DateTime::parse_from_rfc3339(text).map(|t| t.timestamp() as f64);
        return instant.map_err(|_| {
            format!(
                "TIMESTAMP is `{text}`; give Unix seconds, or a zone as in 2013-07-01T09:00:00Z"
            )
        });
    }
    if text.parse::<u64>().is_ok() && text.len() >= 13 {
        return Err(format!("TIMESTAMP is `{text}`; give Unix seconds, not milliseconds"));
    }
    let unix_s = row.number(index)?;
    let digits = |(mantissa, _): (&str, &str)| mantissa.bytes().filter(u8::is_ascii_digit).count();
    if text.split_once(['e', 'E']).map(digits).is_some_and(|digits| digits < 8) {
        return Err(format!("TIMESTAMP is `{text}`: a spreadsheet has rounded the seconds away"));
    }
    if !(0.0..1e10).contains(&unix_s) {
        return Err(format!("TIMESTAMP is `{text}`, which is not a date in Unix seconds"));
    }
    Ok(unix_s)
}

fn flag(text: &str) -> Result<bool, String> {
    match text.to_lowercase().as_str() {
        "true" | "t" | "1" | "yes" | "y" | "verdadeiro" | "verdadero" | "wahr" | "vrai" => Ok(true),
        "false" | "f" | "0" | "no" | "n" | "falso" | "falsch" | "faux" | "" => Ok(false),
        _ => Err(format!("MISSING_DATA is `{text}`, neither True nor False")),
    }
}
