//! CCMPCH's popularity-based replacement: Yao, Xu, Deng, Wu and Li, "A Cooperative Caching Scheme
//! for VCCN with Mobility Prediction and Consistent Hashing", IEEE T-ITS 2022, section III-D.
//!
//! Each name has a moving average ξ of its share of the Interests. A cooperative content counts
//! 1 + β times as much when two are compared. The lowest goes, unless the newcomer is no higher.
//! The average is taken at the moment of replacement, with the running slot as far as it has come.

mod tournament;

use super::order::{KeyTable, SlotList, put};
use super::{Offer, Registration, Replacement, Slot};
use crate::cache::popularity::{Level, MovingAverage};
use crate::model::parameter::{About, Domain, Origin, Parameter, Settings, Value};
use crate::model::{Key, Time};
use tournament::{Tournament, Verdict};

pub const SMOOTHING: Parameter = Parameter {
    name: "smoothing",
    default: Value::Number(0.5),
    domain: Domain::Real(0.001, 0.999),
    unit: "",
    origin: Origin::Ours,
    summary: "The weight of the latest slot in the average, the paper's λ",
};

pub const SLOT: Parameter = Parameter {
    name: "slot",
    default: Value::Number(100.0),
    domain: Domain::Real(0.001, 1e9),
    unit: "s",
    origin: Origin::Ours,
    summary: "How long Interests are counted before their shares enter the averages for good",
};

pub const BETA: Parameter = Parameter {
    name: "beta",
    default: Value::Number(2.483),
    domain: Domain::Real(0.0, 1e6),
    unit: "",
    origin: Origin::Paper,
    summary: "A cooperative content counts 1 + beta times as much",
};

pub const REMEMBERED: Parameter = Parameter {
    name: "remembered",
    default: Value::Number(2048.0),
    domain: Domain::Whole(1, 100_000_000),
    unit: "names",
    origin: Origin::Ours,
    summary: "How many names outside the store keep their average, or four an entry if more",
};

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "ewma",
        summary: "Keeps the highest moving averages of requests, favouring cooperative contents",
        citation: "Yao, Xu, Deng, Wu and Li, IEEE T-ITS 2022",
        parameters: &[SMOOTHING, SLOT, BETA, REMEMBERED],
    },
    tags_answers: false,
    build: |settings, _, _| Box::new(Ewma::new(settings)),
};

const REMEMBERED_PER_ENTRY: usize = 4;

/// The two terms of equation 2, each weighted, and then what breaks a tie.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Merit {
    interests: f64,
    level: Level,
    preferred: bool,
    last_seen: u64,
}

impl Merit {
    /// A lead in the running slot's Interests shrinks as A grows, and a lead from the slots before
    /// does not. So two names change places at most once while neither is requested.
    fn against(&self, other: &Self, average: &MovingAverage) -> Verdict {
        let first_is_lower = self < other;
        let (fewer, more) = if first_is_lower { (self, other) } else { (other, self) };
        if fewer.level <= more.level {
            return Verdict { first_is_lower, until: f64::INFINITY };
        }
        let until = average.lead_lasts(more.interests - fewer.interests, more.level, fewer.level);
        match (average.interests() as f64) < until {
            true => Verdict { first_is_lower, until },
            false => Verdict { first_is_lower: !first_is_lower, until: f64::INFINITY },
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Record {
    level: Level,
    /// I, the Interests of the running slot.
    interests: u64,
    last_seen: u64,
    slot: Option<Slot>,
    preferred: bool,
}

/// A `row` is a place in `records`; a `slot` is a place in the store.
struct Ewma {
    average: MovingAverage,
    beta: f64,
    remembered: usize,
    records: KeyTable<Record>,
    row_of_slot: Vec<Slot>,
    stored: Tournament<Merit>,
    /// The rows of names outside the store, the next to be forgotten first.
    outside: SlotList,
    /// The rows with Interests in the running slot.
    requested: SlotList,
    preferred_newcomer: Option<Key>,
    sightings: u64,
}

impl Ewma {
    fn new(settings: &Settings) -> Self {
        Self {
            average: MovingAverage::new(settings.number(&SMOOTHING), settings.time(&SLOT)),
            beta: settings.number(&BETA),
            remembered: settings.number(&REMEMBERED) as usize,
            records: KeyTable::default(),
            row_of_slot: Vec::new(),
            stored: Tournament::default(),
            outside: SlotList::default(),
            requested: SlotList::default(),
            preferred_newcomer: None,
            sightings: 0,
        }
    }

    fn record(&self, key: Key) -> Record {
        self.records.find(key).map_or_else(Record::default, |row| self.records[row])
    }

    fn merit(&self, record: &Record) -> Merit {
        let weight = if record.preferred { 1.0 + self.beta } else { 1.0 };
        Merit {
            interests: record.interests as f64 * weight,
            level: record.level.times(weight),
            preferred: record.preferred,
            last_seen: record.last_seen,
        }
    }

    fn lowest(&mut self) -> Option<(Slot, Merit)> {
        let average = &self.average;
        self.stored.lowest(average.interests() as f64, |a, b| a.against(b, average))
    }

    fn rerank(&mut self, row: Slot) {
        let record = &self.records[row];
        if let Some(slot) = record.slot {
            self.stored.set(slot, Some(self.merit(record)));
        }
    }

    fn advance(&mut self, now: Time) {
        if !self.average.is_due(now) {
            return;
        }
        while let Some(row) = self.requested.pop_front() {
            let record = &mut self.records[row];
            record.level = self.average.fold(record.level, std::mem::take(&mut record.interests));
            self.rerank(row);
        }
        self.average = self.average.ended();
    }

    /// The row of `key`, marked as just seen and taken out of `outside`.
    fn sight(&mut self, key: Key) -> Slot {
        let known = self.records.find(key);
        let row = known.unwrap_or_else(|| self.records.add(key, Record::default()));
        if known.is_some() && self.records[row].slot.is_none() {
            self.outside.remove(row);
        }
        self.sightings += 1;
        self.records[row].last_seen = self.sightings;
        row
    }

    fn forget_excess(&mut self) {
        while self.outside.len() > self.remembered.max(REMEMBERED_PER_ENTRY * self.stored.len())
            && let Some(row) = self.outside.pop_front()
        {
            if self.records[row].interests > 0 {
                self.requested.remove(row);
            }
            self.records.remove(row);
        }
    }

    fn take_mark(&mut self, key: Key) -> bool {
        self.preferred_newcomer.take_if(|marked| *marked == key).is_some()
    }
}

impl Replacement for Ewma {
    fn on_request(&mut self, key: Key, now: Time) {
        self.advance(now);
        self.average.add(now);
        let row = self.sight(key);
        if self.records[row].interests == 0 {
            self.requested.push_back(row);
        }
        self.records[row].interests += 1;
        if self.records[row].slot.is_none() {
            self.outside.push_back(row);
        }
        self.rerank(row);
        self.forget_excess();
    }

    fn before_use(&mut self, _slot: Slot, _now: Time) {}

    fn after_insert(&mut self, slot: Slot, offer: &Offer) {
        let row = self.sight(offer.key);
        self.records[row].slot = Some(slot);
        self.records[row].preferred = self.take_mark(offer.key);
        put(&mut self.row_of_slot, slot, row);
        self.rerank(row);
        self.forget_excess();
    }

    fn after_refresh(&mut self, _slot: Slot, _offer: &Offer) {}

    fn before_erase(&mut self, slot: Slot) {
        let row = self.row_of_slot[slot as usize];
        self.stored.set(slot, None);
        self.records[row].slot = None;
        self.outside.push_back(row);
    }

    fn victim(&mut self, newcomer: &Offer) -> Option<Slot> {
        self.advance(newcomer.now);
        let preferred = self.preferred_newcomer == Some(newcomer.key);
        // As if seen before any entry, so that it loses a tie.
        let merit = self.merit(&Record { preferred, last_seen: 0, ..self.record(newcomer.key) });
        let (slot, lowest) = self.lowest()?;
        lowest.against(&merit, &self.average).first_is_lower.then_some(slot)
    }

    fn evict(&mut self, newcomer: &Offer) -> Option<Slot> {
        let victim = self.victim(newcomer);
        match victim {
            Some(slot) => self.before_erase(slot),
            None => _ = self.take_mark(newcomer.key),
        }
        victim
    }

    fn shed(&mut self, now: Time) -> Option<Slot> {
        self.advance(now);
        self.lowest().map(|(slot, _)| slot).inspect(|&slot| self.before_erase(slot))
    }

    fn set_preferred(&mut self, key: Key, slot: Option<Slot>, preferred: bool) {
        let Some(slot) = slot else {
            self.preferred_newcomer = preferred.then_some(key);
            return;
        };
        let row = self.row_of_slot[slot as usize];
        if std::mem::replace(&mut self.records[row].preferred, preferred) != preferred {
            self.rerank(row);
        }
    }

    /// The plain average, without the factor 1 + β.
    fn popularity(&self, key: Key, _slot: Option<Slot>, _now: Time) -> Option<f64> {
        let Record { level, interests, .. } = self.record(key);
        Some(if self.average.interests() > 0 {
            self.average.ended().value(self.average.fold(level, interests))
        } else {
            self.average.value(level)
        })
    }
}
