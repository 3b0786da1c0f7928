//! What CCMPCH and its rivals have in common, so that they differ only in their own mechanisms.

use super::classic::Everything;
use super::interface::erased::{Hooks, boxed};
use super::interface::{Ask, Neighbour, Node, Role, Scheme};
use crate::model::message::Wire;
use crate::model::parameter::{Origin, Parameter, Settings};
use crate::model::{NodeId, Time, Trail, Vec2};
use crate::scheme::cluster::centrality::{Centrality, MOST_NEIGHBOURS};
use crate::scheme::cluster::ppm::{Cell, Ppm};

pub const CELL: Parameter = Parameter::real("cell", 200.0, (1.0, 1e5), Origin::Ours)
    .described("m", "the side of the cells that trips are predicted over");
pub const PERIOD: Parameter = Parameter::real("period", 100.0, (1.0, 1e5), Origin::Paper)
    .described("s", "the time between samples of a vehicle's position");
pub const TIMEOUT: Parameter = Parameter::real("timeout", 0.1, (0.0, 60.0), Origin::Ours)
    .described("s", "the wait for the cache that is asked first; 0 asks none first");

/// `S` for a vehicle. A fixed node keeps what passes, as far as its replacement policy lets it.
pub fn on_vehicles<S: Scheme>(node: &Node) -> Box<dyn Hooks> {
    if node.role == Role::Vehicle { boxed::<S>(node) } else { boxed::<Everything>(node) }
}

/// The first among equals.
pub fn nearest<'a>(node: &Node, among: impl Iterator<Item = Neighbour<'a>>) -> Option<NodeId> {
    among.min_by(|a, b| node.distance_to(a).total_cmp(&node.distance_to(b))).map(|it| it.id)
}

/// The neighbour, if it is still in range.
pub fn reachable(node: &Node, id: NodeId) -> Option<NodeId> {
    node.neighbour(id).filter(|it| node.reaches(it)).map(|it| it.id)
}

pub fn ask(peer: NodeId, lookups: u32, timeout: Time) -> Option<Ask> {
    (!timeout.is_zero()).then_some(Ask {
        peer,
        lookups: lookups.into(),
        timeout: timeout * lookups,
    })
}

/// The vehicles in range with the notes of their beacons, in order of id.
pub fn notes<'a, T: Wire>(node: &'a Node) -> Vec<(Neighbour<'a>, T)> {
    let in_range = node.neighbours().filter(|it| !it.is_rsu && node.reaches(it));
    in_range
        .filter_map(|it| Some((it, T::from_bytes(it.note).ok()?)))
        .take(MOST_NEIGHBOURS)
        .collect()
}

/// The ids for this node's next beacon, and its centrality given those in its neighbours' beacons.
pub fn centrality<T>(
    notes: &[(Neighbour, T)],
    listed: impl Fn(&T) -> &[NodeId],
) -> (Vec<NodeId>, Centrality) {
    let ids: Vec<NodeId> = notes.iter().map(|(neighbour, _)| neighbour.id).collect();
    let centrality = Centrality::of(&ids, |index| listed(&notes[index].1).iter().copied());
    (ids, centrality)
}

/// The earlier trips, sampled at the same times of day as a sample taken now.
pub fn earlier_samples(node: &Node, period: Time) -> Vec<Vec<Vec2>> {
    let period_s = period.as_secs_f64();
    let offset_s = node.now.as_secs_f64() % period_s;
    let sample = |trip| {
        let waypoints = node.earlier_trip(trip).map(|(time_s, [x, y])| (time_s, Vec2::new(x, y)));
        Trail(waypoints.collect()).sample(offset_s, period_s).collect()
    };
    (0..node.profile().earlier_trips).map(sample).collect()
}

/// A vehicle's prediction of its own next cell.
pub struct Predictor {
    pub ppm: Ppm,
    pub side_m: f64,
    period: Time,
    /// The open prediction, and whether the vehicle was moving when it was made.
    open: Option<(Cell, bool)>,
}

impl Predictor {
    pub fn new(settings: &Settings) -> Self {
        let (side_m, period) = (settings.number(&CELL), settings.time(&PERIOD));
        Self { ppm: Ppm::default(), side_m, period, open: None }
    }

    /// `None` before the first sample.
    pub fn predicted(&self) -> Option<Cell> {
        self.open.map(|(cell, _)| cell)
    }

    /// Takes a sample, and sets the scheme's timer for the next.
    pub fn sample(&mut self, node: &Node) {
        let here = Cell::at(node.course.position, self.side_m);
        if let Some((predicted, was_moving)) = self.open {
            node.measure("prediction_accuracy", f64::from(predicted == here), 1.0);
            if was_moving {
                node.measure("prediction_accuracy_moving", f64::from(predicted == here), 1.0);
            }
        } else {
            for trip in earlier_samples(node, self.period) {
                trip.into_iter()
                    .for_each(|position| self.ppm.observe(Cell::at(position, self.side_m)));
                self.ppm.end_trip();
            }
        }
        self.ppm.observe(here);
        self.open = Some((self.ppm.predict().unwrap_or(here), node.course.velocity.length() > 0.0));
        node.wake_at(node.now + self.period, 0);
    }
}
