//! One consumer: its requests, their segments, and retransmission.

use std::collections::{BTreeMap, VecDeque};

use rand::Rng;

use super::requests::Cursor;
use super::{Demand, Plan, Station, Trip};
use crate::model::{Interest, Key, Random, Time, random_stream};
use crate::simulation::network::{Answer, Ledger};

struct Request {
    item: u32,
    made: Time,
    measured: bool,
    segments_asked: u32,
    answers: Vec<Answer>,
}

/// An Interest that is out.
#[derive(Clone, Copy)]
struct Attempt {
    request: u64,
    segment: u32,
    key: Key,
    tries: u32,
    expires: Time,
}

/// A Nack does not hasten a retransmission, as with ndnSIM's consumers: what caused it would
/// seldom have changed, and the tries would be spent at once.
pub struct Consumer {
    cursor: Cursor,
    nonces: Random,
    requests: BTreeMap<u64, Request>,
    made: u64,
    /// In order of expiry.
    attempts: VecDeque<Attempt>,
    outbox: VecDeque<Interest>,
}

impl Consumer {
    /// On a station that does not consume, it makes only the requests that it is told to.
    pub fn new(plan: &Plan, station: &Station, trip: &Trip) -> Self {
        Self {
            cursor: Cursor::new(plan, station, trip),
            nonces: random_stream(plan.seed, "nonces", trip.stream),
            requests: BTreeMap::new(),
            made: 0,
            attempts: VecDeque::new(),
            outbox: VecDeque::new(),
        }
    }

    pub fn next_deadline(&self) -> Option<Time> {
        self.attempts.front().map(|it| it.expires).into_iter().chain(self.cursor.due()).min()
    }

    pub fn poll_interest(&mut self) -> Option<Interest> {
        self.outbox.pop_front()
    }

    pub fn on_timer(&mut self, plan: &Plan, now: Time, ledger: &mut Ledger) {
        while let Some(attempt) = self.attempts.front().copied().filter(|it| it.expires <= now) {
            self.attempts.pop_front();
            if attempt.tries < plan.demand.tries {
                self.express(plan, now, attempt.request, attempt.segment, attempt.tries + 1);
            } else if let Some(request) = self.requests.remove(&attempt.request) {
                self.attempts.retain(|other| other.request != attempt.request);
                ledger.failed += u64::from(request.measured);
            }
        }
        while self.cursor.due().is_some_and(|due| due <= now) {
            if let Some(item) = self.cursor.take(plan) {
                self.request(plan, now, item, ledger);
            }
        }
    }

    pub fn request(&mut self, plan: &Plan, now: Time, item: u32, ledger: &mut Ledger) {
        let measured = now >= plan.warmup;
        ledger.requests += u64::from(measured);
        self.made += 1;
        let request = Request { item, made: now, measured, segments_asked: 0, answers: vec![] };
        self.requests.insert(self.made, request);
        (0..Demand::WINDOW).for_each(|_| self.ask_next_segment(plan, now, self.made));
    }

    pub fn on_data(
        &mut self,
        plan: &Plan,
        now: Time,
        key: Key,
        answer: Answer,
        ledger: &mut Ledger,
    ) {
        let served: Vec<u64> =
            self.attempts.iter().filter(|it| it.key == key).map(|it| it.request).collect();
        self.attempts.retain(|attempt| attempt.key != key);
        self.outbox.retain(|interest| interest.name.key() != key);
        for id in served {
            let Some(request) = self.requests.get_mut(&id) else { continue };
            request.answers.push(answer);
            if request.answers.len() < plan.catalogue.segments as usize {
                self.ask_next_segment(plan, now, id);
            } else if let Some(request) = self.requests.remove(&id).filter(|it| it.measured) {
                ledger.satisfy(now - request.made, &request.answers);
            }
        }
    }

    /// The vehicle's trip is over, and what it still waits for has failed.
    pub fn abandon(self, ledger: &mut Ledger) {
        ledger.failed += self.requests.values().filter(|request| request.measured).count() as u64;
    }

    fn ask_next_segment(&mut self, plan: &Plan, now: Time, id: u64) {
        let request = self.requests.get_mut(&id);
        if let Some(request) = request.filter(|it| it.segments_asked < plan.catalogue.segments) {
            let segment = request.segments_asked;
            request.segments_asked += 1;
            self.express(plan, now, id, segment, 1);
        }
    }

    fn express(&mut self, plan: &Plan, now: Time, request: u64, segment: u32, tries: u32) {
        let item = self.requests[&request].item;
        let (name, lifetime) = (plan.catalogue.name(item, segment), plan.demand.lifetime);
        let (key, expires) = (name.key(), now + lifetime);
        self.attempts.push_back(Attempt { request, segment, key, tries, expires });
        let must_be_fresh = !plan.catalogue.type_of(item).freshness.is_zero();
        self.outbox.push_back(Interest {
            name,
            nonce: self.nonces.random(),
            lifetime,
            must_be_fresh,
        });
    }
}
