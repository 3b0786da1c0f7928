//! Vehicles on generated streets.

use std::ops::RangeInclusive;

use rand::Rng;

use super::streets::Streets;
use super::track::extend;
use super::{Track, Waypoint};
use crate::model::{Random, Vec2};

const BUS_DWELL_S: RangeInclusive<f64> = 10.0..=30.0;

/// Records one vehicle's day as it is told to drive and to wait.
pub struct Driver<'a> {
    pub random: Random,
    streets: &'a Streets,
    speeds_mps: RangeInclusive<f64>,
    now: Waypoint,
    waypoints: Vec<Waypoint>,
}

impl<'a> Driver<'a> {
    pub fn new(streets: &'a Streets, speeds_mps: RangeInclusive<f64>, random: Random) -> Self {
        let now = Waypoint { time_s: 0.0, at: Vec2::default() };
        Self { random, streets, speeds_mps, now, waypoints: Vec::new() }
    }

    pub fn start_at(&mut self, at: Vec2) {
        self.now = Waypoint { time_s: 0.0, at };
        self.waypoints = vec![self.now];
    }

    pub fn time_s(&self) -> f64 {
        self.now.time_s
    }

    pub fn wait_until(&mut self, time_s: f64) {
        self.now.time_s = self.now.time_s.max(time_s);
        extend(&mut self.waypoints, self.now);
    }

    pub fn wait(&mut self, span_s: RangeInclusive<f64>) {
        let span_s = self.random.random_range(span_s);
        self.wait_until(self.now.time_s + span_s);
    }

    /// Drives to an address at one speed.
    pub fn drive_to(&mut self, address: Vec2) {
        let speed_mps = self.draw_speed();
        for turn in self.streets.route(self.now.at, address) {
            self.go(turn, speed_mps);
        }
    }

    pub fn finish(self, until_s: f64) -> Track {
        Track::new(self.waypoints).during(0.0, until_s)
    }

    /// Goes round `line` from the share `phase` of it, with a new speed after each stop.
    pub fn bus(mut self, line: &[(Vec2, bool)], phase: f64, until_s: f64) -> Track {
        let first = (phase * line.len() as f64) as usize % line.len();
        self.start_at(line[first].0);
        let mut speed_mps = self.draw_speed();
        for &(at, is_stop) in line.iter().cycle().skip(first) {
            if self.time_s() >= until_s {
                break;
            }
            self.go(at, speed_mps);
            if is_stop {
                self.wait(BUS_DWELL_S);
                speed_mps = self.draw_speed();
            }
        }
        self.finish(until_s)
    }

    /// Drives from one random address to the next, and waits `wait_s` at each.
    pub fn taxi(mut self, wait_s: RangeInclusive<f64>, until_s: f64) -> Track {
        let start = self.streets.any_address(&mut self.random);
        self.start_at(start);
        while self.time_s() < until_s {
            let fare = self.streets.any_address(&mut self.random);
            self.drive_to(fare);
            self.wait(wait_s.clone());
        }
        self.finish(until_s)
    }

    fn draw_speed(&mut self) -> f64 {
        self.random.random_range(self.speeds_mps.clone())
    }

    fn go(&mut self, at: Vec2, speed_mps: f64) {
        self.now = Waypoint { time_s: self.now.time_s + self.now.at.distance(at) / speed_mps, at };
        extend(&mut self.waypoints, self.now);
    }
}
