//! A GTFS feed's stops, shapes and trips: checked, joined and in metres.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use chrono_tz::Tz;
use gtfs_structures::{RawFrequency, RawStopTime, RouteType, Shape, Stop};

use super::calendar::Calendar;
use super::load::{explain, load, optional};
use crate::input::InputError;
use crate::mobility::Projection;
use crate::mobility::trace::count;
use crate::model::Vec2;

/// No time of a service day may be later than this many days.
pub const MAX_TRIP_DAYS: i64 = 7;
const MAX_TIME_S: u32 = MAX_TRIP_DAYS as u32 * 86_400;

pub struct Feed {
    pub(super) zone: Tz,
    pub(super) projection: Projection,
    pub(super) calendar: Calendar,
    pub(super) stops: Vec<Vec2>,
    pub(super) shapes: BTreeMap<String, Vec<Vec2>>,
    /// In order of id.
    pub(super) trips: Vec<Trip>,
    pub(super) sizes: [(&'static str, usize); 3],
    pub(super) dropped: Vec<(String, u64)>,
}

pub(super) struct Trip {
    pub id: String,
    pub route: String,
    pub service: String,
    pub block: Option<String>,
    pub shape: Option<String>,
    pub is_bus: bool,
    /// Two or more. The first and the last have times.
    pub calls: Vec<Call>,
    /// When it leaves its first stop: ranges of seconds of the service day, with their headways.
    periods: Vec<(u32, u32, u32)>,
}

pub(super) struct Call {
    pub stop: usize,
    /// Arrival and departure, from the departure at the first stop.
    pub times_s: Option<(f64, f64)>,
}

impl Trip {
    pub fn departures_s(&self) -> impl Iterator<Item = f64> {
        let times = |&(from, to, headway): &(u32, u32, u32)| (from..to).step_by(headway as usize);
        self.periods.iter().flat_map(times).map(f64::from)
    }

    pub fn duration_s(&self) -> f64 {
        self.calls.last().and_then(|call| call.times_s).map_or(0.0, |(arrival_s, _)| arrival_s)
    }
}

/// One file of the feed, for naming the line of a row: the header and then one row a line.
struct Sheet(PathBuf);

impl Sheet {
    fn error(&self, row: usize, cause: impl ToString) -> InputError {
        InputError::at_line(&self.0, row as u64 + 2, cause)
    }
}

impl Feed {
    /// Reads a zip archive or a folder. Without a `projection` the map is centred on the stops.
    pub fn read(path: &Path, projection: Option<Projection>) -> Result<Self, InputError> {
        let (raw, sheet) = (load(path)?, |name| Sheet(path.join(name)));
        let explain = |error| explain(path, error);
        let stop_times = raw.stop_times.map_err(explain)?;
        let (stops, routes) = (raw.stops.map_err(explain)?, raw.routes.map_err(explain)?);
        let (raw_trips, agencies) = (raw.trips.map_err(explain)?, raw.agencies.map_err(explain)?);
        let zone = agencies.first().map_or("", |agency| &agency.timezone);
        let unknown_zone = |_| sheet("agency.txt").error(0, format!("`{zone}` is no time zone"));
        let zone = zone.parse().map_err(unknown_zone)?;
        let calendar =
            Calendar::new(optional(path, raw.calendar)?, optional(path, raw.calendar_dates)?);

        let mut rows: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (row, trip) in raw_trips.iter().enumerate() {
            if rows.insert(&trip.id, Vec::new()).is_some() {
                return Err(
                    sheet("trips.txt").error(row, format!("trip `{}` is listed twice", trip.id))
                );
            }
        }
        for (row, call) in stop_times.iter().enumerate() {
            let unknown = || format!("trip `{}` is not in trips.txt", call.trip_id);
            let calls = rows.get_mut(&*call.trip_id);
            calls.ok_or_else(|| sheet("stop_times.txt").error(row, unknown()))?.push(row);
        }
        let (stop_index, points, projection) = served_stops(path, &stops, &stop_times, projection)?;
        let mut periods =
            periods(&sheet("frequencies.txt"), optional(path, raw.frequencies)?, &rows)?;
        let modes: BTreeMap<_, _> =
            routes.iter().map(|route| (&route.id, route.route_type)).collect();

        let (mut trips, mut dropped) = (Vec::new(), Vec::new());
        for (row, trip) in raw_trips.iter().enumerate() {
            let mode = modes.get(&trip.route_id).ok_or_else(|| {
                sheet("trips.txt")
                    .error(row, format!("route `{}` is not in routes.txt", trip.route_id))
            })?;
            let rows = rows.remove(&*trip.id).unwrap_or_default();
            if rows.len() < 2 {
                count(&mut dropped, "trips with fewer than two stops", 1);
                continue;
            }
            if !calendar.knows(&trip.service_id) {
                count(&mut dropped, "trips of a service that is in no calendar", 1);
                continue;
            }
            let (start_s, calls) = calls(&sheet("stop_times.txt"), &stop_times, rows, &stop_index)?;
            trips.push(Trip {
                id: trip.id.clone(),
                route: trip.route_id.clone(),
                service: trip.service_id.clone(),
                block: trip.block_id.clone(),
                shape: trip.shape_id.clone(),
                // Type 11 is the trolleybus.
                is_bus: matches!(mode, RouteType::Bus | RouteType::Coach | RouteType::Other(11)),
                calls,
                periods: periods.remove(&trip.id).unwrap_or(vec![(start_s, start_s + 1, 1)]),
            });
        }
        trips.sort_by(|a, b| a.id.cmp(&b.id));
        let shapes = shapes(&sheet("shapes.txt"), optional(path, raw.shapes)?, projection)?;
        let sizes = [("routes", routes.len()), ("stops", stops.len()), ("trips", raw_trips.len())];
        Ok(Self { zone, projection, calendar, stops: points, shapes, trips, sizes, dropped })
    }

    pub fn keep_only_buses(&mut self) {
        let all = self.trips.len();
        self.trips.retain(|trip| trip.is_bus);
        count(&mut self.dropped, "trips of trams, trains and boats", all - self.trips.len());
    }
}

type StopIndex<'a> = BTreeMap<&'a str, usize>;

/// The stops that trips call at, in order of id. Others, such as entrances, need no position.
fn served_stops<'a>(
    path: &Path,
    stops: &[Stop],
    stop_times: &'a [RawStopTime],
    projection: Option<Projection>,
) -> Result<(StopIndex<'a>, Vec<Vec2>, Projection), InputError> {
    let (stops_sheet, calls_sheet) =
        (Sheet(path.join("stops.txt")), Sheet(path.join("stop_times.txt")));
    let rows: StopIndex = stops.iter().map(|stop| &*stop.id).zip(0..).collect();
    let mut served = StopIndex::new();
    for (row, call) in stop_times.iter().enumerate() {
        served.entry(&call.stop_id).or_insert(row);
    }
    let mut degrees = Vec::new();
    for (id, index) in &mut served {
        let unknown = || calls_sheet.error(*index, format!("stop `{id}` is not in stops.txt"));
        let row = *rows.get(id).ok_or_else(unknown)?;
        let position = stops[row].longitude.zip(stops[row].latitude);
        let position = position.filter(|(x, y)| x.is_finite() && y.is_finite());
        let (x, y) = position.ok_or_else(|| stops_sheet.error(row, "this stop has no position"))?;
        *index = degrees.len();
        degrees.push((row, Vec2::new(x, y)));
    }
    let projection = projection.unwrap_or_else(|| Projection::around(degrees.iter().map(|d| d.1)));
    let metres = |(row, at)| projection.metres(at).map_err(|cause| stops_sheet.error(row, cause));
    Ok((served, degrees.into_iter().map(metres).collect::<Result<_, _>>()?, projection))
}

/// One trip's time of departure and its calls, from its `rows` of stop_times.txt.
fn calls(
    sheet: &Sheet,
    stop_times: &[RawStopTime],
    mut rows: Vec<usize>,
    stops: &StopIndex,
) -> Result<(u32, Vec<Call>), InputError> {
    rows.sort_by_key(|row| stop_times[*row].stop_sequence);
    let (mut calls, mut start_s, mut latest_s) = (Vec::new(), 0, 0);
    for (index, &row) in rows.iter().enumerate() {
        let RawStopTime { arrival_time, departure_time, stop_id, stop_sequence, .. } =
            &stop_times[row];
        if index > 0 && stop_times[rows[index - 1]].stop_sequence == *stop_sequence {
            return Err(
                sheet.error(row, format!("this trip has stop_sequence {stop_sequence} twice"))
            );
        }
        let times = arrival_time.or(*departure_time).zip(departure_time.or(*arrival_time));
        match times {
            None if index == 0 || index == rows.len() - 1 => {
                return Err(sheet.error(row, "a trip's first and last stop need a time"));
            }
            Some((arrival_s, departure_s)) if arrival_s < latest_s || departure_s < arrival_s => {
                let cause = "time runs backwards; after midnight, write 24:10:00 for 00:10:00";
                return Err(sheet.error(row, cause));
            }
            Some((_, departure_s)) if departure_s > MAX_TIME_S => {
                return Err(sheet.error(row, "this time is past the limit of 168:00:00"));
            }
            Some((_, departure_s)) => latest_s = departure_s,
            None => {}
        }
        if index == 0 {
            start_s = latest_s;
        }
        let since_start = |time_s: u32| f64::from(time_s.saturating_sub(start_s));
        let times_s =
            times.map(|(arrival, departure)| (since_start(arrival), since_start(departure)));
        calls.push(Call { stop: stops[stop_id.as_str()], times_s });
    }
    Ok((start_s, calls))
}

type Periods = BTreeMap<String, Vec<(u32, u32, u32)>>;

fn periods(
    sheet: &Sheet,
    frequencies: Vec<RawFrequency>,
    trips: &BTreeMap<&str, Vec<usize>>,
) -> Result<Periods, InputError> {
    let mut periods = Periods::new();
    for (row, RawFrequency { trip_id, start_time, end_time, headway_secs, .. }) in
        frequencies.into_iter().enumerate()
    {
        if !trips.contains_key(&*trip_id) {
            return Err(sheet.error(row, format!("trip `{trip_id}` is not in trips.txt")));
        }
        if headway_secs == 0 || end_time < start_time || end_time > MAX_TIME_S {
            let cause = "a headway must be above 0, and end_time from start_time to 168:00:00";
            return Err(sheet.error(row, cause));
        }
        periods.entry(trip_id).or_default().push((
            start_time,
            end_time.max(start_time + 1),
            headway_secs,
        ));
    }
    Ok(periods)
}

fn shapes(
    sheet: &Sheet,
    points: Vec<Shape>,
    projection: Projection,
) -> Result<BTreeMap<String, Vec<Vec2>>, InputError> {
    let mut points: Vec<_> = points.into_iter().enumerate().collect();
    points.sort_by_key(|(_, point)| point.sequence);
    let mut shapes = BTreeMap::<_, Vec<_>>::new();
    for (row, point) in points {
        let at = projection.metres(Vec2::new(point.longitude, point.latitude));
        shapes.entry(point.id).or_default().push(at.map_err(|cause| sheet.error(row, cause))?);
    }
    Ok(shapes)
}
