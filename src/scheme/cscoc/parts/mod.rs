//! Each node's part in CSCoC. This folder uses the supported API alone, and compiles as a plugin.

mod rsu;

use std::time::Duration;

use crate::scheme::interface::{About, Ask, Node, Packet, Parameter, Role, Scheme};
use crate::scheme::kernels::{Election, Rules};
use rsu::Rsu;

const fn number(
    name: &'static str,
    default: f64,
    (min, max): (f64, f64),
    summary: &'static str,
) -> Parameter {
    Parameter { name, summary, default, min, max }
}

const PARAMETERS: &[Parameter] = &[
    number("length", 50.0, (1.0, 1e5), "the longest that a cluster may be"),
    number("k", 1.0, (1.0, 16.0), "the heads that an Interest may visit before the RSU"),
    number("push_rate", 20.0, (0.0, 1e4), "the most Data that an RSU pushes; 0 for none"),
    number("timeout", 0.1, (0.001, 60.0), "the wait for each head's answer or Nack"),
    number("missed", 3.0, (1.0, 100.0), "the leader packets missed in a row that lose a head"),
    number("apply_wait", 0.1, (0.001, 60.0), "the wait after an apply before taking the lead"),
    number(
        "heading",
        45.0,
        (0.0, 90.0),
        "the widest angle between vehicles that move the same way",
    ),
];

pub enum Cscoc {
    Vehicle {
        election: Box<Election>,
        k: u64,
        timeout: Duration,
    },
    Rsu(Rsu),
    /// The paper has no say over the wired network, which keeps NDN's default.
    Router,
}

impl Cscoc {
    fn is_head(&self) -> bool {
        matches!(self, Self::Vehicle { election, .. } if election.is_head())
    }
}

impl Scheme for Cscoc {
    const ABOUT: About =
        About::new("cscoc", "cluster heads cache what RSUs push, and members ask their head first")
            .with_citation("Huang, Song, Yang and Zhang, IEEE HotICN 2018")
            .with_parameters(PARAMETERS);
    const REPLACEMENT: Option<&str> = Some("decay");
    const FIGURES: &[&str] = &["cluster_size", "lone_head_share", "head_share", "head_lifetime_s"];
    const BEACONS: bool = true;
    const SILENT_RSUS: bool = true;
    const COOPERATES: bool = true;
    const TIMERS: bool = true;
    const READS_NAMES: bool = false;

    fn new(node: &Node) -> Self {
        let [length, k, push_rate, timeout, missed, apply_wait, heading] =
            std::array::from_fn(|index| node.parameters()[index]);
        let [timeout, apply_wait] = [timeout, apply_wait].map(Duration::from_secs_f64);
        let rules = Rules::new(node, length, heading, missed as u32, apply_wait);
        match node.role() {
            Role::Vehicle => {
                Self::Vehicle { election: Box::new(Election::new(rules)), k: k as u64, timeout }
            }
            Role::Rsu => Self::Rsu(Rsu::new(push_rate, rules.lost_after())),
            _ => Self::Router,
        }
    }

    fn admit(&mut self, node: &Node, _: &Packet) -> bool {
        node.role() != Role::Vehicle || self.is_head()
    }

    /// Algorithm 2.
    fn on_miss(&mut self, node: &Node, interest: &Packet) -> Option<Ask> {
        let Self::Vehicle { ref election, k, timeout } = *self else { return None };
        let (peer, lookups) = if election.is_head() && !interest.is_relayed() {
            // A head's own store was the first of the k.
            let lookups = Some(interest.lookups_left.unwrap_or(k - 1)).filter(|left| *left > 0)?;
            (election.neighbour_head(node, interest.from)?, lookups.min(k))
        } else if interest.from.is_none() {
            (election.head(node)?, k)
        } else {
            return None;
        };
        Some(Ask { peer, lookups, timeout: timeout * lookups as u32 })
    }

    fn on_push(&mut self, _: &Node, _: &Packet) -> bool {
        self.is_head()
    }

    fn on_erase(&mut self, _: &Node, key: u64) {
        if let Self::Rsu(rsu) = self {
            rsu.on_erase(key);
        }
    }

    fn write_beacon(&mut self, node: &Node) -> Vec<u8> {
        let Self::Vehicle { election, .. } = self else { return Vec::new() };
        let note = election.write_beacon(node);
        node.measure("head_share", f64::from(election.is_head()), 1.0);
        note
    }

    fn on_message(&mut self, node: &Node, from: u32, message: &[u8]) -> bool {
        match self {
            Self::Vehicle { election, .. } => election.on_message(node, from, message),
            Self::Rsu(rsu) => rsu.on_message(node, from, message),
            Self::Router => true,
        }
    }

    fn on_timer(&mut self, node: &Node, _: u64) {
        match self {
            Self::Vehicle { election, .. } => election.on_timer(node),
            Self::Rsu(rsu) => rsu.on_timer(node),
            Self::Router => {}
        }
    }

    fn cluster_head(&self, node: &Node) -> Option<u32> {
        if let Self::Vehicle { election, .. } = self { election.head(node) } else { None }
    }
}
