//! Where a run's nodes were and who led them, for the report's map and replay.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::model::{NodeId, Role, Time, Vec2};
use crate::simulation::{Plan, Run, Station};

/// Vehicles in all frames together, which bounds the report's size.
const MOST_SIGHTINGS: usize = 24_000;
const MOST_FRAMES: usize = 120;
/// Further apart, the eye loses a vehicle from one frame to the next.
const LONGEST_STEP: Time = Time::from_secs(5);
const CELLS_ACROSS: f64 = 100.0;
const HEAT_SAMPLES: u32 = 200_000;

/// Lengths are whole metres.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Film {
    /// Each one's x, y and how far it reaches vehicles.
    pub rsus: Vec<[i64; 3]>,
    pub cell_m: i64,
    /// A cell's column and row, and how often a vehicle was seen in it over the whole run.
    pub visits: Vec<[i64; 3]>,
    pub frames: Vec<Frame>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Frame {
    pub time_s: f64,
    /// Each one's id, x and y, and its cluster's head or -1.
    pub vehicles: Vec<[i64; 4]>,
}

/// Only looks, so that a filmed run has the same record as any other.
pub struct Camera {
    pub film: Film,
    next: Time,
    step: Time,
    most_frames: usize,
}

impl Camera {
    pub fn new(plan: &Plan) -> Self {
        let count = vehicles(plan).count().max(1);
        let most_frames = (MOST_SIGHTINGS / count).clamp(2, MOST_FRAMES);
        let span = plan.duration.saturating_sub(plan.warmup);
        let step = Time::from_secs((span / most_frames as u32).as_secs_f64().ceil() as u64);
        let step = step.clamp(Time::from_secs(1), LONGEST_STEP);
        let rsus = plan.stations.iter().filter(|station| station.profile.role == Role::Rsu);
        let rsu = |station: &Station| {
            let [x, y] = metres(place(station, Time::ZERO)?);
            Some([x, y, plan.range_m(station) as i64])
        };
        let (cell_m, visits) = heat(plan, count);
        let film =
            Film { rsus: rsus.filter_map(rsu).collect(), cell_m, visits, frames: Vec::new() };
        // The middle of a long run, when clusters have formed.
        let next = plan.warmup + span.saturating_sub(step * most_frames as u32) / 2;
        Self { film, next, step, most_frames }
    }

    pub fn look(&mut self, now: Time, run: &mut Run) {
        if now < self.next || now > run.plan.duration || self.film.frames.len() == self.most_frames
        {
            return;
        }
        self.next = now + self.step;
        let sighting = |(id, station): (NodeId, &Station)| {
            let [x, y] = metres(place(station, now)?);
            let head = run.network.agent(id).and_then(|agent| agent.cluster_head());
            Some([id.into(), x, y, head.map_or(-1, i64::from)])
        };
        let vehicles = vehicles(&run.plan).filter_map(sighting).collect();
        self.film.frames.push(Frame { time_s: now.as_secs_f64(), vehicles });
    }
}

fn vehicles(plan: &Plan) -> impl Iterator<Item = (NodeId, &Station)> {
    (0..).zip(&plan.stations).filter(|(_, station)| station.profile.role == Role::Vehicle)
}

fn place(station: &Station, now: Time) -> Option<Vec2> {
    let trip = station.trip(now).filter(|trip| trip.start() <= now)?;
    Some(trip.track.position(now.as_secs_f64()))
}

fn metres(at: Vec2) -> [i64; 2] {
    [at.x.round() as i64, at.y.round() as i64]
}

fn heat(plan: &Plan, count: usize) -> (i64, Vec<[i64; 3]>) {
    let instants = (HEAT_SAMPLES / count as u32).max(1);
    let of_station = |(_, station)| {
        (0..instants)
            .filter_map(move |it| place(station, plan.duration / instants * it))
            .map(metres)
    };
    let seen: Vec<[i64; 2]> = vehicles(plan).flat_map(of_station).collect();
    let extent = |axis: usize| {
        let along = || seen.iter().map(|it| it[axis]);
        along().max().unwrap_or(0) - along().min().unwrap_or(0)
    };
    let cell_m = ((extent(0).max(extent(1)) as f64 / CELLS_ACROSS).ceil() as i64).max(1);
    let mut visits = BTreeMap::new();
    for at in seen {
        *visits.entry(at.map(|it| (it + cell_m / 2).div_euclid(cell_m))).or_insert(0) += 1;
    }
    (cell_m, visits.into_iter().map(|([column, row], count)| [column, row, count]).collect())
}

#[cfg(test)]
mod tests {
    use super::Camera;
    use crate::scenario::Scenario;

    #[test]
    fn an_rsu_is_drawn_with_the_range_at_which_it_links() {
        for (name, range_m) in [("city", 500), ("city-calibrated", 100)] {
            let mut scenario = Scenario::load(name).unwrap();
            ["duration=1", "warmup=0"].iter().for_each(|it| scenario.assign(it).unwrap());
            let rsus = Camera::new(&scenario.plan(1).unwrap()).film.rsus;
            assert_eq!(rsus.iter().map(|it| it[2]).collect::<Vec<_>>(), [range_m; 30]);
        }
    }
}
