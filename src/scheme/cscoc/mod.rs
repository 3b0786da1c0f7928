//! CSCoC: cluster-based selective cooperative caching.
//!
//! Huang, Song, Yang and Zhang, IEEE HotICN 2018.

mod push;

use super::{Ask, Candidate, Needs, Registration, Scheme};
use crate::model::message::Wire;
use crate::model::parameter::{About, Domain, Origin, Parameter, Settings};
use crate::model::tlv::Malformed;
use crate::model::{Arrival, Interest, NodeId, Profile, Role, Time};
use crate::scheme::cluster::election::{Election, Message, Rules};
use crate::scheme::context::Context;

const LENGTH: Parameter = Parameter::real("length", 50.0, (1.0, 1e5), Origin::Paper)
    .described("m", "the longest that a cluster may be");
const K: Parameter = Parameter::number("k", 1.0, Domain::Whole(1, 16), Origin::Paper)
    .described("", "the heads that an Interest may visit before the RSU");
const PUSH_RATE: Parameter = Parameter::real("push_rate", 20.0, (0.0, 1e4), Origin::Ours)
    .described("1/s", "the most Data that an RSU pushes; 0 for none");
const TIMEOUT: Parameter = Parameter::real("timeout", 0.1, (0.001, 60.0), Origin::Ours)
    .described("s", "the wait for each head's answer or Nack");
const MISSED: Parameter = Parameter::number("missed", 3.0, Domain::Whole(1, 100), Origin::Ours)
    .described("", "the leader packets missed in a row that lose a head");
const APPLY_WAIT: Parameter = Parameter::real("apply_wait", 0.1, (0.001, 60.0), Origin::Ours)
    .described("s", "the wait after an apply before taking the lead");
const HEADING: Parameter = Parameter::real("heading", 45.0, (0.0, 90.0), Origin::Ours)
    .described("degrees", "the widest angle between vehicles that move the same way");

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "cscoc",
        summary: "cluster heads cache what RSUs push, and members ask their head first",
        citation: "Huang, Song, Yang and Zhang, IEEE HotICN 2018",
        parameters: &[LENGTH, K, PUSH_RATE, TIMEOUT, MISSED, APPLY_WAIT, HEADING],
    },
    replacement: "decay",
    needs: |_| Needs::Steering,
    figures: &["cluster_size", "lone_head_share", "head_share", "head_lifetime_s"],
    check: |_| Ok(()),
    build,
};

fn build(settings: &Settings, profile: &Profile) -> Box<dyn Scheme> {
    let period = profile.longest_beacon_gap();
    let rules = Rules {
        length_m: settings.number(&LENGTH),
        heading_tolerance_deg: settings.number(&HEADING),
        period,
        lost_after: period.mul_f64(settings.number(&MISSED)) + settings.time(&APPLY_WAIT),
        apply_wait: settings.time(&APPLY_WAIT),
    };
    match profile.role {
        Role::Vehicle => Box::new(Vehicle {
            election: Election::new(rules),
            k: settings.number(&K) as u64,
            timeout: settings.time(&TIMEOUT),
        }),
        Role::Rsu => Box::new(push::Rsu::new(settings.number(&PUSH_RATE), rules.lost_after)),
        Role::Router => Box::new(Router),
    }
}

struct Vehicle {
    election: Election,
    k: u64,
    timeout: Time,
}

impl Scheme for Vehicle {
    fn admit(&mut self, _: &mut Context, _: &Candidate) -> bool {
        self.election.is_head()
    }

    fn takes_pushes(&self) -> bool {
        self.election.is_head()
    }

    /// Algorithm 2.
    fn cache_to_ask(
        &mut self,
        cx: &mut Context,
        _: &Interest,
        arrival: &Arrival,
        lookups_left: Option<u64>,
    ) -> Option<Ask> {
        let (peer, lookups) = if self.election.is_head() {
            // A head's own store was the first of the k.
            let lookups = Some(lookups_left.unwrap_or(self.k - 1)).filter(|left| *left > 0)?;
            (self.election.neighbour_head(cx, arrival.peer())?, lookups.min(self.k))
        } else if lookups_left.is_none() {
            (self.election.head(cx)?, self.k)
        } else {
            return None;
        };
        Some(Ask { peer, lookups, timeout: self.timeout * lookups as u32 })
    }

    fn beacons(&self) -> bool {
        true
    }

    fn before_beacon(&mut self, cx: &mut Context) -> Vec<u8> {
        let note = self.election.before_beacon(cx);
        cx.measure("head_share", f64::from(self.election.is_head()), 1.0);
        note
    }

    fn on_message(&mut self, cx: &mut Context, from: NodeId, it: &[u8]) -> Result<(), Malformed> {
        self.election.on_message(cx, from, &Message::from_bytes(it)?);
        Ok(())
    }

    fn on_timer(&mut self, cx: &mut Context, _: u64) {
        self.election.on_timer(cx);
    }

    fn cluster_head(&self, cx: &Context) -> Option<NodeId> {
        self.election.head(cx)
    }
}

/// The paper has no say over the wired network, which keeps NDN's default.
struct Router;

impl Scheme for Router {
    fn admit(&mut self, _: &mut Context, _: &Candidate) -> bool {
        true
    }
}
