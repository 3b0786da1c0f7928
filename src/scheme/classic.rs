//! The baselines, which decide from the Data's hop counts and a coin alone.

use super::Registration;
use super::interface::{About, Node, Packet, Scheme};
use crate::model::Field;
use crate::model::parameter::{Domain, Origin, Parameter};

pub const P: Parameter = Parameter::real("p", 0.5, (0.0, 1.0), Origin::Paper)
    .described("", "the chance of keeping a Data");
const TIME_WINDOW: Parameter = Parameter::real("time_window", 10.0, (0.001, 1e6), Origin::Paper)
    .described("", "the target time window, which divides the path's capacity");
const COUNT: Parameter = Parameter::number("count", 0.0, Domain::Whole(0, 1), Origin::Ours)
    .described("", "1 has the replacement count an overheard Data as a request");

pub const NONE: Registration = Registration::of::<Nothing>(&[]);
pub const LCE: Registration = Registration::of::<Everything>(&[]);
pub const PROB: Registration = Registration::of::<Coin>(&[P]);
pub const LCD: Registration = Registration::of::<LeaveCopyDown>(&[]);
pub const PROBCACHE: Registration = Registration::of::<ProbCache>(&[TIME_WINDOW]);
pub const SNOOP: Registration =
    Registration { steers_by_rsus: false, ..Registration::of::<Snoop>(&[COUNT]) };

/// A scheme with no state, whose whole rule is its `admit`.
macro_rules! rule {
    ($visibility:vis $name:ident, $about:expr, |$node:pat_param, $data:pat_param| $admits:expr) => {
        $visibility struct $name;

        impl Scheme for $name {
            const ABOUT: About = $about;
            const READS_NAMES: bool = false;

            fn new(_: &Node) -> Self {
                Self
            }

            fn admit(&mut self, $node: &Node, $data: &Packet) -> bool {
                $admits
            }
        }
    };
}

// Its draw moves the node's stream on as `prob:p=0` does, so that the two give one record.
rule!(Nothing, About::new("none", "cache nothing"), |node, _| node.chance(0.0));
rule!(pub Everything, About::new("lce", "leave a copy everywhere"), |_, _| true);
rule!(Coin, About::new("prob", "leave a copy with a fixed probability"), |node, _| {
    node.chance(node.parameters()[0])
});
rule!(
    LeaveCopyDown,
    About::new("lcd", "leave a copy one hop below the node that answered")
        .with_citation("Laoutaris, Che and Stavrakakis, Performance Evaluation 2006"),
    |_, data| data.hops == 1
);

struct Snoop;

impl Scheme for Snoop {
    const ABOUT: About =
        About::new("snoop", "leave a copy everywhere, and wherever it is overheard");
    const OVERHEARS: bool = true;
    const READS_NAMES: bool = false;

    fn new(_: &Node) -> Self {
        Self
    }

    fn admit(&mut self, _: &Node, _: &Packet) -> bool {
        true
    }

    fn on_overhear(&mut self, node: &Node, packet: &Packet, _: u32) -> bool {
        if packet.is_data && node.parameters()[0] > 0.0 {
            node.host.note_request(packet.key);
        }
        true
    }
}

struct ProbCache {
    time_window: f64,
}

impl ProbCache {
    /// At hop `x` of a path of `c`, with equal caches.
    fn probability(&self, x: u64, c: u64) -> f64 {
        // An aggregated Interest may have come further than the one that was answered.
        let c = c.max(x).max(1);
        ((c - x + 1) as f64 / self.time_window * x as f64 / c as f64).min(1.0)
    }
}

impl Scheme for ProbCache {
    const ABOUT: About =
        About::new("probcache", "leave a copy with a probability set by the place on the path")
            .with_citation("Psaras, Chai and Pavlou, ACM ICN 2012");
    const READS_NAMES: bool = false;

    fn new(node: &Node) -> Self {
        Self { time_window: node.settings().number(&TIME_WINDOW) }
    }

    fn on_answer(&mut self, node: &Node, data: &Packet, _: bool) -> u64 {
        node.tag(Field::PathLength, Some(data.interest_hops));
        data.field
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        let path = data.header.get(Field::PathLength).unwrap_or(0);
        node.chance(self.probability(data.hops, path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probcache_on_a_path_of_four() {
        for (x, expected) in [(0, 0.0), (1, 0.1), (2, 0.15), (3, 0.15), (4, 0.1)] {
            assert!((ProbCache { time_window: 10.0 }.probability(x, 4) - expected).abs() < 1e-12);
        }
    }
}
