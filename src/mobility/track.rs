//! One vehicle's motion: straight legs between waypoints.

use crate::model::Vec2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Waypoint {
    pub time_s: f64,
    pub at: Vec2,
}

impl Waypoint {
    /// Infinite for a jump.
    pub fn speed_to(self, later: Self) -> f64 {
        let distance_m = self.at.distance(later.at);
        if distance_m == 0.0 { 0.0 } else { distance_m / (later.time_s - self.time_s) }
    }
}

/// The motion from some instant until the velocity next changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    /// The position at that instant.
    pub at: Vec2,
    pub velocity: Vec2,
    /// The time of the next waypoint that is strictly later; infinite after the last.
    pub until_s: f64,
}

/// The motion from one waypoint to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stretch {
    pub from: Waypoint,
    pub velocity: Vec2,
    pub until_s: f64,
}

impl Stretch {
    #[inline]
    pub fn position(&self, time_s: f64) -> Vec2 {
        // Finite, or a standstill that is asked of an infinite time would be nowhere.
        self.from.at + self.velocity * (time_s - self.from.time_s).clamp(f64::MIN, f64::MAX)
    }
}

/// Piecewise-linear motion. The vehicle exists only from `start_s` to `end_s`.
///
/// Two waypoints with one time are a jump, and at that time the later one holds.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    waypoints: Vec<Waypoint>,
    end_s: f64,
}

impl Track {
    /// # Panics
    /// If `waypoints` is empty, out of order or not finite.
    pub fn new(mut waypoints: Vec<Waypoint>) -> Self {
        let finite = |w: &Waypoint| [w.time_s, w.at.x, w.at.y].iter().all(|n| n.is_finite());
        assert!(waypoints.iter().all(finite), "waypoints must be finite");
        assert!(waypoints.is_sorted_by_key(|w| w.time_s), "waypoints must be in order of time");
        let end_s = waypoints.last().expect("a track needs a waypoint").time_s;
        waypoints.shrink_to_fit();
        Self { waypoints, end_s }
    }

    /// Stands at `at` from time 0 for ever.
    pub fn fixed(at: Vec2) -> Self {
        Self { waypoints: vec![Waypoint { time_s: 0.0, at }], end_s: f64::INFINITY }
    }

    pub fn start_s(&self) -> f64 {
        self.waypoints[0].time_s
    }

    pub fn end_s(&self) -> f64 {
        self.end_s
    }

    pub fn waypoints(&self) -> &[Waypoint] {
        &self.waypoints
    }

    /// The position at `time_s`, or at the nearer end for a time outside the track.
    pub fn position(&self, time_s: f64) -> Vec2 {
        self.stretch(time_s).position(time_s)
    }

    pub fn leg(&self, time_s: f64) -> Leg {
        let stretch = self.stretch(time_s);
        Leg { at: stretch.position(time_s), velocity: stretch.velocity, until_s: stretch.until_s }
    }

    pub fn stretch(&self, time_s: f64) -> Stretch {
        let next = self.waypoints.partition_point(|w| w.time_s <= time_s);
        let from = self.waypoints[next.saturating_sub(1)];
        let standing = |until_s| Stretch { from, velocity: Vec2::default(), until_s };
        match self.waypoints.get(next) {
            None => standing(f64::INFINITY),
            Some(first) if next == 0 => standing(first.time_s),
            Some(to) => {
                let (step, span_s) = (to.at - from.at, to.time_s - from.time_s);
                let velocity = Vec2::new(step.x / span_s, step.y / span_s);
                Stretch { from, velocity, until_s: to.time_s }
            }
        }
    }

    /// The places between which it moves in straight lines from `from_s` to `to_s`, in no order.
    pub fn corners(&self, from_s: f64, to_s: f64) -> impl Iterator<Item = Vec2> {
        let later = &self.waypoints[self.waypoints.partition_point(|w| w.time_s < from_s)..];
        let inside = later.iter().take_while(move |w| w.time_s <= to_s).map(|w| w.at);
        inside.chain([self.position(from_s), self.position(to_s)])
    }

    /// The motion from `from_s` to `to_s`, standing at the nearer end outside the track.
    pub fn during(&self, from_s: f64, to_s: f64) -> Self {
        let end = |time_s| Waypoint { time_s, at: self.position(time_s) };
        let inside = self.waypoints.iter().filter(|w| from_s < w.time_s && w.time_s <= to_s);
        let mut waypoints: Vec<_> = [end(from_s)].into_iter().chain(inside.copied()).collect();
        extend(&mut waypoints, end(to_s));
        Self::new(waypoints)
    }

    /// The part that lies from `from_s` to `to_s`, if it lasts any time, with `from_s` as time 0.
    pub(super) fn window(&self, from_s: f64, to_s: f64) -> Option<Self> {
        let (start_s, end_s) = (self.start_s().max(from_s), self.end_s.min(to_s));
        let shift = |w: &Waypoint| Waypoint { time_s: w.time_s - from_s, at: w.at };
        (start_s < end_s)
            .then(|| Self::new(self.during(start_s, end_s).waypoints.iter().map(shift).collect()))
    }
}

/// No road vehicle is faster than 200 km/h. Data that says so is wrong.
pub(super) const MAX_ROAD_SPEED_MPS: f64 = 200.0 / 3.6;

/// The speed of an empty run between two recorded trips, where there is time for it.
pub(super) const EMPTY_RUN_MPS: f64 = 30.0 / 3.6;

/// Appends `trip`: the vehicle waits where it is, and leaves in a straight line when it must.
pub(super) fn append_trip(waypoints: &mut Vec<Waypoint>, trip: &[Waypoint]) {
    if let (Some(&last), Some(first)) = (waypoints.last(), trip.first()) {
        let leaves_s = first.time_s - last.at.distance(first.at) / EMPTY_RUN_MPS;
        extend(waypoints, Waypoint { time_s: leaves_s.max(last.time_s), at: last.at });
    }
    trip.iter().for_each(|&next| extend(waypoints, next));
}

/// Appends `next`, keeping only the two ends of a standstill.
pub(super) fn extend(waypoints: &mut Vec<Waypoint>, next: Waypoint) {
    match waypoints.as_mut_slice() {
        [.., last] if *last == next => {}
        [.., before, last] if before.at == next.at && last.at == next.at => *last = next,
        _ => waypoints.push(next),
    }
}
