//! What one node's plugin may do. Each error says what it did instead.

use rustc_hash::FxHashSet;

use crate::capi::callbacks::{
    ROADCACHE_BROADCAST, ROADCACHE_NOBODY, roadcache_ask, roadcache_neighbour,
};
use crate::capi::input::to_time;
use crate::model::{Time, unknown_name};
use crate::policy::lone::LATEST_S;
use crate::scheme::Registration;
use crate::scheme::interface::{Ask, Neighbour, Node, To};
use crate::scheme::kernels::Election;

/// More calls than this within one [`INSTANT`] are a flood. No radio sends a hundredth as many.
const MOST_AT_ONCE: u32 = 1000;
const INSTANT: Time = Time::from_millis(1);
const MOST_TIMERS: u32 = 100_000;
const MOST_LOOKUPS: u64 = 255;

/// A bit for each of the ids that scenarios give, since a hash for every frame would show.
#[derive(Default)]
struct IdSet {
    low: Vec<u64>,
    high: FxHashSet<u32>,
}

impl IdSet {
    const FIRST_HIGH: u32 = 1 << 16;

    #[inline]
    fn insert(&mut self, id: u32) {
        if id >= Self::FIRST_HIGH {
            self.high.insert(id);
            return;
        }
        let word = id as usize / 64;
        if word >= self.low.len() {
            self.low.resize(word + 1, 0);
        }
        self.low[word] |= 1 << (id % 64);
    }

    fn contains(&self, id: u32) -> bool {
        let bit = |word: &u64| word >> (id % 64) & 1 == 1;
        self.low.get(id as usize / 64).is_some_and(bit) || self.high.contains(&id)
    }
}

pub struct Rules {
    pub scheme: &'static Registration,
    /// The nodes that its hooks have been told of.
    known: IdSet,
    /// When the present instant ends, and the calls within it.
    burst: (Time, u32),
    waiting_timers: u32,
}

impl Rules {
    pub fn new(scheme: &'static Registration) -> Self {
        Self { scheme, known: IdSet::default(), burst: (Time::ZERO, 0), waiting_timers: 0 }
    }

    #[inline]
    pub fn meet(&mut self, id: Option<u32>) {
        if let Some(id) = id.filter(|_| self.scheme.abilities.cooperates) {
            self.known.insert(id);
        }
    }

    #[inline]
    pub fn show(&mut self, neighbour: &Neighbour) -> roadcache_neighbour {
        self.meet(Some(neighbour.id));
        roadcache_neighbour::of(neighbour)
    }

    pub fn cooperation(&self, deed: &str) -> Result<(), String> {
        match self.scheme.abilities.cooperates {
            true => Ok(()),
            false => Err(format!("it {deed}, and does not say that it cooperates")),
        }
    }

    /// `deed` is such as "sent a message to".
    pub fn neighbour(&self, node: &Node, id: u32, deed: &str) -> Result<u32, String> {
        self.cooperation("named a neighbour")?;
        let is_known = || {
            self.known.contains(id)
                || node.profile().wired.contains(&id)
                || node.neighbour(id).is_some()
        };
        match id {
            ROADCACHE_NOBODY | ROADCACHE_BROADCAST => Err(format!("it {deed} no single node")),
            _ if id == node.id => Err(format!("it {deed} its own node")),
            _ if is_known() => Ok(id),
            _ => Err(format!(
                "it {deed} node {id}, an unknown neighbour: no hook was told of it, no wire \
                 leads to it, and it was not introduced"
            )),
        }
    }

    /// Counts a frame to send.
    pub fn addressee(&mut self, node: &Node, id: u32, deed: &str) -> Result<To, String> {
        self.count(node)?;
        match id {
            ROADCACHE_BROADCAST => self.cooperation("broadcast").map(|()| To::Broadcast),
            _ => self.neighbour(node, id, deed).map(To::Neighbour),
        }
    }

    pub fn ask(&self, node: &Node, ask: roadcache_ask) -> Result<Ask, String> {
        let roadcache_ask { peer, lookups, timeout_s } = ask;
        if lookups > MOST_LOOKUPS {
            return Err(format!("it asked for {lookups} lookups, and may ask for {MOST_LOOKUPS}"));
        }
        let peer = self.neighbour(node, peer, "asked")?;
        Ok(Ask { peer, lookups, timeout: span(timeout_s, "its timeout")? })
    }

    pub fn count(&mut self, node: &Node) -> Result<(), String> {
        if node.now >= self.burst.0 {
            self.burst = (node.now + INSTANT, 0);
        }
        self.burst.1 = self.burst.1.saturating_add(1);
        if self.burst.1 > MOST_AT_ONCE {
            return Err(format!(
                "it floods: over {MOST_AT_ONCE} messages, pushes, fetches and short timers within a \
                 millisecond"
            ));
        }
        Ok(())
    }

    /// Counts a timer. `None` for one that no run would reach.
    pub fn timer(&mut self, node: &Node, time_s: f64) -> Result<Option<Time>, String> {
        if !self.scheme.abilities.timers {
            return Err("it set a timer, and has no `on_timer` (in Rust, `TIMERS`)".into());
        }
        if time_s.is_nan() || time_s < node.now.as_secs_f64() {
            return Err(format!("it set a timer for {time_s} s, which is in the past"));
        }
        if time_s > LATEST_S as f64 {
            return Ok(None);
        }
        let at = to_time(time_s);
        if at < node.now + INSTANT {
            self.count(node)?;
        }
        if self.waiting_timers == MOST_TIMERS {
            return Err(format!("it floods: over {MOST_TIMERS} of its timers are waiting"));
        }
        self.waiting_timers += 1;
        Ok(Some(at))
    }

    pub fn after_timer(&mut self) {
        self.waiting_timers -= 1;
    }

    /// `None` for a figure of the election's that the scheme has no wish for.
    pub fn figure(&self, name: &str) -> Result<Option<&'static str>, String> {
        let declared = || self.scheme.figures.iter().map(|it| it.trim_end_matches("_by_node"));
        match declared().find(|it| *it == name) {
            None if !Election::FIGURES.contains(&name) => Err(format!(
                "it measured an undeclared figure: {}",
                unknown_name("figure", name, declared())
            )),
            found => Ok(found),
        }
    }
}

/// The time to wait for an answer.
pub fn span(seconds: f64, what: &str) -> Result<Time, String> {
    match (0.001..=3600.0).contains(&seconds) {
        true => Ok(to_time(seconds)),
        false => Err(format!("{what} is {seconds} s, and must be from 0.001 to 3600")),
    }
}
