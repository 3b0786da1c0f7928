//! The nodes whose summaries a node has heard, and which of them it can reach now.

use std::time::Duration;

use super::summary::Summary;
use crate::scheme::interface::{Motion, Node};

/// How long a summary is kept.
const MEMORY: Duration = Duration::from_secs(600);
/// How long a vehicle is taken to keep the course in its summary.
const COURSE: Duration = Duration::from_secs(10);
/// How often the companions' positions are worked out anew.
const REFRESH: Duration = Duration::from_millis(500);
/// How many of a companion's last Nacks are remembered.
const DENIALS: usize = 16;
/// The first and the greatest [`Companions::far_balance`].
const FAR_BALANCE: (i32, i32) = (3, 20);

struct Companion {
    id: u32,
    heard: Duration,
    summary: Summary,
    /// Keys that it lists and turned out not to hold.
    denied: Vec<u64>,
    /// It has failed to answer since its summary came.
    is_silent: bool,
}

pub struct Companions {
    all: Vec<Companion>,
    /// The distance and the index of those in reach, the nearest first.
    near: Vec<(f64, usize)>,
    refresh_at: Duration,
    /// The farthest that a vehicle, and an RSU, was heard from.
    farthest: [f64; 2],
    /// Answers less silences from beyond the node's own range, where a link may be one-way.
    far_balance: i32,
}

impl Companions {
    pub fn new() -> Self {
        Self {
            all: Vec::new(),
            near: Vec::new(),
            refresh_at: Duration::ZERO,
            farthest: [0.0; 2],
            far_balance: FAR_BALANCE.0,
        }
    }

    pub fn hear(&mut self, node: &Node, id: u32, summary: Summary) {
        let farthest = &mut self.farthest[usize::from(summary.is_rsu)];
        *farthest = farthest.max(distance(node.motion(), summary.motion));
        let heard = node.now();
        let new = Companion { id, heard, summary, denied: Vec::new(), is_silent: false };
        match self.all.iter_mut().find(|it| it.id == id) {
            Some(old) => *old = new,
            None => self.all.push(new),
        }
    }

    /// Call this before [`Self::holders`].
    pub fn refresh(&mut self, node: &Node) {
        let now = node.now();
        if now < self.refresh_at {
            return;
        }
        self.refresh_at = now + REFRESH;
        self.all.retain(|it| now < it.heard + MEMORY);
        self.near.clear();
        for (index, Companion { id, heard, summary, .. }) in self.all.iter().enumerate() {
            let age = now - *heard;
            let guess = (summary.is_rsu || age < COURSE).then(|| later(summary.motion, age));
            // Where the forwarding has beacons of its own, they are newer.
            let Some(motion) = node.neighbour(*id).map(|it| it.motion).or(guess) else { continue };
            let farthest = self.farthest[usize::from(summary.is_rsu)];
            let reach = if self.far_balance > 0 { farthest } else { farthest.min(node.range_m()) };
            let distance = distance(node.motion(), motion);
            if distance <= reach {
                self.near.push((distance, index));
            }
        }
        self.near.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    /// Those in reach that hold the key, the nearest first, each with whether it is an RSU.
    pub fn holders(&self, key: u64) -> impl Iterator<Item = (u32, bool)> {
        let near = self.near.iter().map(|(_, index)| &self.all[*index]);
        near.filter(move |it| it.summary.lists(key) && !it.is_silent && !it.denied.contains(&key))
            .map(|it| (it.id, it.summary.is_rsu))
    }

    /// A neighbour has answered with a Data, or with a Nack for the key `denied`.
    pub fn note_answer(&mut self, node: &Node, id: u32, denied: Option<u64>) {
        self.far_balance = (self.far_balance + i32::from(self.is_far(node, id))).min(FAR_BALANCE.1);
        if let Some(key) = denied
            && let Some(it) = self.all.iter_mut().find(|it| it.id == id)
        {
            it.denied.insert(0, key);
            it.denied.truncate(DENIALS);
        }
    }

    pub fn note_silence(&mut self, node: &Node, id: u32) {
        self.far_balance -= i32::from(self.is_far(node, id));
        self.all.iter_mut().filter(|it| it.id == id).for_each(|it| it.is_silent = true);
    }

    fn is_far(&self, node: &Node, id: u32) -> bool {
        let mut far = self.near.iter().filter(|(distance, _)| *distance > node.range_m());
        far.any(|(_, index)| self.all[*index].id == id)
    }
}

fn later(Motion { position, velocity }: Motion, by: Duration) -> Motion {
    let position = [0, 1].map(|axis| position[axis] + by.as_secs_f64() * velocity[axis]);
    Motion { position, velocity }
}

fn distance(Motion { position: [x, y], .. }: Motion, other: Motion) -> f64 {
    let [u, v] = other.position;
    ((x - u) * (x - u) + (y - v) * (y - v)).sqrt()
}
