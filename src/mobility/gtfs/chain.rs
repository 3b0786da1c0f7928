//! Chains a timetable's trips into vehicles.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::trip::Trip;
use crate::mobility::track::{EMPTY_RUN_MPS, MAX_ROAD_SPEED_MPS, append_trip};
use crate::mobility::{Track, Vehicle, Waypoint};

/// A vehicle with no block that would wait longer than this has gone to the depot.
pub const MAX_LAYOVER_S: f64 = 3600.0;

/// A route's arrival and departure stops at one terminus are no farther apart than this.
const MAX_TURNAROUND_M: f64 = 500.0;

/// Each trip is offered to every vehicle of its pool.
const MAX_POOL: usize = 10_000;

/// One trip as driven on one service day.
pub struct Run<'a> {
    pub trip: &'a Trip,
    pub day: NaiveDate,
    pub waypoints: Vec<Waypoint>,
}

/// The trips that one set of vehicles shares.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Pool<'a> {
    Block(&'a str, NaiveDate),
    Route(&'a str),
}

#[derive(Default)]
pub struct Fleet<'a> {
    /// Each vehicle's first route and its waypoints.
    vehicles: Vec<(&'a str, Vec<Waypoint>)>,
    pools: BTreeMap<Pool<'a>, Vec<usize>>,
}

impl<'a> Fleet<'a> {
    /// Gives `run` to the vehicle that came free last, or to a new one. Taking turns instead would
    /// keep the rush hour's whole fleet out all day, idling.
    ///
    /// Runs come in order of departure. Returns whether the run's own block could not make it.
    pub fn assign(&mut self, run: Run<'a>) -> Result<bool, String> {
        let (route, block, start) = (&*run.trip.route, run.trip.block.as_deref(), run.waypoints[0]);
        let pool = block.map_or(Pool::Route(route), |block| Pool::Block(block, run.day));
        let pool = self.pools.entry(pool).or_default();
        let end = |vehicle: &usize| {
            let waypoints = &self.vehicles[*vehicle].1;
            waypoints[waypoints.len() - 1]
        };
        if block.is_none() {
            pool.retain(|vehicle| start.time_s - end(vehicle).time_s <= MAX_LAYOVER_S);
        }
        let can_take = |vehicle: &&usize| {
            let end = end(vehicle);
            let (gap_m, gap_s) = (end.at.distance(start.at), start.time_s - end.time_s);
            match block {
                Some(_) => gap_m <= gap_s * MAX_ROAD_SPEED_MPS,
                None => gap_m <= MAX_TURNAROUND_M.min(gap_s * EMPTY_RUN_MPS),
            }
        };
        match pool.iter().filter(can_take).max_by(|a, b| end(a).time_s.total_cmp(&end(b).time_s)) {
            Some(&vehicle) => {
                append_trip(&mut self.vehicles[vehicle].1, &run.waypoints);
                Ok(false)
            }
            None if pool.len() == MAX_POOL => Err(format!(
                "route `{route}` needs more than the limit of {MAX_POOL} vehicles at once"
            )),
            None => {
                pool.push(self.vehicles.len());
                self.vehicles.push((route, run.waypoints));
                Ok(block.is_some() && pool.len() > 1)
            }
        }
    }

    /// The vehicles, named `ROUTE-1`, `ROUTE-2` in order of their first departure.
    pub fn into_vehicles(self) -> impl Iterator<Item = Vehicle> {
        let mut numbers = BTreeMap::<_, u32>::new();
        self.vehicles.into_iter().map(move |(route, waypoints)| {
            let number = numbers.entry(route).or_default();
            *number += 1;
            Vehicle { id: format!("{route}-{number}"), track: Track::new(waypoints) }
        })
    }
}
