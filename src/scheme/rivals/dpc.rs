//! DPC, reconstructed: each vehicle caches by chance, from demand, centrality and relative motion.

use std::collections::VecDeque;

use rand::Rng;
use rustc_hash::FxHashSet;

use super::shares::Shares;
use crate::model::message::Wire;
use crate::model::parameter::About;
use crate::model::{Arrival, Interest, Key, Name, NodeId, Role, Time, Vec2};
use crate::scheme::context::Context;
use crate::scheme::urban::{self, Fixed};
use crate::scheme::{Candidate, Needs, Registration, Scheme};

/// A draw holds for this long after the last segment that it decided, for this many contents.
const DRAW_LIFETIME: Time = Time::from_secs(60);
const MOST_DRAWS: usize = 256;

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "dpc",
        summary: "a reconstruction: caches by chance, from demand, centrality and relative motion",
        citation: "DPC, as Yao, Xu, Deng, Wu and Li describe it in IEEE T-ITS 2022",
        parameters: &[],
    },
    replacement: "ewma",
    // It steers nothing, but in an ndnSIM script it must be forwarded as the other four are.
    needs: |_| Needs::Steering,
    figures: &["probability"],
    check: |_| Ok(()),
    build: |_, profile| match profile.role {
        Role::Vehicle => Box::new(Dpc::default()),
        _ => Box::new(Fixed),
    },
};

/// One decision for all segments of a content, until one of them comes a second time.
struct Draw {
    content: Key,
    segments: FxHashSet<Key>,
    admits: bool,
    until: Time,
}

#[derive(Default)]
struct Dpc {
    categories: Shares,
    /// As of the last beacon.
    centrality: f64,
    /// In order of `until`.
    draws: VecDeque<Draw>,
}

/// A name with no category counts under its prefix.
fn category(name: &Name) -> Key {
    name.categories().next().unwrap_or_else(|| name.parent_key())
}

/// 0 for two that stay together, where a second copy adds least, and 1 for two that part.
fn relative_motion(a: Vec2, b: Vec2) -> f64 {
    let most = a.length() + b.length();
    if most > 0.0 { a.distance(b) / most } else { 0.0 }
}

impl Dpc {
    fn draw(&self, cx: &mut Context, candidate: &Candidate) -> bool {
        // A sender with no beacon is taken to stand still, as an RSU does.
        let sender = candidate.arrival.peer().and_then(|peer| cx.neighbours.get(peer, cx.now));
        let velocity = sender.map(|it| it.motion.velocity).unwrap_or_default();
        let demand = self.categories.share(category(&candidate.data.name));
        let chance =
            (demand + self.centrality + relative_motion(velocity, cx.motion.velocity)) / 3.0;
        cx.measure("probability", chance, 1.0);
        cx.random.random::<f64>() < chance
    }
}

impl Scheme for Dpc {
    fn admit(&mut self, cx: &mut Context, candidate: &Candidate) -> bool {
        let (segment, content) = (candidate.offer.key, candidate.data.name.content_key());
        if segment == content {
            return self.draw(cx, candidate);
        }
        let known = self.draws.iter().rposition(|it| it.content == content);
        let open = (known.and_then(|at| self.draws.remove(at)))
            .filter(|it| cx.now < it.until && !it.segments.contains(&segment));
        let (admits, mut segments) = match open {
            Some(open) => (open.admits, open.segments),
            None => (self.draw(cx, candidate), FxHashSet::default()),
        };
        segments.insert(segment);
        if self.draws.len() == MOST_DRAWS {
            self.draws.pop_front();
        }
        self.draws.push_back(Draw { content, segments, admits, until: cx.now + DRAW_LIFETIME });
        admits
    }

    fn after_interest(&mut self, _: &mut Context, interest: &Interest, _: &Arrival) {
        self.categories.add(category(&interest.name));
    }

    fn beacons(&self) -> bool {
        true
    }

    /// Centrality is the mean of betweenness and of degree against the highest in range.
    fn before_beacon(&mut self, cx: &mut Context) -> Vec<u8> {
        let notes = urban::notes::<Vec<NodeId>>(cx);
        let (ids, own) = urban::centrality(&notes, |ids| ids);
        let highest = notes.iter().map(|(_, ids)| ids.len()).fold(own.degree, usize::max);
        let degree = if highest == 0 { 1.0 } else { own.degree as f64 / highest as f64 };
        self.centrality = (degree + own.betweenness) / 2.0;
        ids.to_bytes()
    }
}
