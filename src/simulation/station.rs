//! The apps of one vehicle or fixed node, for the length of one trip.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::consumer::Consumer;
use super::{Plan, Station, Trip};
use crate::model::{Data, Time};
use crate::node::Forwarder;

pub struct Occupant {
    pub until: Time,
    pub consumer: Consumer,
    /// Idle on host `ndnsim`, where NFD does its work.
    pub forwarder: Forwarder,
    /// The items that it publishes into its store, by when each is next due.
    publications: BinaryHeap<Reverse<(Time, u32)>>,
}

impl Occupant {
    pub fn new(plan: &Plan, station: &Station, trip: &Trip, publishes: bool, now: Time) -> Self {
        let share = station.share.filter(|_| publishes);
        let items = share.into_iter().flat_map(|share| plan.catalogue.items_of(share));
        Self {
            until: trip.end(),
            consumer: Consumer::new(plan, trip.stream, now, station.consumes),
            forwarder: Forwarder::default(),
            publications: items.map(|item| Reverse((now, item))).collect(),
        }
    }

    pub fn next_deadline(&self) -> Time {
        let publication = self.publications.peek().map(|Reverse((at, _))| *at);
        let request = self.consumer.next_deadline();
        publication.into_iter().chain(request).fold(self.until, Time::min)
    }

    /// The Data to publish now. Each content is published again when its freshness ends.
    pub fn due_publications(&mut self, plan: &Plan, now: Time) -> Vec<Data> {
        let (catalogue, mut due) = (&plan.catalogue, Vec::new());
        while let Some(&Reverse((at, item))) = self.publications.peek()
            && at <= now
        {
            self.publications.pop();
            due.extend((0..catalogue.segments).map(|n| catalogue.data(&catalogue.name(item, n))));
            let freshness = catalogue.type_of(item).freshness;
            if !freshness.is_zero() {
                self.publications.push(Reverse((at + freshness, item)));
            }
        }
        due
    }
}
