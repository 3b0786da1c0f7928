//! Gathers rows of time, node and position, in any order, into tracks.

use std::path::Path;

use super::limits::{Budget, ById};
use super::trace::count;
use super::track::extend;
use super::{Projection, Trace, Track, Vehicle, Waypoint};
use crate::input::InputError;
use crate::model::Vec2;

#[derive(Default)]
pub struct Samples {
    /// Each node's samples, with their lines.
    nodes: ById<Vec<(u64, Waypoint)>>,
    budget: Budget,
}

impl Samples {
    pub fn add(&mut self, line: u64, id: &str, sample: Waypoint) -> Result<(), String> {
        self.nodes.entry(id, || Vec::with_capacity(1))?.push((line, sample));
        self.budget.spend(1)
    }

    pub fn points(&self) -> impl Iterator<Item = Vec2> + Clone {
        self.nodes.values.iter().flatten().map(|(_, sample)| sample.at)
    }

    /// With a `projection`, the samples are in degrees.
    pub fn into_trace(
        self,
        path: &Path,
        format: &'static str,
        projection: Option<Projection>,
    ) -> Result<Trace, InputError> {
        if self.nodes.values.is_empty() {
            return Err(InputError::new(path, "the file has a header and no positions"));
        }
        let (mut vehicles, mut dropped) = (Vec::new(), Vec::new());
        for (id, mut samples) in self.nodes.into_sorted() {
            samples.sort_by(|a, b| a.1.time_s.total_cmp(&b.1.time_s));
            let mut waypoints = Vec::new();
            for instant in samples.chunk_by(|a, b| a.1.time_s == b.1.time_s) {
                let (line, Waypoint { time_s, at }) = instant[0];
                if let Some((other, _)) = instant.iter().find(|(_, sample)| sample.at != at) {
                    let cause = format!("line {line} puts node `{id}` elsewhere at time {time_s}");
                    return Err(InputError::at_line(path, *other, cause));
                }
                count(&mut dropped, "repeated rows", instant.len() - 1);
                let at = projection.map_or(Ok(at), |projection| projection.metres(at));
                let at = at.map_err(|cause| InputError::at_line(path, line, cause))?;
                extend(&mut waypoints, Waypoint { time_s, at });
            }
            vehicles.push(Vehicle { id, track: Track::new(waypoints) });
        }
        Ok(Trace { dropped, projection, ..Trace::new(format, vehicles) })
    }
}
