//! The apps of one vehicle or fixed node, for the length of one trip.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::SliceRandom;

use super::consumer::Consumer;
use super::{Plan, Station, Trip};
use crate::model::{Data, Time, random_stream};

pub struct Occupant {
    pub until: Time,
    pub consumer: Consumer,
    /// The places whose items it publishes, by when each is next due and then by its turn.
    publications: BinaryHeap<Reverse<(Time, u32, u32)>>,
}

impl Occupant {
    pub fn new(plan: &Plan, station: &Station, trip: &Trip, publishes: bool, now: Time) -> Self {
        let share = station.share.filter(|_| publishes);
        let mut items: Vec<u32> =
            share.into_iter().flat_map(|it| plan.catalogue.items_of(it)).collect();
        // A producer may own more than its store holds, and replicas must not all lose the same.
        items.shuffle(&mut random_stream(plan.seed, "publication", trip.stream));
        Self {
            until: trip.end(),
            consumer: Consumer::new(plan, station, trip),
            publications: (0..).zip(items).map(|(turn, item)| Reverse((now, turn, item))).collect(),
        }
    }

    pub fn next_deadline(&self) -> Time {
        let publication = self.publications.peek().map(|Reverse((at, ..))| *at);
        let request = self.consumer.next_deadline();
        publication.into_iter().chain(request).fold(self.until, Time::min)
    }

    /// The Data to publish now. Each content is published at its birth, and again when its
    /// freshness ends.
    pub fn due_publications(&mut self, plan: &Plan, now: Time) -> Vec<Data> {
        let (catalogue, mut due) = (&plan.catalogue, Vec::new());
        while let Some(&Reverse((at, turn, place))) = self.publications.peek()
            && at <= now
        {
            self.publications.pop();
            let (item, dies) = catalogue.living(place, at);
            due.extend((0..catalogue.segments).map(|n| catalogue.data(&catalogue.name(item, n))));
            let freshness = catalogue.type_of(item).freshness;
            let stale = (!freshness.is_zero()).then(|| at + freshness);
            let next = stale.into_iter().chain(dies).min();
            self.publications.extend(next.map(|next| Reverse((next, turn, place))));
        }
        due
    }
}
