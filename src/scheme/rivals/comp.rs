//! COMP, reconstructed: clusters by predicted link lifetime, whose heads cache two classes.

use super::shares::Shares;
use crate::model::message::{Motion, Wire, wire_struct};
use crate::model::parameter::{Origin, Parameter};
use crate::model::{Key, NodeId, Time};
use crate::scheme::Registration;
use crate::scheme::interface::{About, Ask, Neighbour, Node, Packet, Scheme};
use crate::scheme::urban::{self, TIMEOUT};

const LINK_LIFETIME: Parameter =
    Parameter::real("link_lifetime", 20.0, (0.0, HORIZON_S), Origin::Ours)
        .described("s", "the least that a link to a head must be predicted to last");
/// No link is predicted to last longer.
const HORIZON_S: f64 = 100.0;
/// With 16 bits an entry and three probes, a head's Bloom filter errs once in 200 times.
const BITS_PER_ENTRY: usize = 16;
const MOST_FILTER_WORDS: usize = 160;

pub const REGISTRATION: Registration = Registration {
    build: urban::on_vehicles::<Comp>,
    ..Registration::of::<Comp>(&[LINK_LIFETIME, TIMEOUT])
};

struct Note {
    /// The sum of the predicted lifetimes of its links.
    weight_s: f32,
    /// A head's Bloom filter of its store. A member sends none.
    holdings: Option<Vec<u64>>,
}
wire_struct!(Note { weight_s, holdings });

/// The word and the bit of each probe, in a filter of at least one word.
fn probes(key: Key, words: usize) -> [(usize, u64); 3] {
    [0, 21, 42].map(|shift| {
        let bit = (key.0 >> shift & 0x1f_ffff) as usize % (64 * words);
        (bit / 64, 1 << (bit % 64))
    })
}

fn holdings(node: &Node) -> Vec<u64> {
    let words = node.capacity.saturating_mul(BITS_PER_ENTRY).div_ceil(64);
    let mut filter = vec![0; words.clamp(1, MOST_FILTER_WORDS)];
    for entry in node.entries() {
        for (word, bit) in probes(Key(entry.key), filter.len()) {
            filter[word] |= bit;
        }
    }
    filter
}

/// Until two that keep their courses are `range_m` apart: the later root of |p + v t| = range.
fn link_lifetime_s(a: Motion, b: Motion, range_m: f64) -> f64 {
    let (p, v) = (b.position - a.position, b.velocity - a.velocity);
    if v.dot(v) == 0.0 {
        return HORIZON_S;
    }
    let discriminant = p.dot(v).powi(2) - v.dot(v) * (p.dot(p) - range_m * range_m);
    ((discriminant.max(0.0).sqrt() - p.dot(v)) / v.dot(v)).clamp(0.0, HORIZON_S)
}

struct Comp {
    least_lifetime_s: f64,
    timeout: Time,
    /// `None` while it is a head itself.
    head: Option<NodeId>,
    /// The heads in range at the last beacon, and their filters.
    other_heads: Vec<(NodeId, Vec<u64>)>,
    requests: Shares,
}

impl Comp {
    fn holder(&self, node: &Node, key: Key) -> Option<NodeId> {
        let holds = |filter: &[u64]| {
            !filter.is_empty()
                && probes(key, filter.len()).iter().all(|(word, bit)| filter[*word] & bit != 0)
        };
        self.other_heads
            .iter()
            .filter(|it| holds(&it.1))
            .find_map(|it| urban::reachable(node, it.0))
    }
}

impl Scheme for Comp {
    const ABOUT: About = About::new(
        "comp",
        "a reconstruction: heads of long-lived clusters cache, and share the less popular",
    )
    .with_citation("COMP, as Yao, Xu, Deng, Wu and Li describe it in IEEE T-ITS 2022");
    const FIGURES: &[&str] = &["cluster_size", "head_share"];
    const REPLACEMENT: Option<&str> = Some("ewma");
    const BEACONS: bool = true;
    const SILENT_RSUS: bool = true;
    const COOPERATES: bool = true;
    const READS_NAMES: bool = false;

    fn new(node: &Node) -> Self {
        Self {
            least_lifetime_s: node.settings().number(&LINK_LIFETIME),
            timeout: node.settings().time(&TIMEOUT),
            head: None,
            other_heads: Vec::new(),
            requests: Shares::default(),
        }
    }

    /// The most popular class is what this node saw requested more often than the mean.
    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        let key = Key(data.key);
        self.head.is_none()
            && (self.requests.is_above_mean(key) || self.holder(node, key).is_none())
    }

    fn on_receive(&mut self, node: &Node, data: &Packet) -> Option<NodeId> {
        urban::reachable(node, self.head.filter(|_| data.requested_here)?)
    }

    fn on_push(&mut self, _: &Node, _: &Packet) -> bool {
        self.head.is_none()
    }

    fn on_interest(&mut self, _: &Node, interest: &Packet) -> u64 {
        self.requests.add(Key(interest.key));
        interest.field
    }

    /// A member asks its head, and a head the neighbouring head that has the content.
    fn on_miss(&mut self, node: &Node, interest: &Packet) -> Option<Ask> {
        match (self.head, interest.lookups_left) {
            _ if interest.is_relayed() => None,
            (Some(head), None) => urban::ask(urban::reachable(node, head)?, 2, self.timeout),
            (None, None | Some(1..)) => {
                urban::ask(self.holder(node, Key(interest.key))?, 1, self.timeout)
            }
            _ => None,
        }
    }

    /// A member keeps its head while the link lasts, and a head gives way only to a heavier one.
    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        let lifetime_s =
            |it: &Neighbour| link_lifetime_s(node.course, it.motion.course(), node.range_m);
        let notes = urban::notes::<Note>(node);
        let weight_s = notes.iter().map(|(it, _)| lifetime_s(it)).sum::<f64>() as f32;
        let heads = notes.iter().filter(|(it, note)| {
            note.holdings.is_some()
                && lifetime_s(it) >= self.least_lifetime_s
                && (self.head.is_some() || (note.weight_s, node.id) > (weight_s, it.id))
        });
        let merit = |it: &Neighbour| (Some(it.id) == self.head, lifetime_s(it));
        let best = heads.map(|(it, _)| it).reduce(|a, b| if merit(b) > merit(a) { b } else { a });
        self.head = best.map(|it| it.id);
        self.other_heads =
            notes.into_iter().filter_map(|(it, note)| Some((it.id, note.holdings?))).collect();
        let is_head = self.head.is_none();
        node.measure("cluster_size", 1.0, f64::from(is_head));
        node.measure("head_share", f64::from(is_head), 1.0);
        Note { weight_s, holdings: is_head.then(|| holdings(node)) }.to_bytes()
    }

    fn cluster_head(&self, node: &Node) -> Option<NodeId> {
        Some(self.head.unwrap_or(node.id))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Vec2;

    #[test]
    fn a_link_lasts_until_the_range_is_crossed() {
        let at =
            |x, y, speed| Motion { position: Vec2::new(x, y), velocity: Vec2::new(speed, 0.0) };
        let lifetime = |other| link_lifetime_s(at(0.0, 0.0, 10.0), other, 100.0);
        assert_eq!(lifetime(at(40.0, 0.0, 12.0)), 30.0);
        // Passing 60 m to the side, it is out of range 80 m behind.
        assert_eq!(lifetime(at(20.0, 60.0, -10.0)), 5.0);
        assert_eq!(lifetime(at(99.0, 0.0, 10.0)), HORIZON_S);
    }
}
