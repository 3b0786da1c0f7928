//! DPC, reconstructed: each vehicle caches by chance, from demand, centrality and relative motion.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::shares::Shares;
use crate::model::message::Wire;
use crate::model::{Key, Name, NodeId, Time, Vec2};
use crate::scheme::Registration;
use crate::scheme::interface::{About, Node, Packet, Scheme};
use crate::scheme::urban;

/// A draw holds for this long after the last segment that it decided, for this many contents.
const DRAW_LIFETIME: Time = Time::from_secs(60);
const MOST_DRAWS: usize = 256;

pub const REGISTRATION: Registration =
    Registration { build: urban::on_vehicles::<Dpc>, ..Registration::of::<Dpc>(&[]) };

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
    fn draw(&self, node: &Node, data: &Packet) -> bool {
        // A sender with no beacon is taken to stand still, as an RSU does.
        let sender = data.from.and_then(|peer| node.neighbour(peer));
        let velocity = sender.map(|it| it.motion.course().velocity).unwrap_or_default();
        let demand = self.categories.share(category(&data.parsed_name()));
        let chance =
            (demand + self.centrality + relative_motion(velocity, node.course.velocity)) / 3.0;
        node.measure("probability", chance, 1.0);
        node.random() < chance
    }
}

impl Scheme for Dpc {
    const ABOUT: About = About::new(
        "dpc",
        "a reconstruction: caches by chance, from demand, centrality and relative motion",
    )
    .with_citation("DPC, as Yao, Xu, Deng, Wu and Li describe it in IEEE T-ITS 2022");
    const FIGURES: &[&str] = &["probability"];
    const REPLACEMENT: Option<&str> = Some("ewma");
    const BEACONS: bool = true;
    const SILENT_RSUS: bool = true;
    // It steers nothing, but in an ndnSIM script it must be forwarded as the other four are.
    const COOPERATES: bool = true;
    const READS_NAMES: bool = false;

    fn new(_: &Node) -> Self {
        Self::default()
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        let (segment, content) = (Key(data.key), Key(data.content_key()));
        if segment == content {
            return self.draw(node, data);
        }
        let known = self.draws.iter().rposition(|it| it.content == content);
        let open = (known.and_then(|at| self.draws.remove(at)))
            .filter(|it| node.now < it.until && !it.segments.contains(&segment));
        let (admits, mut segments) = match open {
            Some(open) => (open.admits, open.segments),
            None => (self.draw(node, data), FxHashSet::default()),
        };
        segments.insert(segment);
        if self.draws.len() == MOST_DRAWS {
            self.draws.pop_front();
        }
        self.draws.push_back(Draw { content, segments, admits, until: node.now + DRAW_LIFETIME });
        admits
    }

    fn on_interest(&mut self, _: &Node, interest: &Packet) -> u64 {
        self.categories.add(category(&interest.parsed_name()));
        interest.field
    }

    /// Centrality is the mean of betweenness and of degree against the highest in range.
    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        let notes = urban::notes::<Vec<NodeId>>(node);
        let (ids, own) = urban::centrality(&notes, |ids| ids);
        let highest = notes.iter().map(|(_, ids)| ids.len()).fold(own.degree, usize::max);
        let degree = if highest == 0 { 1.0 } else { own.degree as f64 / highest as f64 };
        self.centrality = (degree + own.betweenness) / 2.0;
        ids.to_bytes()
    }
}
