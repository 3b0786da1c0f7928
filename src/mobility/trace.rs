//! What a reader returns.

use serde_json::Value;

use super::extent::bounds;
use super::{Projection, Track};
use crate::input::Moment;
use crate::model::Vec2;

pub(super) const HEIGHTS: &str = "heights, as motion is on a plane";

#[derive(Clone, Debug, PartialEq)]
pub struct Vehicle {
    pub id: String,
    pub track: Track,
}

/// The vehicles of one movement file, at least one, in metres and in the file's own time.
#[derive(Clone, Debug)]
pub struct Trace {
    pub format: &'static str,
    /// One that leaves and returns is listed once for each stay, in order of time.
    pub vehicles: Vec<Vehicle>,
    /// What was dropped or cleaned, and how many.
    pub dropped: Vec<(String, u64)>,
    /// How degrees became metres, for a file in degrees.
    pub projection: Option<Projection>,
    /// What else a report should say of this format, such as the day that was read.
    pub facts: Vec<(&'static str, Value)>,
    /// What was read in a way that the file's author may not have meant.
    pub warnings: Vec<String>,
    /// The date of time 0, for a log that has dates.
    pub zero: Option<Moment>,
}

impl Trace {
    /// Puts the vehicles in order of id, so that the order of a file's lines decides nothing.
    pub(super) fn new(format: &'static str, mut vehicles: Vec<Vehicle>) -> Self {
        vehicles.sort_by_cached_key(|v| (v.id.parse::<u64>().unwrap_or(u64::MAX), v.id.clone()));
        let (dropped, projection, facts, warnings, zero) = Default::default();
        Self { format, vehicles, dropped, projection, facts, warnings, zero }
    }

    /// How many different vehicles there are.
    pub fn nodes(&self) -> usize {
        self.vehicles.chunk_by(|a, b| a.id == b.id).count()
    }

    pub fn start_s(&self) -> f64 {
        self.vehicles.iter().map(|v| v.track.start_s()).fold(f64::INFINITY, f64::min)
    }

    /// Infinite for a file that places nodes and never moves them.
    pub fn end_s(&self) -> f64 {
        self.vehicles.iter().map(|v| v.track.end_s()).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The least and the greatest corner of the area that the vehicles cover.
    pub fn bounds(&self) -> (Vec2, Vec2) {
        bounds(self.vehicles.iter().flat_map(|v| v.track.waypoints()).map(|w| w.at))
    }
}

/// Adds `number` to the count of `what`. A count of nothing is not listed.
pub(super) fn count(counts: &mut Vec<(String, u64)>, what: &str, number: usize) {
    match counts.iter_mut().find(|(name, _)| name == what) {
        Some((_, total)) => *total += number as u64,
        None if number > 0 => counts.push((what.to_owned(), number as u64)),
        None => {}
    }
}
