//! An RSU's part in CSCoC: it caches everything, and pushes its most popular Data to the heads.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};
use std::time::Duration;

use crate::scheme::interface::{Node, To};
use crate::scheme::kernels::Announcement;

/// One unbroken stay of a head within earshot.
struct Stay {
    since: Duration,
    last_heard: Duration,
}

/// A key is a hash already.
#[derive(Default)]
struct KeyAsHash(u64);

impl Hasher for KeyAsHash {
    fn write(&mut self, _: &[u8]) {
        unreachable!("only keys are hashed");
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = key;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub struct Rsu {
    rate_hz: f64,
    lost_after: Duration,
    heads: BTreeMap<u32, Stay>,
    /// When each stored Data was last pushed. Broadcasts are not acknowledged, so the RSU takes it
    /// that every head in range then got it.
    pushed: HashMap<u64, Duration, BuildHasherDefault<KeyAsHash>>,
    timer_runs: bool,
}

impl Rsu {
    pub fn new(rate_hz: f64, lost_after: Duration) -> Self {
        let (heads, pushed) = Default::default();
        Self { rate_hz, lost_after, heads, pushed, timer_runs: false }
    }

    /// The gap is jittered so that neighbouring RSUs do not fall into step, and only ever upward
    /// so that the rate is a limit.
    fn schedule(&mut self, node: &Node) {
        let gap = Duration::try_from_secs_f64(node.random_between(1.0, 1.1) / self.rate_hz);
        if let Some(due) = gap.ok().and_then(|gap| node.now().checked_add(gap)) {
            self.timer_runs = true;
            node.wake_at(due, 0);
        }
    }

    /// Popularity decays alike for every entry, so the most popular is the last requested.
    fn most_popular_unsent(&self, node: &Node) -> Option<u64> {
        let newest_head = self.heads.values().map(|stay| stay.since).max()?;
        let mut best = None;
        for entry in node.entries() {
            let rank = Some((entry.last_request, entry.key));
            if rank > best && self.pushed.get(&entry.key).is_none_or(|at| *at < newest_head) {
                best = rank;
            }
        }
        best.map(|(_, key)| key)
    }

    pub fn on_erase(&mut self, key: u64) {
        self.pushed.remove(&key);
    }

    pub fn on_message(&mut self, node: &Node, from: u32, message: &[u8]) -> bool {
        match Announcement::read(message) {
            Some(Announcement::Leader) => {
                let stay = Stay { since: node.now(), last_heard: node.now() };
                self.heads.entry(from).or_insert(stay).last_heard = node.now();
                if !self.timer_runs {
                    self.schedule(node);
                }
            }
            Some(Announcement::Leave) => drop(self.heads.remove(&from)),
            Some(Announcement::Apply) => {}
            None => return false,
        }
        true
    }

    pub fn on_timer(&mut self, node: &Node) {
        self.timer_runs = false;
        self.heads.retain(|_, stay| node.now() < stay.last_heard + self.lost_after);
        if let Some(key) = self.most_popular_unsent(node) {
            node.push(To::Broadcast, key, 0, &[]);
            self.pushed.insert(key, node.now());
        }
        if !self.heads.is_empty() {
            self.schedule(node);
        }
    }
}
