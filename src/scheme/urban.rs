//! What CCMPCH and its rivals have in common, so that they differ only in their own mechanisms.

use super::{Ask, Candidate, Scheme};
use crate::model::message::Wire;
use crate::model::parameter::{Origin, Parameter, Settings};
use crate::model::{NodeId, Time, Vec2};
use crate::scheme::cluster::centrality::{Centrality, MOST_NEIGHBOURS};
use crate::scheme::cluster::ppm::{Cell, Ppm};
use crate::scheme::context::{Context, Neighbour};

pub const CELL: Parameter = Parameter::real("cell", 200.0, (1.0, 1e5), Origin::Ours)
    .described("m", "the side of the cells that trips are predicted over");
pub const PERIOD: Parameter = Parameter::real("period", 100.0, (1.0, 1e5), Origin::Paper)
    .described("s", "the time between samples of a vehicle's position");
pub const TIMEOUT: Parameter = Parameter::real("timeout", 0.1, (0.0, 60.0), Origin::Ours)
    .described("s", "the wait for the cache that is asked first; 0 asks none first");

/// A fixed node keeps what passes, as far as its replacement policy lets it.
pub struct Fixed;

impl Scheme for Fixed {
    fn admit(&mut self, _: &mut Context, _: &Candidate) -> bool {
        true
    }
}

/// The neighbour, if it is still in range.
pub fn reachable(cx: &Context, id: NodeId) -> Option<NodeId> {
    cx.neighbours.get(id, cx.now).filter(|it| cx.reaches(it)).map(|it| it.id)
}

pub fn ask(peer: NodeId, lookups: u32, timeout: Time) -> Option<Ask> {
    (!timeout.is_zero()).then_some(Ask {
        peer,
        lookups: lookups.into(),
        timeout: timeout * lookups,
    })
}

/// The vehicles in range with the notes of their beacons, in order of id.
pub fn notes<'a, T: Wire>(cx: &'a Context) -> Vec<(&'a Neighbour, T)> {
    let read = |it: &'a Neighbour| Some((it, T::from_bytes(&it.note).ok()?));
    cx.vehicles_in_range().filter_map(read).take(MOST_NEIGHBOURS).collect()
}

/// The ids for this node's next beacon, and its centrality given those in its neighbours' beacons.
pub fn centrality<T>(
    notes: &[(&Neighbour, T)],
    listed: impl Fn(&T) -> &[NodeId],
) -> (Vec<NodeId>, Centrality) {
    let ids: Vec<NodeId> = notes.iter().map(|(neighbour, _)| neighbour.id).collect();
    let centrality = Centrality::of(&ids, |index| listed(&notes[index].1).iter().copied());
    (ids, centrality)
}

/// The earlier trips, sampled at the same times of day as a sample taken now.
pub fn earlier_samples<'a>(
    cx: &'a Context,
    period: Time,
) -> impl Iterator<Item = impl Iterator<Item = Vec2>> + 'a {
    let period_s = period.as_secs_f64();
    let offset_s = cx.now.as_secs_f64() % period_s;
    cx.profile.earlier_trips.iter().map(move |trip| trip.sample(offset_s, period_s))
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
    pub fn sample(&mut self, cx: &mut Context) {
        let here = Cell::at(cx.motion.position, self.side_m);
        if let Some((predicted, was_moving)) = self.open {
            cx.measure("prediction_accuracy", f64::from(predicted == here), 1.0);
            if was_moving {
                cx.measure("prediction_accuracy_moving", f64::from(predicted == here), 1.0);
            }
        } else {
            for trip in earlier_samples(cx, self.period) {
                trip.for_each(|position| self.ppm.observe(Cell::at(position, self.side_m)));
                self.ppm.end_trip();
            }
        }
        self.ppm.observe(here);
        self.open = Some((self.ppm.predict().unwrap_or(here), cx.motion.velocity.length() > 0.0));
        cx.wake_at(cx.now + self.period, 0);
    }
}
