//! How likely each name is to be the next one requested, from the requests that a node has heard.

use std::array;
use std::time::Duration;

use rustc_hash::FxHashMap;

/// After how many further requests a request counts half, in each memory.
const HALF_LIVES: [f64; MEMORIES] = [256.0, 1024.0, 4096.0, 16384.0];
const MEMORIES: usize = 4;
/// The memories are judged by how well they foretold about this many of the last requests.
const TRIAL: f64 = 2000.0;
/// A name that is heard again this soon is the same request on its next hop, or its answer.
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

#[derive(Default)]
struct Count {
    weights: [f64; MEMORIES],
    echoes_until: Duration,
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
}

impl Demand {
    /// One that never `forgets` goes by its longest memory.
    pub fn new(forgets: bool) -> Self {
        let memory = |half_life: f64| Memory {
            growth: half_life.recip().exp2(),
            unit: 1.0,
            total: 0.0,
            squares: 0.0,
            loss: 0.0,
        };
        let memories = HALF_LIVES.map(memory);
        Self { counts: FxHashMap::default(), memories, best: MEMORIES - 1, forgets }
    }

    /// The name's share of requests, in the memory that has foretold them best.
    pub fn share(&self, tag: Tag) -> f64 {
        let total = self.memories[self.best].total;
        self.counts.get(&tag).map_or(0.0, |count| count.weights[self.best] / total)
    }

    /// Counts a request, unless it echoes one just heard.
    pub fn hear(&mut self, tag: Tag, now: Duration) {
        let Count { weights, echoes_until } = self.counts.entry(tag).or_default();
        if now < *echoes_until {
            return;
        }
        *echoes_until = now + ECHO;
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
        let mut demand = Demand::new(forgets);
        (0..).zip(keys).for_each(|(at, key)| demand.hear(Tag::of(key), Duration::from_secs(at)));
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

    #[test]
    fn an_echo_is_not_counted() {
        let mut demand = Demand::new(true);
        for (key, ms) in [(1, 0), (1, 99), (2, 99)] {
            demand.hear(Tag::of(key), Duration::from_millis(ms));
        }
        assert!((demand.share(Tag::of(1)) - 0.5).abs() < 0.001);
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
