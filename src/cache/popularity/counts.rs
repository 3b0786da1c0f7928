//! A bounded count of requests by name.

use std::collections::BTreeMap;

use crate::model::{Key, KeyMap};

#[derive(Clone, Copy, Debug)]
struct Tally {
    count: u64,
    last_request: u64,
}

/// Counts the requests for up to `max_names` names, in logarithmic time.
///
/// One name too many makes it forget the name that was requested longest ago, which starts again
/// from 0 if it returns. So a count is never too high, and it is exact until the table overflows.
#[derive(Clone, Debug)]
pub struct Counts {
    max_names: usize,
    requests: u64,
    tallies: KeyMap<Tally>,
    by_last_request: BTreeMap<u64, Key>,
    names_with_count: BTreeMap<u64, usize>,
}

impl Counts {
    pub fn new(max_names: usize) -> Self {
        Self {
            max_names,
            requests: 0,
            tallies: KeyMap::default(),
            by_last_request: BTreeMap::new(),
            names_with_count: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, key: Key) {
        let count = self.forget(key) + 1;
        self.requests += 1;
        self.tallies.insert(key, Tally { count, last_request: self.requests });
        self.by_last_request.insert(self.requests, key);
        *self.names_with_count.entry(count).or_default() += 1;
        if self.tallies.len() > self.max_names
            && let Some((_, &oldest)) = self.by_last_request.first_key_value()
        {
            self.forget(oldest);
        }
    }

    /// 0 for a name that is not remembered.
    pub fn count(&self, key: Key) -> u64 {
        self.tallies.get(&key).map_or(0, |tally| tally.count)
    }

    /// The highest count of a remembered name, or 0 if there is none.
    pub fn highest(&self) -> u64 {
        self.names_with_count.last_key_value().map_or(0, |(&count, _)| count)
    }

    /// The lowest count of a remembered name, or 0 if there is none.
    pub fn lowest(&self) -> u64 {
        self.names_with_count.first_key_value().map_or(0, |(&count, _)| count)
    }

    /// Removes a name and returns its count.
    fn forget(&mut self, key: Key) -> u64 {
        let Some(tally) = self.tallies.remove(&key) else { return 0 };
        self.by_last_request.remove(&tally.last_request);
        match self.names_with_count.get_mut(&tally.count) {
            Some(names) if *names > 1 => *names -= 1,
            _ => drop(self.names_with_count.remove(&tally.count)),
        }
        tally.count
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::model::random_stream;

    #[test]
    fn agrees_with_a_plain_list_of_the_latest_names() {
        let mut random = random_stream(1, "counts", 0);
        for max_names in [0, 1, 5, 50] {
            let mut counts = Counts::new(max_names);
            let mut latest: Vec<(u64, u64)> = Vec::new();
            for _ in 0..500 {
                let name = random.random_range(0..4) * random.random_range(0..4);
                let at = latest.iter().position(|&(other, _)| other == name);
                let before = at.map_or(0, |at| latest.remove(at).1);
                latest.insert(0, (name, before + 1));
                latest.truncate(max_names);
                counts.add(Key(name));

                let all = || latest.iter().map(|&(_, count)| count);
                assert_eq!(counts.highest(), all().max().unwrap_or(0));
                assert_eq!(counts.lowest(), all().min().unwrap_or(0));
                assert_eq!((0..10).map(|n| counts.count(Key(n))).sum::<u64>(), all().sum::<u64>());
                assert!(latest.iter().all(|&(name, count)| counts.count(Key(name)) == count));
            }
        }
    }
}
