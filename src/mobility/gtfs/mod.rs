//! Vehicles driven along a GTFS timetable.

mod calendar;
mod chain;
mod course;
mod feed;
mod load;
mod places;
mod trip;

use std::collections::BTreeMap;
use std::path::Path;

use chrono::{NaiveDate, NaiveTime, TimeDelta};

use super::limits::{Budget, MAX_NODES};
use super::trace::count;
use super::window::unix_s;
use super::{Trace, Vehicle, Waypoint, Window};
use crate::input::InputError;
use crate::model::Vec2;
use chain::{MAX_LAYOVER_S, Run};
use course::Course;
pub use feed::Feed;

/// Whether a folder or an archive with these `files` is meant as a feed, though it may lack some.
pub fn is_feed(files: &[String]) -> bool {
    let stem =
        |file: &String| Some(file.rsplit(['/', '\\']).next()?.split('.').next()?.to_lowercase());
    let names = ["stop_times", "agency", "routes", "calendar", "calendar_dates"];
    files.iter().filter_map(stem).any(|stem| names.contains(&stem.as_str()))
}

pub fn read(path: &Path, window: &Window) -> Result<Trace, InputError> {
    let feed = Feed::read(path, None)?;
    let date = window.date.map_or_else(|| feed.usual_day(None), Ok);
    date.and_then(|date| feed.drive(date, window)).map_err(|cause| InputError::new(path, cause))
}

impl Feed {
    /// The vehicles on the road in `window` on `date`.
    ///
    /// A window with a duration follows the clock, and so holds the night trips of the day
    /// before. One without holds the rest of that day's service, which may run past midnight.
    pub fn drive(&self, date: NaiveDate, window: &Window) -> Result<Trace, String> {
        let (from_s, to_s) = window.span(date, self.zone)?;
        let (window_s, days) = match window.duration_s {
            Some(_) => (to_s - from_s, -load::MAX_TRIP_DAYS..=(to_s - from_s) as i64 / 86_400 + 2),
            None => (f64::INFINITY, 0..=0),
        };
        let mut dropped = self.dropped.clone();
        let mut runs = Vec::new();
        for day in days.filter_map(|days| date.checked_add_signed(TimeDelta::days(days))) {
            // GTFS counts from noon less 12 hours, which is not midnight when the clocks change.
            let noon = NaiveTime::MIN + TimeDelta::hours(12);
            let day_s = unix_s(day, noon, self.zone)? - 43_200.0 - from_s;
            for trip in self.trips_on(day) {
                let starts_s = trip.departures_s().map(|start_s| day_s + start_s);
                let near = starts_s.filter(|start_s| {
                    *start_s < window_s + MAX_LAYOVER_S
                        && start_s + trip.duration_s() > -MAX_LAYOVER_S
                });
                runs.extend(near.map(|start_s| (start_s, day, trip)));
                if runs.len() > MAX_NODES {
                    return Err(format!("the window has more than the limit of {MAX_NODES} trips"));
                }
            }
        }
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Each call makes up to two waypoints, and each corner one.
        let corners = |trip: &trip::Trip| Some(self.shapes.get(trip.shape.as_ref()?)?.len());
        let positions = |trip: &trip::Trip| 2 * trip.calls.len() + corners(trip).unwrap_or(0);
        let affordable = Budget::default().spend(runs.iter().map(|run| positions(run.2)).sum());
        affordable.map_err(|cause| format!("{cause} in the window; take a shorter one"))?;

        let mut courses = BTreeMap::new();
        let (mut fleet, mut trips) = (chain::Fleet::default(), 0);
        for (start_s, day, trip) in runs {
            let stops: Vec<_> = trip.calls.iter().map(|call| call.stop).collect();
            let course =
                courses.entry((&trip.shape, stops)).or_insert_with_key(|(shape, stops)| {
                    let stops: Vec<_> =
                        stops.iter().map(|stop| self.stops[*stop as usize]).collect();
                    Course::new(shape.as_ref().and_then(|shape| self.shapes.get(shape)), &stops)
                });
            let (waypoints, retimed) = course.drive(trip);
            let shift = |w: Waypoint| Waypoint { time_s: w.time_s + start_s, at: w.at };
            let waypoints = waypoints.into_iter().map(shift).collect();
            let left_block = fleet.assign(Run { trip, day, waypoints })?;
            if start_s < window_s && start_s + trip.duration_s() > 0.0 {
                trips += 1;
                let is_straight = usize::from(!course.follows_shape);
                count(&mut dropped, "trips with no fitting shape, driven straight", is_straight);
                count(&mut dropped, "stop times that need an impossible speed", retimed);
                count(
                    &mut dropped,
                    "trips that their block cannot reach in time",
                    left_block.into(),
                );
            }
        }

        let in_window =
            |Vehicle { id, track }| Some(Vehicle { id, track: track.window(0.0, window_s)? });
        let vehicles: Vec<_> = fleet.into_vehicles().filter_map(in_window).collect();
        if vehicles.is_empty() {
            return Err(format!(
                "no trip runs in the window on {date}; {}",
                self.calendar.extent()
            ));
        }
        let mut facts = vec![
            ("date", date.to_string().into()),
            ("start", format!("{} {}", window.start, self.zone).into()),
            ("trips_driven", trips.into()),
        ];
        facts.extend(self.sizes.map(|(name, size)| (name, size.into())));
        Ok(Trace {
            dropped,
            projection: Some(self.projection),
            facts,
            ..Trace::new("gtfs", vehicles)
        })
    }

    /// A day with the service that is most usual: `like` itself if anything runs then, and else
    /// a day of its weekday.
    pub fn usual_day(&self, like: Option<NaiveDate>) -> Result<NaiveDate, String> {
        if let Some(date) = like.filter(|date| self.trips_on(*date).next().is_some()) {
            return Ok(date);
        }
        let mut trips = BTreeMap::<&str, usize>::new();
        for trip in &self.trips {
            *trips.entry(&trip.service).or_default() += trip.departures_s().count();
        }
        self.calendar.usual_day(&trips, like)
    }

    /// The stops that are served on `date`, the one with most calls first.
    pub fn busiest_stops(&self, date: NaiveDate) -> Vec<Vec2> {
        let mut calls = vec![0; self.stops.len()];
        for trip in self.trips_on(date) {
            let runs = trip.departures_s().count();
            trip.calls.iter().for_each(|call| calls[call.stop as usize] += runs);
        }
        let mut served: Vec<_> = calls.into_iter().zip(&self.stops).filter(|s| s.0 > 0).collect();
        served.sort_by_key(|(calls, _)| std::cmp::Reverse(*calls));
        served.into_iter().map(|(_, at)| *at).collect()
    }

    fn trips_on(&self, day: NaiveDate) -> impl Iterator<Item = &trip::Trip> {
        self.trips.iter().filter(move |trip| self.calendar.runs(&trip.service, day))
    }
}
