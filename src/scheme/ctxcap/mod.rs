//! ctxCAP: a context-based cache admission policy.
//!
//! Leira, Luís and Sargento, Computer Communications 2022.

pub mod score;
mod threshold;

use std::collections::BTreeSet;

use super::{Candidate, Needs, OwnContents, Registration, Scheme};
use crate::cache::popularity::Counts;
use crate::model::parameter::{About, Domain, Origin, Parameter, Settings, Value};
use crate::model::{Data, Field, Header, Key, KeyMap, Profile, Role, Time};
use crate::scheme::context::Context;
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
    about: About {
        name: "ctxcap",
        summary: "admit by popularity, freshness and proximity, and duel with the victim",
        citation: "Leira, Luís and Sargento, Computer Communications 2022",
        parameters: &[THRESHOLD, QUANTILE, OWN, PROTECT],
    },
    replacement: "pfifo",
    needs: |settings| match settings.value(&THRESHOLD) {
        Value::Word("dense" | "sparse") => Needs::Positions,
        _ => Needs::Nothing,
    },
    figures: &["threshold", "admitted_share", "threshold_by_node"],
    check,
    build,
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

fn build(settings: &Settings, _: &Profile) -> Box<dyn Scheme> {
    Box::new(CtxCap {
        threshold: match settings.value(&THRESHOLD) {
            Value::Number(threshold) => Threshold::Fixed(threshold),
            Value::Word("dense") => Threshold::Dense,
            Value::Word("sparse") => Threshold::Sparse,
            Value::Word(_) => Threshold::Auto(Quantile::new(settings.number(&QUANTILE))),
        },
        own: match settings.value(&OWN) {
            Value::Word("apart") => OwnContents::Apart,
            Value::Word("protected") => OwnContents::Stored(settings.time(&PROTECT)),
            _ => OwnContents::Stored(Time::ZERO),
        },
        entries: KeyMap::default(),
        by_frequency: BTreeSet::new(),
        served: Counts::new(COUNTED_NAMES),
    })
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
    own: OwnContents,
    entries: KeyMap<Entry>,
    by_frequency: BTreeSet<(u64, Key)>,
    /// Requests that the node's own producer answered.
    served: Counts,
}

/// The frequency and the production time that a Data carries.
fn carried(header: &Header, now: Time) -> (u64, Time) {
    (
        header.get(Field::Frequency).unwrap_or(0),
        header.get(Field::ProducedMs).map_or(now, Time::from_millis),
    )
}

impl CtxCap {
    fn put(&mut self, key: Key, entry: Entry) {
        self.after_erase(key);
        self.entries.insert(key, entry);
        self.by_frequency.insert((entry.frequency, key));
    }

    fn stored_score(&self, cx: &Context, key: Key, max_frequency: u64) -> Option<f64> {
        let (entry, freshness) = (self.entries.get(&key)?, cx.store.get(key)?.data.freshness);
        let (age, proximity) =
            (cx.now.saturating_sub(entry.produced), Proximity::Stored { average: entry.proximity });
        Some(Content { frequency: entry.frequency, age, freshness, proximity }.score(max_frequency))
    }
}

impl Scheme for CtxCap {
    fn admit(&mut self, cx: &mut Context, candidate: &Candidate) -> bool {
        let header = &candidate.arrival.header;
        let (frequency, produced) = carried(header, cx.now);
        let max_frequency = self.by_frequency.last().map_or(0, |(most, _)| *most).max(frequency);
        let proximity = Proximity::New {
            mobile_source: header.has(Field::MobileSource),
            data_hops: candidate.arrival.hops(),
            interest_hops: candidate.interest_hops,
        };
        let (age, freshness) = (cx.now.saturating_sub(produced), candidate.data.freshness);
        let score = Content { frequency, age, freshness, proximity }.score(max_frequency);
        let threshold = self.threshold.against(cx, score);
        // An obsolete content is discarded even where the threshold is 0.
        let mut admitted = score >= threshold && score > 0.0;
        if admitted && cx.store.is_full() {
            let victim = cx.store.victim(&candidate.offer);
            admitted = victim
                .and_then(|key| self.stored_score(cx, key, max_frequency))
                .is_some_and(|it| score > it);
        }
        cx.measure("threshold", threshold, 1.0);
        cx.measure("admitted_share", admitted.into(), 1.0);
        admitted
    }

    fn after_data(&mut self, cx: &mut Context, candidate: &Candidate, kept: bool, _: &mut Header) {
        if kept {
            let (frequency, produced) = carried(&candidate.arrival.header, cx.now);
            let mut entry = self.entries.get(&candidate.offer.key).copied().unwrap_or(Entry::NEW);
            (entry.frequency, entry.produced) =
                (entry.frequency.max(frequency), entry.produced.max(produced));
            self.put(candidate.offer.key, entry);
        }
    }

    fn after_erase(&mut self, key: Key) {
        if let Some(entry) = self.entries.remove(&key) {
            self.by_frequency.remove(&(entry.frequency, key));
        }
    }

    fn before_answer(&mut self, cx: &mut Context, data: &Data, hops: u64, reply: &mut Header) {
        let key = data.name.key();
        let is_hit = reply.answerer().is_some_and(|answerer| answerer.from_cache);
        let (frequency, produced) = match self.entries.get(&key).filter(|_| is_hit) {
            Some(entry) => {
                let entry = entry.after_hit(hops);
                self.put(key, entry);
                (entry.frequency, entry.produced)
            }
            None => {
                self.served.add(key);
                (self.served.count(key), carried(reply, cx.now).1)
            }
        };
        reply.set(Field::Frequency, frequency);
        reply.set(Field::ProducedMs, produced.as_millis() as u64);
        if cx.profile.role == Role::Vehicle {
            reply.set(Field::MobileSource, 1);
        }
    }

    fn own_contents(&self) -> OwnContents {
        self.own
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
