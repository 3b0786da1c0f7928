//! A GTFS feed's stops, shapes and trips: checked, joined and in metres.

use std::collections::BTreeMap;
use std::path::Path;

use chrono_tz::Tz;
use gtfs_structures::{RawStopTime, RouteType, Shape, Stop};

use super::calendar::Calendar;
use super::load::Source;
use super::trip::{Trip, calls, periods};
use crate::input::InputError;
use crate::mobility::Projection;
use crate::mobility::trace::count;
use crate::model::Vec2;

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

impl Feed {
    /// Reads a zip archive or a folder. Without a `projection` the map is centred on the stops.
    pub fn read(path: &Path, projection: Option<Projection>) -> Result<Self, InputError> {
        let (source, raw) = Source::load(path)?;
        let stop_times = source.required(raw.stop_times)?;
        let (stops, routes) = (source.required(raw.stops)?, source.required(raw.routes)?);
        let (raw_trips, agencies) = (source.required(raw.trips)?, source.required(raw.agencies)?);
        let zone = agencies.first().map_or("", |agency| &agency.timezone);
        let unknown_zone = |_| source.error("agency.txt", 0, format!("`{zone}` is no time zone"));
        let zone = zone.parse().map_err(unknown_zone)?;
        let calendar =
            Calendar::new(source.optional(raw.calendar)?, source.optional(raw.calendar_dates)?);

        let mut rows: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (row, trip) in raw_trips.iter().enumerate() {
            if rows.insert(&trip.id, Vec::new()).is_some() {
                return Err(source.error(
                    "trips.txt",
                    row,
                    format!("trip `{}` is listed twice", trip.id),
                ));
            }
        }
        for (row, call) in stop_times.iter().enumerate() {
            let unknown = || format!("trip `{}` is not in trips.txt", call.trip_id);
            let calls = rows.get_mut(&*call.trip_id);
            calls.ok_or_else(|| source.error("stop_times.txt", row, unknown()))?.push(row);
        }
        let (stop_index, points, projection) =
            served_stops(&source, &stops, &stop_times, projection)?;
        let mut periods = periods(&source, source.optional(raw.frequencies)?, &rows)?;
        let modes: BTreeMap<_, _> =
            routes.iter().map(|route| (&route.id, route.route_type)).collect();

        let (mut trips, mut dropped) = (Vec::new(), Vec::new());
        for (row, trip) in raw_trips.iter().enumerate() {
            let mode = modes.get(&trip.route_id).ok_or_else(|| {
                source.error(
                    "trips.txt",
                    row,
                    format!("route `{}` is not in routes.txt", trip.route_id),
                )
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
            let (start_s, calls) = calls(&source, &stop_times, rows, &stop_index)?;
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
        let shapes = shapes(&source, source.optional(raw.shapes)?, projection)?;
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
    source: &Source,
    stops: &[Stop],
    stop_times: &'a [RawStopTime],
    projection: Option<Projection>,
) -> Result<(StopIndex<'a>, Vec<Vec2>, Projection), InputError> {
    let rows: StopIndex = stops.iter().map(|stop| &*stop.id).zip(0..).collect();
    let mut served = StopIndex::new();
    for (row, call) in stop_times.iter().enumerate() {
        served.entry(&call.stop_id).or_insert(row);
    }
    let mut degrees = Vec::new();
    for (id, index) in &mut served {
        let unknown =
            || source.error("stop_times.txt", *index, format!("stop `{id}` is not in stops.txt"));
        let row = *rows.get(id).ok_or_else(unknown)?;
        let position = stops[row].longitude.zip(stops[row].latitude);
        let position = position.filter(|(x, y)| x.is_finite() && y.is_finite());
        let (x, y) =
            position.ok_or_else(|| source.error("stops.txt", row, "this stop has no position"))?;
        *index = degrees.len();
        degrees.push((row, Vec2::new(x, y)));
    }
    let projection = projection.unwrap_or_else(|| Projection::around(degrees.iter().map(|d| d.1)));
    let metres =
        |(row, at)| projection.metres(at).map_err(|cause| source.error("stops.txt", row, cause));
    Ok((served, degrees.into_iter().map(metres).collect::<Result<_, _>>()?, projection))
}

fn shapes(
    source: &Source,
    points: Vec<Shape>,
    projection: Projection,
) -> Result<BTreeMap<String, Vec<Vec2>>, InputError> {
    let mut points: Vec<_> = points.into_iter().enumerate().collect();
    points.sort_by_key(|(_, point)| point.sequence);
    let mut shapes = BTreeMap::<_, Vec<_>>::new();
    for (row, point) in points {
        let at = projection.metres(Vec2::new(point.longitude, point.latitude));
        shapes
            .entry(point.id)
            .or_default()
            .push(at.map_err(|cause| source.error("shapes.txt", row, cause))?);
    }
    Ok(shapes)
}
