//! An RSU's part in CSCoC: it caches everything, and pushes its most popular Data to the heads.

use std::collections::BTreeMap;

use rand::Rng;

use crate::model::message::Wire;
use crate::model::tlv::Malformed;
use crate::model::{Face, Header, Key, KeyMap, NodeId, Time};
use crate::scheme::cluster::election::Message;
use crate::scheme::context::{Context, Order};
use crate::scheme::{Candidate, Scheme};

/// One unbroken stay of a head within earshot.
struct Stay {
    since: Time,
    last_heard: Time,
}

pub struct Rsu {
    rate_hz: f64,
    lost_after: Time,
    heads: BTreeMap<NodeId, Stay>,
    /// When each stored Data was last pushed. Broadcasts are not acknowledged, so the RSU takes it
    /// that every head in range then got it.
    pushed: KeyMap<Time>,
    timer_runs: bool,
}

impl Rsu {
    pub fn new(rate_hz: f64, lost_after: Time) -> Self {
        let (heads, pushed) = Default::default();
        Self { rate_hz, lost_after, heads, pushed, timer_runs: false }
    }

    /// The gap is jittered so that neighbouring RSUs do not fall into step, and only ever upward
    /// so that the rate is a limit.
    fn schedule(&mut self, cx: &mut Context) {
        let gap = Time::try_from_secs_f64(cx.random.random_range(1.0..1.1) / self.rate_hz);
        if let Some(due) = gap.ok().and_then(|gap| cx.now.checked_add(gap)) {
            self.timer_runs = true;
            cx.wake_at(due, 0);
        }
    }

    /// Popularity decays alike for every entry, so the most popular is the last requested.
    fn most_popular_unsent(&self, cx: &Context) -> Option<Key> {
        let newest_head = self.heads.values().map(|stay| stay.since).max()?;
        let mut best: Option<(Time, Key)> = None;
        cx.store.for_each(&mut |entry| {
            let rank = (entry.last_request, entry.data.name.key());
            if Some(rank) > best && self.pushed.get(&rank.1).is_none_or(|at| *at < newest_head) {
                best = Some(rank);
            }
        });
        best.map(|(_, key)| key)
    }
}

impl Scheme for Rsu {
    fn admit(&mut self, _: &mut Context, _: &Candidate) -> bool {
        true
    }

    fn after_erase(&mut self, key: Key) {
        self.pushed.remove(&key);
    }

    fn on_message(&mut self, cx: &mut Context, from: NodeId, it: &[u8]) -> Result<(), Malformed> {
        match Message::from_bytes(it)? {
            Message::Leader(_) => {
                let stay = Stay { since: cx.now, last_heard: cx.now };
                self.heads.entry(from).or_insert(stay).last_heard = cx.now;
                if !self.timer_runs {
                    self.schedule(cx);
                }
            }
            Message::Leave(_) => drop(self.heads.remove(&from)),
            Message::Apply(_) => {}
        }
        Ok(())
    }

    fn on_timer(&mut self, cx: &mut Context, _: u64) {
        self.timer_runs = false;
        self.heads.retain(|_, stay| cx.now < stay.last_heard + self.lost_after);
        if let Some(key) = self.most_popular_unsent(cx) {
            let mut header = Header::default();
            if let Some(popularity) = cx.store.popularity(key, cx.now) {
                header.set_popularity(popularity);
            }
            for radio in 0..cx.profile.radios {
                cx.orders.push(Order::Push { key, face: Face::Broadcast(radio), header });
            }
            self.pushed.insert(key, cx.now);
        }
        if !self.heads.is_empty() {
            self.schedule(cx);
        }
    }
}
