//! How likely each name is to be the next one requested, from the requests that a node has heard.

use std::array;
use std::time::Duration;

use rustc_hash::FxHashMap;

/// After how many further requests a request counts half, in each memory.
const HALF_LIVES: [f64; MEMORIES] = [256.0, 1024.0, 4096.0, 16384.0];
const MEMORIES: usize = 4;
/// The memories are judged by how well they foretold about this many of the last requests.
const TRIAL: f64 = 2000.0;
/// A name that is heard again this soon after its answer is the same Data on its next hop.
const ECHO: Duration = Duration::from_millis(100);
/// With more names than this, the less popular half is forgotten.
const MOST_NAMES: usize = 1 << 14;

/// A name's key, cut to what a hint carries.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tag(pub [u8; 3]);

impl Tag {
    pub fn of(key: u64) -> Self {
        let [a, b, c, ..] = key.to_le_bytes();
        Self([a, b, c])
    }
}

/// When a name that is heard again is taken for the same request.
#[derive(Clone, Copy, Default)]
pub struct Repeats {
    /// For so long while it has no answer, since its consumer tries again.
    pub retry: Duration,
    /// From other nodes, for so many further names. Carried copies linger for minutes, and where
    /// requests are rare, each would count for much.
    pub copies: u64,
}

#[derive(Default)]
struct Count {
    weights: [f64; MEMORIES],
    repeats_until: Duration,
    /// A value of [`Demand::heard`].
    copies_until: u64,
}

/// Each request weighs a little more than the one before, so old counts need no ageing.
struct Memory {
    growth: f64,
    unit: f64,
    total: f64,
    squares: f64,
    /// The running Brier score, less its constant term.
    loss: f64,
}

pub struct Demand {
    counts: FxHashMap<Tag, Count>,
    memories: [Memory; MEMORIES],
    best: usize,
    forgets: bool,
    repeats: Repeats,
    /// The requests so far, and the copies.
    heard: u64,
}

impl Demand {
    /// One that never `forgets` goes by its longest memory.
    pub fn new(forgets: bool, repeats: Repeats) -> Self {
        let memory = |half_life: f64| Memory {
            growth: half_life.recip().exp2(),
            unit: 1.0,
            total: 0.0,
            squares: 0.0,
            loss: 0.0,
        };
        let memories = HALF_LIVES.map(memory);
        Self {
            counts: FxHashMap::default(),
            memories,
            best: MEMORIES - 1,
            forgets,
            repeats,
            heard: 0,
        }
    }

    /// The name's share of requests, in the memory that has foretold them best.
    pub fn share(&self, tag: Tag) -> f64 {
        let total = self.memories[self.best].total;
        self.counts.get(&tag).map_or(0.0, |count| count.weights[self.best] / total)
    }

    /// The name's next Interest is a new request, and no retry.
    pub fn note_answer(&mut self, tag: Tag, now: Duration) {
        if let Some(count) = self.counts.get_mut(&tag) {
            count.repeats_until = count.repeats_until.min(now + ECHO);
        }
    }

    /// Counts a request, unless it repeats one. Requests that fail are repeated most, so a name
    /// that nobody holds would else seem more popular than it is.
    pub fn hear(&mut self, tag: Tag, now: Duration, is_own: bool) {
        let Count { weights, repeats_until, copies_until } = self.counts.entry(tag).or_default();
        if now < *repeats_until {
            return;
        }
        *repeats_until = now + self.repeats.retry.max(ECHO);
        self.heard += 1;
        if !is_own && self.heard <= *copies_until {
            return;
        }
        *copies_until = self.heard + self.repeats.copies;
        for (memory, weight) in self.memories.iter_mut().zip(weights) {
            if memory.total > 0.0 {
                let loss = (memory.squares / memory.total - 2.0 * *weight) / memory.total;
                memory.loss += (loss - memory.loss) / TRIAL;
            }
            memory.squares += memory.unit * (2.0 * *weight + memory.unit);
            memory.total += memory.unit;
            *weight += memory.unit;
            memory.unit *= memory.growth;
        }
        if self.forgets {
            let loss = |index: &usize| self.memories[*index].loss;
            self.best = (0..MEMORIES).rev().min_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or(0);
        }
        if self.memories[0].unit > 1e100 || self.counts.len() > MOST_NAMES {
            self.tidy();
        }
    }

    /// Brings the weights back to 1 for a request, and bounds the table.
    fn tidy(&mut self) {
        let best = self.best;
        if self.counts.len() > MOST_NAMES {
            let mut weights: Vec<f64> = self.counts.values().map(|it| it.weights[best]).collect();
            let median = *weights.select_nth_unstable_by(MOST_NAMES / 2, f64::total_cmp).1;
            self.counts.retain(|_, count| count.weights[best] > median);
        }
        for count in self.counts.values_mut() {
            count.weights =
                array::from_fn(|index| count.weights[index] / self.memories[index].unit);
        }
        for memory in &mut self.memories {
            memory.total /= memory.unit;
            memory.squares /= memory.unit * memory.unit;
            memory.unit = 1.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::model::random_stream;

    fn heard(forgets: bool, keys: impl Iterator<Item = u64>) -> Demand {
        let mut demand = Demand::new(forgets, Repeats::default());
        for (at, key) in (0..).zip(keys) {
            demand.hear(Tag::of(key), Duration::from_secs(at), true);
        }
        demand
    }

    #[test]
    fn a_request_counts_half_after_a_half_life_however_long_the_run() {
        // Long enough for the weights to be brought back to 1 in between.
        let keys = [0; 80_000].into_iter().chain([1]).chain([0; 16_383]).chain([2]);
        let demand = heard(false, keys);
        assert!((demand.share(Tag::of(1)) / demand.share(Tag::of(2)) - 0.5).abs() < 1e-9);
        let sum: f64 = (0..3).map(|key| demand.share(Tag::of(key))).sum();
        assert!((sum - 1.0).abs() < 1e-9, "{sum}");
    }

    /// The requests that are counted for name 1, against the single one for name 0.
    fn counted(repeats: Repeats, story: impl FnOnce(&mut Demand)) -> f64 {
        let mut demand = Demand::new(false, repeats);
        demand.hear(Tag::of(0), Duration::ZERO, true);
        story(&mut demand);
        (demand.share(Tag::of(1)) / demand.share(Tag::of(0))).round()
    }

    #[test]
    fn neither_an_echo_nor_a_retry_is_counted() {
        let (tag, ms) = (Tag::of(1), Duration::from_millis);
        for (retry_s, answer_ms, again_ms, expected) in [
            (0, None, 99, 1.0),
            (0, None, 100, 2.0),
            (5, None, 4999, 1.0),
            (5, None, 5000, 2.0),
            (5, Some(2000), 2099, 1.0),
            (5, Some(2000), 2100, 2.0),
        ] {
            let repeats = Repeats { retry: Duration::from_secs(retry_s), copies: 0 };
            let count = counted(repeats, |demand| {
                demand.hear(tag, ms(0), true);
                answer_ms.into_iter().for_each(|at| demand.note_answer(tag, ms(at)));
                demand.hear(tag, ms(again_ms), true);
            });
            assert_eq!(count, expected, "{retry_s} {answer_ms:?} {again_ms}");
        }
    }

    #[test]
    fn a_carried_copy_is_not_counted_however_late_it_comes() {
        for (between, is_own, expected) in [(2, false, 1.0), (3, false, 2.0), (0, true, 2.0)] {
            let count = counted(Repeats { copies: 3, ..Repeats::default() }, |demand| {
                for (minute, key) in (0..).zip((1..=between + 1).chain([1])) {
                    demand.hear(Tag::of(key), Duration::from_secs(60 * minute), is_own);
                }
            });
            assert_eq!(count, expected, "{between} {is_own}");
        }
    }

    #[test]
    fn the_memory_is_long_for_a_fixed_demand_and_short_for_one_that_drifts() {
        let mut random = random_stream(1, "requests", 0);
        let fixed = heard(true, (0..20_000).map(|_| random.random_range(0..200)));
        let drifting = heard(true, (0..20_000).map(|at| at / 20 + random.random_range(0..20)));
        assert!(HALF_LIVES[fixed.best] >= 4096.0);
        assert_eq!(drifting.best, 0);
    }

    #[test]
    fn a_scan_neither_grows_the_table_nor_drives_out_a_popular_name() {
        let demand = heard(true, (0..100_000).map(|at| if at % 10 == 0 { 0 } else { at }));
        assert!(demand.counts.len() <= MOST_NAMES);
        assert!((demand.share(Tag::of(0)) - 0.1).abs() < 0.005);
    }
}
