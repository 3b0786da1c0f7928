//! Gathers SUMO's time steps into tracks.

use crate::mobility::limits::{Budget, ById};
use crate::mobility::projection::{is_on_earth, look_like_degrees};
use crate::mobility::trace::count;
use crate::mobility::track::extend;
use crate::mobility::{Projection, Trace, Track, Vehicle, Waypoint};
use crate::model::Vec2;

#[derive(Default)]
pub struct Recording {
    vehicles: ById<Vec<Waypoint>>,
    pub time_s: Option<f64>,
    pub previous_time_s: Option<f64>,
    /// Whether the options that SUMO notes at the top ask for degrees.
    pub asks_for_degrees: bool,
    /// The same steps measured by the `speed` attribute, and by the coordinates.
    driven_m: f64,
    driven_units: f64,
    pub dropped: Vec<(String, u64)>,
    budget: Budget,
}

impl Recording {
    pub fn begin_step(&mut self, time_s: f64) -> Result<(), String> {
        if let Some(last_s) = self.time_s.filter(|last_s| time_s <= *last_s) {
            return Err(format!("the time step {time_s} is not after the last, {last_s}"));
        }
        self.previous_time_s = self.time_s.replace(time_s);
        Ok(())
    }

    pub fn add(&mut self, id: &str, at: Vec2, speed_mps: Option<f64>) -> Result<(), String> {
        let time_s = self.time_s.ok_or("a <vehicle> stands outside any <timestep>")?;
        self.budget.spend(1)?;
        let waypoints = self.vehicles.entry(id, || Vec::with_capacity(1))?;
        match (waypoints.last().copied(), speed_mps) {
            (Some(last), _) if last == (Waypoint { time_s, at }) => {
                count(&mut self.dropped, "repeated rows", 1);
            }
            (Some(last), _) if last.time_s == time_s => {
                return Err(format!("this vehicle is listed twice at time {time_s}"));
            }
            // SUMO leaves out a vehicle while it teleports. It did not drive the straight line.
            (Some(last), _) if Some(last.time_s) != self.previous_time_s => {
                count(&mut self.dropped, "absences, played as a wait and a jump", 1);
                extend(waypoints, Waypoint { time_s, at: last.at });
            }
            (Some(last), Some(speed_mps)) => {
                self.driven_m += speed_mps.abs() * (time_s - last.time_s);
                self.driven_units += last.at.distance(at);
            }
            _ => {}
        }
        extend(waypoints, Waypoint { time_s, at });
        Ok(())
    }

    fn points(&self) -> impl Iterator<Item = Vec2> + Clone {
        self.vehicles.values.iter().flatten().map(|waypoint| waypoint.at)
    }

    /// The attributes are `x` and `y` in either unit, and a network with no projection gives
    /// metres even when asked for degrees. Speeds settle it: a degree is tens of kilometres.
    fn is_in_degrees(&self) -> bool {
        if !self.points().all(is_on_earth) {
            false
        } else if self.driven_m > 0.0 && self.driven_units > 0.0 {
            self.driven_m > 300.0 * self.driven_units
        } else {
            self.asks_for_degrees || look_like_degrees(self.points())
        }
    }

    pub fn into_trace(self, format: &'static str) -> Result<Trace, String> {
        if self.vehicles.values.is_empty() {
            return Err("no time step holds a vehicle".into());
        }
        let projection = self.is_in_degrees().then(|| Projection::around(self.points()));
        let mut vehicles = Vec::new();
        for (id, mut waypoints) in self.vehicles.into_sorted() {
            if let Some(projection) = projection {
                for Waypoint { at, .. } in &mut waypoints {
                    *at = projection.metres(*at)?;
                }
            }
            vehicles.push(Vehicle { id, track: Track::new(waypoints) });
        }
        Ok(Trace { dropped: self.dropped, projection, ..Trace::new(format, vehicles) })
    }
}
