//! Gathers rows of time, node and position, in any order.

use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use super::limits::{Budget, ById};
use super::selection::ticket;
use super::trace::count;
use super::track::extend;
use super::{Track, Waypoint};
use crate::model::{Key, Vec2};

/// With its line.
pub type Sample = (u64, Waypoint);

#[derive(Default)]
pub struct Samples {
    nodes: ById<Vec<Sample>>,
    budget: Budget,
    /// How many nodes are held at most. Those with the lowest tickets stay.
    room: Option<usize>,
    held: BinaryHeap<(Key, usize)>,
    pub has_overflowed: bool,
}

impl Samples {
    pub fn with_room(room: Option<usize>) -> Self {
        Self { room, ..Self::default() }
    }

    pub fn add(&mut self, id: &str, sample: Sample) -> Result<(), String> {
        let Some(samples) = self.of(id)? else { return Ok(()) };
        samples.push(sample);
        self.budget.spend(1)
    }

    /// Of a node's samples outside `window`, only the last before it and the first after it matter.
    pub fn add_beside(
        &mut self,
        id: &str,
        sample: Sample,
        window: &RangeInclusive<f64>,
    ) -> Result<(), String> {
        let Some(samples) = self.of(id)? else { return Ok(()) };
        if samples.len() == samples.capacity() {
            let times = samples.iter().map(|(_, it)| it.time_s);
            let from = times.clone().filter(|it| it < window.start()).fold(f64::MIN, f64::max);
            let to = times.filter(|it| it > window.end()).fold(f64::MAX, f64::min);
            samples.retain(|(_, it)| (from..=to).contains(&it.time_s));
            samples.reserve(samples.len() + 4);
        }
        samples.push(sample);
        Ok(())
    }

    fn of(&mut self, id: &str) -> Result<Option<&mut Vec<Sample>>, String> {
        if let Some(room) = self.room {
            let ticket = ticket(id);
            if self.held.len() == room && self.held.peek().is_some_and(|last| ticket > last.0) {
                self.has_overflowed = true;
                return Ok(None);
            }
            if self.nodes.index(id).is_none() {
                if let Some((_, last)) =
                    (self.held.len() == room).then(|| self.held.pop()).flatten()
                {
                    self.budget.refund(std::mem::take(&mut self.nodes.values[last]).len());
                    self.has_overflowed = true;
                }
                self.held.push((ticket, self.nodes.values.len()));
            }
        }
        self.nodes.entry(id, || Vec::with_capacity(1)).map(Some)
    }

    pub fn points(&self) -> impl Iterator<Item = Vec2> + Clone {
        self.nodes.values.iter().flatten().map(|(_, sample)| sample.at)
    }

    /// In order of id.
    pub fn into_nodes(self) -> Vec<(String, Vec<Sample>)> {
        let mut nodes = self.nodes.into_sorted();
        nodes.retain(|(_, samples)| !samples.is_empty());
        nodes
    }
}

/// Sorts one node's samples, so that the order of the rows decides nothing, and drops repeats.
pub fn put_in_order(samples: &mut Vec<Sample>, dropped: &mut Vec<(String, u64)>) {
    samples.sort_by(|(_, a), (_, b)| {
        let by_place = || a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y));
        a.time_s.total_cmp(&b.time_s).then_with(by_place)
    });
    let rows = samples.len();
    samples.dedup_by_key(|(_, sample)| *sample);
    count(dropped, "repeated rows", rows - samples.len());
}

/// The first two lines of ordered samples that put the node at two places at once, and the time.
pub fn contradiction(samples: &[Sample]) -> Option<(u64, u64, f64)> {
    let pair = samples.windows(2).find(|pair| pair[0].1.time_s == pair[1].1.time_s)?;
    Some((pair[0].0.min(pair[1].0), pair[0].0.max(pair[1].0), pair[0].1.time_s))
}

pub fn elsewhere(line: u64, id: &str, time_s: f64) -> String {
    format!("line {line} puts node `{id}` elsewhere at time {time_s}")
}

pub fn track(points: impl IntoIterator<Item = Waypoint>) -> Track {
    let mut waypoints = Vec::new();
    points.into_iter().for_each(|point| extend(&mut waypoints, point));
    Track::new(waypoints)
}
