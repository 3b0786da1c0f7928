//! Makes one possible track out of a taxi's recorded trips.

use super::PROJECTION;
use crate::mobility::clean::{JUMPS, SILENCES, can_reach, longest_drivable, on_map};
use crate::mobility::trace::count;
use crate::mobility::track::append_trip;
use crate::mobility::{Track, Waypoint};
use crate::model::Vec2;

const SAMPLE_S: f64 = 15.0;

pub struct Trip {
    /// From the start of the window.
    pub start_s: f64,
    pub degrees: Vec<Vec2>,
    pub has_holes: bool,
}

pub struct Cleaner {
    window_s: f64,
    silence_s: Option<f64>,
    /// Counted only for trips that touch the window.
    pub dropped: Vec<(String, u64)>,
    pub trips_in_window: usize,
}

impl Cleaner {
    pub fn new(window_s: f64, silence_s: Option<f64>) -> Self {
        Self { window_s, silence_s, dropped: Vec::new(), trips_in_window: 0 }
    }

    /// The taxi's stays within the window and its time on trips there, if it has any.
    pub fn tracks(&mut self, mut trips: Vec<Trip>) -> Option<(Vec<Track>, f64)> {
        // Of two trips with one start the longer is kept, whatever the order of the rows.
        trips.sort_by(|a, b| {
            let tie = |trip: &Trip| trip.degrees.iter().map(|p| p.x + p.y).sum::<f64>();
            let longer = b.degrees.len().cmp(&a.degrees.len());
            a.start_s.total_cmp(&b.start_s).then(longer).then_with(|| tie(a).total_cmp(&tie(b)))
        });
        let (mut stays, mut waypoints, mut driving_s) = (Vec::new(), Vec::new(), 0.0);
        for trip in &trips {
            let points = self.usable_points(trip, waypoints.last().copied());
            if let [first, .., last] = points[..] {
                driving_s += (last.time_s.min(self.window_s) - first.time_s.max(0.0)).max(0.0);
                let gap_s = waypoints.last().map(|it: &Waypoint| first.time_s - it.time_s);
                if gap_s.zip(self.silence_s).is_some_and(|(gap_s, silence_s)| gap_s > silence_s) {
                    stays.push(std::mem::take(&mut waypoints));
                }
                append_trip(&mut waypoints, &points);
            }
        }
        if driving_s == 0.0 {
            return None;
        }
        let in_window = |stay| Track::new(stay).window(0.0, self.window_s);
        let tracks: Vec<_> = stays.into_iter().chain([waypoints]).filter_map(in_window).collect();
        count(&mut self.dropped, SILENCES, tracks.len().checked_sub(1)?);
        Some((tracks, driving_s))
    }

    /// The points of `trip` that a taxi last seen at `last` can have driven.
    fn usable_points(&mut self, trip: &Trip, last: Option<Waypoint>) -> Vec<Waypoint> {
        let time_s = |index: usize| trip.start_s + index as f64 * SAMPLE_S;
        let end_s = time_s(trip.degrees.len().saturating_sub(1));
        let in_window = trip.start_s < self.window_s && end_s >= 0.0;
        self.trips_in_window += usize::from(in_window);
        let mut note =
            |what, number| count(&mut self.dropped, what, if in_window { number } else { 0 });
        let unusable = match trip.degrees.len() {
            0 => Some("empty trips"),
            1 => Some("one-point trips"),
            // Every point after a hole has the wrong time, and the row does not say where it is.
            _ if trip.has_holes => Some("trips marked MISSING_DATA"),
            _ => None,
        };
        if let Some(what) = unusable {
            note(what, 1);
            return Vec::new();
        }

        let fixes = (0..).zip(&trip.degrees).map(|(n, &at)| Waypoint { time_s: time_s(n), at });
        let mut points = longest_drivable(&on_map(fixes, PROJECTION));
        note(JUMPS, trip.degrees.len() - points.len());
        if let Some(last) = last {
            let unreached = points.iter().take_while(|point| !can_reach(last, **point)).count();
            if points.first().is_some_and(|first| first.time_s <= last.time_s) {
                note("overlapping trips, cut to start after the trip before", 1);
            } else if unreached > 0 {
                note("trips cut to start within reach of the trip before", 1);
            }
            points.drain(..unreached);
        }
        note("trips with nothing left after cleaning", usize::from(points.len() < 2));
        points
    }
}
