//! A rectangle that tracks are cut to.

use std::str::FromStr;

use super::track::extend;
use super::{Projection, Track, Waypoint};
use crate::input::number;
use crate::model::Vec2;

const DEGREE_M: f64 = 111e3;

/// In longitude and latitude for a file in degrees, and otherwise in its metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Area {
    pub min: Vec2,
    pub max: Vec2,
}

impl FromStr for Area {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers: Result<Vec<_>, _> = text.split(',').map(|it| number("", it.trim())).collect();
        match numbers.as_deref() {
            Ok(&[west, south, east, north]) if west < east && south < north => {
                Ok(Self { min: Vec2::new(west, south), max: Vec2::new(east, north) })
            }
            _ => Err("expected WEST,SOUTH,EAST,NORTH, with west below east and south below north"),
        }
    }
}

impl std::fmt::Display for Area {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let corners = [self.min.x, self.min.y, self.max.x, self.max.y];
        f.write_str(&corners.map(|it| ((it * 1e5).round() / 1e5).to_string()).join(","))
    }
}

impl Area {
    pub(super) fn holds(self, at: Vec2) -> bool {
        (self.min.x..=self.max.x).contains(&at.x) && (self.min.y..=self.max.y).contains(&at.y)
    }

    pub(super) fn widened(self, margin_m: f64, in_degrees: bool) -> Self {
        let squeeze = self.min.y.midpoint(self.max.y).to_radians().cos().max(0.01);
        let per_metre = if in_degrees {
            Vec2::new(1.0 / squeeze, 1.0) * (1.0 / DEGREE_M)
        } else {
            Vec2::new(1.0, 1.0)
        };
        Self { min: self.min - per_metre * margin_m, max: self.max + per_metre * margin_m }
    }

    /// The parts of `track` that lie inside and last any time.
    pub(super) fn cut(self, track: &Track, map: Option<Projection>) -> Vec<Track> {
        // A point on the edge must not fall outside by being projected there and back.
        let area = if map.is_some() { self.widened(1e-3, true) } else { self };
        let place = |it: &Waypoint| map.map_or(it.at, |map| map.degrees(it.at));
        let places: Vec<Vec2> = track.waypoints().iter().map(place).collect();
        let (mut parts, mut is_inside) = (Vec::<Vec<Waypoint>>::new(), false);
        for (leg, ends) in track.waypoints().windows(2).zip(places.windows(2)) {
            let shares = area.crossing(ends[0], ends[1]);
            if shares.is_some() && !is_inside {
                parts.push(Vec::new());
            }
            if let Some((part, shares)) = parts.last_mut().zip(shares) {
                shares.into_iter().for_each(|share| extend(part, along(leg[0], leg[1], share)));
            }
            is_inside = area.holds(ends[1]);
        }
        parts.into_iter().map(Track::new).filter(|it| it.start_s() < it.end_s()).collect()
    }

    /// The shares of the way from `a` to `b` at which it enters and leaves.
    fn crossing(self, a: Vec2, b: Vec2) -> Option<[f64; 2]> {
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for (a, b, min, max) in
            [(a.x, b.x, self.min.x, self.max.x), (a.y, b.y, self.min.y, self.max.y)]
        {
            if a != b {
                let (one, other) = ((min - a) / (b - a), (max - a) / (b - a));
                (enters, leaves) = (enters.max(one.min(other)), leaves.min(one.max(other)));
            } else if !(min..=max).contains(&a) {
                return None;
            }
        }
        (enters <= leaves).then_some([enters, leaves])
    }
}

fn along(from: Waypoint, to: Waypoint, share: f64) -> Waypoint {
    let time_s = (from.time_s + (to.time_s - from.time_s) * share).min(to.time_s);
    if share == 1.0 { to } else { Waypoint { time_s, at: from.at + (to.at - from.at) * share } }
}
