//! ctxCAP: a context-based cache admission policy.
//!
//! Leira, Luís and Sargento, Computer Communications 2022.

pub mod score;
mod threshold;

use std::collections::BTreeSet;

use super::interface::{About, Node, Packet, Role, Scheme};
use super::{Needs, Registration};
use crate::cache::popularity::Counts;
use crate::model::parameter::{Domain, Origin, Parameter, Settings, Value};
use crate::model::{Field, Key, KeyMap, Time};
use score::{Content, Proximity, nearness};
use threshold::{Quantile, Threshold};

/// The names whose requests a repository counts.
const COUNTED_NAMES: usize = 1 << 16;

const THRESHOLD: Parameter = Parameter::number(
    "threshold",
    0.75,
    Domain::RealOrWord(0.0, 1.0, &["dense", "sparse", "auto"]),
    Origin::Paper,
)
.described("", "the least P that is admitted: a number, dense, sparse or auto");
const QUANTILE: Parameter = Parameter::real("quantile", 0.75, (0.0, 1.0), Origin::Ours)
    .described("", "the quantile of recent P values that threshold=auto follows");
const OWN: Parameter = Parameter {
    name: "own",
    default: Value::Word("shared"),
    domain: Domain::Word(&["shared", "apart", "protected"]),
    unit: "",
    origin: Origin::Paper,
    summary: "a producer's contents: shared with its cache, apart from it, or protected in it",
};
const PROTECT: Parameter = Parameter::real("protect", 600.0, (0.001, 1e7), Origin::Ours)
    .described("s", "how long own=protected keeps a publication from eviction");

pub const REGISTRATION: Registration = Registration {
    needs: |settings| match settings.value(&THRESHOLD) {
        Value::Word("dense" | "sparse") => Needs::Positions,
        _ => Needs::Nothing,
    },
    check,
    protect_own: |settings, _| match settings.value(&OWN) {
        Value::Word("apart") => Time::MAX,
        Value::Word("protected") => settings.time(&PROTECT),
        _ => Time::ZERO,
    },
    ..Registration::of::<CtxCap>(&[THRESHOLD, QUANTILE, OWN, PROTECT])
};

fn check(settings: &Settings) -> Result<(), String> {
    for (parameter, owner, word) in [(&QUANTILE, &THRESHOLD, "auto"), (&PROTECT, &OWN, "protected")]
    {
        let is_changed = settings.value(parameter) != parameter.default;
        if is_changed && settings.value(owner) != Value::Word(word) {
            return Err(format!(
                "`{}` has no effect without {}={word}",
                parameter.name, owner.name
            ));
        }
    }
    Ok(())
}

/// What ctxCAP adds to an entry of the store.
#[derive(Clone, Copy)]
struct Entry {
    frequency: u64,
    local_frequency: u64,
    proximity: f64,
    produced: Time,
}

impl Entry {
    const NEW: Self =
        Self { frequency: 0, local_frequency: 1, proximity: 0.0, produced: Time::ZERO };

    /// Equation 1.
    fn after_hit(mut self, interest_hops: u64) -> Self {
        self.frequency = self.frequency.saturating_add(1);
        self.local_frequency += 1;
        self.proximity += (nearness(interest_hops) - self.proximity) / self.local_frequency as f64;
        self
    }
}

struct CtxCap {
    threshold: Threshold,
    entries: KeyMap<Entry>,
    by_frequency: BTreeSet<(u64, Key)>,
    /// Requests that the node's own producer answered.
    served: Counts,
}

/// The frequency and the production time that a Data carries.
fn carried(data: &Packet, now: Time) -> (u64, Time) {
    (data.header.get(Field::Frequency).unwrap_or(0), data.produced().unwrap_or(now))
}

impl CtxCap {
    fn put(&mut self, key: Key, entry: Entry) {
        self.forget(key);
        self.entries.insert(key, entry);
        self.by_frequency.insert((entry.frequency, key));
    }

    fn forget(&mut self, key: Key) {
        if let Some(entry) = self.entries.remove(&key) {
            self.by_frequency.remove(&(entry.frequency, key));
        }
    }

    fn stored_score(&self, node: &Node, key: Key, max_frequency: u64) -> Option<f64> {
        let (entry, freshness) = (self.entries.get(&key)?, node.entry(key.0)?.freshness);
        let (age, proximity) = (
            node.now.saturating_sub(entry.produced),
            Proximity::Stored { average: entry.proximity },
        );
        Some(Content { frequency: entry.frequency, age, freshness, proximity }.score(max_frequency))
    }
}

impl Scheme for CtxCap {
    const ABOUT: About = About::new(
        "ctxcap",
        "admit by popularity, freshness and proximity, and duel with the victim",
    )
    .with_citation("Leira, Luís and Sargento, Computer Communications 2022");
    const REPLACEMENT: Option<&str> = Some("pfifo");
    const FIGURES: &[&str] = &["threshold", "admitted_share", "threshold_by_node"];
    const READS_NAMES: bool = false;

    fn new(node: &Node) -> Self {
        Self {
            threshold: match node.settings().value(&THRESHOLD) {
                Value::Number(threshold) => Threshold::Fixed(threshold),
                Value::Word("dense") => Threshold::Dense,
                Value::Word("sparse") => Threshold::Sparse,
                Value::Word(_) => Threshold::Auto(Quantile::new(node.settings().number(&QUANTILE))),
            },
            entries: KeyMap::default(),
            by_frequency: BTreeSet::new(),
            served: Counts::new(COUNTED_NAMES),
        }
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        let (frequency, produced) = carried(data, node.now);
        let max_frequency = self.by_frequency.last().map_or(0, |(most, _)| *most).max(frequency);
        let proximity = Proximity::New {
            mobile_source: data.header.has(Field::MobileSource),
            data_hops: data.hops,
            interest_hops: data.interest_hops,
        };
        let (age, freshness) = (node.now.saturating_sub(produced), data.freshness);
        let score = Content { frequency, age, freshness, proximity }.score(max_frequency);
        let threshold = self.threshold.against(node, score);
        // An obsolete content is discarded even where the threshold is 0.
        let mut admitted = score >= threshold && score > 0.0;
        if admitted && node.is_full() {
            admitted = node
                .victim()
                .and_then(|key| self.stored_score(node, Key(key), max_frequency))
                .is_some_and(|it| score > it);
        }
        node.measure("threshold", threshold, 1.0);
        node.measure("admitted_share", admitted.into(), 1.0);
        admitted
    }

    fn on_data(&mut self, node: &Node, data: &Packet, kept: bool) -> u64 {
        if kept {
            let (frequency, produced) = carried(data, node.now);
            let mut entry = self.entries.get(&Key(data.key)).copied().unwrap_or(Entry::NEW);
            (entry.frequency, entry.produced) =
                (entry.frequency.max(frequency), entry.produced.max(produced));
            self.put(Key(data.key), entry);
        }
        data.field
    }

    fn on_erase(&mut self, _: &Node, key: u64) {
        self.forget(Key(key));
    }

    fn on_answer(&mut self, node: &Node, data: &Packet, from_cache: bool) -> u64 {
        let key = Key(data.key);
        let (frequency, produced) = match self.entries.get(&key).filter(|_| from_cache) {
            Some(entry) => {
                let entry = entry.after_hit(data.interest_hops);
                self.put(key, entry);
                (entry.frequency, entry.produced)
            }
            None => {
                self.served.add(key);
                (self.served.count(key), carried(data, node.now).1)
            }
        };
        node.tag(Field::Frequency, Some(frequency));
        node.tag(Field::ProducedMs, Some(produced.as_millis() as u64));
        if node.role == Role::Vehicle {
            node.tag(Field::MobileSource, Some(1));
        }
        data.field
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn proximity_is_a_running_mean_that_starts_from_zero() {
        let once = Entry::NEW.after_hit(2);
        assert_eq!([once.proximity, once.after_hit(1).proximity], [0.25, 0.5]);
    }
}
