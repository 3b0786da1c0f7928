//! What one vehicle asks for, and when. Nothing here depends on the answers.

use rand::Rng;
use rand_distr::Exp1;

use super::{Arrivals, Plan, Station, Trip};
use crate::model::{NodeId, Random, Time, random_stream};

/// The instants at which `demand.rate` makes a vehicle ask.
pub struct Pace {
    /// It also draws the ranks.
    random: Random,
    due: Option<Time>,
    until: Time,
}

impl Pace {
    pub fn new(plan: &Plan, trip: &Trip) -> Self {
        let random = random_stream(plan.seed, "demand", trip.stream);
        let mut pace = Self { random, due: None, until: plan.duration.min(trip.end()) };
        pace.follow(plan, trip.start(), true);
        pace
    }

    pub fn due(&self) -> Option<Time> {
        self.due
    }

    pub fn advance(&mut self, plan: &Plan) {
        self.due.into_iter().for_each(|due| self.follow(plan, due, false));
    }

    fn follow(&mut self, plan: &Plan, after: Time, first: bool) {
        let mean_gaps = match plan.demand.arrivals {
            Arrivals::Poisson => self.random.sample(Exp1),
            Arrivals::Regular if first => self.random.random(),
            Arrivals::Regular => self.random.random_range(0.9..1.1),
        };
        let gap = Time::try_from_secs_f64(mean_gaps / plan.demand.rate_hz).ok();
        self.due = gap.and_then(|gap| after.checked_add(gap)).filter(|at| *at < self.until);
    }
}

/// How far a vehicle has got with its requests.
pub enum Cursor {
    Silent,
    /// `places` has a stream of its own, so that regions change neither times nor ranks.
    Drawn {
        pace: Pace,
        places: Random,
        node: NodeId,
    },
    Listed {
        stream: usize,
        next: usize,
        due: Option<Time>,
    },
}

impl Cursor {
    pub fn new(plan: &Plan, station: &Station, trip: &Trip) -> Self {
        match &plan.listed {
            _ if !station.consumes => Self::Silent,
            Some(lists) => {
                let stream = trip.stream as usize;
                let due = lists.get(stream).and_then(|list| Some(list.first()?.0));
                Self::Listed { stream, next: 0, due }
            }
            None => Self::Drawn {
                pace: Pace::new(plan, trip),
                places: random_stream(plan.seed, "locality", trip.stream),
                node: station.profile.id,
            },
        }
    }

    pub fn due(&self) -> Option<Time> {
        match self {
            Self::Silent => None,
            Self::Drawn { pace, .. } => pace.due,
            Self::Listed { due, .. } => *due,
        }
    }

    /// The item of the request that is due. `None` where nothing can be requested.
    pub fn take(&mut self, plan: &Plan) -> Option<u32> {
        match self {
            Self::Silent => None,
            Self::Drawn { pace, places, node } => {
                let (now, rank) = (pace.due?, plan.catalogue.draw_rank(&mut pace.random));
                pace.advance(plan);
                let regions = plan.regions.as_ref().filter(|it| places.random_bool(it.locality));
                let region = regions.and_then(|regions| {
                    let trip = plan.stations[*node as usize].trip(now)?;
                    Some(regions.of(trip.track.position(now.as_secs_f64())))
                });
                Some(plan.catalogue.item(rank?, region, now))
            }
            Self::Listed { stream, next, due } => {
                let list = plan.listed.as_ref()?.get(*stream)?;
                *next += 1;
                *due = list.get(*next).map(|(at, _)| *at);
                list.get(*next - 1).map(|(_, item)| *item)
            }
        }
    }
}

/// The time and item of each request that a trip's consumer makes in a run.
pub struct Requests<'a> {
    plan: &'a Plan,
    cursor: Cursor,
}

impl<'a> Requests<'a> {
    pub fn new(plan: &'a Plan, station: &Station, trip: &Trip) -> Self {
        Self { plan, cursor: Cursor::new(plan, station, trip) }
    }
}

impl Iterator for Requests<'_> {
    type Item = (Time, u32);

    fn next(&mut self) -> Option<Self::Item> {
        Some((self.cursor.due()?, self.cursor.take(self.plan)?))
    }
}
