//! Forwarding: how an Interest travels when the scheme has no opinion.
//!
//! Imports: `model`, `scheme`.

mod learned;
mod routed;
pub mod spray;

use serde::{Deserialize, Serialize};

use crate::model::{Arrival, Data, Face, Header, Interest, NodeId, Time};
use crate::scheme::context::Context;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    Routed,
    Learned,
    Spray,
    /// By the routes of an ndnSIM script. A scenario has none.
    #[serde(skip)]
    Fib,
}

impl Mode {
    pub fn build(self) -> Box<dyn Forwarding> {
        match self {
            Self::Routed => Box::new(routed::Routed::default()),
            Self::Learned => Box::new(learned::Learned::default()),
            Self::Spray => Box::new(spray::Spray::default()),
            Self::Fib => Box::new(ByFib),
        }
    }
}

/// One node's forwarding. It acts through `cx`, where a send for a name that is no longer pending
/// is ignored, so a deferred send needs no cancelling.
pub trait Forwarding: Send {
    /// Sends on, now or later, an Interest that this node cannot answer.
    fn forward(&mut self, cx: &mut Context, interest: &Interest, arrival: &Arrival);

    /// For how long after an Interest is forwarded others for its name only wait for the answer.
    /// The default is the longest that NFD's strategies suppress.
    fn suppression(&self) -> Time {
        Time::from_millis(250)
    }

    /// Whether an Interest that came over a link goes on to the forwarder.
    fn screen(&mut self, _cx: &mut Context, _interest: &Interest, _arrival: &Arrival) -> bool {
        true
    }

    /// A neighbour brought the Data for a pending Interest.
    fn after_data(&mut self, _cx: &mut Context, _data: &Data, _arrival: &Arrival) {}

    /// A neighbour sent a Nack. Returns whether another way is tried, or else the Nack goes back.
    fn retries(&mut self, _cx: &mut Context, _interest: &Interest) -> bool {
        false
    }

    fn after_new_routes(&mut self, _cx: &mut Context) {}

    fn on_timer(&mut self, _cx: &mut Context, _token: u64) {}

    /// The part of it that carries packets from contact to contact, if it does. The node then
    /// sends beacons, whatever its scheme.
    fn carrier(&mut self) -> Option<&mut dyn Carrier> {
        None
    }
}

/// A forwarding that takes Data to a requester by itself, since the PIT's reverse path may be gone.
/// `encoded` is the whole Data packet.
pub trait Carrier {
    /// Whether a Data that came over a link goes on to the forwarder.
    fn screen_data(&mut self, cx: &mut Context, _: &Data, encoded: &[u8], _: &mut Arrival) -> bool;

    /// Whether a Nack goes on to the forwarder.
    fn screen_nack(&mut self, cx: &mut Context, interest: &Interest, arrival: &Arrival) -> bool;

    /// The scheme has seen the Data that was last screened, and it goes on with this header.
    fn after_passage(&mut self, onward: &Header);

    /// The forwarder answers `peer` with a Data. Returns whether the carrier sends it instead.
    fn takes_over(
        &mut self,
        cx: &mut Context,
        peer: NodeId,
        data: &Data,
        encoded: &[u8],
        header: &Header,
    ) -> bool;

    fn after_beacon(&mut self, cx: &mut Context);
}

struct ByFib;

impl Forwarding for ByFib {
    fn forward(&mut self, cx: &mut Context, interest: &Interest, _: &Arrival) {
        cx.forward(interest.name.key(), Face::Fib);
    }
}
