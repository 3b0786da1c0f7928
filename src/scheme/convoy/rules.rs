//! What `convoy` keeps, whom it asks, and when it speaks. It uses the public interface alone.

use std::time::Duration;

use super::companions::Companions;
use super::demand::{Demand, Repeats, Tag};
use super::summary::{MOST_ENTRIES, Summary};
use crate::scheme::interface::{About, Ask, Node, Packet, Role, Scheme, To};

/// The entries that are drawn for each newcomer, in search of the cheapest.
const SAMPLE: usize = 4;
/// The tags that fit into a packet's 40 bytes.
const MOST_HINTS: usize = 13;
/// A frame's headers and preamble, as the bytes that would take as long.
const FRAME_BYTES: usize = 80;
/// A companion answers within a few milliseconds, or not at all.
const PATIENCE: Duration = Duration::from_millis(20);
/// The least time between two summaries that the budget pays for.
const GAP: Duration = Duration::from_secs(1);
/// Such a summary waits this many seconds, so that it does not meet the Data being fetched.
const WAIT_S: (f64, f64) = (0.1, 0.3);
/// The mean time between the summaries that a node sends whatever its traffic.
const PERIOD: Duration = Duration::from_secs(60);
const PAID: u64 = 0;
const PERIODIC: u64 = 1;

struct Entry {
    key: u64,
    stale_at: Duration,
    /// The node's own producer put it there, and may have no other copy.
    is_own: bool,
}

pub struct Convoy {
    share: f64,
    budget: f64,
    margin: f64,
    fill: f64,
    listens: bool,
    hints: bool,
    demand: Demand,
    companions: Companions,
    entries: Vec<Entry>,
    /// The index of the cheapest entry found so far.
    cheapest: usize,
    /// The tags of own requests that the store has answered, and that nobody else has heard of.
    untold: Vec<u8>,
    /// Bytes that summaries may cost.
    credit: f64,
    quiet_until: Duration,
}

impl Convoy {
    /// Of two nodes that hold one name, only one may count on the other, or both would drop it.
    /// A vehicle counts on an RSU, and otherwise a hash of the name and the two ids decides.
    fn worth(&self, node: &Node, key: u64, is_held: bool) -> f64 {
        let claim = |id: u32| (key ^ u64::from(id)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let counts_on = |(id, is_rsu): (u32, bool)| {
            !is_held || (is_rsu && node.role() == Role::Vehicle) || claim(id) > claim(node.id())
        };
        let share = self.demand.share(Tag::of(key));
        let is_shared = share > 0.0 && self.companions.holders(key).any(counts_on);
        if is_shared { share * (1.0 - self.share) } else { share }
    }

    /// The worth of the cheapest entry, as far as a sample shows it.
    fn find_cheapest(&mut self, node: &Node) -> f64 {
        let count = self.entries.len();
        let sample = (0..SAMPLE).map(|_| (node.random() * count as f64) as usize);
        let price = |index: usize| match &self.entries[index] {
            entry if entry.stale_at <= node.now() => (index, -1.0),
            entry if entry.is_own => (index, f64::INFINITY),
            entry => (index, self.worth(node, entry.key, true)),
        };
        let known = price(self.cheapest.min(count - 1));
        let least;
        (self.cheapest, least) =
            sample.map(price).fold(known, |a, b| if b.1 < a.1 { b } else { a });
        least
    }

    /// An RSU is asked only for what vehicles lack, so their own hits would mislead it.
    fn learn(&mut self, node: &Node, packet: &Packet) {
        self.demand.hear(Tag::of(packet.key), node.now(), packet.from.is_none());
        if packet.is_data {
            self.demand.note_answer(Tag::of(packet.key), node.now());
        } else if node.role() == Role::Vehicle {
            for tag in packet.bytes.as_chunks().0 {
                self.demand.hear(Tag(*tag), node.now(), false);
                self.demand.note_answer(Tag(*tag), node.now());
            }
        }
    }

    /// Each Interest earns a part of a summary, so their airtime follows that of the requests.
    fn earn(&mut self, node: &Node) {
        let price = (FRAME_BYTES + Summary::bytes_for(self.entries.len())) as f64;
        self.credit = (self.credit + self.budget).min(2.0 * price);
        if self.credit >= price && node.now() >= self.quiet_until && node.profile().radios > 0 {
            self.credit -= price;
            self.quiet_until = node.now() + GAP;
            let wait = Duration::from_secs_f64(node.random_between(WAIT_S.0, WAIT_S.1));
            node.wake_at(node.now() + wait, PAID);
        }
    }
}

impl Scheme for Convoy {
    const ABOUT: About = About::new(
        "convoy",
        "keep what is worth most here, and ask the neighbour that has the rest",
    );
    const FIGURES: &[&str] = &["asked", "denied", "unanswered"];
    const NEEDS_POSITIONS: bool = true;
    const OVERHEARS: bool = true;
    const TIMERS: bool = true;
    const READS_NAMES: bool = false;

    fn new(node: &Node) -> Self {
        let [share, budget, margin, fill, listen, hints, forget, retry, copies] =
            std::array::from_fn(|index| node.parameters()[index]);
        let repeats = Repeats { retry: Duration::from_secs_f64(retry), copies: copies as u64 };
        if budget > 0.0 && node.profile().radios > 0 {
            node.wake_at(node.now() + PERIOD.mul_f64(node.random()), PERIODIC);
        }
        Self {
            share,
            budget,
            margin,
            fill,
            listens: listen > 0.0,
            hints: hints > 0.0,
            demand: Demand::new(forget > 0.0, repeats),
            companions: Companions::new(),
            entries: Vec::new(),
            cheapest: 0,
            untold: Vec::new(),
            credit: 0.0,
            quiet_until: Duration::ZERO,
        }
    }

    fn on_interest(&mut self, node: &Node, interest: &Packet) -> u64 {
        self.learn(node, interest);
        if interest.from.is_some() {
            node.carry(&[]);
        } else if node.holds(interest.key) {
            if self.hints && self.untold.len() < MOST_HINTS * size_of::<Tag>() {
                self.untold.extend(Tag::of(interest.key).0);
            }
            return interest.field;
        } else {
            node.carry(&self.untold);
            self.untold.clear();
        }
        self.earn(node);
        interest.field
    }

    fn on_answer(&mut self, node: &Node, data: &Packet, _: bool) -> u64 {
        self.demand.note_answer(Tag::of(data.key), node.now());
        node.carry(&[]);
        data.field
    }

    fn on_miss(&mut self, node: &Node, interest: &Packet) -> Option<Ask> {
        if interest.lookups_left.is_some() {
            return None;
        }
        self.companions.refresh(node);
        let mut holders = self.companions.holders(interest.key).map(|(id, _)| id);
        let peer = holders.find(|id| Some(*id) != interest.from);
        let asks = f64::from(peer.is_some());
        node.measure("asked", asks, 1.0);
        node.measure("denied", 0.0, asks);
        node.measure("unanswered", 0.0, asks);
        Some(Ask { peer: peer?, lookups: 1, timeout: PATIENCE })
    }

    fn on_failure(
        &mut self,
        node: &Node,
        interest: &Packet,
        peer: Option<u32>,
        timed_out: bool,
    ) -> Option<Ask> {
        node.measure(if timed_out { "unanswered" } else { "denied" }, 1.0, 0.0);
        match timed_out {
            true => self.companions.note_silence(node, peer?),
            false => self.companions.note_answer(node, peer?, Some(interest.key)),
        }
        None
    }

    /// Were all who overhear a Data to weigh it, all would take it, each unaware of the others.
    fn on_overhear(&mut self, node: &Node, packet: &Packet, _: u32) -> bool {
        if self.listens {
            self.learn(node, packet);
        }
        packet.is_data && self.fill > 0.0 && (!node.is_full() || node.chance(self.fill))
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        if !node.is_full() || self.entries.is_empty() {
            return true;
        }
        self.companions.refresh(node);
        let bar = self.find_cheapest(node) * (1.0 + self.margin);
        let is_better = self.worth(node, data.key, false) > bar;
        if is_better {
            node.discard(self.entries[self.cheapest].key);
        }
        is_better
    }

    fn on_data(&mut self, node: &Node, data: &Packet, kept: bool) -> u64 {
        self.demand.note_answer(Tag::of(data.key), node.now());
        if let Some(peer) = data.from.filter(|_| data.solicited && !data.overheard) {
            self.companions.note_answer(node, peer, None);
        }
        if kept {
            let stale_at = match data.freshness {
                Duration::ZERO => Duration::MAX,
                freshness => node.now().saturating_add(freshness),
            };
            let is_own = data.from.is_none() && !data.solicited;
            match self.entries.iter_mut().find(|it| it.key == data.key) {
                Some(entry) => (entry.stale_at, entry.is_own) = (stale_at, entry.is_own || is_own),
                None => self.entries.push(Entry { key: data.key, stale_at, is_own }),
            }
        }
        data.field
    }

    fn on_erase(&mut self, _: &Node, key: u64) {
        if let Some(index) = self.entries.iter().position(|it| it.key == key) {
            self.entries.swap_remove(index);
        }
    }

    fn on_message(&mut self, node: &Node, from: u32, message: &[u8]) -> bool {
        Summary::from_bytes(message).map(|it| self.companions.hear(node, from, it)).is_some()
    }

    fn on_timer(&mut self, node: &Node, token: u64) {
        if token == PERIODIC {
            node.wake_at(node.now() + PERIOD.mul_f64(node.random_between(0.9, 1.1)), PERIODIC);
        }
        let fresh = self.entries.iter().filter(|it| node.now() < it.stale_at);
        let keys: Vec<u64> = fresh.map(|it| it.key).take(MOST_ENTRIES).collect();
        if !keys.is_empty() {
            let summary = Summary::new(node.role() == Role::Rsu, node.motion(), &keys);
            node.send(To::Broadcast, &summary.to_bytes());
        }
    }
}
