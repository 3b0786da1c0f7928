//! A GTFS feed's stops, shapes and trips: checked, joined and in metres.

use std::collections::BTreeMap;
use std::path::Path;

use chrono_tz::Tz;

use super::calendar::Calendar;
use super::load::{Ids, MAX_IDS, Source, define, whole};
use super::places::{Served, Stops, shapes};
use super::trip::{Listing, Trip, read_frequencies, read_stop_times};
use crate::input::{InputError, excerpt};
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
        let source = Source::open(path)?;
        let (zone, calendar) = (zone(&source)?, Calendar::read(&source)?);
        let (routes, mut stops) = (routes(&source)?, Stops::read(&source)?);
        let mut listings = listings(&source, &routes)?;
        read_frequencies(&source, &mut listings)?;
        let stop_times = read_stop_times(&source, &mut listings, &mut stops)?;
        let sizes = [
            ("routes", routes.values.len()),
            ("stops", stops.count()),
            ("trips", listings.values.len()),
        ];
        let Served { points: stops, indices, projection } = stops.into_served(projection)?;

        let (mut trips, mut dropped) = (Vec::new(), Vec::new());
        for (_, listing) in listings.into_sorted() {
            if listing.is_on_demand {
                count(&mut dropped, "trips on demand, which have no timetable", 1);
            } else if !calendar.knows(&listing.trip.service) {
                count(&mut dropped, "trips of a service that is in no calendar", 1);
            } else if let Some(trip) = listing.into_trip(&indices, &stop_times)? {
                trips.push(trip);
            } else {
                count(&mut dropped, "trips with fewer than two stops", 1);
            }
        }
        let shapes = shapes(&source, projection)?;
        Ok(Self { zone, projection, calendar, stops, shapes, trips, sizes, dropped })
    }

    pub fn keep_only_buses(&mut self) {
        let all = self.trips.len();
        self.trips.retain(|trip| trip.is_bus);
        count(&mut self.dropped, "trips of trams, trains and boats", all - self.trips.len());
    }
}

fn zone(source: &Source) -> Result<Tz, InputError> {
    let (table, [column]) = source.required("agency", MAX_IDS, [&["agencytimezone"]])?;
    let mut first = None;
    table.for_each_row(|row| {
        let name = row.required(column)?;
        let zone: Tz = name.parse().map_err(|_| format!("`{}` is no time zone", excerpt(name)))?;
        match *first.get_or_insert(zone) {
            first if first == zone => Ok(()),
            first => Err(format!("a feed has one time zone, but this has {first} and {zone}")),
        }
    })?;
    first.ok_or_else(|| InputError::new(table.path(), "the file has a header and no agency"))
}

/// Whether each route is a bus's.
fn routes(source: &Source) -> Result<Ids<bool>, InputError> {
    let (table, [id, kind]) = source.required("routes", MAX_IDS, [&["routeid"], &["routetype"]])?;
    let mut routes = Ids::default();
    table.for_each_row(|row| {
        // Bus and trolleybus, and the extended types for coach, bus and trolleybus.
        let is_bus = matches!(whole(row, kind)?, 3 | 11 | 200..300 | 700..900);
        define(&mut routes, row.required(id)?, is_bus)
    })?;
    Ok(routes)
}

fn listings(source: &Source, routes: &Ids<bool>) -> Result<Ids<Listing>, InputError> {
    let (table, [id, route, service]) =
        source.required("trips", MAX_IDS, [&["tripid"], &["routeid"], &["serviceid"]])?;
    let (block, shape) = (table.optional(&["blockid"])?, table.optional(&["shapeid"])?);
    let mut listings = Ids::<Listing>::default();
    table.for_each_row(|row| {
        let (id, route) = (row.required(id)?, row.required(route)?);
        let unknown = || format!("route `{}` is not in routes.txt", excerpt(route));
        let trip = Trip {
            route: route.into(),
            service: row.required(service)?.into(),
            block: row.optional(block).map(Into::into),
            shape: row.optional(shape).map(Into::into),
            is_bus: routes.values[routes.index(route).ok_or_else(unknown)?],
            ..Trip::default()
        };
        let listing = listings.entry(id, Listing::default)?;
        if !listing.trip.route.is_empty() && listing.trip != trip {
            return Err(format!("trip `{id}` is listed twice, with different values"));
        }
        listing.trip = trip;
        Ok(())
    })?;
    Ok(listings)
}
