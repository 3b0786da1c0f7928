//! PPCR and PPCCR: Zhao, Qin, Gao, Foh and Chao, "An Efficient Cache Strategy in Information
//! Centric Networking Vehicle-to-Vehicle Scenario", IEEE Access 2017, section IV-D.
//!
//! The entry with the lowest value goes, and among equals the least recently used. A new entry has
//! a starting value until the period ends. From then on its value is the node's own forecast.

use super::order::{SlotHeap, SlotList, put};
use super::{Offer, Registration, Replacement, Slot};
use crate::cache::popularity::Forecast;
use crate::model::parameter::{About, Domain, Origin, Parameter, Settings, Value};
use crate::model::{Key, KeyMap, Time};

pub const PERIODS: Parameter = Parameter {
    name: "periods",
    default: Value::Number(5.0),
    domain: Domain::Whole(3, 20),
    unit: "",
    origin: Origin::Ours,
    summary: "How many past periods the parabola is fitted to",
};

pub const PERIOD_REQUESTS: Parameter = Parameter {
    name: "period_requests",
    default: Value::Number(100.0),
    domain: Domain::Whole(1, 1_000_000),
    unit: "requests",
    origin: Origin::Ours,
    summary: "How many requests at the node make a period",
};

pub const NEWCOMER_START: Parameter =
    Parameter::reading("newcomer_start", &["mid-range", "mean", "probability"])
        .described("", "How the starting value (P_H + P_L) / 2 is read");

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "ppcr",
        summary: "Evicts the lowest forecast of requests; a new entry starts mid-range",
        citation: "Zhao, Qin, Gao, Foh and Chao, IEEE Access 2017",
        parameters: &[PERIODS, PERIOD_REQUESTS, NEWCOMER_START],
    },
    tags_answers: false,
    build: |settings, _, _| Box::new(Ppcr::new(settings, false)),
};

/// PPCCR.
pub const COOPERATIVE: Registration = Registration {
    about: About {
        name: "ppccr",
        summary: "As ppcr, but a new entry starts at the value that its Data carries",
        ..REGISTRATION.about
    },
    tags_answers: true,
    build: |settings, _, _| Box::new(Ppcr::new(settings, true)),
};

#[derive(Clone, Copy)]
struct Entry {
    key: Key,
    value: f64,
    last_use: u64,
    is_new: bool,
}

/// How (P_H + P_L) / 2 is read.
#[derive(Clone, Copy)]
enum Start {
    MidRange,
    /// Section V-B calls it the average value.
    Mean,
    /// Equation 8 defines both as probabilities, while a forecast is a count out of so many
    /// requests.
    Probability(f64),
}

struct Ppcr {
    reads_tags: bool,
    start: Start,
    forecast: Forecast,
    slots: KeyMap<Slot>,
    entries: Vec<Entry>,
    /// By value, then by last use.
    lowest_first: SlotHeap<(f64, u64)>,
    /// By negated value, for P_H.
    highest_first: SlotHeap<f64>,
    /// The entries that still have their starting value.
    new_entries: SlotList,
    /// From the stored entries' forecasts when the last period ended. Were starting values counted
    /// too, each newcomer would raise the next one's, up to P_H.
    untagged_start: f64,
    uses: u64,
}

impl Ppcr {
    fn new(settings: &Settings, reads_tags: bool) -> Self {
        let (periods, requests) = (settings.number(&PERIODS), settings.number(&PERIOD_REQUESTS));
        Self {
            reads_tags,
            start: match settings.value(&NEWCOMER_START) {
                Value::Word("mean") => Start::Mean,
                Value::Word("probability") => Start::Probability(requests),
                _ => Start::MidRange,
            },
            forecast: Forecast::new(periods as usize, requests as u32),
            slots: KeyMap::default(),
            entries: Vec::new(),
            lowest_first: SlotHeap::default(),
            highest_first: SlotHeap::default(),
            new_entries: SlotList::default(),
            untagged_start: 0.0,
            uses: 0,
        }
    }

    fn starting_value(&self, offer: &Offer) -> f64 {
        if let Some(tag) = offer.popularity.filter(|tag| self.reads_tags && !tag.is_nan()) {
            return tag.clamp(0.0, self.forecast.ceiling());
        }
        self.untagged_start
    }

    fn set_value(&mut self, slot: Slot, value: f64) {
        let entry = &mut self.entries[slot as usize];
        entry.value = value;
        self.lowest_first.set(slot, (value, entry.last_use));
        self.highest_first.set(slot, -value);
    }

    /// Any entry that is neither new nor lately requested has the value 0 already.
    fn end_period(&mut self) {
        let stored = |key| self.slots.get(&key).copied();
        let mut changed: Vec<Slot> = self.forecast.affected().filter_map(stored).collect();
        changed.extend(std::iter::from_fn(|| self.new_entries.pop_front()));
        changed.sort_unstable();
        changed.dedup();
        let mut total = 0.0;
        for slot in changed {
            self.entries[slot as usize].is_new = false;
            let value = self.forecast.predict(self.entries[slot as usize].key);
            self.set_value(slot, value);
            total += value;
        }
        let highest = self.highest_first.lowest().map_or(0.0, |(_, negated)| -negated);
        let lowest = self.lowest_first.lowest().map_or(0.0, |(_, (value, _))| value);
        self.untagged_start = match self.start {
            Start::MidRange => (highest + lowest) / 2.0,
            Start::Mean => total / self.slots.len().max(1) as f64,
            Start::Probability(requests) => (highest + lowest) / 2.0 / requests,
        };
    }
}

impl Replacement for Ppcr {
    fn on_request(&mut self, key: Key, _now: Time) {
        if self.forecast.add(key) {
            self.end_period();
        }
    }

    fn before_use(&mut self, slot: Slot, _now: Time) {
        self.uses += 1;
        let entry = &mut self.entries[slot as usize];
        entry.last_use = self.uses;
        self.lowest_first.set(slot, (entry.value, entry.last_use));
    }

    fn after_insert(&mut self, slot: Slot, offer: &Offer) {
        self.uses += 1;
        let (key, value) = (offer.key, self.starting_value(offer));
        put(&mut self.entries, slot, Entry { key, value, last_use: self.uses, is_new: true });
        self.slots.insert(key, slot);
        self.new_entries.push_back(slot);
        self.set_value(slot, value);
    }

    fn after_refresh(&mut self, slot: Slot, offer: &Offer) {
        self.before_use(slot, offer.now);
    }

    fn before_erase(&mut self, slot: Slot) {
        let entry = self.entries[slot as usize];
        self.slots.remove(&entry.key);
        self.lowest_first.remove(slot);
        self.highest_first.remove(slot);
        if entry.is_new {
            self.new_entries.remove(slot);
        }
    }

    fn victim(&mut self, _newcomer: &Offer) -> Option<Slot> {
        self.lowest_first.lowest().map(|(slot, _)| slot)
    }

    fn evict(&mut self, newcomer: &Offer) -> Option<Slot> {
        self.victim(newcomer).inspect(|&slot| self.before_erase(slot))
    }

    fn popularity(&self, key: Key, slot: Option<Slot>, _now: Time) -> Option<f64> {
        let stored = slot.map(|slot| self.entries[slot as usize].value);
        Some(stored.unwrap_or_else(|| self.forecast.predict(key)))
    }
}
