//! Where a station is, without a search of its trips and waypoints for each event.

use std::ops::Range;

use super::plan::Station;
use crate::mobility::Stretch;
use crate::model::message::Motion;
use crate::model::{Time, Vec2};

/// The straight stretch that a station was last seen on.
#[derive(Clone, Copy, Default)]
pub struct Course {
    stretch: Stretch,
    is_on_road: bool,
    until: Time,
}

impl Course {
    /// Time never runs backward.
    #[inline]
    pub fn follow(&mut self, station: &Station, now: Time) {
        if now >= self.until {
            self.turn(station, now);
        }
    }

    fn turn(&mut self, station: &Station, now: Time) {
        let Some(trip) = station.trip(now) else {
            return *self = Self { until: Time::MAX, ..Self::default() };
        };
        let (stretch, is_on_road) = (trip.track.stretch(now.as_secs_f64()), trip.start() <= now);
        // Early, since the waypoint's time is rounded.
        let turn = Time::try_from_secs_f64(stretch.until_s).unwrap_or(Time::MAX);
        let until = turn.saturating_sub(Time::from_micros(1)).min(trip.end());
        *self = Self { stretch, is_on_road, until };
    }

    /// Between trips a vehicle waits where the next begins, and neither sends nor hears.
    pub fn is_on_road(&self) -> bool {
        self.is_on_road
    }

    #[inline]
    pub fn motion(&self, now_s: f64) -> Motion {
        Motion { position: self.stretch.position(now_s), velocity: self.stretch.velocity }
    }

    /// The centre and radius of a circle that holds the station whenever it is on the road from now
    /// to the end of `span`, if it ever is.
    pub fn circle(&self, station: &Station, span: &Range<Time>) -> Option<(Vec2, f64)> {
        let (from_s, to_s) = (span.start.as_secs_f64(), span.end.as_secs_f64());
        let around = |low: Vec2, high: Vec2| ((low + high) * 0.5, low.distance(high) / 2.0);
        if self.until >= span.end && self.stretch.from.time_s <= from_s {
            let ends = || around(self.stretch.position(from_s), self.stretch.position(to_s));
            return self.is_on_road.then(ends);
        }
        let trips = &station.trips[station.trips.partition_point(|it| it.end() <= span.start)..];
        let trips = trips.iter().take_while(|trip| trip.start() < span.end);
        let mut places = trips.flat_map(|trip| trip.track.corners(from_s, to_s));
        let first = places.next()?;
        let (low, high) = places.fold((first, first), |(low, high), it| {
            (
                Vec2::new(low.x.min(it.x), low.y.min(it.y)),
                Vec2::new(high.x.max(it.x), high.y.max(it.y)),
            )
        });
        Some(around(low, high))
    }
}
