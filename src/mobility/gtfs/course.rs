//! The line that a trip drives, and when it is where on it.

use super::trip::Trip;
use crate::mobility::Waypoint;
use crate::mobility::track::{MAX_ROAD_SPEED_MPS, extend};
use crate::model::Vec2;

/// A shape that passes no nearer than this to one of the stops is not that trip's.
const MAX_STOP_OFFSET_M: f64 = 300.0;

/// Bounds the memory for fitting one trip's stops to its shape.
const MAX_FIT_CELLS: usize = 20_000_000;

pub struct Course {
    pub follows_shape: bool,
    /// The corners, each with its distance along the line.
    corners: Vec<(f64, Vec2)>,
    /// Each stop's distance along the line.
    stops_m: Vec<f64>,
}

/// A distance along the line, and the time at which the vehicle is there.
#[derive(Clone, Copy)]
struct Passing {
    along_m: f64,
    time_s: f64,
}

impl Course {
    /// Follows `shape` if the stops lie along it, and otherwise goes straight from stop to stop.
    pub fn new(shape: Option<&Vec<Vec2>>, stops: &[Vec2]) -> Self {
        let fitted = shape.map(|shape| measure(shape)).and_then(|corners| {
            Some(Self { follows_shape: true, stops_m: fit(&corners, stops)?, corners })
        });
        fitted.unwrap_or_else(|| {
            let corners = measure(stops);
            Self { follows_shape: false, stops_m: corners.iter().map(|c| c.0).collect(), corners }
        })
    }

    /// The waypoints of `trip` from its departure at time 0, and how many stop times were unusable.
    pub fn drive(&self, trip: &Trip) -> (Vec<Waypoint>, usize) {
        let (passings, retimed) = self.timetable(trip);
        let mut waypoints = vec![Waypoint { time_s: 0.0, at: self.point(passings[0].along_m) }];
        for pair in passings.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let first = self.corners.partition_point(|corner| corner.0 <= from.along_m);
            // A corner within a millimetre of a stop would make a leg too short to have a speed.
            let between = self.corners[first..].iter().take_while(|c| c.0 < to.along_m - 1e-3);
            for &(along_m, at) in between.filter(|corner| corner.0 > from.along_m + 1e-3) {
                let share = (along_m - from.along_m) / (to.along_m - from.along_m);
                let time_s = from.time_s + share * (to.time_s - from.time_s);
                extend(&mut waypoints, Waypoint { time_s, at });
            }
            extend(&mut waypoints, Waypoint { time_s: to.time_s, at: self.point(to.along_m) });
        }
        (waypoints, retimed)
    }

    /// Timetables in whole minutes give several stops one time. A stop that cannot be reached on
    /// time is passed at the even speed between its neighbours, like a stop with no time.
    fn timetable(&self, trip: &Trip) -> (Vec<Passing>, usize) {
        let limit_mps = MAX_ROAD_SPEED_MPS * if trip.is_bus { 1.0 } else { 2.0 };
        let earliest_s =
            |from: Passing, along_m: f64| from.time_s + (along_m - from.along_m) / limit_mps;
        let mut passings = vec![Passing { along_m: self.stops_m[0], time_s: 0.0 }];
        let (last, mut retimed) = (trip.calls.len() - 1, 0);
        for (call, &along_m) in trip.calls[..last].iter().zip(&self.stops_m).skip(1) {
            let Some((arrival_s, departure_s)) = call.times_s() else { continue };
            let arrives = earliest_s(passings[passings.len() - 1], along_m) <= arrival_s;
            let departure = Passing { along_m, time_s: departure_s };
            if arrives && earliest_s(departure, self.stops_m[last]) <= trip.duration_s() {
                passings.extend([Passing { along_m, time_s: arrival_s }, departure]);
            } else {
                retimed += 1;
            }
        }
        let along_m = self.stops_m[last];
        let possible_s = earliest_s(passings[passings.len() - 1], along_m);
        retimed += usize::from(possible_s > trip.duration_s());
        passings.push(Passing { along_m, time_s: possible_s.max(trip.duration_s()) });
        (passings, retimed)
    }

    fn point(&self, along_m: f64) -> Vec2 {
        let next = self.corners.partition_point(|corner| corner.0 <= along_m);
        let (from_m, from) = self.corners[next - 1];
        let between =
            |&(to_m, to): &(f64, Vec2)| from + (to - from) * ((along_m - from_m) / (to_m - from_m));
        self.corners.get(next).map_or(from, between)
    }
}

fn measure(points: &[Vec2]) -> Vec<(f64, Vec2)> {
    let mut last = (0.0, points[0]);
    let step = |&at: &Vec2| {
        last = (last.0 + last.1.distance(at), at);
        last
    };
    points.iter().map(step).collect()
}

/// Places the stops on the line, in their order, with the least total offset. Taking the nearest
/// point for each would put a stop on the wrong pass of a loop or of a street driven both ways.
fn fit(corners: &[(f64, Vec2)], stops: &[Vec2]) -> Option<Vec<f64>> {
    let segments = corners.len() - 1;
    if segments == 0 || segments * stops.len() > MAX_FIT_CELLS {
        return None;
    }
    // The point of a segment that is nearest to a stop: how far along the line, and how far off.
    let foot = |stop: Vec2, segment: usize| {
        let ((from_m, from), (to_m, to)) = (corners[segment], corners[segment + 1]);
        let square = (to - from).dot(to - from);
        let share = if square > 0.0 {
            ((stop - from).dot(to - from) / square).clamp(0.0, 1.0)
        } else {
            0.0
        };
        (from_m + share * (to_m - from_m), stop.distance(from + (to - from) * share))
    };
    // For each segment: the least cost of the stops so far if the last is on it, and where it is.
    let mut best = vec![(0.0, 0.0); segments];
    let mut came_from = Vec::with_capacity(segments * stops.len());
    for &stop in stops {
        let mut earlier = (f64::INFINITY, 0);
        for (segment, cell) in best.iter_mut().enumerate() {
            let ((along_m, offset_m), (cost_m, before_m)) = (foot(stop, segment), *cell);
            let staying = (cost_m + f64::max(before_m - along_m, 0.0), segment);
            let choice = if staying.0 < earlier.0 { staying } else { earlier };
            came_from.push(choice.1 as u32);
            *cell = (choice.0 + offset_m, along_m);
            if cost_m < earlier.0 {
                earlier = (cost_m, segment);
            }
        }
    }
    let mut segment = (0..segments).min_by(|a, b| best[*a].0.total_cmp(&best[*b].0))?;
    let (mut stops_m, mut next_m) = (vec![0.0; stops.len()], f64::INFINITY);
    for (index, &stop) in stops.iter().enumerate().rev() {
        let (along_m, offset_m) = foot(stop, segment);
        if offset_m + (along_m - next_m).max(0.0) > MAX_STOP_OFFSET_M {
            return None;
        }
        next_m = next_m.min(along_m);
        stops_m[index] = next_m;
        segment = came_from[index * segments + segment] as usize;
    }
    Some(stops_m)
}
